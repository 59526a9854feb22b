(** The table of terms without quantifiers, into which the question and each link are copied: chain/table.rs. *)

From Pfns Require Export Term Questions.
From Pfns Require Import Context.

(** The table, and the links that are still to be joined. [index] only proposes positions. *)
Record state := State {
  leading : N; size : N; gates : table term; index : table (list id); pending : list certificate }.

Definition ordered (s : state) (i : id) (t : term) : bool :=
  (leading s <=? i)%N && forallb (fun o => (value_term o <? i)%N) (operands t).

Definition lookup (s : state) (i : id) : option term :=
  let? t := get (gates s) i in require (i <? size s)%N && ordered s i t in Some t.

(** [F x] extends the values [x] of the first [n] variables to the table's gates. *)
Definition model (n : N) (F : valuation -> valuation) (s : state) : Prop :=
  leading s = n /\ forall x i t, lookup s i = Some t -> F x i = evaluate (F x) i t.

Lemma has_model s : exists F, model (leading s) F s /\ forall x i, (i < leading s)%N -> F x i = x i.
Proof.
  assert (upto : forall n, exists F : valuation -> valuation, (forall x i, (i < leading s)%N -> F x i = x i) /\
    forall x i t, (i < n)%N -> lookup s i = Some t -> F x i = evaluate (F x) i t).
  { assert (reads : forall i t, lookup s i = Some t ->
      (leading s <= i)%N /\ forall o, In o (operands t) -> (value_term o < i)%N).
    { unfold lookup, ordered. intros i t H. passed H. subst. conjuncts. split; [lia|].
      intros o member. rewrite forallb_forall in H1. apply H1 in member. lia. }
    induction n as [|n (F & own & computed)] using N.peano_ind; [exists (fun x => x); split; [auto|lia]|].
    destruct (lookup s n) as [new|] eqn:here.
    2: { exists F. split; [assumption|]. intros x i t ? ?. apply computed; [|assumption].
         destruct (N.eq_dec i n); [congruence|lia]. }
    exists (fun x => update (F x) n (evaluate (F x) n new)). split.
    - intros x i ?. apply reads in here. unfold update. destruct (N.eqb_spec i n); [lia|auto].
    - intros x i t ? found. transitivity (evaluate (F x) i t).
      + unfold update. destruct (N.eqb_spec i n); [congruence|apply computed; [lia|assumption]].
      + apply evaluate_local; unfold update.
        * intros variable. destruct (N.eqb_spec i n); [|reflexivity]. subst. replace new with t by congruence.
          now destruct t.
        * intros o less%(proj2 (reads _ _ found)). destruct (N.eqb_spec (value_term o) n); [lia|reflexivity]. }
  destruct (upto (size s)) as (F & own & computed). exists F. repeat split; [|assumption].
  intros x i t found. apply computed; [|assumption]. unfold lookup in found. passed found. lia.
Qed.

Definition joiner (A : Type) := state -> option (A * state).
Definition give {A} (a : A) : joiner A := fun s => Some (a, s).
Definition refuse {A} : joiner A := fun _ => None.
Definition attempt {A} (o : option A) : joiner A := fun s => let? a := o in Some (a, s).
Definition and_then {A B} (m : joiner A) (f : A -> joiner B) : joiner B := fun s => let? (a, t) := m s in f a t.

Notation "'do' x <- m ; k" := (and_then m (fun x => k)) (at level 200, x name, m at level 100, k at level 200).
Notation "'demand' b ; k" := (if b then k else refuse) (at level 200, b at level 100, k at level 200).

Definition hash (t : term) : N :=
  let mix (h : N) (n : N) := ((h * 1000003 + n) mod 1000000007)%N in
  let numbers := match t with Linear s | Le s => constant s :: map snd (summands s) | Div _ k => [k] | _ => [] end in
  let position o := match o with IntValue i => i | BoolValue l => code l end in
  fold_left mix (map Z.abs_N numbers) (fold_left mix (map position (operands t)) 1%N).

Definition gate (t : term) : joiner id := fun s =>
  let key := hash t in
  let similar := match get (index s) key with Some ids => ids | None => [] end in
  let is_it i := match lookup s i with Some u => if term_eq u t then true else false | None => false end in
  match find is_it similar with
  | Some i => Some (i, s)
  | None => require ordered s (size s) t in
      Some (size s, State (leading s) (N.succ (size s)) (set (gates s) (size s) t)
                          (set (index s) key (size s :: similar)) (pending s))
  end.

Definition form (i : id) : joiner linear :=
  fun s => Some (match lookup s i with Some (Linear l) => l | _ => single i end, s).

Definition wire (l : linear) : joiner id :=
  match summands l with
  | [(i, c)] => if (c =? 1) && (constant l =? 0) then give i else gate (Linear l)
  | _ => gate (Linear l)
  end.

Definition same_lit (a b : lit) : bool := if lit_eq a b then true else false.

Fixpoint insert_lit (l : lit) (sorted : list lit) : list lit :=
  match sorted with
  | [] => [l]
  | k :: later => if same_lit l k then sorted else if (code l <? code k)%N then l :: sorted else k :: insert_lit l later
  end.

Fixpoint clashes (sorted : list lit) : bool :=
  match sorted with a :: (b :: _) as later => same_lit a (neg b) || clashes later | _ => false end.

(** The conjunction, without order, repetition or constants. *)
Definition conjunction (lits : list lit) : joiner lit :=
  do top <- gate (And []);
  let sorted := fold_right (fun l rest => if same_lit l (lit_of top) then rest else insert_lit l rest) [] lits in
  match sorted with
  | [only] => give only
  | _ => if existsb (same_lit (neg (lit_of top))) sorted || clashes sorted then give (neg (lit_of top))
         else do all <- gate (And sorted); give (lit_of all)
  end.

Record bounds := Bounds { lower : lit; upper : lit }.
Definition exactly (l : lit) : bounds := Bounds l l.
Definition negation (b : bounds) : bounds := Bounds (neg (upper b)) (neg (lower b)).

Definition conjoin (parts : list bounds) : joiner bounds :=
  do low <- conjunction (map lower parts); do high <- conjunction (map upper parts); give (Bounds low high).

Inductive image := Missing | IntImage (i : id) | BoolImage (b : bounds).
Definition images := table image.

Definition int_at (ims : images) (i : id) : option id :=
  match get ims i with Some (IntImage j) => Some j | _ => None end.
Definition bounds_at (ims : images) (l : lit) : option bounds :=
  match get ims (atom l) with Some (BoolImage b) => Some (if negated l then negation b else b) | _ => None end.
Definition exact_at (ims : images) (l : lit) : option lit :=
  let? b := bounds_at ims l in require same_lit (lower b) (upper b) in Some (lower b).

Fixpoint copy_sum (ims : images) (entries : list (id * Z)) (c : Z) : joiner linear :=
  match entries with
  | [] => give (Sum [] c)
  | (i, k) :: later =>
      do j <- attempt (int_at ims i); do part <- form j; do rest <- copy_sum ims later c;
      give (add_multiple rest (k, part))
  end.

Definition int_gate (t : term) : joiner image := do i <- gate t; give (IntImage i).

Definition copy (ims : images) (t : term) : joiner image :=
  let int i := attempt (int_at ims i) in
  match t with
  | Var _ => refuse
  | Linear l => do m <- copy_sum ims (summands l) (constant l); do i <- wire m; give (IntImage i)
  | Max a b => do a <- int a; do b <- int b; int_gate (Max a b)
  | Min a b => do a <- int a; do b <- int b; int_gate (Min a b)
  | Div a k => do a <- int a; int_gate (Div a k)
  | Ite c a b => do c <- attempt (exact_at ims c); do a <- int a; do b <- int b; int_gate (Ite c a b)
  | Le l => do m <- copy_sum ims (summands l) (constant l); do i <- gate (Le m); give (BoolImage (exactly (lit_of i)))
  | And lits => do parts <- attempt (try_map (bounds_at ims) lits); do b <- conjoin parts; give (BoolImage b)
  end.

(** Copies the terms from position [i] on. [seen] has those before it, and [variable] gives a variable's image. *)
Fixpoint copy_all (variable : id -> sort -> option image) (ts : list term) (i : id) (only_variables : bool)
    (seen : context) (ims : images) : joiner images :=
  match ts with
  | [] => give ims
  | t :: later =>
      demand well_shaped seen t;
      do im <- match t with Var s => demand only_variables; attempt (variable i s) | _ => copy ims t end;
      copy_all variable later (N.succ i) (only_variables && is_variable t) (set seen i (t, 0%N)) (set ims i im)
  end.

Definition import (variable : id -> sort -> option image) (ts : list term) : joiner images :=
  copy_all variable ts 0%N true empty empty.

(** * Soundness *)

Definition encloses (v : valuation) (b : bounds) (truth : bool) : Prop :=
  (holds v (lower b) = true -> truth = true) /\ (truth = true -> holds v (upper b) = true).

Definition stands_for (v : valuation) (im : image) (z : Z) : Prop :=
  match im with Missing => True | IntImage j => v j = z | BoolImage b => encloses v b (negb (z =? 0)) end.

Definition related (v u : valuation) (ims : images) : Prop :=
  forall i im, get ims i = Some im -> stands_for v im (u i).

Lemma same_lit_true a b : same_lit a b = true -> a = b.
Proof. unfold same_lit. now destruct lit_eq. Qed.

Lemma related_empty v u : related v u empty.
Proof. intros i im. now rewrite get_empty. Qed.

Lemma related_set v u ims i im z : related v u ims -> stands_for v im z -> related v (update u i z) (set ims i im).
Proof.
  intros old new j found. rewrite get_set. unfold update. destruct (j =? i)%N; [now intros [= <-]|apply old].
Qed.

Lemma int_at_sound {v u ims i j} : int_at ims i = Some j -> related v u ims -> v j = u i.
Proof. unfold int_at. intros H R. passed H. subst. now apply R in Heqo. Qed.

Lemma bounds_at_sound {v u ims l b} : bounds_at ims l = Some b -> related v u ims -> encloses v b (holds u l).
Proof.
  unfold bounds_at. intros H R. passed H. subst. apply R in Heqo. simpl in Heqo. unfold encloses in *.
  change (holds u l) with (xorb (negb (u (atom l) =? 0)) (negated l)).
  destruct (negated l); simpl lower; simpl upper; rewrite ?holds_neg; lia.
Qed.

Lemma exact_at_sound {v u ims l k} : exact_at ims l = Some k -> related v u ims -> holds v k = holds u l.
Proof.
  unfold exact_at. intros H R. passed H. subst. apply same_lit_true in Heqb0.
  destruct (bounds_at_sound Heqo R) as [low high]. rewrite <- Heqb0 in high. lia.
Qed.

Lemma holds_lit_of v i b : v i = Z.b2z b -> holds v (lit_of i) = b.
Proof. intros H. rewrite (holds_b2z v (lit_of i) b H). apply xorb_false_r. Qed.

Lemma nonzero_b2z b : negb (Z.b2z b =? 0) = b.
Proof. now destruct b. Qed.

Lemma insert_lit_sound f l sorted : forallb f (insert_lit l sorted) = f l && forallb f sorted.
Proof.
  induction sorted as [|k later IH]; [reflexivity|]. simpl. destruct same_lit eqn:same.
  - apply same_lit_true in same as ->. simpl. now destruct (f k).
  - destruct (_ <? _)%N; simpl; [reflexivity|]. rewrite IH. now destruct (f k), (f l).
Qed.

Lemma clashes_sound v sorted : clashes sorted = true -> forallb (holds v) sorted = false.
Proof.
  induction sorted as [|a [|b later] IH]; try discriminate. intros [->%same_lit_true|H%IH]%orb_prop.
  - simpl. rewrite holds_neg. now destruct (holds v b).
  - change (holds v a && forallb (holds v) (b :: later) = false). rewrite H. apply andb_false_r.
Qed.

(** A model of the table after a step is one of the table before it, and in it the step's result has property [P]. *)
Definition ensures (n : N) (F : valuation -> valuation) {A} (m : joiner A) (P : A -> Prop) : Prop :=
  forall s a t, m s = Some (a, t) -> model n F t -> model n F s /\ P a.

Section Rules.
  Context {n : N} {F : valuation -> valuation}.

  Lemma ensures_give {A} (a : A) (P : A -> Prop) : P a -> ensures n F (give a) P.
  Proof. intros H s b t [= <- <-]. auto. Qed.

  Lemma ensures_refuse {A} (P : A -> Prop) : ensures n F refuse P.
  Proof. discriminate. Qed.

  Lemma ensures_attempt {A} (o : option A) : ensures n F (attempt o) (fun a => o = Some a).
  Proof. intros s a t H. destruct o; [injection H as <- <-; auto|discriminate]. Qed.

  Lemma ensures_then {A B} (m : joiner A) (f : A -> joiner B) P (Q : B -> Prop) :
    ensures n F m P -> (forall a, ensures n F (f a) (fun b => P a -> Q b)) -> ensures n F (and_then m f) Q.
  Proof.
    intros first second s b t H final. unfold and_then in H. destruct (m s) as [[a u]|] eqn:ran; [|discriminate].
    destruct (second _ _ _ _ H final) as [middle result]. destruct (first _ _ _ ran middle). auto.
  Qed.

  Lemma ensures_weaken {A} (m : joiner A) (P Q : A -> Prop) : ensures n F m P -> (forall a, P a -> Q a) -> ensures n F m Q.
  Proof. intros H weaker s a t ran final. destruct (H _ _ _ ran final). auto. Qed.
End Rules.

(** Steps over a call with this lemma. What it ensures becomes a premise of the final goal. *)
Tactic Notation "call" uconstr(lemma) "as" ident(a) := eapply ensures_then; [apply lemma|intros a; cbv beta].
Tactic Notation "tail" uconstr(lemma) := eapply ensures_weaken; [apply lemma|cbv beta].
Tactic Notation "granted" ident(H) :=
  match goal with |- ensures _ _ (if ?b then _ else _) _ => destruct b eqn:H; [|apply ensures_refuse] end.

Section Sound.
  Context {n : N} {F : valuation -> valuation}.

  Lemma gate_sound t : ensures n F (gate t) (fun i => forall x, F x i = evaluate (F x) i t).
  Proof.
    intros s i after H [count final]. unfold gate in H. destruct find eqn:found.
    - injection H as <- <-. apply find_some in found as [_ found]. split; [now split|]. intros x. apply final.
      destruct lookup; [destruct term_eq; congruence|discriminate].
    - destruct ordered eqn:fine; [injection H as <- <-|discriminate].
      unfold lookup, ordered in *. cbn [leading size gates] in *. repeat split; [assumption|intros x j u old|intros x];
        apply final; rewrite get_set.
      + unfold lookup, ordered in old. passed old. subst. apply andb_prop in Heqb as [less fits].
        destruct (N.eqb_spec j (size s)); [lia|]. rewrite fits. now replace (j <? _)%N with true by lia.
      + rewrite N.eqb_refl, fine. now replace (size s <? _)%N with true by lia.
  Qed.

  Lemma form_sound i : ensures n F (form i) (fun l => forall x, total (F x) l = F x i).
  Proof.
    intros s l t [= <- <-] final. split; [assumption|]. intros x.
    destruct (lookup s i) as [[]|] eqn:found; try apply total_single. symmetry. apply (proj2 final x _ _ found).
  Qed.

  Lemma wire_sound l : ensures n F (wire l) (fun i => forall x, F x i = total (F x) l).
  Proof.
    unfold wire. destruct l as [[|[i c] [|]] k]; cbn [summands constant]; try apply gate_sound.
    destruct (_ && _) eqn:plain; [|apply gate_sound]. apply ensures_give. intros x. totals.
    replace c with 1 by lia. lia.
  Qed.

  Lemma conjunction_sound lits :
    ensures n F (conjunction lits) (fun l => forall x, holds (F x) l = forallb (holds (F x)) lits).
  Proof.
    unfold conjunction. call gate_sound as top. set (sorted := fold_right _ _ _).
    apply (ensures_weaken _ (fun l => (forall x, holds (F x) (lit_of top) = true) ->
                                     forall x, holds (F x) l = forallb (holds (F x)) sorted)).
    2: { intros l H is_top x. assert (T : forall x, holds (F x) (lit_of top) = true) by (intros; apply holds_lit_of, is_top).
         rewrite (H T). subst sorted. clear H. induction lits as [|k lits IH]; [reflexivity|]. simpl.
         destruct same_lit eqn:same; [apply same_lit_true in same as ->; now rewrite T|].
         now rewrite insert_lit_sound, IH. }
    clearbody sorted.
    assert (general : ensures n F (if existsb (same_lit (neg (lit_of top))) sorted || clashes sorted
        then give (neg (lit_of top)) else do all <- gate (And sorted); give (lit_of all))
      (fun l => (forall x, holds (F x) (lit_of top) = true) -> forall x, holds (F x) l = forallb (holds (F x)) sorted)).
    { destruct (_ || _) eqn:clash.
      - apply ensures_give. intros T x. rewrite holds_neg, T. symmetry.
        apply orb_prop in clash as [(l & member & <-%same_lit_true)%existsb_exists|H]; [|now apply clashes_sound].
        apply not_true_iff_false. rewrite forallb_forall. intros all. apply all in member.
        now rewrite holds_neg, T in member.
      - call gate_sound as all. apply ensures_give. intros H _ x. apply holds_lit_of, H. }
    destruct sorted as [|only [|]]; try exact general. apply ensures_give. intros _ x. symmetry. apply andb_true_r.
  Qed.

  Lemma conjoin_sound parts : ensures n F (conjoin parts) (fun b => forall x,
    holds (F x) (lower b) = forallb (holds (F x)) (map lower parts) /\
    holds (F x) (upper b) = forallb (holds (F x)) (map upper parts)).
  Proof. unfold conjoin. call conjunction_sound as low. call conjunction_sound as high. apply ensures_give. simpl. auto. Qed.

  Lemma copy_sum_sound ims c entries : ensures n F (copy_sum ims entries c)
    (fun l => forall x u, related (F x) u ims -> total (F x) l = total u (Sum entries c)).
  Proof.
    induction entries as [|[i k] later IH]; cbn [copy_sum]; [now apply ensures_give|].
    call ensures_attempt as j. call form_sound as part. call IH as rest. apply ensures_give.
    intros others own found x u R. rewrite total_add_multiple, total_cons, (others _ _ R), own, (int_at_sound found R). lia.
  Qed.

  Lemma int_gate_sound t :
    ensures n F (int_gate t) (fun im => exists i, im = IntImage i /\ forall x, F x i = evaluate (F x) i t).
  Proof. unfold int_gate. call gate_sound as i. apply ensures_give. eauto. Qed.

  Lemma copy_sound ims t : ensures n F (copy ims t)
    (fun im => forall x u i, related (F x) u ims -> stands_for (F x) im (evaluate u i t)).
  Proof.
    destruct t as [|[l c]|a b|a b|a k|c a b|[l c]|lits]; cbn [copy summands constant]; [apply ensures_refuse|..].
    - call copy_sum_sound as m. call wire_sound as j. apply ensures_give. intros own sum x u i R. simpl. rewrite own. auto.
    - call ensures_attempt as a'. call ensures_attempt as b'. tail int_gate_sound. intros im (j & -> & own) B A x u i R.
      simpl. rewrite own. simpl. now rewrite (int_at_sound A R), (int_at_sound B R).
    - call ensures_attempt as a'. call ensures_attempt as b'. tail int_gate_sound. intros im (j & -> & own) B A x u i R.
      simpl. rewrite own. simpl. now rewrite (int_at_sound A R), (int_at_sound B R).
    - call ensures_attempt as a'. tail int_gate_sound. intros im (j & -> & own) A x u i R.
      simpl. rewrite own. simpl. now rewrite (int_at_sound A R).
    - call ensures_attempt as c'. call ensures_attempt as a'. call ensures_attempt as b'. tail int_gate_sound.
      intros im (j & -> & own) B A C x u i R. simpl. rewrite own. simpl.
      now rewrite (int_at_sound A R), (int_at_sound B R), (exact_at_sound C R).
    - call copy_sum_sound as m. call gate_sound as j. apply ensures_give. intros own sum x u i R.
      cbn [stands_for evaluate] in *. unfold encloses. cbn [exactly lower upper].
      rewrite nonzero_b2z, (holds_lit_of _ _ _ (own x)), (sum _ _ R). auto.
    - call ensures_attempt as parts. call conjoin_sound as b. apply ensures_give. intros own found%try_map_sound x u i R.
      cbn [stands_for evaluate]. unfold encloses. rewrite nonzero_b2z. destruct (own x) as [-> ->]. clear own.
      induction found as [|l p lits parts first _ IH]; [auto|]. destruct (bounds_at_sound first R). simpl. lia.
  Qed.

  (** [z] gives each variable the value of its image. *)
  Definition agrees (v : valuation) (variable : id -> sort -> option image) (z : valuation) : Prop :=
    forall i s im, variable i s = Some im -> stands_for v im (z i).

  Lemma copy_all_sound variable ts : forall i only seen ims, ensures n F (copy_all variable ts i only seen ims)
    (fun final => forall x z u, agrees (F x) variable z -> (forall j, (i <= j)%N -> u j = z j) ->
       related (F x) u ims -> related (F x) (run ts i u) final).
  Proof.
    induction ts as [|t later IH]; intros i only seen ims; cbn [copy_all run]; [apply ensures_give; auto|].
    granted shaped. eapply (ensures_then _ _ (fun im => forall x z u, agrees (F x) variable z -> u i = z i ->
      related (F x) u ims -> stands_for (F x) im (evaluate u i t))).
    - destruct t; try (tail copy_sound; auto). granted leads. tail ensures_attempt.
      intros im found x z u fits own _. simpl. rewrite own. eauto.
    - intros im. tail IH. intros final rest first x z u fits same R. apply (rest x z); [assumption| |].
      + intros j ?. unfold update. destruct (N.eqb_spec j i); [lia|apply same; lia].
      + apply related_set; [assumption|]. apply (first x z); auto. apply same. lia.
  Qed.

  Lemma import_sound variable ts : ensures n F (import variable ts)
    (fun ims => forall x z, agrees (F x) variable z -> related (F x) (run ts 0%N z) ims).
  Proof. tail copy_all_sound. intros ims H x z fits. apply (H x z); auto using related_empty. Qed.
End Sound.
