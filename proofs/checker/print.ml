(* Prints what was verified. The statement comes out in the .pa language, from the terms that the kernel checked. *)

open Printf
module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

let text variable = String.sub (Z.to_bits variable.name) 0 (Z.numbits variable.name / 8)

(* Every name ends in its term's position, so none can pass for another, or for a keyword. *)
let names claim =
  let word variable =
    let plain = String.map (function ('a' .. 'z' | 'A' .. 'Z' | '0' .. '9') as c -> c | _ -> '_') (text variable) in
    if plain = "" || plain.[0] <= '9' then "_" ^ plain else plain
  in
  let words = Array.map word (Array.of_list claim.spec.variables) in
  fun i -> sprintf "%s_%d" (if i < Array.length words then words.(i) else "t") i

(* For each term, whether the statement uses it. *)
let cone terms spec =
  let used = Array.make (Array.length terms) false in
  let mark id = used.(Z.to_int id) <- true in
  List.iter mark [ spec.assumptions.atom; spec.requirements.atom ];
  List.iter (fun o -> mark o.objective_term) spec.objectives;
  for i = Array.length terms - 1 downto 0 do
    if used.(i) then List.iter (fun operand -> mark (value_term operand)) (operands terms.(i))
  done;
  used

let statement claim =
  let terms = Array.of_list claim.terms and spec = claim.spec and name = names claim in
  let int id = name (Z.to_int id) in
  let lit l = (if l.negated then "not " else "") ^ int l.atom in
  let sum s =
    String.concat "" (List.map (fun (id, c) -> sprintf "%s * %s + " (Z.to_string c) (int id)) s.summands)
    ^ Z.to_string s.constant
  in
  let declare i variable =
    printf "%s %s : %s  # %S%s\n"
      (if variable.role_of = Input then "input" else "output")
      (name i)
      (if terms.(i) = Var Boolean then "bool" else "int")
      (text variable)
      (if variable.role_of = Hidden then ", hidden" else "")
  in
  let define i term =
    let is = printf "let %s = %s\n" (name i) in
    match term with
    | Var _ -> ()
    | Linear s -> is (sum s)
    | Max (a, b) -> is (sprintf "max(%s, %s)" (int a) (int b))
    | Min (a, b) -> is (sprintf "min(%s, %s)" (int a) (int b))
    | Div (a, divisor) -> is (sprintf "%s div %s" (int a) (Z.to_string divisor))
    | Ite (c, a, b) -> is (sprintf "if %s then %s else %s" (lit c) (int a) (int b))
    | Le s -> is (sum s ^ " <= 0")
    | And [] -> is "true"
    | And lits -> is (String.concat " and " (List.map lit lits))
  in
  List.iteri declare spec.variables;
  Array.iteri (fun i used -> if used then define i terms.(i)) (cone terms spec);
  printf "assume %s\nrequire %s\n" (lit spec.assumptions) (lit spec.requirements);
  let objective o = printf "%s %s\n" (if o.maximize then "maximize" else "minimize") (int o.objective_term) in
  List.iter objective spec.objectives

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
