(** The theorem is not vacuous: the checker accepts a certificate, and [meaning] fails for each way to be wrong.
    [make check] also has Coq accept the certificates in tests/golden, which pfns-certify wrote. *)

From Pfns Require Import Term Kernel.

(** input x; output y; require y > x. *)
Definition gates : list term := [
  Var Integer; Var Integer;
  And [];                                (* 2: true *)
  Le (Sum [(0%N, 1); (1%N, -1)] 1);      (* 3: x + 1 ≤ y *)
  Linear (Sum [(0%N, 1)] 1);             (* 4: x + 1 *)
  Le (Sum [(0%N, -1); (1%N, 1)] (-1));   (* 5: y ≤ x + 1 *)
  And [Lit 2%N false; Lit 3%N true];     (* 6: ¬φ *)
  Linear (Sum [(0%N, 1)] 2) ].           (* 7: x + 2 *)

Definition truth := Lit 2%N false.
Definition above := Lit 3%N false.
Definition phi := Lit 6%N true.
Definition greater (goals : list objective) := Statement [Declare 376 Input; Declare 377 Output] truth above goals.

Definition successor : certificate := {|
  terms_of := gates;
  statement_of := greater [];
  circuit_of := [Equation 1%N (IntValue 4%N) (Lit 5%N false, above)];
  realizable_of := truth;
  steps := [Define 6%N 1 []; Define 2%N 0 []];
  conclusion_of := Conclusion phi 0%N 1%N [] (Total 1%N) |}.

Example successor_is_right : meaning (claim_of successor).
Proof. apply verify_sound. vm_compute. reflexivity. Qed.

Definition origin : valuation := fun _ => 0.

(** y = x is not above x. *)
Example wrong_circuit : ~ meaning (Claim gates (greater []) [(1%N, IntValue 0%N)] truth None).
Proof. intros H. discriminate (sound _ H origin eq_refl eq_refl). Qed.

(** y = x + 1 is right, but outputs exist where "false" says that they do not. *)
Example wrong_realizable : ~ meaning (Claim gates (greater []) [(1%N, IntValue 4%N)] (neg truth) (Some [0])).
Proof.
  intros H. discriminate (complete _ H origin (update origin 1%N 1) ltac:(now intros i [<-|[]]) (fun _ => eq_refl)).
Qed.

(** y = x + 2 is above x, but it is not the least. *)
Example not_optimal : ~ meaning (Claim gates (greater [Objective false 1%N]) [(1%N, IntValue 7%N)] truth None).
Proof. intros H. apply (optimal _ H origin (update origin 1%N 1)); [now intros i [<-|[]]|easy|easy|now left]. Qed.

(** The spec is total, so 0 is no counterexample. *)
Example wrong_counterexample : ~ meaning (Claim gates (greater []) [(1%N, IntValue 4%N)] truth (Some [0])).
Proof. intros H. destruct (total_or_partial _ H) as (x & _ & impossible). now apply impossible. Qed.

(** A circuit that reads its own output is no function of the inputs. *)
Example reads_its_output : ~ meaning (Claim gates (greater []) [(1%N, IntValue 1%N)] truth None).
Proof.
  intros H. discriminate (reads_inputs _ H origin (update origin 1%N 1) ltac:(now intros i [<-|[]]) 1%N eq_refl).
Qed.
