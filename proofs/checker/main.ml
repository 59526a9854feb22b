(* pfns-check-coq: decodes a certificate and runs the extracted kernel on it. *)

external widen_stack : unit -> unit = "pfns_widen_stack"

let usage =
  "usage: pfns-check-coq CERT [--statement]\n\
   Verifies a certificate with the checker that is proved sound in Coq.\n\
  \  --statement  also print the spec that was verified, in the .pa language\n\
   Exit: 0 verified, 1 rejected, 2 bad usage or an unreadable file, 3 out of memory or stack."

let stop code message =
  prerr_endline message;
  exit code

let reject reason =
  print_endline ("REJECTED: " ^ reason);
  exit 1

let check path ~statement =
  let certificate =
    try Decode.file path with
    | Sys_error cause -> stop 2 ("error: cannot read the certificate: " ^ cause)
    | Decode.Damaged cause -> reject ("the certificate is damaged: " ^ cause)
  in
  let claim = Kernel.claim_of certificate in
  match Kernel.verify certificate with
  | Rejected place -> reject (Print.place place ^ " does not check")
  | Verified when statement ->
      print_endline ("# " ^ Print.verdict claim);
      Print.statement claim
  | Verified ->
      print_endline (Print.verdict claim);
      print_endline "This is about the spec inside the certificate; --statement prints it."

let () =
  widen_stack ();
  (* Maps are rebuilt along a path at each change. A large nursery lets most of those copies die young. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  try
    (match List.partition (String.starts_with ~prefix:"-") (List.tl (Array.to_list Sys.argv)) with
    | [ ("--help" | "-h") ], _ -> print_endline usage
    | [], [ path ] -> check path ~statement:false
    | [ "--statement" ], [ path ] -> check path ~statement:true
    | _ -> stop 2 usage);
    flush stdout
  with
  | Stack_overflow -> stop 3 "error: out of stack; raise its hard limit (ulimit -Hs)"
  | Out_of_memory -> stop 3 "error: out of memory"
  | Sys_error cause -> stop 2 ("error: cannot write the result: " ^ cause)
