(* Prints a verified statement in the .pa language, one gate a line, from the terms that the kernel checked.
   A gate that has free bound variables is a function of them. *)

open Printf
module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

let memories question = match question.kind_of with Game memories -> memories | _ -> []

(* For each term, the block that it stands for. *)
let placed terms question =
  let block_at = Array.make (Array.length terms) None in
  List.iter (fun block -> block_at.(Z.to_int block.placeholder) <- Some block) question.blocks;
  block_at

(* What a term reads directly: its operands, or the body of its block. *)
let below term = function
  | Some block -> [ Z.to_int block.body.atom ]
  | None -> List.map (fun operand -> Z.to_int (value_term operand)) (operands term)

(* For each term, whether the question uses it. *)
let cone terms block_at question =
  let used = Array.make (Array.length terms) false and spec = question.asked in
  let mark id = used.(Z.to_int id) <- true in
  List.iter mark [ spec.assumptions.atom; spec.requirements.atom ];
  List.iter (fun o -> mark o.objective_term) spec.objectives;
  List.iter (fun m -> List.iter mark [ value_term m.initial; value_term m.next ]) (memories question);
  for i = Array.length terms - 1 downto 0 do
    if used.(i) then List.iter (fun j -> used.(j) <- true) (below terms.(i) block_at.(i))
  done;
  used

(* For each term in use, the bound variables that are free in it. *)
let free terms block_at used declared =
  let free = Array.make (Array.length terms) [] in
  let own i term =
    let inner = List.sort_uniq Int.compare (List.concat_map (Array.get free) (below term block_at.(i))) in
    match (term, block_at.(i)) with
    | _, Some block -> List.filter (fun j -> not (List.exists (Z.equal (Z.of_int j)) block.binds)) inner
    | Var _, None when i >= declared -> [ i ]
    | _ -> inner
  in
  Array.iteri (fun i term -> if used.(i) then free.(i) <- own i term) terms;
  free

(* Every name ends in its term's position, so none can pass for another, or for a keyword. *)
let names terms block_at free spec =
  let word variable =
    let keep = function ('a' .. 'z' | 'A' .. 'Z' | '0' .. '9') as c -> c | _ -> '_' in
    let plain = String.map keep (Print.text variable) in
    if plain = "" || plain.[0] <= '9' then "_" ^ plain else plain
  in
  let words = Array.map word (Array.of_list spec.variables) in
  fun i ->
    match (terms.(i), block_at.(i), free.(i)) with
    | _ when i < Array.length words -> sprintf "%s_%d" words.(i) i
    | Var _, None, _ -> sprintf "k_%d" i
    | _, _, [] -> sprintf "t_%d" i
    | _, _, bound -> sprintf "t_%d(%s)" i (String.concat ", " (List.map (sprintf "k_%d") bound))

let print question =
  let terms = Array.of_list question.formulas and spec = question.asked in
  let block_at = placed terms question in
  let used = cone terms block_at question in
  let name = names terms block_at (free terms block_at used (List.length spec.variables)) spec in
  let int id = name (Z.to_int id) in
  let lit l = (if l.negated then "not " else "") ^ int l.atom in
  let sort i = if terms.(i) = Var Boolean then "bool" else "int" in
  let sum s =
    String.concat "" (List.map (fun (id, c) -> sprintf "%s * %s + " (Z.to_string c) (int id)) s.summands)
    ^ Z.to_string s.constant
  in
  let value = function IntValue id -> int id | BoolValue l -> lit l in
  let initial start =
    match (start, terms.(Z.to_int (value_term start))) with
    | IntValue _, Linear s -> sum s
    | BoolValue l, And [] -> string_of_bool (not l.negated)
    | _ -> value start
  in
  let declare i variable =
    let keyword, start =
      match List.find_opt (fun m -> Z.to_int m.cell = i) (memories question) with
      | Some memory -> ("state", " = " ^ initial memory.initial)
      | None -> ((if variable.role_of = Input then "input" else "output"), "")
    in
    printf "%s %s : %s%s  # %S%s\n" keyword (name i) (sort i) start (Print.text variable)
      (if variable.role_of = Hidden then ", hidden" else "")
  in
  let binder id = sprintf "exists %s : %s: " (int id) (sort (Z.to_int id)) in
  let define i term =
    let is = printf "let %s = %s\n" (name i) in
    match term with
    | Var _ -> Option.iter (fun block -> is (String.concat "" (List.map binder block.binds) ^ lit block.body)) block_at.(i)
    | Linear s -> is (sum s)
    | Max (a, b) -> is (sprintf "max(%s, %s)" (int a) (int b))
    | Min (a, b) -> is (sprintf "min(%s, %s)" (int a) (int b))
    | Div (a, divisor) -> is (sprintf "%s div %s" (int a) (Z.to_string divisor))
    | Ite (c, a, b) -> is (sprintf "if %s then %s else %s" (lit c) (int a) (int b))
    | Le s -> is (sum s ^ " <= 0")
    | And [] -> is "true"
    | And lits -> is (String.concat " and " (List.map lit lits))
  in
  (match question.kind_of with
  | Satisfy -> print_endline "# A check-sat: the outputs are its constants, and the requirement its assertions."
  | Eliminate -> print_endline "# A get-qe: the assumption is its assertions, and the requirement its formula."
  | Spec | Game _ -> ());
  List.iteri declare spec.variables;
  Array.iteri (fun i used -> if used then define i terms.(i)) used;
  List.iter (fun m -> printf "next %s = %s\n" (int m.cell) (value m.next)) (memories question);
  printf "assume %s\nrequire %s\n" (lit spec.assumptions) (lit spec.requirements);
  let objective o = printf "%s %s\n" (if o.maximize then "maximize" else "minimize") (int o.objective_term) in
  List.iter objective spec.objectives
