(** What ranks are for. A term does not change with variables that rank above it, so the circuit's equations have
    exactly one solution for each input. This file has proofs only. *)

From Pfns Require Export Context.

(** * Evaluation in order *)

Lemma run_outside ts : forall i x j, (j < i)%N -> run ts i x j = x j.
Proof.
  induction ts; simpl; intros; [reflexivity|]. rewrite IHts by lia. unfold update. destruct (N.eqb_spec j i); lia.
Qed.

Lemma run_inside ts : forall k i x t j, nth_error ts k = Some t -> j = (i + N.of_nat k)%N ->
  exists w, run ts i x j = evaluate w j t /\ w j = x j /\ forall n, (n < j)%N -> w n = run ts i x n.
Proof.
  induction ts as [|first ts IH]; intros [|k] i x t j found position; try discriminate; cbn [run nth_error] in *.
  - injection found as ->. replace j with i by lia. exists x.
    repeat split; intros; rewrite run_outside by lia; unfold update; [now rewrite N.eqb_refl|].
    destruct (N.eqb_spec n i); lia.
  - destruct (IH k (N.succ i) (update x i (evaluate x i first)) t j found) as (w & here & own & earlier); [lia|].
    exists w. repeat split; auto. rewrite own. unfold update. destruct (N.eqb_spec j i); lia.
Qed.

(** * Well-formed terms *)

Section Terms.
  Variables (declared : N) (ranks : table N).

  Definition well_ranked (cx : context) (i : id) (t : term) (r : N) : Prop :=
    (is_variable t = true -> (i < declared)%N /\ r = variable_rank ranks i) /\
    forall o, In o (operands t) -> (value_term o < i)%N /\ ranked_below cx (value_term o) (N.succ r).

  Definition well_formed (ts : list term) (cx : context) : Prop :=
    forall i t r, get cx i = Some (t, r) -> nth_error ts (N.to_nat i) = Some t /\ well_ranked cx i t r.

  Lemma greatest_rank_sound cx os : forall so_far r, greatest_rank cx os so_far = Some r ->
    (so_far <= r)%N /\ forall o, In o os -> ranked_below cx (value_term o) (N.succ r).
  Proof.
    induction os as [|first os IH]; simpl; intros so_far r H; passed H; [split; [lia|easy]|].
    apply IH in H as [above later]. split; [lia|]. intros o [<-|]; [|auto].
    apply below_sound. unfold below. rewrite Heqo. lia.
  Qed.

  Lemma check_terms_sound ts : forall front cx final,
    well_formed front cx -> check_terms declared ranks ts (N.of_nat (length front)) cx = inl final ->
    well_formed (front ++ ts) final.
  Proof.
    induction ts as [|t ts IH]; simpl; intros front cx final old H; [rewrite app_nil_r; now injection H as <-|].
    destruct check_term as [r|] eqn:checked; [|discriminate]. remember (N.of_nat (length front)) as n.
    replace (N.succ n) with (N.of_nat (length (front ++ [t]))) in H by (rewrite app_length; simpl; lia).
    apply IH in H; [now rewrite <- app_assoc in H|]. clear H IH.
    assert (early : forall i u q, get cx i = Some (u, q) -> (i < n)%N).
    { intros i u q [found _]%old. assert (N.to_nat i < length front)%nat by (apply nth_error_Some; congruence). lia. }
    assert (kept : forall i limit, ranked_below cx i limit -> (i < n)%N /\ ranked_below (set cx n (t, r)) i limit).
    { intros i limit (u & q & found & less). pose proof (early _ _ _ found). split; [assumption|].
      exists u, q. rewrite get_set. destruct (N.eqb_spec i n); [lia|auto]. }
    intros i u q. rewrite get_set. destruct (N.eqb_spec i n) as [->|other].
    - intros [= <- <-]. split; [subst n; now rewrite Nat2N.id, nth_error_app2, Nat.sub_diag|].
      unfold check_term in checked. passed checked; conjuncts.
      + split; [intros _; destruct (N.ltb_spec n declared); easy|now destruct t].
      + split; [congruence|]. intros o read. apply kept. eapply greatest_rank_sound; eassumption.
    - intros found. pose proof (early _ _ _ found). apply old in found as (listed & own & reads).
      split; [now rewrite nth_error_app1 by lia|]. split; [assumption|].
      intros o [earlier lower%kept]%reads. tauto.
  Qed.

  Context {ts : list term} {cx : context} (wf : well_formed ts cx).

  Lemma run_variable x i s r : get cx i = Some (Var s, r) -> run ts 0%N x i = x i.
  Proof. intros [found _]%wf. destruct (run_inside ts _ 0%N x _ i found) as (w & -> & own & _); [lia|exact own]. Qed.

  Lemma run_consistent x : consistent cx (run ts 0%N x).
  Proof.
    intros i t H. unfold term_at in H. destruct (get cx i) as [[u r]|] eqn:found; [injection H as ->|discriminate].
    destruct (is_variable t) eqn:variable; [now destruct t|]. apply wf in found as (found & _ & reads).
    destruct (run_inside ts _ 0%N x _ i found) as (w & -> & _ & earlier); [lia|].
    apply evaluate_local; [congruence|]. intros o read. now apply earlier, reads.
  Qed.

  (** A term mentions no variable of a rank above its own. *)
  Lemma agree_below v w limit : consistent cx v -> consistent cx w ->
    (forall i s r, get cx i = Some (Var s, r) -> (r < limit)%N -> v i = w i) ->
    forall i, ranked_below cx i limit -> v i = w i.
  Proof.
    intros model_v model_w same i. induction i as [i IH] using (well_founded_ind N.lt_wf_0).
    intros (t & r & found & less). rewrite (model_v i t), (model_w i t) by (unfold term_at; now rewrite found).
    apply evaluate_local; [destruct t; try discriminate; eauto|].
    intros o read. apply wf in found as (_ & _ & reads). destruct (reads o read) as (earlier & u & q & found & lower).
    apply IH; [assumption|]. exists u, q. split; [assumption|lia].
  Qed.

  Lemma runs_agree x y limit : (forall i, (i < declared)%N -> (variable_rank ranks i < limit)%N -> x i = y i) ->
    forall i, ranked_below cx i limit -> run ts 0%N x i = run ts 0%N y i.
  Proof.
    intros same. apply agree_below; try apply run_consistent. intros i s r found less.
    rewrite !(run_variable _ _ _ _ found). apply wf in found as (_ & [? ->] & _); auto.
  Qed.
End Terms.

(** * The ranks of variables *)

(** The equations' variables have the ranks after [last], in order. *)
Fixpoint in_order (ranks : table N) (last : N) (es : list equation) : Prop :=
  match es with
  | [] => True
  | e :: later => variable_rank ranks (defined e) = N.succ last /\ in_order ranks (N.succ last) later
  end.

Lemma rank_outputs_sound declared es : forall last old new, rank_outputs declared es last old = Some new ->
  in_order new last es /\
  forall i, variable_rank new i = variable_rank old i \/ (variable_rank old i = 0%N /\ In i (map defined es)).
Proof.
  induction es as [|e es IH]; simpl; intros last old new H; passed H; [subst; auto|].
  apply IH in H as [ordered changed].
  assert (updated : forall i, variable_rank (set old (defined e) (N.succ last)) i
                              = if (i =? defined e)%N then N.succ last else variable_rank old i).
  { intros i. unfold variable_rank. rewrite get_set. now destruct (i =? defined e)%N. }
  repeat split; [|assumption|].
  - specialize (changed (defined e)). rewrite updated, N.eqb_refl in changed. destruct changed as [|[]]; lia.
  - intros i. specialize (changed i). rewrite updated in changed.
    destruct (N.eqb_spec i (defined e)) as [same|]; [right; rewrite same; split; [lia|auto]|tauto].
Qed.

Lemma roles_fit_sound ranks declared : forall first, roles_fit ranks first declared = true -> forall i,
  In i (inputs_from first declared) <->
  (first <= i < first + N.of_nat (length declared) /\ variable_rank ranks i = 0)%N.
Proof.
  induction declared as [|[n r] later IH]; cbn [roles_fit inputs_from length role_of]; intros first H i; [simpl; lia|].
  apply andb_prop in H as [fit%eqb_prop H]. specialize (IH _ H i).
  destruct r; cbn [In]; rewrite IH; destruct (N.eq_dec first i) as [->|]; lia.
Qed.

(** * The circuit *)

Section Circuit.
  Context {c : certificate} {ranks : table N} {cx : context}.
  Let declared := count (variables (statement_of c)).
  Hypothesis ranked : variable_ranks c = Some ranks.
  Hypothesis wf : well_formed declared ranks (terms_of c) cx.
  Hypothesis checked : forall e, In e (circuit_of c) -> exists r, check_equation cx e = Some r.

  Let k := claim_of c.
  Let compute (es : list equation) := fold_left (assign k) (map (fun e => (defined e, definition e)) es).

  Lemma input_rank i : In i (inputs k) <-> (i < declared /\ variable_rank ranks i = 0)%N.
  Proof.
    pose proof ranked as H. unfold variable_ranks in H. passed H. subst t. unfold inputs, declared. simpl.
    rewrite roles_fit_sound, count_length by eassumption. lia.
  Qed.

  Lemma output_ranks :
    in_order ranks 0%N (circuit_of c) /\ forall i, variable_rank ranks i = 0%N \/ In i (map defined (circuit_of c)).
  Proof.
    pose proof ranked as H. unfold variable_ranks in H. passed H. subst t.
    apply rank_outputs_sound in Heqo as [ordered changed]. split; [assumption|].
    intros i. destruct (changed i) as [->|[]]; [|auto]. unfold variable_rank. rewrite get_empty. auto.
  Qed.

  (** A term of rank 0 depends on the inputs alone. *)
  Lemma of_inputs o x y :
    below cx o 1 = true -> same_inputs k x y -> values k x (value_term o) = values k y (value_term o).
  Proof.
    intros low%below_sound same. apply (runs_agree _ _ wf x y 1%N); [|assumption].
    intros. apply same, input_rank. lia.
  Qed.

  Lemma definition_agrees e x y : In e (circuit_of c) ->
    (forall i, (i < declared)%N -> (variable_rank ranks i < variable_rank ranks (defined e))%N -> x i = y i) ->
    operand (values k x) (definition e) = operand (values k y) (definition e).
  Proof.
    intros [r [[s found] lower]%equation_ranks]%checked same. apply wf in found as (_ & own & _).
    destruct (own eq_refl) as [_ ->].
    eapply operand_local, (runs_agree _ _ wf); eassumption.
  Qed.

  Lemma compute_keeps es : forall last x i,
    in_order ranks last es -> (variable_rank ranks i <= last)%N -> compute es x i = x i.
  Proof.
    induction es as [|e es IH]; intros last x i ordered low; [reflexivity|]. destruct ordered as [own later].
    unfold compute in *. simpl. rewrite (IH _ _ _ later) by lia. unfold assign, update. simpl.
    destruct (N.eqb_spec i (defined e)); [subst; lia|reflexivity].
  Qed.

  Lemma compute_solves es : forall last x, in_order ranks last es -> incl es (circuit_of c) ->
    forall e, In e es -> compute es x (defined e) = operand (values k (compute es x)) (definition e).
  Proof.
    induction es as [|first es IH]; intros last x ordered part e member; [easy|].
    apply incl_cons_inv in part as [listed part]. destruct member as [->|member]; [|now apply (IH _ _ (proj2 ordered))].
    rewrite (definition_agrees e _ x listed).
    - destruct ordered as [own later].
      change (compute (e :: es) x) with (compute es (assign k x (defined e, definition e))).
      rewrite (compute_keeps _ _ _ _ later) by lia. unfold assign, update. simpl. now rewrite N.eqb_refl.
    - intros i _ low. apply (compute_keeps _ _ _ _ ordered). destruct ordered. lia.
  Qed.

  Let C := fold_left (assign k) (circuit k).

  Lemma circuit_keeps_inputs x : same_inputs k x (C x).
  Proof. intros i [_ low]%input_rank. symmetry. apply (compute_keeps _ _ _ _ (proj1 output_ranks)). lia. Qed.

  Lemma circuit_solves x e : In e (circuit_of c) -> C x (defined e) = operand (values k (C x)) (definition e).
  Proof. apply (compute_solves _ _ _ (proj1 output_ranks)), incl_refl. Qed.

  Lemma circuit_reads_inputs x y : same_inputs k x y -> forall i, (i < declared)%N -> C x i = C y i.
  Proof.
    intros same i. remember (variable_rank ranks i) as r eqn:own. revert i own.
    induction r as [r IH] using (well_founded_ind N.lt_wf_0). intros i -> variable.
    destruct (proj2 output_ranks i) as [input|(e & <- & listed)%in_map_iff].
    - assert (In i (inputs k)) by now apply input_rank. rewrite <- !circuit_keeps_inputs; auto.
    - rewrite !circuit_solves by assumption. apply definition_agrees; eauto.
  Qed.

  Lemma circuit_literals x e :
    In e (circuit_of c) -> true_at k (fst (literals e)) (C x) /\ true_at k (snd (literals e)) (C x).
  Proof.
    intros listed. destruct (checked e listed) as [r fine].
    apply (equation_literals (run_consistent _ _ wf _) e r fine).
    apply equation_ranks in fine as [[s found] _]. rewrite (run_variable _ _ wf _ _ _ _ found).
    now apply circuit_solves.
  Qed.
End Circuit.
