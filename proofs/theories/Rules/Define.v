(** [define]: the clauses that say what a gate computes. Mirrors rules/define.rs. *)

From Pfns Require Import Context.

(** Literal [i] of a conjunction, or [None] just past the last one. *)
Fixpoint conjunct (lits : list lit) (i : N) : option (option lit) :=
  match lits with
  | [] => require (i =? 0)%N in Some None
  | first :: later => if (i =? 0)%N then Some (Some first) else conjunct later (N.pred i)
  end.

Section Define.
  Variable cx : context.

  (** Adds the inequality a ≤ b to a defining clause. *)
  Definition or_le (a b : id) (rest : option (clause * list linear)) : option (clause * list linear) :=
    let? a := linear_of cx a in
    let? b := linear_of cx b in
    let? (lits, inequalities) := rest in Some (lits, difference a b :: inequalities).

  Definition just (lits : clause) : option (clause * list linear) := Some (lits, []).

  (** A defining clause of [g], as literals and inequalities. *)
  Definition defining (g : id) (case : N) : option (clause * list linear) :=
    let? t := term_at cx g in
    match t, case with
    | And lits, _ =>
        let? chosen := conjunct lits case in
        match chosen with Some l => just [neg (lit_of g); l] | None => just (lit_of g :: map neg lits) end
    | Max a _, 0%N | Max _ a, 1%N => or_le a g (just [])
    | Max a b, 2%N => or_le g a (or_le g b (just []))
    | Min a _, 0%N | Min _ a, 1%N => or_le g a (just [])
    | Min a b, 2%N => or_le a g (or_le b g (just []))
    | Div a k, 0%N => let? a := linear_of cx a in require 0 <? k in Some ([], [sum [(k, single g); (-1, a)] 0])
    | Div a k, 1%N => let? a := linear_of cx a in require 0 <? k in Some ([], [sum [(1, a); (- k, Sum [(g, 1)] 1)] 1])
    | Ite c a _, 0%N => or_le g a (just [neg c])
    | Ite c a _, 1%N => or_le a g (just [neg c])
    | Ite c _ b, 2%N => or_le g b (just [c])
    | Ite c _ b, 3%N => or_le b g (just [c])
    | _, _ => None
    end.

  Fixpoint all_state (atoms : list lit) (inequalities : list linear) : bool :=
    match atoms, inequalities with
    | [], [] => true
    | l :: atoms, s :: inequalities => states cx l s && all_state atoms inequalities
    | _, _ => false
    end.

  Definition check (g : id) (case : N) (atoms : list lit) : option clause :=
    let? (lits, inequalities) := defining g case in
    require all_state atoms inequalities in Some (lits ++ atoms).

  (** * Soundness *)

  Lemma conjunct_in lits : forall i l, conjunct lits i = Some (Some l) -> In l lits.
  Proof. induction lits; simpl; intros i l H; passed H; eauto; discriminate. Qed.

  Lemma defining_sound v g case lits inequalities : consistent cx v -> defining g case = Some (lits, inequalities) ->
    existsb (holds v) lits || existsb (fun s => total v s <=? 0) inequalities = true.
  Proof.
    intros model H. unfold defining in H. destruct (term_at cx g) as [t|] eqn:found; [|discriminate].
    apply model in found. destruct t as [| | | | | | |conjuncts]; try discriminate; simpl in found.
    1-4: unfold or_le, just in H; destruct case as [|[[]|[]|]]; try discriminate;
      repeat match type of H with context [linear_of cx ?i] =>
        let E := fresh in destruct (linear_of cx i) eqn:E; [apply (linear_of_sound model) in E|discriminate] end;
      passed H; subst lits inequalities; cbn [existsb]; totals; rewrite ?holds_neg;
      try destruct (holds v condition); Z.div_mod_to_equations; lia.
    apply (holds_b2z v (lit_of g)) in found. rewrite xorb_false_r in found.
    unfold just in H. passed H; subst lits inequalities; cbn [existsb]; rewrite ?holds_neg, found.
    - destruct (forallb _ _) eqn:each; [|reflexivity]. rewrite forallb_forall in each.
      rewrite each; eauto using conjunct_in.
    - clear. induction conjuncts; simpl; rewrite ?holds_neg; lia.
  Qed.

  Theorem check_sound g case atoms c : check g case atoms = Some c -> valid cx c.
  Proof.
    unfold check. intros H v model. destruct defining as [[lits inequalities]|] eqn:chosen; passed H; [|discriminate].
    subst c. unfold satisfied. rewrite existsb_app, <- (defining_sound v _ _ _ _ model chosen). f_equal.
    clear chosen. revert inequalities Heqb. induction atoms; intros [|s later] H; try easy.
    simpl in *. conjuncts. erewrite (states_sound model), IHatoms; eauto.
  Qed.
End Define.
