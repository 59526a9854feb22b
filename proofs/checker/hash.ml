(* Prints the SHA-256 of standard input, to compare with sha256sum. It is a test, and no part of pfns-check-coq. *)

let () =
  let message = Buffer.create 256 in
  (try Buffer.add_channel message stdin 65536 with End_of_file -> ());
  print_endline (Sha256.hex (Buffer.contents message))
