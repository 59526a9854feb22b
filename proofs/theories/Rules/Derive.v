(** The rules together: rules/mod.rs. Each gives a clause that is true for every value of the variables, or fails. *)

From Pfns Require Import Ranks.
From Pfns Require Affine Cut Define Interval Local Resolve Witness.

(** Runs a witness rule, which must build exactly the listed gates. *)
Definition replay (rule : builder clause) (gates : list id) : option clause :=
  match rule gates with Some (c, []) => Some c | _ => None end.

Definition derive (cx : context) (known : clauses) (s : step) : option clause :=
  match s with
  | Define g case atoms => Define.check cx g case atoms
  | Resolve c hints => Resolve.check cx known c hints
  | Cut factors => Cut.check cx factors
  | Witness e premise => Witness.check cx known e premise
  | Affine rule gates => replay (Affine.build cx rule) gates
  | Interval rule gates => replay (Interval.build cx rule) gates
  | Local rule gates => replay (Local.build cx rule) gates
  end.

(** Gives the clauses, or the position of the first bad step. *)
Fixpoint derive_all (cx : context) (proof : list step) (i : clause_id) (known : clauses) : clauses + clause_id :=
  match proof with
  | [] => inl known
  | s :: later =>
      match derive cx known s with Some c => derive_all cx later (N.succ i) (set known i c) | None => inr i end
  end.

(** * Soundness *)

Lemma replay_sound cx rule gates c :
  (forall v, consistent cx v -> yields rule (satisfied v)) -> replay rule gates = Some c -> valid cx c.
Proof. unfold replay. intros built H v model. passed H. subst. eapply built; eassumption. Qed.

Theorem derive_sound declared ranks ts cx known s c :
  well_formed declared ranks ts cx -> all_valid cx known -> derive cx known s = Some c -> valid cx c.
Proof.
  intros wf earlier. destruct s; simpl.
  - apply Define.check_sound.
  - now apply Resolve.check_sound.
  - apply Cut.check_sound.
  - eapply Witness.check_sound; eassumption.
  - apply replay_sound, Affine.build_sound.
  - apply replay_sound, Interval.build_sound.
  - apply replay_sound. intros. now apply Local.build_sound.
Qed.

Lemma derive_all_sound declared ranks ts cx proof : well_formed declared ranks ts cx ->
  forall i known final, all_valid cx known -> derive_all cx proof i known = inl final -> all_valid cx final.
Proof.
  intros wf. induction proof as [|s later IH]; simpl; intros i known final earlier; [now intros [= <-]|].
  destruct derive as [c|] eqn:derived; [|discriminate]. apply IH. intros j d. rewrite get_set.
  destruct (j =? i)%N; [intros [= <-]; eapply derive_sound; eassumption|apply earlier].
Qed.
