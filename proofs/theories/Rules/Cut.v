(** [cut]: a clause of inequalities whose negations cannot all hold. Mirrors rules/cut.rs. *)

From Pfns Require Import Context.

(** Adds each literal's negation, times its factor, to a sum that is at most 0. *)
Fixpoint add_negations (cx : context) (factors : list (lit * Z)) (so_far : linear) : option linear :=
  match factors with
  | [] => Some so_far
  | (l, factor) :: later =>
      require 0 <=? factor in
      let? t := inequality cx (neg l) in add_negations cx later (add_multiple so_far (factor, t))
  end.

Definition check (cx : context) (factors : list (lit * Z)) : option clause :=
  let? s := add_negations cx factors (Sum [] 0) in
  match summands s with [] => require 0 <? constant s in Some (map fst factors) | _ => None end.

(** * Soundness *)

Lemma add_negations_sound cx v factors : consistent cx v -> existsb (holds v) (map fst factors) = false ->
  forall so_far s, add_negations cx factors so_far = Some s -> total v s <= total v so_far.
Proof.
  intros model. induction factors as [|[l factor] later IH]; cbn [add_negations map existsb fst];
    intros none so_far s H; passed H; [subst; lia|].
  apply orb_false_elim in none as [false_l none]. apply (IH none) in H. rewrite total_add_multiple in H.
  apply (inequality_sound model) in Heqo. rewrite holds_neg, false_l in Heqo. nia.
Qed.

Theorem check_sound cx factors c : check cx factors = Some c -> valid cx c.
Proof.
  unfold check. intros H v model. destruct add_negations as [[[|] k]|] eqn:added; try discriminate.
  simpl in H. passed H. subst c. apply not_false_is_true. intros none.
  apply (add_negations_sound _ _ _ model none) in added. totals. lia.
Qed.
