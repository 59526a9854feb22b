(* pfns-check-coq: decodes a certificate and runs the extracted kernel on it. *)

external widen_stack : unit -> unit = "pfns_widen_stack"

let usage =
  "usage: pfns-check-coq CERT [--digest HEX] [--statement] [--eval NAME=VALUE ...]\n\
   Verifies a certificate with the checker that is proved sound in Coq.\n\
  \  --digest HEX  reject unless the statement has this digest, which `pfns-check digest SPEC` prints\n\
  \  --statement   also print the spec that was verified, in the .pa language\n\
  \  --eval        also run the circuit at these inputs\n\
   Exit: 0 verified, 1 rejected or no outputs there, 2 bad usage or an unreadable file, 3 out of memory or stack."

type options = { digest : string option; statement : bool; eval : bool; words : string list }

let stop code message =
  prerr_endline message;
  exit code

let reject reason =
  print_endline ("REJECTED: " ^ reason);
  exit 1

let hexadecimal text =
  let digest = String.lowercase_ascii (String.trim text) in
  if String.length digest = 64 && String.for_all (String.contains "0123456789abcdef") digest then digest
  else stop 2 (Printf.sprintf "error: %S is not a digest, which has 64 hexadecimal digits" text)

let rec parse options = function
  | [] -> { options with words = List.rev options.words }
  | ("--help" | "-h") :: _ ->
      print_endline usage;
      exit 0
  | "--digest" :: text :: later when options.digest = None ->
      parse { options with digest = Some (hexadecimal text) } later
  | word :: later when String.starts_with ~prefix:"--digest=" word ->
      parse options ("--digest" :: String.sub word 9 (String.length word - 9) :: later)
  | "--statement" :: later -> parse { options with statement = true } later
  | "--eval" :: later -> parse { options with eval = true } later
  | word :: _ when String.starts_with ~prefix:"-" word -> stop 2 ("error: cannot use " ^ word ^ " here\n" ^ usage)
  | word :: later -> parse { options with words = word :: options.words } later

let no_outputs reason =
  print_endline reason;
  exit 1

let evaluate claim inputs =
  match Kernel.answer claim inputs with
  | Outputs values -> Print.outputs claim values
  | Unrealizable -> no_outputs "unrealizable: no outputs meet the requirements at this input"
  | OutsideAssumptions -> no_outputs "outside-assumptions: this input does not meet the spec's assumptions"

(* What was verified. The claim of a chain has its circuit, and not its requirements. *)
type verified = { headline : string; about : string; claim : Kernel.claim option; question : Kernel.question }

let single bytes =
  let certificate, parameters = Decode.certificate bytes in
  (match Kernel.verify certificate with
  | Rejected place -> reject (Print.place place ^ " does not check")
  | Verified -> ());
  let claim = Kernel.claim_of certificate in
  let about = Sha256.hex (Encode.statement claim parameters) in
  let question = Kernel.{ formulas = claim.terms; asked = claim.spec; blocks = []; kind_of = Spec } in
  { headline = Print.verdict claim; about; claim = Some claim; question }

let chain bytes =
  let chain, parameters, of_links = Decode_chain.chain bytes in
  let result = match Kernel.verify_chain chain with Some result -> result | None -> reject "the chain does not check" in
  let question = chain.question_of in
  let claim = match result with Solved claim -> Some claim | Lost _ -> None in
  (* The theorem ignores parameters, but those of the circuit must be the question's. *)
  let differs (claim : Kernel.claim) (link : Kernel.certificate) own = link.statement_of == claim.spec && own <> parameters in
  if Option.fold ~none:false ~some:(fun claim -> List.exists2 (differs claim) chain.links of_links) claim then
    reject "the circuit has other parameters than the question";
  let about = Sha256.hex (Encode.question question parameters) in
  let claim = match question.kind_of with Spec | Satisfy -> claim | Eliminate | Game _ -> None in
  { headline = Print.answer question.kind_of result; about; claim; question }

let check path assignments options =
  let { headline; about = digest; claim; question } =
    try
      let bytes = Decode.contents path in
      if Decode_chain.is_chain bytes then chain bytes else single bytes
    with
    | Sys_error cause -> stop 2 ("error: cannot read the certificate: " ^ cause)
    | Decode.Damaged cause -> reject ("the certificate is damaged: " ^ cause)
  in
  let circuit () = match claim with Some claim -> claim | None -> stop 2 "error: there is no circuit to run" in
  if Option.value options.digest ~default:digest <> digest then
    reject ("the certificate is about another spec, whose digest is " ^ digest);
  let inputs =
    try if options.eval then Some (Inputs.read (circuit ()) assignments) else None
    with Inputs.Bad cause -> stop 2 ("error: " ^ cause)
  in
  if options.statement || options.eval then print_endline ("# " ^ headline)
  else (
    print_endline headline;
    if options.digest = None then print_endline "This is about the spec inside the certificate; --statement prints it.";
    print_endline ("digest " ^ digest));
  if options.statement then Statement.print question;
  Option.iter (fun inputs -> evaluate (circuit ()) inputs) inputs

let () =
  widen_stack ();
  (* Maps are rebuilt along a path at each change. A large nursery lets most of those copies die young. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  try
    let none = { digest = None; statement = false; eval = false; words = [] } in
    let options = parse none (List.tl (Array.to_list Sys.argv)) in
    (match options.words with
    | path :: assignments when options.eval || assignments = [] -> check path assignments options
    | _ -> stop 2 usage);
    flush stdout
  with
  | Stack_overflow -> stop 3 "error: out of stack; raise its hard limit (ulimit -Hs)"
  | Out_of_memory -> stop 3 "error: out of memory"
  | Sys_error cause -> stop 2 ("error: cannot write the result: " ^ cause)
