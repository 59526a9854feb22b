(** Turns the checker into OCaml. This file is trusted: nothing proves that a replacement does what it replaces.

    Coq's own ExtrOcamlBasic and ExtrOcamlZBigInt map Booleans, options, lists and pairs to OCaml's, and [positive],
    [N] and [Z] to Zarith's integers. The lines below add what they leave to run bit by bit. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt.
From Pfns Require Import Certificate Kernel Answer Join.

Extract Inlined Constant N.eqb => "Big_int_Z.eq_big_int".
Extract Inlined Constant N.eq_dec => "Big_int_Z.eq_big_int".

Extraction "kernel.ml" verify claim_of answer verify_chain.
