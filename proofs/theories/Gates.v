(** Reading terms as linear forms, and building gates over them: gates.rs. *)

From Pfns Require Export Term.

(** The terms checked so far, each with its rank. *)
Definition context := table (term * N).

Definition term_at (cx : context) (i : id) : option term := let? (t, _) := get cx i in Some t.

(** Every gate has the value that it computes. *)
Definition consistent (cx : context) (v : valuation) : Prop :=
  forall i t, term_at cx i = Some t -> v i = evaluate v i t.

(** A witness rule at work. It consumes the gates that its step lists. *)
Definition builder (A : Type) := list id -> option (A * list id).

Definition ret {A} (a : A) : builder A := fun listed => Some (a, listed).
Definition fail {A} : builder A := fun _ => None.
Definition lift {A} (o : option A) : builder A := fun listed => let? a := o in Some (a, listed).
Definition bind {A B} (m : builder A) (f : A -> builder B) : builder B :=
  fun listed => let? (a, later) := m listed in f a later.

Notation "'let!' x := m 'in' k" := (bind m (fun x => k)) (at level 200, x pattern, m at level 200, k at level 200).
Notation "'ensure' b 'in' k" := (if b then k else fail) (at level 200, b at level 200, k at level 200).

Fixpoint build_each {A B} (f : A -> builder B) (l : list A) : builder (list B) :=
  match l with
  | [] => ret []
  | a :: later => let! b := f a in let! bs := build_each f later in ret (b :: bs)
  end.

Section Gates.
  Variable cx : context.

  (** An integer term as a linear form. *)
  Definition linear_of (i : id) : option linear :=
    let? t := term_at cx i in
    match t with Linear s => Some s | _ => require sort_eq (sort_of t) Integer in Some (single i) end.

  (** The t for which [l] means t ≤ 0. *)
  Definition inequality (l : lit) : option linear :=
    match term_at cx (atom l) with
    | Some (Le s) => Some (if negated l then sum [(-1, s)] 1 else s)
    | _ => None
    end.

  Definition is_term (i : id) (t : term) : bool :=
    match term_at cx i with Some found => if term_eq found t then true else false | None => false end.

  (** The next listed gate, which must be [t]. *)
  Definition gate (t : term) : builder id := fun listed =>
    match listed with i :: later => require is_term i t in Some (i, later) | [] => None end.

  Definition wire (s : linear) : builder id :=
    match summands s with
    | [(i, c)] => if (c =? 1) && (constant s =? 0) then ret i else gate (Linear s)
    | _ => gate (Linear s)
    end.

  Definition quotient (s : linear) (divisor : Z) : builder id :=
    let! dividend := wire s in if divisor =? 1 then ret dividend else gate (Div dividend divisor).

  Definition at_most (a b : linear) : builder lit := let! g := gate (Le (difference a b)) in ret (lit_of g).

  Definition all (lits : list lit) : builder lit := let! g := gate (And lits) in ret (lit_of g).

  Definition equal (a b : linear) : builder lit := let! p := at_most a b in let! q := at_most b a in all [p; q].
End Gates.

(** * Reasoning about builders *)

(** If [m] succeeds, then its result has the property [P]. *)
Definition yields {A} (m : builder A) (P : A -> Prop) : Prop :=
  forall listed a later, m listed = Some (a, later) -> P a.

Lemma yields_ret {A} (a : A) (P : A -> Prop) : P a -> yields (ret a) P.
Proof. now intros ? ? ? ? [= <- _]. Qed.

Lemma yields_fail {A} (P : A -> Prop) : yields fail P.
Proof. discriminate. Qed.

Lemma yields_lift {A} (o : option A) : yields (lift o) (fun a => o = Some a).
Proof. destruct o; [now intros ? ? ? [= <- _]|discriminate]. Qed.

Lemma yields_bind {A B} (m : builder A) (f : A -> builder B) P Q :
  yields m P -> (forall a, P a -> yields (f a) Q) -> yields (bind m f) Q.
Proof. unfold bind. intros first second listed b later H. passed H. eapply second; eauto. Qed.

Lemma yields_weaken {A} (m : builder A) (P Q : A -> Prop) : yields m P -> (forall a, P a -> Q a) -> yields m Q.
Proof. unfold yields. eauto. Qed.

Lemma yields_each {A B} (f : A -> builder B) P l : (forall a, yields (f a) (P a)) ->
  yields (build_each f l) (Forall2 P l).
Proof.
  intros one. induction l; simpl; [now apply yields_ret|].
  eapply yields_bind; [apply one|intros]. eapply yields_bind; [apply IHl|intros]. apply yields_ret. auto.
Qed.

Section Sound.
  Context {cx : context} {v : valuation} (model : consistent cx v).

  Lemma linear_of_sound i s : linear_of cx i = Some s -> total v s = v i.
  Proof.
    unfold linear_of. destruct (term_at cx i) as [t|] eqn:found; [|discriminate].
    intros H. passed H; subst; try apply total_single. symmetry. apply (model _ _ found).
  Qed.

  Lemma le_sound l s : term_at cx (atom l) = Some (Le s) -> holds v l = xorb (total v s <=? 0) (negated l).
  Proof. intros found. apply holds_b2z, (model _ _ found). Qed.

  Lemma and_sound l lits : term_at cx (atom l) = Some (And lits) ->
    holds v l = xorb (forallb (holds v) lits) (negated l).
  Proof. intros found. apply holds_b2z, (model _ _ found). Qed.

  Lemma inequality_sound l s : inequality cx l = Some s -> holds v l = (total v s <=? 0).
  Proof.
    unfold inequality. intros H. passed H. subst. erewrite le_sound by eassumption.
    destruct (negated l); [totals; rewrite xorb_true_r; lia|apply xorb_false_r].
  Qed.

  Lemma is_term_sound i t : is_term cx i t = true -> term_at cx i = Some t.
  Proof. unfold is_term. destruct (term_at cx i); [destruct term_eq|]; congruence. Qed.

  Lemma read_linear i : yields (lift (linear_of cx i)) (fun s => total v s = v i).
  Proof. eapply yields_weaken; [apply yields_lift|apply linear_of_sound]. Qed.

  Lemma read_inequality l : yields (lift (inequality cx l)) (fun s => holds v l = (total v s <=? 0)).
  Proof. eapply yields_weaken; [apply yields_lift|apply inequality_sound]. Qed.

  Lemma gate_sound t : yields (gate cx t) (fun i => v i = evaluate v i t).
  Proof. unfold gate. intros listed i later H. passed H. subst. now apply model, is_term_sound. Qed.

  Lemma wire_sound s : yields (wire cx s) (fun i => v i = total v s).
  Proof.
    destruct s as [[|[i c] [|]] k]; unfold wire; cbn [summands constant]; try apply (gate_sound (Linear _)).
    destruct (_ && _) eqn:plain; [|apply (gate_sound (Linear _))]. apply yields_ret. totals. nia.
  Qed.

  Lemma quotient_sound s k : yields (quotient cx s k) (fun i => v i = total v s / k).
  Proof.
    eapply yields_bind; [apply wire_sound|]. intros i <-. destruct (Z.eqb_spec k 1) as [->|].
    - apply yields_ret. now rewrite Z.div_1_r.
    - apply (gate_sound (Div _ _)).
  Qed.

  Lemma at_most_sound a b : yields (at_most cx a b) (fun l => holds v l = (total v a <=? total v b)).
  Proof.
    eapply yields_bind; [apply gate_sound|]. intros i H. apply yields_ret.
    rewrite (holds_b2z v (lit_of i) _ H), xorb_false_r. totals. lia.
  Qed.

  Lemma all_sound lits : yields (all cx lits) (fun l => holds v l = forallb (holds v) lits).
  Proof.
    eapply yields_bind; [apply gate_sound|]. intros i H. apply yields_ret.
    now rewrite (holds_b2z v (lit_of i) _ H), xorb_false_r.
  Qed.

  Lemma equal_sound a b : yields (equal cx a b) (fun l => holds v l = (total v a =? total v b)).
  Proof.
    do 2 (eapply yields_bind; [apply at_most_sound|cbv beta; intros]).
    eapply yields_weaken; [apply all_sound|]. simpl. lia.
  Qed.
End Sound.

(** Steps over the first command of a builder, by a given lemma or by the one for its gate. *)
Tactic Notation "through" uconstr(lemma) "as" simple_intropattern(result) simple_intropattern(fact) :=
  eapply yields_bind; [eapply lemma; eauto|cbv beta; intros result fact].

Tactic Notation "next" simple_intropattern(result) simple_intropattern(fact) :=
  match goal with model : consistent _ _ |- yields (bind ?m _) _ =>
    eapply yields_bind;
    [ lazymatch m with
      | lift (linear_of _ _) => apply (read_linear model)
      | lift (inequality _ _) => apply (read_inequality model)
      | lift _ => apply yields_lift
      | gate _ _ => apply (gate_sound model)
      | wire _ _ => apply (wire_sound model)
      | quotient _ _ _ => apply (quotient_sound model)
      | at_most _ _ _ => apply (at_most_sound model)
      | all _ _ => apply (all_sound model)
      | equal _ _ _ => apply (equal_sound model)
      end
    | cbv beta; cbn [evaluate forallb]; intros result fact ]
  end.

(** Steps over an [ensure]. *)
Tactic Notation "ensured" ident(fact) :=
  match goal with |- yields (if ?b then _ else _) _ => destruct b eqn:fact; [|apply yields_fail] end.
