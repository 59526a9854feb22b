(** Runs a circuit at one input, for [--eval]. Meaning.v says what the circuit computes, but as functions that would take
    cubic time. This keeps values in a table, and computes only the gates that are needed. *)

From Pfns Require Import Term.

Inductive outcome := Outputs (y : valuation) | Unrealizable | OutsideAssumptions.

(** [x], except where [changes] has a value. *)
Definition overlay (x : valuation) (changes : table Z) : valuation :=
  fun i => match get changes i with Some z => z | None => x i end.

Definition has (s : table unit) (i : id) : bool := is_some (get s i).
Definition including (ids : list id) (s : table unit) : table unit := fold_right (fun i s => set s i tt) s ids.

(** The terms, from position [i] on, that the values at [wanted] depend on; and every position that they read. *)
Fixpoint slice (all : list term) (i : id) (wanted : table unit) : list (id * term) * table unit :=
  match all with
  | [] => ([], wanted)
  | t :: later =>
      let (gates, needed) := slice later (N.succ i) wanted in
      if has needed i then ((i, t) :: gates, including (map value_term (operands t)) needed) else (gates, needed)
  end.

Definition run_gates (x : valuation) (gates : list (id * term)) (changes : table Z) : table Z :=
  fold_left (fun known gate => set known (fst gate) (evaluate (overlay x known) (fst gate) (snd gate))) gates changes.

Definition assign_with (x : valuation) (gates : list (id * term)) (changes : table Z) (e : id * value) : table Z :=
  set changes (fst e) (operand (overlay x (run_gates x gates changes)) (snd e)).

Definition roots (c : claim) : list id :=
  atom (assumptions (spec c)) :: atom (realizable c) :: map (fun e => value_term (snd e)) (circuit c).

Definition answer (c : claim) (x : valuation) : outcome :=
  let gates := fst (slice (terms c) 0%N (including (roots c) empty)) in
  let v := overlay x (run_gates x gates empty) in
  if negb (holds v (assumptions (spec c))) then OutsideAssumptions
  else if negb (holds v (realizable c)) then Unrealizable
  else Outputs (overlay x (fold_left (assign_with x gates) (circuit c) empty)).

Lemma overlay_set x changes i z j : overlay x (set changes i z) j = update (overlay x changes) i z j.
Proof. unfold overlay, update. rewrite get_set. now destruct (j =? i)%N. Qed.

Lemma has_including ids s j : In j ids \/ has s j = true -> has (including ids s) j = true.
Proof.
  induction ids as [|i ids IH]; simpl; [tauto|]. unfold has at 2. rewrite get_set.
  destruct (N.eqb_spec j i); [reflexivity|]. intros [[same|later]|old]; [congruence|apply IH..]; auto.
Qed.

Lemma slice_sound x wanted all : forall i changes v,
  (forall j, has (snd (slice all i wanted)) j = true -> overlay x changes j = v j) ->
  forall j, has wanted j = true -> overlay x (run_gates x (fst (slice all i wanted)) changes) j = run all i v j.
Proof.
  induction all as [|t later IH]; [simpl; auto|]. intros i changes v. cbn [slice run].
  specialize (IH (N.succ i)). destruct (slice later (N.succ i) wanted) as [gates needed].
  destruct (has needed i) eqn:used; cbn [fst snd] in *; intros same; apply IH; intros j read.
  - rewrite overlay_set. unfold update. cbn [fst snd]. destruct (j =? i)%N; [apply evaluate_local|];
      intros; apply same, has_including; auto using in_map.
  - unfold update. destruct (N.eqb_spec j i); [congruence|auto].
Qed.

(** [answer] is the circuit of [Meaning], behind the assumptions and realizable. *)
Theorem answer_sound c x :
  let assumed := true_at c (assumptions (spec c)) x in
  match answer c x with
  | OutsideAssumptions => ~ assumed
  | Unrealizable => assumed /\ ~ true_at c (realizable c) x
  | Outputs y => assumed /\ true_at c (realizable c) x /\ forall i, y i = fold_left (assign c) (circuit c) x i
  end.
Proof.
  unfold answer. set (gates := fst _).
  assert (agree : forall changes v, (forall j, overlay x changes j = v j) ->
    forall j, In j (roots c) -> overlay x (run_gates x gates changes) j = values c v j).
  { intros changes v same j root. apply slice_sound; auto using has_including. }
  assert (start : forall j, overlay x empty j = x j) by (intros; unfold overlay; now rewrite get_empty).
  assert (wired : forall equations, incl equations (circuit c) -> forall changes v,
    (forall j, overlay x changes j = v j) ->
    forall j, overlay x (fold_left (assign_with x gates) equations changes) j = fold_left (assign c) equations v j).
  { induction equations as [|e later IH]; [auto|]. intros [first rest]%incl_cons_inv changes v same.
    apply IH; [assumption|]. intros j. unfold assign_with, assign. rewrite overlay_set. unfold update.
    destruct (j =? fst e)%N; [|apply same]. apply operand_local, agree; [assumption|].
    do 2 right. now apply (in_map (fun e => value_term (snd e))). }
  assert (guard : forall l, In (atom l) (roots c) -> holds (overlay x (run_gates x gates empty)) l = holds (values c x) l).
  { intros l root. unfold holds. now rewrite (agree _ _ start). }
  cbv zeta. unfold true_at. rewrite !guard by (simpl; auto).
  destruct (holds _ (assumptions _)), (holds _ (realizable _)); simpl; try easy.
  repeat split. apply wired; [apply incl_refl|assumption].
Qed.
