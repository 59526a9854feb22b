(** The checker of a chain, and its soundness: chain/mod.rs. It has no limit on work. *)

From Pfns Require Export Game.
From Pfns Require Import Context.

Record chain := Chain {
  question_of : question;
  eliminations : list N;
  lost : list region;
  invariant : option region;
  links : list certificate }.

(** The sorts of the variables that come before any gate and the position [limit], and the position after them. *)
Fixpoint leading_sorts (ts : list term) (limit : option id) (i : id) (sorts : table sort) : table sort * N :=
  match ts with
  | Var s :: later =>
      if match limit with Some l => (i <? l)%N | None => true end
      then leading_sorts later limit (N.succ i) (set sorts i s) else (sorts, i)
  | _ => (sorts, i)
  end.

Definition as_itself (sorts : table sort) (n : N) (i : id) (s : sort) : option image :=
  let? found := get sorts i in require sort_eq found s in require (i <? n)%N in
  Some (match s with Integer => IntImage i | Boolean => BoolImage (exactly (lit_of i)) end).

Fixpoint increasing (least limit : N) (ids : list id) : bool :=
  match ids with [] => true | i :: later => (least <=? i)%N && (i <? limit)%N && increasing (N.succ i) limit later end.

Section Checks.
  Variables (itself : id -> sort -> option image) (declared n : N).

  Definition copy_plain (seen : context) (ims : images) (i : id) (t : term) : joiner image :=
    demand well_shaped seen t; match t with Var s => attempt (itself i s) | _ => copy ims t end.

  Definition copy_block (ims : images) (t : term) (b : block) (count : N) : joiner image :=
    demand term_eq t (Var Boolean); demand increasing declared n (binds b);
    do inner <- attempt (bounds_at ims (body b)); do outer <- some itself (binds b) inner count; give (BoolImage outer).

  Fixpoint eliminate (ts : list term) (bs : list block) (counts : list N) (i : id) (seen : context) (ims : images) :=
    match ts with
    | [] => match bs, counts with [], [] => give ims | _, _ => refuse end
    | t :: later =>
        let go bs counts im := eliminate later bs counts (N.succ i) (set seen i (t, 0%N)) (set ims i im) in
        match bs with
        | b :: other =>
            if (placeholder b =? i)%N
            then match counts with c :: more => do im <- copy_block ims t b c; go other more im | [] => refuse end
            else do im <- copy_plain seen ims i t; go bs counts im
        | [] => do im <- copy_plain seen ims i t; go bs counts im
        end
    end.

  Definition is_closed (s : statement) (g : goal) : joiner unit :=
    do top <- conjunction [];
    match inputs_from 0%N (variables s) with [] => demand same_lit (premise g) top; give tt | _ => refuse end.

  Definition solve (ch : chain) (g : goal) : joiner result :=
    match lost ch, invariant ch with
    | [], None => do c <- circuit_for itself (variables (asked (question_of ch))) g false; give (Solved c)
    | _, _ => refuse
    end.

  Definition join (ch : chain) : joiner result :=
    let q := question_of ch in
    demand (declared <=? n)%N && distinct (map name (variables (asked q))) empty;
    do ims <- eliminate (formulas q) (blocks q) (eliminations ch) 0%N empty empty;
    do g <- attempt (goal_of ims (asked q));
    match kind_of q with
    | Game memories => play itself (asked q) memories ims g (rev' (lost ch)) (invariant ch)
    | Satisfy => do closed <- is_closed (asked q) g; solve ch g
    | _ => solve ch g
    end.
End Checks.

Definition verify_chain (ch : chain) : option result :=
  let q := question_of ch in
  let (sorts, n) := leading_sorts (formulas q) (option_map placeholder (hd_error (blocks q))) 0%N empty in
  let? (r, final) := join (as_itself sorts n) (count (variables (asked q))) n ch (State n n empty empty (links ch)) in
  require (leading final =? n)%N && forallb is_verified (pending final) in Some r.

Section Sound.
  Context {n : N} {F : valuation -> valuation} {itself : id -> sort -> option image}.
  Variables (truth : Prop -> bool) (declared : N).
  Hypothesis truthful : forall P, truth P = true <-> P.
  Hypothesis fixed : forall x, agrees (F x) itself x.

  Lemma copy_plain_sound seen ims i t : ensures n F (copy_plain itself seen ims i t)
    (fun im => forall x u, u i = x i -> related (F x) u ims -> stands_for (F x) im (evaluate u i t)).
  Proof.
    unfold copy_plain. granted shaped. destruct t; try (tail copy_sound; auto). tail ensures_attempt.
    intros im found x u own _. simpl. rewrite own. now apply (fixed x i of_sort).
  Qed.

  Lemma copy_block_sound ims t b c : ensures n F (copy_block itself declared n ims t b c)
    (fun im => forall V : valuation -> valuation, (forall y, related (F y) (V y) ims) -> forall x,
       stands_for (F x) im (Z.b2z (truth (exists y, differs (binds b) x y /\ holds (V y) (body b) = true)))).
  Proof.
    unfold copy_block. destruct term_eq; [|apply ensures_refuse]. granted binding. call ensures_attempt as inner.
    call (some_sound fixed) as outer. apply ensures_give. intros Outer Inner V R x. simpl. unfold encloses.
    rewrite nonzero_b2z, truthful. split.
    - intros (y & moved & met)%Outer. exists y. split; [assumption|]. now apply (bounds_at_sound Inner (R y)).
    - intros (y & moved & met). apply Outer. exists y. split; [assumption|]. now apply (bounds_at_sound Inner (R y)).
  Qed.

  Lemma eliminate_sound ts : forall bs counts i seen ims, ensures n F (eliminate itself declared n ts bs counts i seen ims)
    (fun final => forall V : valuation -> valuation, (forall x j, (i <= j)%N -> V x j = x j) ->
       (forall x, related (F x) (V x) ims) -> forall x, related (F x) (run_blocks truth ts bs i V x) final).
  Proof.
    induction ts as [|t later IH]; intros bs counts i seen ims; cbn [eliminate run_blocks].
    { destruct bs, counts; try apply ensures_refuse. apply ensures_give. auto. }
    assert (fresh : forall (V : valuation -> valuation) (f : valuation -> Z), (forall x j, (i <= j)%N -> V x j = x j) ->
      forall x j, (N.succ i <= j)%N -> update (V x) i (f x) j = x j).
    { intros V f same x j ?. unfold update. destruct (N.eqb_spec j i); [lia|apply same; lia]. }
    destruct bs as [|b other]; [|destruct (placeholder b =? i)%N; [destruct counts; [apply ensures_refuse|]|]].
    1, 3: call copy_plain_sound as im; tail IH; intros final rest first V same R;
      (apply rest; [now apply (fresh V (fun x => evaluate (V x) i t))|]); intros x;
      (apply related_set; [apply R|]); apply first; [apply same; lia|apply R].
    call copy_block_sound as im. tail IH. intros final rest first V same R. apply rest.
    - intros x j. now apply (fresh V (fun _ => _)).
    - intros x. apply related_set; [apply R|now apply first].
  Qed.

  Lemma solve_sound ch ims g : let q := question_of ch in ensures n F (solve itself ch g)
    (fun r => @faithful F truth q ims g -> exists c, r = Solved c /\ is_circuit q c /\ solves truth q c).
  Proof.
    intros q. unfold solve. destruct (lost ch), (invariant ch); try apply ensures_refuse.
    call (circuit_for_sound fixed) as c. apply ensures_give. intros (S & declares & _) [R Eg]. exists c.
    split; [reflexivity|]. split; [split; [apply S|assumption]|].
    assert (A : forall x, holds (F x) (premise g) = true <-> assumed truth q x).
    { intros x. now rewrite (proj1 (goal_of_sound Eg (R x))). }
    split.
    - intros x. now rewrite <- A, (assumes _ _ _ S).
    - intros x r ?%A. apply (goal_of_sound Eg (R _)). now apply (attains _ _ _ S).
    - intros x y same met. apply (covers _ _ _ S x y same). intros ?%A. apply (goal_of_sound Eg (R y)). now apply met.
    - intros x y same ?%A met. unfold is_better. rewrite <- (aims_sound Eg (R _) (R _)).
      apply (unbeaten _ _ _ S); [assumption..|]. now apply (goal_of_sound Eg (R y)).
  Qed.

  Lemma is_closed_sound s g : ensures n F (is_closed s g)
    (fun _ => inputs_from 0%N (variables s) = [] /\ forall x, holds (F x) (premise g) = true).
  Proof.
    unfold is_closed. call conjunction_sound as top. destruct inputs_from; [|apply ensures_refuse]. granted same.
    apply same_lit_true in same as ->. now apply ensures_give.
  Qed.

  Lemma join_sound ch : ensures n F (join itself declared n ch) (answered truth (question_of ch)).
  Proof.
    unfold join. granted counts. call eliminate_sound as ims. call ensures_attempt as g.
    apply (ensures_weaken _ (fun r => @faithful F truth (question_of ch) ims g -> answered truth (question_of ch) r)).
    2: { intros r H Eg R. apply H. split; [|assumption]. apply R; auto using related_empty. }
    destruct (kind_of (question_of ch)) eqn:asked_as; [..|now apply play_sound]; unfold answered; rewrite asked_as.
    1, 3: tail (solve_sound ch ims g); intros r H (c & -> & ?)%H; assumption.
    call is_closed_sound as closed. tail (solve_sound ch ims g). intros r H [none always] ok.
    destruct (H ok) as (c & -> & ? & ?). do 3 (split; [assumption|]). intros x. unfold assumed.
    now rewrite <- (proj1 (goal_of_sound (proj2 ok) (proj1 ok x))).
  Qed.
End Sound.

Theorem verify_chain_sound : forall ch r, verify_chain ch = Some r ->
  forall truth, (forall P, truth P = true <-> P) -> answered truth (question_of ch) r.
Proof.
  unfold verify_chain. intros ch r H truth truthful. destruct leading_sorts as [sorts n].
  destruct join as [[found final]|] eqn:joined; [|discriminate].
  destruct (N.eqb_spec (leading final) n) as [count|]; [|discriminate]. passed H. subst found.
  destruct (has_model final) as (F & is_model & own). rewrite count in *.
  refine (proj2 (@join_sound n F _ truth _ truthful _ ch _ _ _ joined is_model)).
  intros x i s im fits. unfold as_itself in fits. passed fits. subst im. destruct s; simpl; [apply own; lia|].
  unfold encloses, holds. simpl. rewrite own, xorb_false_r by lia. auto.
Qed.
