(* Prints what was verified. *)

open Printf
module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

let text variable = String.sub (Z.to_bits variable.name) 0 (Z.numbits variable.name / 8)

let verdict claim =
  let optimal = if claim.spec.objectives = [] then "" else ", optimal" in
  match claim.counterexample with
  | None -> sprintf "VERIFIED: total%s" optimal
  | Some given ->
      let inputs = List.filter (fun variable -> variable.role_of = Input) claim.spec.variables in
      let values = List.map2 (fun variable z -> sprintf "%S = %s" (text variable) (Z.to_string z)) inputs given in
      sprintf "VERIFIED: partial%s; no outputs exist at (%s)" optimal (String.concat ", " values)

let answer kind result =
  match (kind, result) with
  | _, Lost _ -> "VERIFIED: the game is lost"
  | Game _, Solved _ -> "VERIFIED: the game is won"
  | Satisfy, Solved claim -> "VERIFIED: the query is " ^ if claim.counterexample = None then "sat" else "unsat"
  | Eliminate, Solved _ -> "VERIFIED: the query's quantifiers are eliminated"
  | Spec, Solved claim -> verdict claim

(* A name as it is if it has only letters, digits, underscores and indices, and else quoted. *)
let shown variable =
  let is_plain = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' | '[' | ']' -> true | _ -> false in
  if String.for_all is_plain (text variable) then text variable else sprintf "%S" (text variable)

let outputs claim values =
  let terms = Array.of_list claim.terms in
  let output i variable =
    let value = values (Z.of_int i) in
    let is_true = not (Z.equal value Z.zero) in
    if variable.role_of = Output then
      printf "%s = %s\n" (shown variable) (if terms.(i) = Var Boolean then string_of_bool is_true else Z.to_string value)
  in
  List.iteri output claim.spec.variables

let place = function
  | AtTerm i -> "term " ^ Z.to_string i
  | AtStatement -> "the statement"
  | AtCircuit -> "the circuit"
  | AtStep i -> "step " ^ Z.to_string i
  | AtConclusion -> "the conclusion"
