(** [witness]: D from y ≠ t ∨ D. Mirrors rules/witness.rs. *)

From Pfns Require Import Ranks.

Definition denies (e : equation) (l : lit) : bool :=
  if lit_eq (neg l) (fst (literals e)) then true else if lit_eq (neg l) (snd (literals e)) then true else false.

Definition check (cx : context) (known : clauses) (e : equation) (premise : clause_id) : option clause :=
  let? r := check_equation cx e in
  let? c := get known premise in
  let rest := filter (fun l => negb (denies e l)) c in
  require forallb (fun l => below cx (BoolValue l) r) rest in Some rest.

(** * Soundness. Give y the value of t. Both t and D rank below y, so neither changes. *)

Theorem check_sound declared ranks ts cx known e premise derived :
  well_formed declared ranks ts cx -> all_valid cx known -> check cx known e premise = Some derived -> valid cx derived.
Proof.
  unfold check. intros wf earlier H v model.
  destruct check_equation as [r|] eqn:fine; [|discriminate].
  destruct (get known premise) as [c|] eqn:found; [|discriminate].
  destruct forallb eqn:lower; [injection H as <-|discriminate]. rewrite forallb_forall in lower.
  destruct (equation_ranks _ _ _ fine) as [[s variable] value_lower].
  set (w := run ts 0%N (update v (defined e) (operand v (definition e)))).
  assert (model_w : consistent cx w) by apply (run_consistent _ _ wf).
  assert (same : forall i, ranked_below cx i r -> w i = v i).
  { apply (agree_below _ _ wf _ _ _ model_w model). intros i s' r' other less. unfold w, update.
    rewrite (run_variable _ _ wf _ _ _ _ other). destruct (N.eqb_spec i (defined e)) as [->|]; [|reflexivity].
    rewrite variable in other. injection other. lia. }
  destruct (equation_literals model_w _ _ fine) as [first second].
  { rewrite (operand_local w v) by auto. unfold w, update.
    now rewrite (run_variable _ _ wf _ _ _ _ variable), N.eqb_refl. }
  destruct (proj1 (existsb_exists _ _) (earlier _ _ found w model_w)) as (l & member & true_l).
  assert (kept : In l (filter (fun l => negb (denies e l)) c)).
  { apply filter_In. split; [assumption|]. unfold denies.
    destruct lit_eq as [E|]; [|destruct lit_eq as [E|]; [|reflexivity]]; rewrite <- E, holds_neg, true_l in *;
      discriminate. }
  apply existsb_exists. exists l. split; [assumption|].
  apply lower, below_sound, same in kept. unfold holds in *. simpl in kept. now rewrite <- kept.
Qed.
