(** [resolve]: reverse unit propagation with hints, as in LRAT. Mirrors rules/resolve.rs. *)

From Pfns Require Import Context.

(** Whether the hints lead to a conflict from literals that are taken to be false. *)
Fixpoint propagate (known : clauses) (falsified : lit_set) (hints : list clause_id) : bool :=
  match hints with
  | [] => false
  | hint :: later =>
      match get known hint with
      | None => false
      | Some c =>
          match filter (fun l => negb (contains falsified l)) c with
          | [] => true
          | open :: others =>
              forallb (fun l => if lit_eq l open then true else false) others
              && propagate known (insert falsified (neg open)) later
          end
      end
  end.

Definition check (cx : context) (known : clauses) (c : clause) (hints : list clause_id) : option clause :=
  require forallb (fun l => is_some (rank cx (BoolValue l))) c && propagate known (set_of c) hints in Some c.

(** * Soundness *)

Lemma propagate_sound cx known v hints : all_valid cx known -> consistent cx v ->
  forall falsified, every (fun l => holds v l = false) falsified -> propagate known falsified hints <> true.
Proof.
  intros earlier model. induction hints as [|hint later IH]; simpl; intros falsified false_all; [discriminate|].
  destruct (get known hint) as [c|] eqn:found; [|discriminate].
  destruct (proj1 (existsb_exists _ _) (earlier _ _ found v model)) as (l & member & true_l).
  assert (kept : In l (filter (fun l => negb (contains falsified l)) c)).
  { apply filter_In. split; [assumption|].
    destruct (contains falsified l) eqn:E; [apply false_all in E; congruence|easy]. }
  destruct filter as [|open others]; [easy|]. intros [same conflict]%andb_prop. revert conflict.
  apply IH, every_insert; [assumption|]. rewrite holds_neg. replace open with l; [now rewrite true_l|].
  destruct kept as [|other]; [easy|]. rewrite forallb_forall in same. apply same in other. now destruct lit_eq.
Qed.

Theorem check_sound cx known c hints derived : all_valid cx known -> check cx known c hints = Some derived ->
  valid cx derived.
Proof.
  unfold check. intros earlier H v model. passed H. subst derived. conjuncts.
  apply not_false_is_true. intros none. eapply propagate_sound; eauto. apply every_set_of, Forall_forall.
  intros l member. apply not_true_is_false. intros true_l.
  rewrite (proj2 (existsb_exists _ _)) in none; [discriminate|eauto].
Qed.
