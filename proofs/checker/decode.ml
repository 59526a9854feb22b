(* Reads a certificate file, as docs/format.md describes it. It shares no code with the Rust decoder.
   OCaml leaves the order of evaluation open, so every field is read by a [let] of its own. *)

module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

exception Damaged of string

type input = { bytes : string; mutable at : int }

let damaged input what = raise (Damaged (Printf.sprintf "%s, before byte %d" what input.at))
let remaining input = String.length input.bytes - input.at

(* Moves past [n] bytes, and gives the position of the first. *)
let skip input n =
  if n > remaining input then raise (Damaged "it ends too early");
  input.at <- input.at + n;
  input.at - n

let take input n = String.sub input.bytes (skip input n) n
let byte input = Char.code input.bytes.[skip input 1]

let varint ~wide input =
  match byte input with
  | 251 -> Z.of_int (String.get_uint16_le input.bytes (skip input 2))
  | 252 -> Z.extract (Z.of_int32 (String.get_int32_le input.bytes (skip input 4))) 0 32
  | 253 when wide -> Z.of_bits (take input 8)
  | first when first <= 250 -> Z.of_int first
  | _ -> damaged input "a number is too wide"

let u32 = varint ~wide:false
let u64 = varint ~wide:true
let tag input = Z.to_int (u32 input)
let unknown input what = damaged input ("there is no such kind of " ^ what)

(* Every entry takes at least one byte. *)
let count input =
  let n = u64 input in
  if Z.gt n (Z.of_int (remaining input)) then raise (Damaged "it ends too early") else Z.to_int n

let list entry input =
  let rec more n so_far = if n = 0 then List.rev so_far else more (n - 1) (entry input :: so_far) in
  more (count input) []

let pair first second input =
  let a = first input in
  (a, second input)

let bool input = match byte input with 0 -> false | 1 -> true | _ -> damaged input "a Boolean is not 0 or 1"

(* Table 3-7 of the Unicode standard. *)
let is_utf8 text =
  let within low high i = i < String.length text && low <= text.[i] && text.[i] <= high in
  let tail = within '\x80' '\xBF' in
  let rec from i =
    i = String.length text
    ||
    match text.[i] with
    | '\x00' .. '\x7F' -> from (i + 1)
    | '\xC2' .. '\xDF' -> tail (i + 1) && from (i + 2)
    | '\xE0' -> within '\xA0' '\xBF' (i + 1) && tail (i + 2) && from (i + 3)
    | '\xED' -> within '\x80' '\x9F' (i + 1) && tail (i + 2) && from (i + 3)
    | '\xE1' .. '\xEF' -> tail (i + 1) && tail (i + 2) && from (i + 3)
    | '\xF0' -> within '\x90' '\xBF' (i + 1) && tail (i + 2) && tail (i + 3) && from (i + 4)
    | '\xF1' .. '\xF3' -> tail (i + 1) && tail (i + 2) && tail (i + 3) && from (i + 4)
    | '\xF4' -> within '\x80' '\x8F' (i + 1) && tail (i + 2) && tail (i + 3) && from (i + 4)
    | _ -> false
  in
  from 0

let string input =
  let text = take input (count input) in
  if is_utf8 text then text else damaged input "a name is not UTF-8"

let int input =
  match tag input with
  | 0 ->
      let n = u64 input in
      if Z.is_even n then Z.shift_right n 1 else Z.lognot (Z.shift_right n 1)
  | 1 -> (
      match take input (count input) with
      | "" -> Z.zero
      | digits -> Z.signed_extract (Z.of_bits digits) 0 (8 * String.length digits))
  | _ -> unknown input "integer"

let lit input =
  let code = u32 input in
  { atom = Z.shift_right code 1; negated = Z.is_odd code }

let value input =
  match tag input with 0 -> IntValue (u32 input) | 1 -> BoolValue (lit input) | _ -> unknown input "value"

let linear input =
  let summands = list (pair u32 int) input in
  { summands; constant = int input }

let term input =
  match tag input with
  | 0 -> Var (match tag input with 0 -> Integer | 1 -> Boolean | _ -> unknown input "sort")
  | 1 -> Linear (linear input)
  | 2 ->
      let a = u32 input in
      Max (a, u32 input)
  | 3 ->
      let a = u32 input in
      Min (a, u32 input)
  | 4 ->
      let a = u32 input in
      Div (a, int input)
  | 5 ->
      let condition, a = pair lit u32 input in
      Ite (condition, a, u32 input)
  | 6 -> Le (linear input)
  | 7 -> And (list lit input)
  | _ -> unknown input "term"

(* With its parameters, which the kernel does not read, though they are part of the digest. *)
let variable input =
  let name = Z.of_bits (string input ^ "\001") in
  let role_of = match tag input with 0 -> Input | 1 -> Output | 2 -> Hidden | _ -> unknown input "role" in
  ({ name; role_of }, list (pair string u32) input)

let objective input =
  let maximize = bool input in
  { maximize; objective_term = u32 input }

let statement input =
  let variables, parameters = List.split (list variable input) in
  let assumptions, requirements = pair lit lit input in
  ({ variables; assumptions; requirements; objectives = list objective input }, parameters)

let equation input =
  let defined, definition = pair u32 value input in
  { defined; definition; literals = pair lit lit input }

let affine input =
  let rows = list lit input in
  let unknowns = list (pair (pair u32 (list int)) int) input in
  { rows; unknowns; denominator = int input }

let node input =
  match tag input with
  | 0 -> Bound (lit input)
  | 1 -> Guard (lit input)
  | 2 -> Connective (lit input)
  | _ -> unknown input "node"

let interval input =
  let unknown, modulus = pair u32 int input in
  let residue, point = pair u32 u32 input in
  { unknown; modulus; residue; point; nodes = list node input }

let step input =
  match tag input with
  | 0 ->
      let gate, case = pair u32 u32 input in
      Define (gate, case, list lit input)
  | 1 ->
      let clause = list lit input in
      Resolve (clause, list u32 input)
  | 2 -> Cut (list (pair lit int) input)
  | 3 ->
      let chosen = equation input in
      Witness (chosen, u32 input)
  | 4 ->
      let rule = affine input in
      Affine (rule, list u32 input)
  | 5 ->
      let rule = interval input in
      Interval (rule, list u32 input)
  | 6 ->
      let nodes = list lit input in
      Local (nodes, list u32 input)
  | _ -> unknown input "step"

let optimum input =
  let best = u32 input in
  let as_good, no_better = pair lit lit input in
  let attained, bound = pair u32 u32 input in
  { best; as_good; no_better; attained; bound }

let totality input =
  match tag input with 0 -> Total (u32 input) | 1 -> Partial (list int input) | _ -> unknown input "totality"

let conclusion input =
  let spec_literal = lit input in
  let sound_clause, complete_clause = pair u32 u32 input in
  let optima = list optimum input in
  { spec_literal; sound_clause; complete_clause; optima; totality_of = totality input }

(* A certificate, and the parameters of each variable. *)
let link input =
  let terms_of, (statement_of, parameters) = pair (list term) statement input in
  let circuit_of, realizable_of = pair (list equation) lit input in
  let steps, conclusion_of = pair (list step) conclusion input in
  ({ terms_of; statement_of; circuit_of; realizable_of; steps; conclusion_of }, parameters)

let finish input =
  if remaining input > 0 then raise (Damaged (Printf.sprintf "%d bytes follow its end" (remaining input)))

(* A file of format 1. *)
let certificate bytes =
  let input = { bytes; at = 0 } in
  if take input 8 <> "PFNSCERT" then raise (Damaged "this is not a pfns certificate");
  if take input 4 <> "\001\000\000\000" then raise (Damaged "its format version is not 1 or 2");
  let found = link input in
  finish input;
  found

(* Reads to the end, so that a pipe will do. *)
let contents path =
  let channel = open_in_bin path and bytes = Buffer.create 65536 in
  (try
     while true do
       Buffer.add_channel bytes channel 65536
     done
   with End_of_file -> close_in channel);
  Buffer.contents bytes
