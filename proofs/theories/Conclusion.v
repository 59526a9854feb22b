(** From valid clauses to the theorem: conclusion.rs. The goals are built here, from the statement and the circuit. *)

From Pfns Require Import Ranks.

Definition read (t : table Z) : valuation := fun i => match get t i with Some z => z | None => 0 end.

Section Conclusion.
  Variables (cx : context) (known : clauses).

  (** Clause [i] shows ⋀ [premises] ⇒ [goal]. *)
  Definition implies (i : clause_id) (premises : lit_set) (goal : lit) : bool :=
    match get known i with
    | Some c => forallb (fun l => if lit_eq l goal then true else contains premises (neg l)) c
    | None => false
    end.

  (** The optimum's literals compare the objective with its best value, in both directions. *)
  Definition compares (goal : objective) (o : optimum) : bool :=
    match linear_of cx (objective_term goal), linear_of cx (best o) with
    | Some t, Some k =>
        let (low, high) := if maximize goal then (k, t) else (t, k) in
        states cx (as_good o) (difference low high) && states cx (no_better o) (difference high low)
    | _, _ => false
    end.

  Fixpoint check_optima (goals : list objective) (os : list optimum) (computed rival : lit_set) : bool :=
    match goals, os with
    | [], [] => true
    | goal :: goals, o :: os =>
        below cx (IntValue (best o)) 1 && compares goal o
        && implies (attained o) computed (as_good o) && implies (bound o) rival (no_better o)
        && check_optima goals os computed (insert rival (as_good o))
    | _, _ => false
    end.

  (** Gives the term at [i] its value, unless it mentions an output. *)
  Definition evaluate_next (state : id * table Z) : id * table Z :=
    let (i, so_far) := state in
    (N.succ i,
     match get cx i with
     | Some (t, r) => if (r =? 0)%N then set so_far i (evaluate (read so_far) i t) else so_far
     | None => so_far
     end).

  Definition fits (i : id) (z : Z) : bool := negb (is_term cx i (Var Boolean)) || (z =? 0) || (z =? 1).

  (** Evaluates a literal of rank 0, given one value of the right sort for each input. *)
  Definition holds_at (l : lit) (positions : list id) (given : list Z) : option bool :=
    let x := fold_left (fun t '(i, z) => set t i z) (combine positions given) empty in
    require list_eq_dec Z.eq_dec (map (read x) positions) given in
    require forallb (fun i => fits i (read x i)) positions in
    Some (holds (read (snd (N.iter (N.succ (atom l)) evaluate_next (0%N, x)))) l).

  Definition check_totality (c : certificate) : bool :=
    match totality_of (conclusion_of c) with
    | Total i => implies i (set_of []) (realizable_of c)
    | Partial given =>
        match holds_at (realizable_of c) (inputs_from 0%N (variables (statement_of c))) given with
        | Some false => true
        | _ => false
        end
    end.

  Definition computed_literals (c : certificate) : list lit :=
    realizable_of c :: flat_map (fun e => [fst (literals e); snd (literals e)]) (circuit_of c).

  Definition check (c : certificate) : bool :=
    let (s, goals) := (statement_of c, conclusion_of c) in
    let computed := set_of (computed_literals c) in
    excludes cx (spec_literal goals) (assumptions s) (neg (requirements s))
    && implies (sound_clause goals) computed (spec_literal goals)
    && implies (complete_clause goals) (set_of [spec_literal goals]) (realizable_of c)
    && check_optima (objectives s) (optima goals) (insert computed (assumptions s))
      (set_of [assumptions s; requirements s])
    && check_totality c.

  (** * Soundness *)

  Hypothesis derived : all_valid cx known.

  Let true_in v := every (fun l => holds v l = true).

  Lemma implies_sound v i premises goal :
    implies i premises goal = true -> consistent cx v -> true_in v premises -> holds v goal = true.
  Proof.
    unfold implies. destruct (get known i) as [c|] eqn:found; [|discriminate]. rewrite forallb_forall.
    intros each model given.
    destruct (proj1 (existsb_exists _ _) (derived _ _ found v model)) as (l & H%each & true_l).
    destruct lit_eq; [congruence|]. apply given in H. now rewrite holds_neg, true_l in H.
  Qed.

  Lemma compares_sound v goal o : consistent cx v -> compares goal o = true ->
    let k := if maximize goal then - v (best o) else v (best o) in
    holds v (as_good o) = (cost v goal <=? k) /\ holds v (no_better o) = (k <=? cost v goal).
  Proof.
    unfold compares, cost. intros model.
    destruct (linear_of cx (objective_term goal)) eqn:t, (linear_of cx (best o)) eqn:k; try discriminate.
    apply (linear_of_sound model) in t, k.
    destruct (maximize goal); intros [->%(states_sound model) ->%(states_sound model)]%andb_prop; totals; lia.
  Qed.

  (** [v] has the circuit's outputs, and [w] any that meet the requirements. *)
  Lemma check_optima_sound v w computed goals : consistent cx v -> consistent cx w -> true_in v computed ->
    (forall i, below cx (IntValue i) 1 = true -> v i = w i) ->
    forall os rival, check_optima goals os computed rival = true -> true_in v rival -> true_in w rival ->
      ~ better goals w v.
  Proof.
    intros model_v model_w given same. induction goals as [|goal goals IH]; intros [|o os] rival H at_v at_w; try easy.
    cbn [check_optima better] in *. rewrite !andb_true_iff in H.
    destruct H as [[[[fixed%same compared] reach] limit] later].
    pose proof (implies_sound v _ _ _ reach model_v given) as reached.
    pose proof (implies_sound v _ _ _ limit model_v at_v). pose proof (implies_sound w _ _ _ limit model_w at_w).
    destruct (compares_sound v _ _ model_v compared), (compares_sound w _ _ model_w compared). rewrite fixed in *.
    intros [|[tie worse]]; [lia|]. revert worse. apply (IH _ _ later); apply every_insert; auto. lia.
  Qed.

  Lemma holds_at_sound declared ranks ts l positions given b : well_formed declared ranks ts cx ->
    below cx (BoolValue l) 1 = true -> holds_at l positions given = Some b ->
    exists x, map x positions = given /\ holds (run ts 0%N x) l = b.
  Proof.
    unfold holds_at. generalize (fold_left (fun t '(i, z) => set t i z) (combine positions given) empty).
    intros x wf low%below_sound H. destruct list_eq_dec; [|discriminate].
    destruct forallb; [injection H as <-|discriminate].
    exists (read x). split; [assumption|].
    assert (invariant : forall n, let (i, so_far) := N.iter n evaluate_next (0%N, x) in
      i = n /\ forall j, (ranked_below cx j 1 -> j < n -> read so_far j = run ts 0 (read x) j)%N /\
                         (n <= j -> read so_far j = read x j)%N).
    { induction n as [|n IH] using N.peano_ind; [repeat split; lia|]. rewrite N.iter_succ.
      destruct (N.iter n) as [i so_far], IH as [-> IH]. split; [reflexivity|]. intros j.
      destruct (N.eq_dec j n) as [->|other].
      - split; [|lia]. intros (t & r & found & lowest) _. rewrite found. replace r with 0%N in * by lia.
        cbn [N.eqb]. unfold read at 1. rewrite get_set, N.eqb_refl.
        rewrite (run_consistent _ _ wf _ n t) by (unfold term_at; now rewrite found). apply evaluate_local.
        + destruct t; try discriminate. intros _. rewrite (run_variable _ _ wf _ _ _ _ found). apply IH. lia.
        + apply wf in found as (_ & _ & reads). intros o [? ?]%reads. now apply IH.
      - replace (read _ j) with (read so_far j); [split; intros; apply IH; auto; lia|].
        destruct (get cx n) as [[t r]|]; [destruct (r =? 0)%N|]; try reflexivity.
        unfold read at 1 2. rewrite get_set. now destruct (N.eqb_spec j n). }
    specialize (invariant (N.succ (atom l))). destruct N.iter. unfold holds. simpl.
    now rewrite (proj1 (proj2 invariant (atom l)) low) by lia.
  Qed.

  Theorem check_sound c ranks :
    variable_ranks c = Some ranks -> well_formed (count (variables (statement_of c))) ranks (terms_of c) cx ->
    check_statement cx (statement_of c) = true -> check_circuit cx c = true -> check c = true -> meaning (claim_of c).
  Proof.
    unfold check_statement, check_circuit, check. rewrite !andb_true_iff, (forallb_forall _ (circuit_of c)).
    intros ranked wf [[[names low_assumptions] _] _] [low_realizable equations].
    intros [[[[phi is_sound] is_complete] is_optimal] settled].
    assert (checked : forall e, In e (circuit_of c) -> exists r, check_equation cx e = Some r).
    { intros e H%equations. destruct check_equation; [eauto|discriminate]. }
    set (k := claim_of c). set (C := fold_left (assign k) (circuit k)).
    assert (model : forall x, consistent cx (values k x)) by apply (run_consistent _ _ wf).
    assert (keeps : forall x, same_inputs k x (C x)) by apply (circuit_keeps_inputs ranked).
    assert (transfer :
      forall l x y, below cx (BoolValue l) 1 = true -> same_inputs k x y -> true_at k l x -> true_at k l y).
    { intros l x y low same. unfold true_at, holds.
      now rewrite (of_inputs ranked wf _ _ _ low same : values k x (atom l) = _). }
    assert (spec_true : forall x, true_at k (spec_literal (conclusion_of c)) x <->
                                  (true_at k (assumptions (spec k)) x -> true_at k (requirements (spec k)) x)).
    { intros x. unfold true_at. rewrite (excludes_sound (model x) _ _ _ phi), holds_neg. simpl spec. lia. }
    assert (computed : forall x, true_at k (realizable k) x -> true_in (values k (C x)) (set_of (computed_literals c))).
    { intros x possible. apply every_set_of. constructor; [now apply (transfer _ x)|].
      apply Forall_flat_map, Forall_forall.
      intros e listed. destruct (circuit_literals ranked wf checked x e listed). auto. }
    assert (soundness : forall x, true_at k (realizable k) x -> true_at k (spec_literal (conclusion_of c)) (C x)).
    { intros x H%computed. now apply (implies_sound _ _ _ _ is_sound). }
    assert (completeness :
      forall x y, same_inputs k x y -> true_at k (spec_literal (conclusion_of c)) y -> true_at k (realizable k) x).
    { intros x y same met. apply (transfer _ y); [assumption|intros i ?; symmetry; auto|].
      apply (implies_sound _ _ _ _ is_complete (model y)), every_set_of. auto. }
    split.
    - apply (distinct_sound _ _ names).
    - eauto.
    - exact keeps.
    - rewrite <- count_length. apply (circuit_reads_inputs ranked wf checked).
    - intros x H. now apply spec_true, soundness.
    - intros x y same H%spec_true. eauto.
    - intros x y same assumed required. fold C.
      assert (possible : true_at k (realizable k) x) by (apply (completeness x y same), spec_true; auto).
      pose proof (transfer _ _ _ low_assumptions (keeps x) assumed) as still_assumed.
      eapply check_optima_sound; try apply model; [|  |exact is_optimal| |].
      + apply every_insert; [now apply computed|assumption].
      + intros i low. apply (of_inputs ranked wf _ _ _ low). intros j input. rewrite <- (keeps x j input). auto.
      + apply every_set_of. repeat constructor; [assumption|]. apply spec_true; auto.
      + apply every_set_of. repeat constructor; [now apply (transfer _ x)|assumption].
    - unfold check_totality in settled. simpl counterexample. destruct totality_of as [i|given].
      + intros x. now apply (implies_sound _ _ _ _ settled (model x)), every_set_of.
      + destruct holds_at as [[]|] eqn:evaluated; try discriminate.
        apply (holds_at_sound _ _ _ _ _ _ _ wf low_realizable) in evaluated as (x & at_given & impossible).
        exists x. split; [assumption|]. apply not_true_iff_false, impossible.
  Qed.
End Conclusion.
