(* Reads the NAME=VALUE arguments of --eval. A name is exact, and a value is in decimal, or true or false. An array takes
   a list of all its elements. *)

open Printf
module Zarith = Z
open Kernel
module Z = Zarith (* not the extracted module of that name *)

exception Bad of string

let bad format = ksprintf (fun cause -> raise (Bad cause)) format
let after i text = String.sub text (i + 1) (String.length text - i - 1)

let value sort name text =
  let digits = if String.starts_with ~prefix:"-" text then after 0 text else text in
  match (sort, text) with
  | Var Boolean, ("true" | "1") -> Z.one
  | Var Boolean, ("false" | "0") -> Z.zero
  | Var Boolean, _ -> bad "%S needs true or false, and has %S" name text
  | _ when digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits -> Z.of_string_base 10 text
  | _ -> bad "%S needs an integer in decimal, and has %S" name text

(* Each input that an argument names, with the text of its value. *)
let assigned inputs argument =
  let equals = try String.rindex argument '=' with Not_found -> bad "%S is not NAME=VALUE" argument in
  let name, text = (String.sub argument 0 equals, after equals argument) in
  let entries = String.split_on_char ',' (String.map (function '[' | ']' -> ' ' | c -> c) text) in
  let elements = List.filter (fun (_, element) -> String.starts_with ~prefix:(name ^ "[") element) inputs in
  match List.find_opt (fun (_, input) -> input = name) inputs with
  | Some input -> [ (input, text) ]
  | None when elements = [] -> bad "%S is not an input" name
  | None when List.compare_lengths elements entries = 0 -> List.combine elements (List.map String.trim entries)
  | None -> bad "%S needs a list of %d values" name (List.length elements)

(* A value for each position of a verified claim. Those of the other variables do not matter. *)
let read claim arguments =
  let terms = Array.of_list claim.terms and given = Hashtbl.create 16 in
  let input i variable = if variable.role_of = Input then [ (i, Print.text variable) ] else [] in
  let inputs = List.concat (List.mapi input claim.spec.variables) in
  let give ((i, name), text) =
    if Hashtbl.mem given i then bad "%S is given twice" name else Hashtbl.add given i (value terms.(i) name text)
  in
  List.iter give (List.concat_map (assigned inputs) arguments);
  List.iter (fun (i, name) -> if not (Hashtbl.mem given i) then bad "no value for %S" name) inputs;
  fun id -> Option.value (Hashtbl.find_opt given (Z.to_int id)) ~default:Z.zero
