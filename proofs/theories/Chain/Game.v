(** Runs of any length, from links about one step: chain/game.rs. *)

From Pfns Require Export Links.

Record region := Region { region_terms : list term; region_holds : lit }.

Definition inside (r : region) (s : valuation) : bool := holds (run (region_terms r) 0%N s) (region_holds r).

Definition value_at (ims : images) (o : value) : option image :=
  match o with
  | IntValue i => let? j := int_at ims i in Some (IntImage j)
  | BoolValue l => let? k := exact_at ims l in Some (BoolImage (exactly k))
  end.

Section Checks.
  Variables (itself : id -> sort -> option image) (stated : statement) (memories : list memory) (ims : images).

  (** A memory has the image that [f] gives it, and no other variable has one. *)
  Definition only_memories (f : memory -> image -> option image) (i : id) (s : sort) : option image :=
    let? im := itself i s in match find (fun m => (cell m =? i)%N) memories with Some m => f m im | None => Some Missing end.

  Definition now := only_memories (fun _ im => Some im).
  Definition at_moment (moment : memory -> value) := only_memories (fun m _ => value_at ims (moment m)).

  Definition fits (m : memory) : bool :=
    existsb (N.eqb (cell m)) (inputs_from 0%N (variables stated))
    && forallb (fun o => is_some (itself (cell m) (value_sort o)) && is_some (value_at ims o)) [initial m; next m].

  Definition within (r : region) (variable : id -> sort -> option image) : joiner lit :=
    do found <- import variable (region_terms r); attempt (exact_at found (region_holds r)).

  Definition free := filter (fun i => negb (existsb (N.eqb i) (map cell memories))) (inputs_from 0%N (variables stated)).

  (** Checks one region, given that the next state avoids the one before it. Gives the same literal for this one. *)
  Definition round (g : goal) (avoided : lit) (r : region) : joiner lit :=
    do reply <- conjoin [demands g; exactly avoided];
    do answered <- some itself (outputs_from 0%N (variables stated)) reply 1;
    do trap <- conjoin [exactly (premise g); negation answered];
    do forced <- some itself free trap 1;
    do here <- within r now;
    demand same_lit here (lower forced);
    do there <- within r (at_moment next); give (neg there).

  (** The regions come last first. *)
  Fixpoint rounds (g : goal) (lost : list region) : joiner lit :=
    match lost with [] => conjunction [] | r :: earlier => do avoided <- rounds g earlier; round g avoided r end.

  Definition starts_in (r : region) : joiner unit := do start <- within r (at_moment initial); implication itself [] start.

  Definition play (g : goal) (lost : list region) (invariant : option region) : joiner result :=
    demand forallb fits memories && Context.distinct (map cell memories) empty;
    do avoided <- rounds g lost;
    match invariant, lost with
    | None, [] => refuse
    | None, last :: _ => do started <- starts_in last; give (Lost (length lost))
    | Some safe, _ =>
        do started <- starts_in safe; do here <- within safe now; do stays <- within safe (at_moment next);
        do kept <- conjoin [demands g; Bounds stays (match aims g with [] => stays | _ => avoided end)];
        do given <- conjunction [premise g; here];
        do c <- circuit_for itself (variables stated) (Goal given kept (aims g)) true; give (Solved c)
    end.
End Checks.

Section Sound.
  Context {n : N} {F : valuation -> valuation} {itself : id -> sort -> option image}.
  Variables (truth : Prop -> bool) (q : question) (memories : list memory) (ims : images) (g : goal).
  Hypothesis fixed : forall x, agrees (F x) itself x.

  (** The images and the goal are the question's. *)
  Definition faithful : Prop :=
    (forall x, related (F x) (plain_values truth q x) ims) /\ goal_of ims (asked q) = Some g.

  Let enters := enters truth q memories.
  Let loses := loses truth q memories.

  Lemma within_sound r variable :
    ensures n F (within r variable) (fun l => forall x s, agrees (F x) variable s -> holds (F x) l = inside r s).
  Proof.
    unfold within. call import_sound as found. tail ensures_attempt. intros l E R x s fit.
    apply (exact_at_sound E (R x s fit)).
  Qed.

  Lemma now_agrees x : agrees (F x) (now itself memories) x.
  Proof. unfold now, only_memories. intros i s im H. passed H; subst; [now apply (fixed x i s)|exact I]. Qed.

  Lemma moment_agrees moment x s : faithful -> enters moment x s -> agrees (F x) (at_moment itself memories ims moment) s.
  Proof.
    intros [R _] entered i sort im. unfold at_moment, only_memories. destruct itself; [|discriminate].
    destruct find as [m|] eqn:found; [|now intros [= <-]]. apply find_some in found as [member <-%N.eqb_eq].
    rewrite (entered m member). destruct (moment m); simpl; intros H; passed H; subst; simpl.
    - apply (int_at_sound Heqo (R x)).
    - unfold encloses. simpl. rewrite nonzero_b2z, (exact_at_sound Heqo (R x)). auto.
  Qed.

  (** A next state that is not [avoided] loses within [k] steps. *)
  Definition warns (avoided : lit) (k : nat) : Prop :=
    forall y s, enters next y s -> holds (F y) avoided = false -> loses k s.

  Lemma round_sound avoided r : ensures n F (round itself (asked q) memories ims g avoided r)
    (fun l => faithful -> forall k, warns avoided k -> warns l (S k) /\ forall s, inside r s = true -> loses (S k) s).
  Proof.
    unfold round. call conjoin_sound as reply. call (some_sound fixed) as answered. call conjoin_sound as trap.
    call (some_sound fixed) as forced. call within_sound as here. granted same. apply same_lit_true in same.
    call within_sound as there. apply ensures_give. intros There Here Forced Trap Answered Reply ok k before.
    assert (lost : forall s, inside r s = true -> loses (S k) s).
    { intros s. rewrite <- (Here s s (now_agrees s)), same. intros (x & moved & trapped)%Forced. exists x.
      rewrite (proj1 (Trap x)) in trapped. simpl in trapped. rewrite holds_neg in trapped.
      split; [exact moved|]. split.
      - unfold assumed. rewrite <- (proj1 (goal_of_sound (proj2 ok) (proj1 ok x))). lia.
      - intros y replied met later entered. apply (before y); [assumption|]. apply not_true_iff_false. intros escapes.
        enough (holds (F x) (upper answered) = true) by lia. apply Answered. exists y. split; [assumption|].
        rewrite (proj2 (Reply y)). simpl. rewrite escapes. now rewrite (proj2 (proj2 (goal_of_sound (proj2 ok) (proj1 ok y))) met). }
    split; [|assumption]. intros y s entered. rewrite holds_neg, (There y s (moment_agrees _ _ _ ok entered)), negb_false_iff.
    apply lost.
  Qed.

  Lemma rounds_sound lost : ensures n F (rounds itself (asked q) memories ims g lost) (fun l => faithful ->
    warns l (length lost) /\ forall r s, hd_error lost = Some r -> inside r s = true -> loses (length lost) s).
  Proof.
    induction lost as [|r earlier IH]; cbn [rounds].
    - tail conjunction_sound. intros l H _. split; [|discriminate]. intros y s _. now rewrite H.
    - call IH as avoided. tail round_sound. intros l step before ok. destruct (step ok _ (proj1 (before ok))).
      split; [assumption|]. now intros ? s [= <-]; auto.
  Qed.

  Lemma starts_in_sound r : ensures n F (starts_in itself memories ims r)
    (fun _ => faithful -> forall x s, enters initial x s -> inside r s = true).
  Proof.
    unfold starts_in. call within_sound as start. tail (implication_sound fixed). intros _ always Start ok x s entered.
    rewrite <- (Start x s (moment_agrees _ _ _ ok entered)). now apply always.
  Qed.

  Lemma play_sound lost invariant : kind_of q = Game memories ->
    ensures n F (play itself (asked q) memories ims g lost invariant) (fun r => faithful -> answered truth q r).
  Proof.
    intros is_game. unfold play, answered. rewrite is_game. granted fit. call rounds_sound as avoided.
    destruct invariant as [safe|].
    2: { destruct lost as [|last earlier]; [apply ensures_refuse|]. call starts_in_sound as started. apply ensures_give.
         intros Start Rounds ok x s entered. apply (proj2 (Rounds ok) last); [reflexivity|]. now apply (Start ok x). }
    call starts_in_sound as started. call within_sound as here. call within_sound as stays. call conjoin_sound as kept.
    call conjunction_sound as given. call (circuit_for_sound fixed) as c. apply ensures_give.
    intros (S & declares & total) Given Kept Stays Here Start Rounds ok. pose proof ok as [R Eg].
    split; [split; [apply S|assumption]|].
    assert (premised : forall x, inside safe x = true -> assumed truth q x -> holds (F x) given = true).
    { intros x safe_now A. rewrite Given. simpl.
      now rewrite (Here x x (now_agrees x)), safe_now, (proj1 (goal_of_sound Eg (R x))), A. }
    assert (step : forall x, inside safe x = true -> assumed truth q x ->
      holds (F (apply_circuit c x)) (lower (demands g)) = true /\ holds (F (apply_circuit c x)) stays = true).
    { intros x safe_now A. pose proof (attains _ _ _ S x (total eq_refl x) (premised x safe_now A)) as met.
      cbn [demands] in met. rewrite (proj1 (Kept _)) in met. simpl in met. lia. }
    assert (always : forall x, reached truth q memories c x -> inside safe x = true).
    { induction 1 as [x s entered|x s _ IH A entered]; [now apply (Start ok x)|].
      rewrite <- (Stays _ s (moment_agrees _ _ _ ok entered)). now apply step. }
    intros x safe_now%always A. split; [apply (goal_of_sound Eg (R _)); now apply step|].
    intros y s same met entered for_ever beats. apply (aims_sound Eg (R _) (R _)) in beats.
    apply (unbeaten _ _ _ S x y same (premised x safe_now A)); [|exact beats]. cbn [demands].
    rewrite (proj2 (Kept y)). simpl. rewrite (proj2 (proj2 (goal_of_sound Eg (R y))) met).
    destruct (aims g); [easy|]. destruct (holds (F y) avoided) eqn:escapes; [reflexivity|].
    destruct (for_ever _ (proj1 (Rounds ok) y s entered escapes)).
  Qed.
End Sound.
