(* Writes certificate files as Coq examples, so that Coq itself runs the kernel on them, with no extraction.
   It is a test, and no part of pfns-check-coq. *)

open Printf
module Zarith = Z
open Kernel

let app head arguments = "(" ^ String.concat " " (head :: arguments) ^ ")"
let list entry entries = "[" ^ String.concat "; " (List.map entry entries) ^ "]"
let pair first second (a, b) = sprintf "(%s, %s)" (first a) (second b)
let int z = "(" ^ Zarith.to_string z ^ ")"
let id n = Zarith.to_string n ^ "%N"
let lit l = app "Lit" [ id l.atom; string_of_bool l.negated ]
let linear s = app "Sum" [ list (pair id int) s.summands; int s.constant ]

let term = function
  | Var Integer -> "Var Integer"
  | Var Boolean -> "Var Boolean"
  | Linear s -> app "Linear" [ linear s ]
  | Max (a, b) -> app "Max" [ id a; id b ]
  | Min (a, b) -> app "Min" [ id a; id b ]
  | Div (a, divisor) -> app "Div" [ id a; int divisor ]
  | Ite (condition, a, b) -> app "Ite" [ lit condition; id a; id b ]
  | Le s -> app "Le" [ linear s ]
  | And lits -> app "And" [ list lit lits ]

let statement s =
  let role = function Input -> "Input" | Output -> "Output" | Hidden -> "Hidden" in
  let variable v = app "Declare" [ id v.name; role v.role_of ] in
  let objective o = app "Objective" [ string_of_bool o.maximize; id o.objective_term ] in
  app "Statement" [ list variable s.variables; lit s.assumptions; lit s.requirements; list objective s.objectives ]

let equation e =
  let value = function IntValue i -> app "IntValue" [ id i ] | BoolValue l -> app "BoolValue" [ lit l ] in
  app "Equation" [ id e.defined; value e.definition; pair lit lit e.literals ]

let affine r = app "AffineRule" [ list lit r.rows; list (pair (pair id (list int)) int) r.unknowns; int r.denominator ]

let interval r =
  let node = function
    | Bound l -> "Bound " ^ lit l
    | Guard l -> "Guard " ^ lit l
    | Connective l -> "Connective " ^ lit l
  in
  app "IntervalRule" [ id r.unknown; int r.modulus; id r.residue; id r.point; list node r.nodes ]

let step = function
  | Define (gate, case, atoms) -> app "Define" [ id gate; id case; list lit atoms ]
  | Resolve (clause, hints) -> app "Resolve" [ list lit clause; list id hints ]
  | Cut factors -> app "Cut" [ list (pair lit int) factors ]
  | Witness (chosen, premise) -> app "Witness" [ equation chosen; id premise ]
  | Affine (rule, gates) -> app "Affine" [ affine rule; list id gates ]
  | Interval (rule, gates) -> app "Interval" [ interval rule; list id gates ]
  | Local (nodes, gates) -> app "Local" [ list lit nodes; list id gates ]

let conclusion c =
  let optimum o = app "Optimum" [ id o.best; lit o.as_good; lit o.no_better; id o.attained; id o.bound ] in
  let totality = function Total i -> app "Total" [ id i ] | Partial given -> app "Partial" [ list int given ] in
  app "Conclusion"
    [ lit c.spec_literal; id c.sound_clause; id c.complete_clause; list optimum c.optima; totality c.totality_of ]

let example i path =
  let c, _ = Decode.certificate (Decode.contents path) in
  printf "Definition certificate_%d := Certificate\n  %s\n  %s\n  %s\n  %s\n  %s\n  %s.\n" i (list term c.terms_of)
    (statement c.statement_of) (list equation c.circuit_of) (lit c.realizable_of) (list step c.steps)
    (conclusion c.conclusion_of);
  printf "Example means_%d : meaning (claim_of certificate_%d).\n" i i;
  printf "Proof. apply verify_sound. vm_compute. reflexivity. Qed.\n\n"

let () =
  print_endline "From Pfns Require Import Certificate Kernel.\n";
  List.iteri example (List.tl (Array.to_list Sys.argv))
