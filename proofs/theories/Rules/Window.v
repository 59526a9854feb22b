(** The merging network of [interval]: [Window::combine], [merge] and [extreme] of rules/interval.rs.

    The proof is the zero-one principle. Fix one point p of the window, and ask of each end only whether it is at most
    p. A sorted list is then some k ends that are, followed by ends that are not, and merging adds up the k. *)

From Pfns Require Import Context.

(** The left ends and the right ends of some intervals. *)
Definition intervals : Type := list id * list id.

(** The entries at even positions, and those at odd positions. *)
Fixpoint deal (l : list id) : list id * list id :=
  match l with [] => ([], []) | first :: later => let (even, odd) := deal later in (first :: odd, even) end.

(** Both recursions halve a list, so no list in a file needs a greater depth. At depth 0 they fail. *)
Definition deepest : nat := 66.

Section Window.
  Variables (cx : context) (low high : id).

  (** The max or the min of two ends. It takes no gate if they are the same, or one is an end of the window. *)
  Definition extreme (a b : id) (max : bool) : builder id :=
    if ((a =? b) || (a =? low) || (b =? high))%N then ret (if max then b else a)
    else if ((b =? low) || (a =? high))%N then ret (if max then a else b)
    else gate cx (if max then Max a b else Min a b).

  (** Orders the lists' entries in pairs. What is left of either follows. *)
  Fixpoint compare_pairs (odd even : list id) : builder (list id) :=
    match odd, even with
    | a :: odd, b :: even =>
        let! least := extreme a b false in
        let! greatest := extreme a b true in
        let! later := compare_pairs odd even in
        ret (least :: greatest :: later)
    | _, _ => ret (odd ++ even)
    end.

  (** Batcher's odd-even merge of two sorted lists of any lengths. *)
  Fixpoint merge (depth : nat) (a b : list id) : builder (list id) :=
    match depth, a, b with
    | O, _, _ => fail
    | _, [], rest | _, rest, [] => ret rest
    | _, [_], [_] => compare_pairs a b
    | S depth, _, _ =>
        let (even_a, odd_a) := deal a in
        let (even_b, odd_b) := deal b in
        let! even := merge depth even_a even_b in
        let! odd := merge depth odd_a odd_b in
        match even with
        | [] => fail
        | first :: even => let! later := compare_pairs odd even in ret (first :: later)
        end
    end.

  (** Compares each right end with the next left end. An intersection drops the last right end, which has none. *)
  Fixpoint clip (union : bool) (rights next_lefts : list id) : builder (list id) :=
    match rights, next_lefts with
    | b :: rights, a :: next_lefts =>
        let! first := extreme b a (negb union) in let! later := clip union rights next_lefts in ret (first :: later)
    | _, _ => ret (if union then rights else [])
    end.

  Definition combine_two (union : bool) (front back : intervals) : builder intervals :=
    let! a := merge deepest (fst front) (fst back) in
    let! b := merge deepest (snd front) (snd back) in
    let! b := clip union b (tl a) in
    ret (if union then a else tl a, b).

  (** The union or the intersection of at least one set, by halves. *)
  Fixpoint combine_all (depth : nat) (union : bool) (sets : list (lit * intervals)) : builder intervals :=
    match depth, sets with
    | O, _ | _, [] => fail
    | _, [(_, only)] => ret only
    | S depth, _ =>
        let half := Nat.div2 (length sets) in
        let! front := combine_all depth union (firstn half sets) in
        let! back := combine_all depth union (skipn half sets) in
        combine_two union front back
    end.

  (** * Correctness *)

  Variables (v : valuation) (p : Z).
  Hypothesis model : consistent cx v.
  Hypothesis inside : v low <= p < v high.

  (** There are [n] ends, all in the window, and those at most [p] are exactly the first [k]. *)
  Fixpoint sorted (n k : Z) (ends : list id) : Prop :=
    match ends with
    | [] => n = 0
    | e :: later => v low <= v e <= v high /\ (v e <= p <-> 0 < k) /\ sorted (n - 1) (k - 1) later
    end.

  Lemma sorted_length ends : forall n k, sorted n k ends -> 0 <= n.
  Proof. induction ends; simpl; intros n k H; [lia|]. destruct H as (_ & _ & ?%IHends). lia. Qed.

  Lemma sorted_same ends : forall n k n' k', sorted n k ends ->
    n = n' -> k = k' \/ (k <= 0 /\ k' <= 0) \/ (n <= k /\ n <= k') \/ n = 0 -> sorted n' k' ends.
  Proof.
    induction ends; simpl; intros n k n' k' H; [lia|]. destruct H as (window & bit & later).
    pose proof (sorted_length _ _ _ later). intros. split; [lia|split; [lia|]]. apply (IHends _ _ _ _ later); lia.
  Qed.

  (** Opens a hypothesis about a list that is not empty. *)
  Ltac uncons H := cbn [sorted] in H; destruct H as (? & ? & H); pose proof (sorted_length _ _ _ H).
  Ltac first_end := split; [lia|split; [lia|]].
  Ltac like H := apply (sorted_same _ _ _ _ _ H); lia.

  Lemma deal_sorted l : forall n k, sorted n k l -> exists ne ke,
    sorted ne ke (fst (deal l)) /\ sorted (n - ne) (k - ke) (snd (deal l)) /\ n <= 2 * ne <= n + 1 /\
      k <= 2 * ke <= k + 1.
  Proof.
    induction l as [|e l IH]; intros n k H.
    - exists 0, ((k + 1) / 2). cbn [deal fst snd sorted] in *. Z.div_mod_to_equations. lia.
    - uncons H. apply IH in H as (ne & ke & even & odd & ? & ?). exists (n - ne), (k - ke).
      cbn [deal]. destruct (deal l). cbn [fst snd sorted] in *. split; [first_end; like odd|split; [like even|lia]].
  Qed.

  Lemma extreme_sound a b max : v low <= v a <= v high -> v low <= v b <= v high ->
    yields (extreme a b max) (fun e => v e = if max then Z.max (v a) (v b) else Z.min (v a) (v b)).
  Proof.
    intros. unfold extreme. destruct (_ || _) eqn:ordered; [|clear ordered; destruct (_ || _) eqn:ordered].
    1-2: apply yields_ret; rewrite !orb_true_iff, !N.eqb_eq in ordered; decompose [or] ordered; subst;
      destruct max; lia.
    destruct max; apply (gate_sound model).
  Qed.

  Lemma compare_pairs_sound odd : forall even no ko ne ke, sorted no ko odd -> sorted ne ke even ->
    -1 <= ko - ke <= 1 -> ko <= no -> ke <= ne -> -1 <= no - ne <= 1 ->
    yields (compare_pairs odd even) (sorted (no + ne) (ko + ke)).
  Proof.
    induction odd as [|a odd IH]; intros even no ko ne ke Ho He; intros.
    - apply yields_ret. simpl in Ho. like He.
    - destruct even as [|b even]; [apply yields_ret; rewrite app_nil_r; simpl in He; like Ho|].
      uncons Ho. uncons He. cbn [compare_pairs]. through extreme_sound as least ?. through extreme_sound as greatest ?.
      eapply yields_bind; [apply (IH _ _ _ _ _ Ho He); lia|]. intros later H'. apply yields_ret.
      cbn [sorted] in *. first_end. first_end. like H'.
  Qed.

  Theorem merge_sound depth :
    forall a b na ka nb kb, sorted na ka a -> sorted nb kb b -> 0 <= ka <= na -> 0 <= kb <= nb ->
    yields (merge depth a b) (sorted (na + nb) (ka + kb)).
  Proof.
    induction depth as [|depth IH]; intros a b na ka nb kb Ha Hb ? ?; [apply yields_fail|].
    assert (general : yields
      (let (even_a, odd_a) := deal a in let (even_b, odd_b) := deal b in
       let! even := merge depth even_a even_b in let! odd := merge depth odd_a odd_b in
       match even with [] => fail | first :: even => let! later := compare_pairs odd even in ret (first :: later) end)
      (sorted (na + nb) (ka + kb))).
    { apply deal_sorted in Ha as (nea & kea & even_a & odd_a & ? & ?), Hb as (neb & keb & even_b & odd_b & ? & ?).
      destruct (deal a), (deal b). eapply yields_bind; [apply (IH _ _ _ _ _ _ even_a even_b); lia|]. intros even He.
      eapply yields_bind; [apply (IH _ _ _ _ _ _ odd_a odd_b); lia|]. intros odd Ho.
      destruct even as [|first even]; [apply yields_fail|]. uncons He.
      eapply yields_bind; [apply (compare_pairs_sound _ _ _ _ _ _ Ho He); lia|]. intros later H'.
      apply yields_ret. cbn [sorted]. first_end. like H'. }
    destruct a as [|a0 [|]], b as [|b0 [|]]; try exact general; clear general.
    1-3: apply yields_ret; simpl in Ha; like Hb.
    1,3: apply yields_ret; simpl in Hb; like Ha.
    apply (compare_pairs_sound _ _ _ _ _ _ Ha Hb); cbn [sorted] in *; lia.
  Qed.

  Lemma clip_sound union rights : forall lefts n kb ka, sorted n kb rights -> sorted (n - 1) ka lefts -> ka <= n - 1 ->
    yields (clip union rights lefts) (if union then sorted n (Z.max kb ka) else sorted (n - 1) (Z.min kb ka)).
  Proof.
    induction rights as [|b rights IH]; intros lefts n kb ka Hb Ha ?; [apply sorted_length in Ha; simpl in Hb; lia|].
    destruct lefts as [|a lefts]; [apply yields_ret; simpl in Ha; destruct union; [like Hb|exact Ha]|].
    uncons Hb. uncons Ha. cbn [clip]. through extreme_sound as first value.
    eapply yields_bind; [apply (IH _ _ _ _ Hb Ha); lia|]. intros later H'. apply yields_ret.
    destruct union; cbn [sorted negb] in *; first_end; like H'.
  Qed.

  (** [p] is in one of the intervals, or in none: one more left end than right ends is at most [p], or as many. *)
  Definition represents (s : intervals) (member : bool) : Prop :=
    exists n k, sorted n (k + Z.b2z member) (fst s) /\ sorted n k (snd s) /\ 0 <= k /\ k + Z.b2z member <= n /\ 0 < n.

  Lemma combine_two_sound union front back f b : represents front f -> represents back b ->
    yields (combine_two union front back) (fun s => represents s (if union then f || b else f && b)).
  Proof.
    intros (n & k & lefts & rights & ?) (n' & k' & lefts' & rights' & ?). unfold combine_two.
    eapply yields_bind; [apply (merge_sound _ _ _ _ _ _ _ lefts lefts'); lia|]. intros a Ha.
    eapply yields_bind; [apply (merge_sound _ _ _ _ _ _ _ rights rights'); lia|]. intros c Hc.
    destruct a as [|first a]; [simpl in Ha; lia|]. pose proof Ha as (_ & _ & later). fold sorted in later.
    eapply yields_bind; [apply (clip_sound _ _ _ _ _ _ Hc later); lia|]. intros clipped H'. apply yields_ret.
    destruct union; unfold represents; cbn [fst snd tl].
    - exists (n + n'), (k + k' + Z.b2z (f && b)).
      destruct f, b; cbn [Z.b2z andb orb] in *; (split; [like Ha|split; [like H'|lia]]).
    - exists (n + n' - 1), (Z.max 0 (k + k' + Z.b2z (f || b) - 1)).
      destruct f, b; cbn [Z.b2z andb orb] in *; (split; [like later|split; [like H'|lia]]).
  Qed.

  (** A literal with the set of the points at which it holds. *)
  Definition solved (entry : lit * intervals) : Prop := represents (snd entry) (holds v (fst entry)).

  Theorem combine_all_sound union depth : forall sets, Forall solved sets ->
    yields (combine_all depth union sets)
      (fun s => represents s ((if union then @existsb lit else @forallb lit) (holds v) (map fst sets))).
  Proof.
    induction depth as [|depth IH]; intros sets each; [apply yields_fail|].
    destruct sets as [|[l only] [|second others]]; [apply yields_fail| |].
    - apply yields_ret. apply Forall_inv in each. destruct union; simpl; now rewrite ?orb_false_r, ?andb_true_r.
    - cbn [combine_all]. set (sets := (l, only) :: second :: others) in *. generalize (Nat.div2 (length sets)).
      intros half.
      rewrite <- (firstn_skipn half sets) in each. apply Forall_app in each as [each_front each_back].
      through IH as front F. through IH as back B. eapply yields_weaken; [apply (combine_two_sound _ _ _ _ _ F B)|].
      destruct union; rewrite <- ?existsb_app, <- ?forallb_app, <- map_app, firstn_skipn; auto.
  Qed.

  (** What the counts say of the intervals themselves. *)
  Lemma represents_sound s member : represents s member ->
    (member = true <-> exists a b, In (a, b) (combine (fst s) (snd s)) /\ v a <= p < v b) /\
    forall a b, In (a, b) (combine (fst s) (snd s)) -> v low <= v a /\ v b <= v high.
  Proof using.
    clear model inside.
    destruct s as [lefts rights]. intros (n & k & Ha & Hb & ? & fits & _). cbn [fst snd] in *.
    enough (general : (member = true /\ 0 <= k <-> exists a b, In (a, b) (combine lefts rights) /\ v a <= p < v b) /\
                      forall a b, In (a, b) (combine lefts rights) -> v low <= v a /\ v b <= v high) by tauto.
    clear H. revert rights n k Ha Hb fits. induction lefts as [|a lefts IH]; intros rights n k Ha Hb fits.
    - simpl in *. repeat split; try easy; [intros [-> ?]; simpl in fits; lia|..]; now destruct H as (? & ? & [] & _).
    - uncons Ha. destruct rights as [|b rights]; [simpl in Hb; lia|]. uncons Hb.
      destruct (IH rights (n - 1) (k - 1)) as [later window]; [like Ha|assumption|lia|]. cbn [combine In].
      split; [split|].
      + intros [-> ?]. destruct (Z.eq_dec k 0); [exists a, b; simpl in *; split; [auto|lia]|].
        destruct (proj1 later) as (a' & b' & ? & ?); [lia|eauto].
      + intros (a' & b' & [[= <- <-]|] & ?); [lia|]. destruct (proj2 later); [eauto|lia].
      + intros a' b' [[= <- <-]|]; [lia|auto].
  Qed.
End Window.
