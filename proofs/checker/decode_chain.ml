(* Reads a certificate file of format 2, as docs/format.md describes it. *)

open Kernel
open Decode

let option entry input =
  match byte input with 0 -> None | 1 -> Some (entry input) | _ -> damaged input "an option is not 0 or 1"

let block input =
  let placeholder, binds = pair u32 (list u32) input in
  { placeholder; binds; body = lit input }

let memory input =
  let cell, initial = pair u32 value input in
  { cell; initial; next = value input }

let kind input =
  match tag input with
  | 0 -> Spec
  | 1 -> Satisfy
  | 2 -> Eliminate
  | 3 -> Game (list memory input)
  | _ -> unknown input "question"

let region input =
  let region_terms = list term input in
  { region_terms; region_holds = lit input }

let is_chain bytes = String.starts_with ~prefix:"PFNSCERT\002\000\000\000" bytes

(* The chain, the parameters of the question's variables, and those of each link's. *)
let chain bytes =
  let input = { bytes; at = 12 } in
  let formulas, (asked, parameters) = pair (list term) statement input in
  let blocks, kind_of = pair (list block) kind input in
  let eliminations, lost = pair (list u32) (list region) input in
  let invariant = option region input in
  let links, of_links = List.split (list link input) in
  finish input;
  ({ question_of = { formulas; asked; blocks; kind_of }; eliminations; lost; invariant; links }, parameters, of_links)
