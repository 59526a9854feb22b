(** [local]: φ ⇒ φ′, where φ′ is φ with some atoms replaced by true. Mirrors rules/local.rs. *)

From Pfns Require Import Context.

(** A literal with no image stands for itself. *)
Definition image_of (images : table lit) (l : lit) : lit := match get images (code l) with Some m => m | None => l end.

Section Local.
  Variable cx : context.

  Definition image (truth : lit) (images : table lit) (node : lit) : builder lit :=
    match term_at cx (atom node) with
    | Some (And lits) =>
        let or := negated node in
        let mapped := map (fun l => image_of images (xor l or)) lits in
        let is_truth l := if lit_eq l truth then true else false in
        if or && existsb is_truth mapped then ret truth
        else match filter (fun l => negb (is_truth l)) mapped with
             | [only] => ret only
             | kept => let! g := all cx (map (fun l => xor l or) kept) in ret (xor g or)
             end
    | Some (Le _ | Var Boolean) => ret truth
    | _ => fail
    end.

  Fixpoint replace_atoms (truth : lit) (images : table lit) (nodes : list lit) : builder clause :=
    match nodes with
    | [] => fail
    | node :: later =>
        let! m := image truth images node in
        match later with [] => ret [neg node; m] | _ => replace_atoms truth (set images (code node) m) later end
    end.

  Definition build (nodes : list lit) : builder clause := let! truth := all cx [] in replace_atoms truth empty nodes.

  (** * Soundness. Each literal implies its image. *)

  Variable v : valuation.
  Hypothesis model : consistent cx v.

  Definition weaker (images : table lit) : Prop := forall l, holds v l = true -> holds v (image_of images l) = true.

  (** A disjunction if [or] is set, else a conjunction. *)
  Definition connect (or : bool) (lits : list lit) : bool :=
    if or then existsb (holds v) lits else forallb (holds v) lits.

  Lemma de_morgan or lits : xorb (forallb (holds v) (map (fun l => xor l or) lits)) or = connect or lits.
  Proof. destruct or; simpl; (induction lits; simpl; [reflexivity|]); rewrite holds_xor, <- IHlits;
    now destruct (holds v a), forallb. Qed.

  Lemma image_sound truth images node : holds v truth = true -> weaker images ->
    yields (image truth images node) (fun m => holds v node = true -> holds v m = true).
  Proof.
    intros true_truth weak. unfold image.
    destruct (term_at cx (atom node)) as [[[]| | | | | | |lits]|] eqn:found; try apply yields_fail;
      try now apply yields_ret.
    cbv zeta. destruct (_ && _) eqn:trivial; [now apply yields_ret|]. set (kept := filter _ _).
    assert (implied : holds v node = true -> connect (negated node) kept = true).
    { rewrite (and_sound model _ _ found). subst kept. clear found. destruct (negated node); simpl in *.
      - induction lits as [|l lits IH]; simpl in *; [easy|]. destruct lit_eq; [discriminate|]. simpl in *.
        specialize (weak (xor l true)). rewrite holds_xor in weak.
        destruct (holds v l); [intros H; rewrite IH; auto using orb_true_r|now rewrite weak].
      - rewrite xorb_false_r, !forallb_forall. intros each m [(l & <- & member)%in_map_iff _]%filter_In.
        apply weak. rewrite holds_xor, xorb_false_r. auto. }
    assert (general : yields (let! g := all cx (map (fun l => xor l (negated node)) kept) in ret (xor g (negated node)))
                             (fun m => holds v node = true -> holds v m = true)).
    { next g says. apply yields_ret. now rewrite holds_xor, says, de_morgan. }
    destruct kept as [|only [|]]; try exact general. apply yields_ret. intros H%implied.
    destruct (negated node); simpl in H; lia.
  Qed.

  Lemma replace_atoms_sound truth nodes : holds v truth = true ->
    forall images, weaker images -> yields (replace_atoms truth images nodes) (satisfied v).
  Proof.
    intros true_truth. induction nodes as [|node later IH]; intros images weak; [apply yields_fail|].
    cbn [replace_atoms]. through image_sound as m implied. destruct later.
    - apply yields_ret. unfold satisfied. simpl. rewrite holds_neg. destruct (holds v node); [now rewrite implied|easy].
    - apply IH. intros k. unfold image_of. rewrite get_set.
      destruct (N.eqb_spec (code k) (code node)) as [->%code_injective|]; [assumption|apply weak].
  Qed.

  Theorem build_sound nodes : yields (build nodes) (satisfied v).
  Proof.
    unfold build. next truth true_truth. apply replace_atoms_sound; [assumption|].
    intros l. unfold image_of. now rewrite get_empty.
  Qed.
End Local.
