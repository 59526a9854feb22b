(* SHA-256, as FIPS 180-4 defines it. OCaml's library has none, and this keeps Zarith the only dependency. A word is the
   low 32 bits of an int. *)

let () = assert (Sys.int_size > 32)
let word x = x land 0xFFFF_FFFF
let rotate x n = word ((x lsr n) lor (x lsl (32 - n)))

(* The first 32 bits of the fractions of the [degree]th roots of the first [count] primes. *)
let roots ~degree ~count =
  let prime = ref Z.one in
  Array.init count (fun _ ->
      prime := Z.nextprime !prime;
      Z.to_int (Z.extract (Z.root (Z.shift_left !prime (32 * degree)) degree) 0 32))

let round_constants = roots ~degree:3 ~count:64

let schedule message offset =
  let w = Array.make 64 0 in
  for t = 0 to 63 do
    if t < 16 then w.(t) <- word (Int32.to_int (String.get_int32_be message (offset + (4 * t))))
    else
      let sigma x a b c = rotate x a lxor rotate x b lxor (x lsr c) in
      w.(t) <- word (sigma w.(t - 2) 17 19 10 + w.(t - 7) + sigma w.(t - 15) 7 18 3 + w.(t - 16))
  done;
  w

let round state input =
  match state with
  | [| a; b; c; d; e; f; g; h |] ->
      let sigma x p q r = rotate x p lxor rotate x q lxor rotate x r in
      let choice = (e land f) lxor (lnot e land g) and majority = (a land b) lxor (a land c) lxor (b land c) in
      let t1 = h + sigma e 6 11 25 + choice + input and t2 = sigma a 2 13 22 + majority in
      [| word (t1 + t2); a; b; c; word (d + t1); e; f; g |]
  | _ -> assert false

let pad message =
  let length = String.length message in
  let tail = Bytes.make (((55 - length) land 63) + 8) '\000' in
  Bytes.set_int64_be tail (Bytes.length tail - 8) (Int64.of_int (8 * length));
  message ^ "\x80" ^ Bytes.to_string tail

let hex message =
  let padded = pad message and hash = ref (roots ~degree:2 ~count:8) in
  for block = 0 to (String.length padded / 64) - 1 do
    let inputs = Array.map2 ( + ) round_constants (schedule padded (64 * block)) in
    hash := Array.map2 (fun old mixed -> word (old + mixed)) !hash (Array.fold_left round !hash inputs)
  done;
  String.concat "" (List.map (Printf.sprintf "%08x") (Array.to_list !hash))
