(** What the next link shows: a bound on a quantifier, an implication, or a circuit. See chain/links.rs. *)

From Pfns Require Export Table.
From Pfns Require Import Ranks Kernel.

(** A statement, as the table has it. *)
Record goal := Goal { premise : lit; demands : bounds; aims : list objective }.

Definition goal_of (ims : images) (s : statement) : option goal :=
  let? a := exact_at ims (assumptions s) in
  let? r := bounds_at ims (requirements s) in
  let? os := try_map (fun o => let? i := int_at ims (objective_term o) in Some (Objective (maximize o) i)) (objectives s) in
  Some (Goal a r os).

Record link := Link { source : certificate; own : goal; possible : lit; equations : list lit }.

Definition is_verified (c : certificate) : bool := match verify c with Verified => true | _ => false end.
Definition is_total (c : certificate) : bool := match totality_of (conclusion_of c) with Total _ => true | _ => false end.

Definition take : joiner certificate := fun s =>
  match pending s with
  | c :: later => require is_verified c in Some (c, State (leading s) (size s) (gates s) (index s) later)
  | [] => None
  end.

Definition circuit_lits (c : certificate) : list lit :=
  flat_map (fun e => [fst (literals e); snd (literals e)]) (circuit_of c).

Definition variable_eq (a b : variable) : {a = b} + {a <> b}.
Proof. decide equality; [decide equality|apply N.eq_dec]. Defined.
Definition objective_eq (a b : objective) : {a = b} + {a <> b}.
Proof. decide equality; [apply N.eq_dec|apply bool_dec]. Defined.

Section Checks.
  (** Each of the question's variables, as itself. *)
  Variable itself : id -> sort -> option image.

  Definition next_link : joiner link :=
    do c <- take; do ims <- import itself (terms_of c);
    do g <- attempt (goal_of ims (statement_of c));
    demand same_lit (lower (demands g)) (upper (demands g));
    do r <- attempt (exact_at ims (realizable_of c));
    do es <- attempt (try_map (exact_at ims) (circuit_lits c));
    give (Link c g r es).

  (** The literals that one link adds to those that deny the block's lower bound, and to those of its upper bound. *)
  Definition bound_once (bound : list id) (b : bounds) : joiner (list lit * list lit) :=
    do l <- next_link;
    demand list_eq_dec N.eq_dec (outputs_from 0%N (variables (statement_of (source l)))) bound;
    let shows := same_lit (lower (demands (own l))) (lower b) in
    let denies := same_lit (lower (demands (own l))) (upper b) in
    demand (shows || denies) && forallb (fun e => existsb (N.eqb (defined e)) bound) (circuit_of (source l));
    do shown <- conjunction [premise (own l); possible l];
    do denied <- conjunction [premise (own l); neg (possible l)];
    give (if shows then [neg shown] else [], if denies then [neg denied] else []).

  (** [fuel] has an entry for each link that is left, so that a false count costs nothing. *)
  Fixpoint bound_often (bound : list id) (b : bounds) (fuel : list certificate) (links : N) : joiner (list lit * list lit) :=
    if (links =? 0)%N then give ([], []) else
    match fuel with
    | [] => refuse
    | _ :: less => do one <- bound_once bound b; do more <- bound_often bound b less (N.pred links);
                   give (fst one ++ fst more, snd one ++ snd more)
    end.

  Definition left_over : joiner (list certificate) := fun s => Some (pending s, s).

  Definition some (bound : list id) (b : bounds) (links : N) : joiner bounds :=
    do fuel <- left_over; do found <- bound_often bound b fuel links;
    do unshown <- conjunction (fst found); do high <- conjunction (snd found); give (Bounds (neg unshown) high).

  Definition implication (premises : list lit) (conclusion : lit) : joiner unit :=
    do l <- next_link; do all <- conjunction premises;
    demand same_lit (premise (own l)) all && same_lit (lower (demands (own l))) conclusion && is_total (source l);
    match circuit_of (source l) with [] => give tt | _ => refuse end.

  Definition circuit_for (declared : list variable) (g : goal) (total : bool) : joiner claim :=
    do l <- next_link;
    demand list_eq_dec variable_eq (variables (statement_of (source l))) declared;
    demand list_eq_dec objective_eq (aims (own l)) (aims g);
    demand same_lit (premise (own l)) (premise g) && same_lit (lower (demands (own l))) (upper (demands g))
           && (is_total (source l) || negb total);
    do confirmed <- (if same_lit (lower (demands g)) (upper (demands g)) then give tt
                     else implication (premise g :: possible l :: equations l) (lower (demands g)));
    give (claim_of (source l)).
End Checks.

(** * Soundness *)

Definition restates (v u : valuation) (g : goal) (s : statement) : Prop :=
  holds v (premise g) = holds u (assumptions s) /\ encloses v (demands g) (holds u (requirements s)).

Lemma goal_of_sound {ims s g v u} : goal_of ims s = Some g -> related v u ims -> restates v u g s.
Proof.
  unfold goal_of. intros H R. passed H. subst. split; [apply (exact_at_sound Heqo R)|apply (bounds_at_sound Heqo0 R)].
Qed.

Lemma aims_sound {ims s g v u v' u'} : goal_of ims s = Some g -> related v u ims -> related v' u' ims ->
  better (aims g) v v' <-> better (objectives s) u u'.
Proof.
  unfold goal_of. intros H R R'. passed H. subst. simpl. apply try_map_sound in Heqo1.
  induction Heqo1 as [|o p os ps first _ IH]; [reflexivity|]. passed first. subst. simpl. unfold cost. simpl.
  rewrite IH, (int_at_sound Heqo1 R), (int_at_sound Heqo1 R'). reflexivity.
Qed.

Lemma verified_literals c x : verify c = Verified ->
  Forall (fun l => true_at (claim_of c) l (apply_circuit (claim_of c) x)) (circuit_lits c).
Proof.
  unfold verify. destruct (_ <? _)%N; [discriminate|].
  destruct variable_ranks as [ranks|] eqn:ranked; [|discriminate].
  destruct check_terms as [cx|] eqn:wf; [|discriminate].
  apply (check_terms_sound _ _ _ []) in wf; [|intros i t r; now rewrite get_empty].
  destruct check_statement; [|discriminate]. destruct check_circuit eqn:wired; [intros _|discriminate].
  apply andb_prop in wired as [_ all]. rewrite forallb_forall in all.
  assert (checked : forall e, In e (circuit_of c) -> exists r, check_equation cx e = Some r).
  { intros e H%all. destruct check_equation; [eauto|discriminate]. }
  apply Forall_flat_map, Forall_forall. intros e listed. destruct (circuit_literals ranked wf checked x e listed). auto.
Qed.

Lemma inputs_not_outputs declared : forall first i,
  (In i (inputs_from first declared) \/ In i (outputs_from first declared) -> (first <= i)%N) /\
  (In i (inputs_from first declared) -> ~ In i (outputs_from first declared)).
Proof.
  induction declared as [|[n r] later IH]; intros first i; [simpl; tauto|]. destruct (IH (N.succ first) i) as [low apart].
  destruct r; simpl; intuition lia.
Qed.

Lemma circuit_differs bound c x : forallb (fun e => existsb (N.eqb (defined e)) bound) (circuit_of c) = true ->
  differs bound x (apply_circuit (claim_of c) x).
Proof.
  unfold apply_circuit. generalize (claim_of c) at 1. intros k. simpl. revert x.
  induction (circuit_of c) as [|e es IH]; intros x; [now intros _ i _|]. simpl.
  intros [(j & member & same%N.eqb_eq)%existsb_exists rest]%andb_prop i outside. rewrite (IH _ rest i outside).
  unfold assign, update. simpl. destruct (N.eqb_spec i (defined e)); [now subst|reflexivity].
Qed.

(** The theorem of a link, over the table. *)
Record shown_by (F : valuation -> valuation) (c : claim) (g : goal) : Prop := {
  has_meaning : meaning c;
  assumes : forall x, holds (F x) (premise g) = true <-> true_at c (assumptions (spec c)) x;
  attains : forall x, true_at c (realizable c) x -> holds (F x) (premise g) = true ->
    holds (F (apply_circuit c x)) (lower (demands g)) = true;
  covers : forall x y, same_inputs c x y ->
    (holds (F y) (premise g) = true -> holds (F y) (upper (demands g)) = true) -> true_at c (realizable c) x;
  unbeaten : forall x y, same_inputs c x y -> holds (F x) (premise g) = true -> holds (F y) (upper (demands g)) = true ->
    ~ better (aims g) (F y) (F (apply_circuit c x)) }.

Lemma total_everywhere c : meaning (claim_of c) -> is_total c = true -> forall x, true_at (claim_of c) (realizable_of c) x.
Proof. intros M. pose proof (total_or_partial _ M) as T. unfold is_total. simpl in T. now destruct totality_of. Qed.

Section Sound.
  Context {n : N} {F : valuation -> valuation} {itself : id -> sort -> option image}.
  Hypothesis fixed : forall x, agrees (F x) itself x.

  Lemma take_sound : ensures n F take (fun c => verify c = Verified).
  Proof.
    intros s c t H final. unfold take, is_verified in H. destruct (pending s); [discriminate|].
    destruct verify eqn:verified; [injection H as <- <-; auto|discriminate].
  Qed.

  Definition joined (l : link) : Prop :=
    let c := claim_of (source l) in
    shown_by F c (own l) /\ lower (demands (own l)) = upper (demands (own l)) /\
    (forall x, holds (F x) (possible l) = true <-> true_at c (realizable c) x) /\
    forall x, forallb (holds (F (apply_circuit c x))) (equations l) = true.

  Lemma next_link_sound : ensures n F (next_link itself) joined.
  Proof.
    unfold next_link. call take_sound as c. call import_sound as ims. call ensures_attempt as g. granted is_exact.
    call ensures_attempt as r. call ensures_attempt as es. apply ensures_give. intros Es Er Eg imported verified.
    apply same_lit_true in is_exact. pose proof (verify_sound _ verified) as M.
    assert (R : forall x, related (F x) (values (claim_of c) x) ims) by (intros x; apply imported, fixed).
    assert (A : forall x, holds (F x) (premise g) = true <-> true_at (claim_of c) (assumptions (statement_of c)) x).
    { intros x. now rewrite (proj1 (goal_of_sound Eg (R x))). }
    assert (B : forall x, holds (F x) (upper (demands g)) = true <-> true_at (claim_of c) (requirements (statement_of c)) x).
    { intros x. destruct (goal_of_sound Eg (R x)) as [_ [low high]]. rewrite is_exact in low. now split. }
    split; [|split; [assumption|split]]; cbn [source own possible equations].
    - split; [assumption|assumption|..].
      + intros x ? assumed%A. rewrite is_exact. apply B, (sound _ M); [assumption|].
        apply (assumes_of_inputs _ M x); [apply (keeps_inputs _ M)|assumption].
      + intros x y same met. apply (complete _ M x y same). intros ?%A. apply B. auto.
      + intros x y same assumed%A required%B. rewrite (aims_sound Eg (R _) (R _)). now apply (optimal _ M).
    - intros x. now rewrite (exact_at_sound Er (R x)).
    - intros x. pose proof (verified_literals c x verified) as all. apply try_map_sound in Es.
      induction Es as [|l k ls ks first _ IH]; [reflexivity|]. apply Forall_cons_iff in all as [this rest]. simpl.
      rewrite (exact_at_sound first (R _)), IH by assumption. now rewrite this.
  Qed.

  Definition witnessed (bound : list id) (l : lit) (x : valuation) : Prop :=
    exists y, differs bound x y /\ holds (F y) l = true.

  Definition brackets (bound : list id) (b : bounds) (found : list lit * list lit) : Prop := forall x,
    (forallb (holds (F x)) (fst found) = false -> witnessed bound (lower b) x) /\
    (witnessed bound (upper b) x -> forallb (holds (F x)) (snd found) = true).

  Lemma bound_once_sound bound b : ensures n F (bound_once itself bound b) (brackets bound b).
  Proof.
    unfold bound_once. call next_link_sound as l. destruct list_eq_dec as [outputs|]; [|apply ensures_refuse].
    granted fits. apply andb_prop in fits as [_ within].
    call conjunction_sound as shown. call conjunction_sound as denied. apply ensures_give.
    intros Denied Shown (S & is_exact & P & _) x. cbn [fst snd]. split.
    - destruct same_lit eqn:same; [apply same_lit_true in same as <-|discriminate]. simpl. rewrite holds_neg, Shown. simpl.
      intros H. exists (apply_circuit (claim_of (source l)) x). split; [now apply circuit_differs|].
      apply (attains _ _ _ S); [apply P|]; lia.
    - destruct same_lit eqn:same; [apply same_lit_true in same as <-|reflexivity]. intros (y & moved & met).
      simpl. rewrite holds_neg, Denied. simpl. rewrite holds_neg. enough (holds (F x) (possible l) = true) by lia.
      apply P, (covers _ _ _ S x y); [|congruence]. intros i input. symmetry. apply moved. rewrite <- outputs.
      now apply inputs_not_outputs.
  Qed.

  Lemma bound_often_sound bound b fuel : forall links, ensures n F (bound_often itself bound b fuel links) (brackets bound b).
  Proof.
    induction fuel as [|c fuel IH]; intros links; cbn [bound_often]; destruct (links =? 0)%N;
      try (now apply ensures_give); [apply ensures_refuse|].
    call bound_once_sound as one. call IH as more. apply ensures_give. intros More One x. cbn [fst snd].
    rewrite !forallb_app, andb_false_iff, andb_true_iff. destruct (One x), (More x). tauto.
  Qed.

  Lemma some_sound bound b links : ensures n F (some itself bound b links) (fun r => forall x,
    (holds (F x) (lower r) = true -> witnessed bound (lower b) x) /\
    (witnessed bound (upper b) x -> holds (F x) (upper r) = true)).
  Proof.
    unfold some. apply (ensures_then _ _ (fun _ => True)); [intros s a t [= <- <-]; auto|intros fuel].
    call bound_often_sound as found. call conjunction_sound as unshown. call conjunction_sound as high.
    apply ensures_give. intros High Low B _ x. cbn [lower upper]. rewrite holds_neg, Low, High, negb_true_iff. apply B.
  Qed.

  Lemma implication_sound premises conclusion : ensures n F (implication itself premises conclusion)
    (fun _ => forall x, forallb (holds (F x)) premises = true -> holds (F x) conclusion = true).
  Proof.
    unfold implication. call next_link_sound as l. call conjunction_sound as all. granted fits.
    destruct (circuit_of (source l)) eqn:no_outputs; [|apply ensures_refuse]. apply ensures_give. intros All (S & _) x given.
    apply andb_prop in fits as [[<-%same_lit_true <-%same_lit_true]%andb_prop always].
    pose proof (attains _ _ _ S x (total_everywhere _ (has_meaning _ _ _ S) always x)) as met.
    unfold apply_circuit in met. simpl circuit in met. rewrite no_outputs in met. apply met. now rewrite All.
  Qed.

  Lemma circuit_for_sound declared g total : ensures n F (circuit_for itself declared g total)
    (fun c => shown_by F c g /\ variables (spec c) = declared /\ (total = true -> forall x, true_at c (realizable c) x)).
  Proof.
    unfold circuit_for. call next_link_sound as l.
    destruct list_eq_dec as [declares|]; [|apply ensures_refuse]. destruct list_eq_dec as [same_aims|]; [|apply ensures_refuse].
    granted fits. apply andb_prop in fits as [[A%same_lit_true B%same_lit_true]%andb_prop always].
    apply (ensures_then _ _ (fun _ => forall x, holds (F x) (upper (demands g)) = true ->
      forallb (holds (F x)) (premise g :: possible l :: equations l) = true -> holds (F x) (lower (demands g)) = true)).
    { destruct same_lit eqn:same; [apply same_lit_true in same as ->; now apply ensures_give|]. tail implication_sound. auto. }
    intros ?. apply ensures_give. intros confirmed ([M assumes' attains' covers' unbeaten'] & is_exact & P & E).
    rewrite <- is_exact, A, B, ?same_aims in *. split; [|split; [assumption|]].
    - split; try assumption. intros x r assumed. apply confirmed; [auto|]. cbn [forallb]. rewrite E, andb_true_r.
      apply andb_true_intro. split.
      + apply assumes', (assumes_of_inputs _ M x); [apply (keeps_inputs _ M)|now apply assumes'].
      + apply P, (covers' _ (apply_circuit (claim_of (source l)) x)); [now intros i _|auto].
    - intros ->. apply (total_everywhere _ M). lia.
  Qed.
End Sound.
