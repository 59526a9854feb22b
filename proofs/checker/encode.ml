(* The bytes whose SHA-256 is a statement's digest, as docs/format.md describes them. They are made from the claim that
   the kernel checked, and not taken from the file, so a digest that matches does not rest on the decoder. *)

module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

(* Two's complement, least significant byte first. *)
let bytes width z = String.init width (fun i -> Char.chr (Z.to_int (Z.extract z (8 * i) 8)))

let varint n =
  if Z.leq n (Z.of_int 250) then bytes 1 n
  else if Z.numbits n <= 16 then "\251" ^ bytes 2 n
  else if Z.numbits n <= 32 then "\252" ^ bytes 4 n
  else "\253" ^ bytes 8 n

let tag n = varint (Z.of_int n)
let list entry entries = String.concat "" (tag (List.length entries) :: List.map entry entries)
let string text = tag (String.length text) ^ text

let int z =
  let is_negative = Z.sign z < 0 in
  let magnitude = if is_negative then Z.lognot z else z in
  if Z.fits_int64 z then tag 0 ^ varint (Z.add (Z.shift_left magnitude 1) (Z.of_int (Bool.to_int is_negative)))
  else tag 1 ^ string (bytes ((Z.numbits magnitude / 8) + 1) z)

let lit l = varint (Z.add (Z.shift_left l.atom 1) (Z.of_int (Bool.to_int l.negated)))
let linear s = list (fun (id, coefficient) -> varint id ^ int coefficient) s.summands ^ int s.constant

let term = function
  | Var Integer -> tag 0 ^ tag 0
  | Var Boolean -> tag 0 ^ tag 1
  | Linear s -> tag 1 ^ linear s
  | Max (a, b) -> tag 2 ^ varint a ^ varint b
  | Min (a, b) -> tag 3 ^ varint a ^ varint b
  | Div (a, divisor) -> tag 4 ^ varint a ^ int divisor
  | Ite (condition, a, b) -> tag 5 ^ lit condition ^ varint a ^ varint b
  | Le s -> tag 6 ^ linear s
  | And lits -> tag 7 ^ list lit lits

let variable (v, parameters) =
  let role = match v.role_of with Input -> 0 | Output -> 1 | Hidden -> 2 in
  string (Print.text v) ^ tag role ^ list (fun (name, input) -> string name ^ varint input) parameters

let objective o = tag (Bool.to_int o.maximize) ^ varint o.objective_term

let spec_only spec parameters =
  list variable (List.combine spec.variables parameters)
  ^ lit spec.assumptions ^ lit spec.requirements ^ list objective spec.objectives

let value = function IntValue id -> tag 0 ^ varint id | BoolValue l -> tag 1 ^ lit l

let kind = function
  | Spec -> tag 0
  | Satisfy -> tag 1
  | Eliminate -> tag 2
  | Game memories -> tag 3 ^ list (fun m -> varint m.cell ^ value m.initial ^ value m.next) memories

(* The terms up to the last that a verified statement uses, and then the statement. *)
let stated terms spec parameters =
  let roots = spec.assumptions.atom :: spec.requirements.atom :: List.map (fun o -> o.objective_term) spec.objectives in
  let count = List.fold_left (fun count root -> max count (Z.to_int root + 1)) (List.length spec.variables) roots in
  list term (List.filteri (fun i _ -> i < count) terms) ^ spec_only spec parameters

let statement claim parameters = stated claim.terms claim.spec parameters

(* The format's number, and then a verified question. One that format 1 could hold is encoded as its statement. *)
let question q parameters =
  let block b = varint b.placeholder ^ list varint b.binds ^ lit b.body in
  match (q.blocks, q.kind_of) with
  | [], Spec -> stated q.formulas q.asked parameters
  | _ -> "\002\000\000\000" ^ list term q.formulas ^ spec_only q.asked parameters ^ list block q.blocks ^ kind q.kind_of
