(** [interval]: a network that solves a formula ψ for one unknown y on the grid y = m·z + r.
    Mirrors rules/interval.rs, with Window.v. *)

From Pfns Require Import Context Window.

Definition bounds (nodes : list node) : list lit := flat_map (fun n => match n with Bound l => [l] | _ => [] end) nodes.

Section Interval.
  Variables (cx : context) (rule : interval).
  Let m := modulus rule.

  (** The t for which a bound says z < t (flag set) or z ≥ t. *)
  Definition threshold (y r : linear) (l : lit) : builder (id * bool) :=
    let! given := lift (inequality cx l) in
    let upper := 0 <? coefficient given (unknown rule) in
    let! s := lift (inequality cx (xor l (negb upper))) in
    let c := coefficient s (unknown rule) in
    ensure 0 <? c in
    let! t := quotient cx (sum [(c, Sum [] m); (- c, r); (c, y); (-1, s)] 0) (c * m) in
    ret (t, upper).

  Fixpoint span (thresholds : list id) (least greatest : id) : builder (id * id) :=
    match thresholds with
    | [] => ret (least, greatest)
    | t :: later =>
        let! least := gate cx (Min least t) in let! greatest := gate cx (Max greatest t) in span later least greatest
    end.

  (** The window around the thresholds, or around the residue if there are none. *)
  Definition around (thresholds : list id) : builder (id * id) :=
    let first := hd (residue rule) thresholds in
    let! (least, greatest) := span (tl thresholds) first first in
    let! least := lift (linear_of cx least) in
    let! low := wire cx (sum [(1, least)] (-1)) in
    let! greatest := lift (linear_of cx greatest) in
    let! high := wire cx (sum [(1, greatest)] 1) in
    ret (low, high).

  (** Runs the nodes on a stack, whose top comes first. Gives the formula and its set. *)
  Fixpoint solve (low high : id) (nodes : list node) (thresholds : list (id * bool)) (stack : list (lit * intervals))
    : builder (lit * intervals) :=
    match nodes with
    | [] => match stack with [only] => ret only | _ => fail end
    | Bound l :: later =>
        match thresholds with
        | [] => fail
        | (t, upper) :: thresholds =>
            solve low high later thresholds ((l, if upper then ([low], [t]) else ([t], [high])) :: stack)
        end
    | Guard l :: later =>
        let! right_end := gate cx (Ite l high low) in
        solve low high later thresholds ((l, ([low], [right_end])) :: stack)
    | Connective l :: later =>
        match term_at cx (atom l) with
        | Some (And lits) =>
            let sets := rev' (firstn (length lits) stack) in
            ensure list_eq_dec lit_eq (map fst sets) (map (fun k => xor k (negated l)) lits) in
            let! s := combine_all cx low high deepest (negated l) sets in
            solve low high later thresholds ((l, s) :: skipn (length lits) stack)
        | _ => fail
        end
    end.

  (** For each interval, that it is empty; and the first point of the first that is not. Gates go from the last. *)
  Fixpoint scan (pairs : list (id * id)) : builder (list lit * option id) :=
    match pairs with
    | [] => ret ([], None)
    | (a, b) :: later =>
        let! (empties, pick) := scan later in
        let! right_end := lift (linear_of cx b) in
        let! left_end := lift (linear_of cx a) in
        let! is_empty := at_most cx right_end left_end in
        let! pick := match pick with None => ret a | Some pick => gate cx (Ite is_empty pick a) end in
        ret (is_empty :: empties, Some pick)
    end.

  Definition build : builder clause :=
    ensure 0 <? m in
    let! y := lift (linear_of cx (unknown rule)) in
    let! r := lift (linear_of cx (residue rule)) in
    let! thresholds := build_each (threshold y r) (bounds (nodes rule)) in
    let! (low, high) := around (map fst thresholds) in
    let! (formula, (lefts, rights)) := solve low high (nodes rule) thresholds [] in
    let! (empties, pick) := scan (combine lefts rights) in
    let! all_empty := all cx (rev' empties) in
    let! pick := lift pick in
    let! given := lift (linear_of cx (point rule)) in
    let! picked := lift (linear_of cx pick) in
    let at_pick := sum [(m, picked); (1, r)] 0 in
    let! on_grid := equal cx y (sum [(m, given); (1, r)] 0) in
    let! on_pick := equal cx y at_pick in
    let! missed := all cx [on_grid; formula; all_empty] in
    let! wrong := all cx [neg all_empty; on_pick; neg formula] in
    let! both := all cx [neg missed; neg wrong] in
    let! _ := wire cx at_pick in
    ret [both].

  (** * Soundness *)

  Variable v : valuation.
  Hypothesis model : consistent cx v.

  Definition says (z : Z) (l : lit) (t : id * bool) : Prop := holds v l = xorb (v (fst t) <=? z) (snd t).

  Lemma threshold_sound y r l : 0 < m ->
    yields (threshold y r l) (fun t => forall z, total v y = m * z + total v r -> says z l t).
  Proof.
    intros positive. unfold threshold. next given _. generalize (0 <? coefficient given (unknown rule)). intros upper.
    cbv zeta. next s meaning. generalize (coefficient s (unknown rule)). intros c. ensured slope. next t floor.
    apply yields_ret. intros z on_grid. unfold says. cbn [fst snd]. totals. rewrite holds_xor in meaning.
    assert (0 < c * m) by nia.
    replace (v t) with (z + 1 + (- total v s) / (c * m))
      by (rewrite floor, <- Z.div_add_l, on_grid by lia; f_equal; ring).
    assert (sign : 0 <= - total v s / (c * m) <-> total v s <= 0).
    { pose proof (Z.div_pos (- total v s) (c * m)). pose proof (Z.div_lt_upper_bound (- total v s) (c * m) 0). lia. }
    revert sign meaning. generalize (- total v s / (c * m)). clear.
    destruct upper, (holds v l), (Z.leb_spec (total v s) 0); intros d; destruct (Z.leb_spec (z + 1 + d) z); simpl; lia.
  Qed.

  Lemma span_sound thresholds : forall least greatest, yields (span thresholds least greatest)
    (fun w => v (fst w) <= v least /\ v greatest <= v (snd w) /\
              forall t, In t thresholds -> v (fst w) <= v t <= v (snd w)).
  Proof.
    induction thresholds as [|t later IH]; intros least greatest; [apply yields_ret; simpl; intuition lia|].
    cbn [span]. next lower ?. next higher ?. eapply yields_weaken; [apply IH|].
    intros w (? & ? & others). split; [lia|split; [lia|]]. intros u [<-|]; [lia|auto].
  Qed.

  Lemma around_sound thresholds : yields (around thresholds)
    (fun w => v (fst w) < v (snd w) /\ forall t, In t thresholds -> v (fst w) < v t < v (snd w)).
  Proof.
    unfold around. through span_sound as [least greatest] (? & ? & others). cbn [fst snd] in *.
    next l ?. next low ?. next g ?. next high ?. apply yields_ret. cbn [fst snd]. totals. split; [lia|].
    destruct thresholds; [easy|]. cbn [hd tl] in *. intros t [<-|?%others]; lia.
  Qed.

  Lemma connective_sound l lits : term_at cx (atom l) = Some (And lits) ->
    (if negated l then @existsb lit else @forallb lit) (holds v) (map (fun k => xor k (negated l)) lits) = holds v l.
  Proof.
    intros found. rewrite (and_sound model _ _ found). clear found.
    destruct (negated l); (induction lits; simpl; [reflexivity|]); rewrite holds_xor, IHlits;
      now destruct (holds v a), forallb.
  Qed.

  Lemma solve_sound low high p nodes : v low <= p < v high -> forall thresholds stack,
    Forall2 (fun l t => says p l t /\ v low <= v (fst t) <= v high) (bounds nodes) thresholds ->
    Forall (solved low high v p) stack -> yields (solve low high nodes thresholds stack) (solved low high v p).
  Proof.
    intros inside. induction nodes as [|[l|l|l] later IH]; intros thresholds stack stated each; cbn [solve].
    - destruct stack as [|only [|]]; try apply yields_fail. apply yields_ret, (Forall_inv each).
    - inversion_clear stated as [|? [t upper] ? ? [meaning ?]]. apply IH; [assumption|]. constructor; [|assumption].
      unfold solved, says in *. cbn [fst snd] in *. rewrite meaning. exists 1, (Z.b2z (upper && (v t <=? p))).
      destruct upper, (Z.leb_spec (v t) p); cbn [sorted fst snd xorb andb Z.b2z]; lia.
    - next e value. apply IH; [assumption|]. constructor; [|assumption]. exists 1, (Z.b2z (negb (holds v l))).
      cbn [sorted fst snd]. destruct (holds v l); cbn [negb Z.b2z]; lia.
    - destruct (term_at cx (atom l)) as [[]|] eqn:found; try apply yields_fail.
      cbv zeta. destruct list_eq_dec as [same|]; [|apply yields_fail].
      rewrite <- (firstn_skipn (length lits) stack) in each. apply Forall_app in each as [top%Forall_rev rest].
      rewrite <- rev'_rev in top. through (combine_all_sound cx low high v p) as s combined.
      rewrite same, connective_sound in combined by assumption. apply IH; auto.
  Qed.

  (** Moving z into the window changes no bound. *)
  Lemma solve_clamped low high thresholds (on_grid : Z -> Prop) : v low < v high ->
    (forall t, In t (map fst thresholds) -> v low < v t < v high) ->
    Forall2 (fun l t => forall z, on_grid z -> says z l t) (bounds (nodes rule)) thresholds ->
    yields (solve low high (nodes rule) thresholds [])
      (fun entry => forall z, on_grid z -> solved low high v (Z.max (v low) (Z.min z (v high - 1))) entry).
  Proof.
    intros wide window stated listed entry later ran z on. revert listed entry later ran.
    apply solve_sound; [lia| |constructor].
    induction stated as [|l t ls ts first _ IH]; constructor; simpl in window; [|auto].
    specialize (window _ (or_introl eq_refl)). unfold says in *. rewrite (first z on). split; [f_equal|]; lia.
  Qed.

  Lemma scan_sound pairs : yields (scan pairs) (fun '(empties, pick) =>
    if forallb (holds v) empties then forall a b, In (a, b) pairs -> v b <= v a
    else exists a b i, In (a, b) pairs /\ pick = Some i /\ v i = v a /\ v a < v b).
  Proof.
    induction pairs as [|[a b] later IH]; [now apply yields_ret|].
    cbn [scan]. through IH as [empties pick] others. next right_end ?. next left_end ?. next is_empty compared.
    apply yields_bind with (P := fun i => if holds v is_empty then forall j, pick = Some j -> v i = v j else v i = v a).
    { destruct pick; [eapply yields_weaken; [apply (gate_sound model)|simpl]|apply yields_ret];
        destruct (holds v is_empty); congruence. }
    intros i chosen. apply yields_ret. cbn [forallb In].
    destruct (holds v is_empty); [cbn [andb]; destruct forallb|exists a, b, i; repeat split; auto; lia].
    - intros a' b' [[= <- <-]|]; [lia|auto].
    - destruct others as (a' & b' & j & ? & ?%chosen & ? & ?). exists a', b', i. repeat split; auto. lia.
  Qed.

  Theorem build_sound : yields build (satisfied v).
  Proof.
    unfold build. ensured positive. next y _. next r _.
    through (yields_each _ _ _ (fun l => threshold_sound y r l ltac:(lia))) as thresholds stated.
    through around_sound as [low high] [wide window]. cbn [fst snd] in *.
    through (solve_clamped low high thresholds _ wide window stated) as [formula [lefts rights]] decided.
    through scan_sound as [empties first] scanned. next all_empty emptiness. rewrite rev'_rev, forallb_rev in emptiness.
    next pick ->. next given _. next picked same. cbv zeta. next on_grid at_given. next on_pick at_pick.
    next missed is_missed. next wrong is_wrong. next both is_both. next value _.
    apply yields_ret. unfold satisfied. cbn [existsb]. rewrite is_both, !holds_neg, is_missed, is_wrong, !holds_neg.
    rewrite <- emptiness in scanned. totals. clear - model wide decided scanned same at_given at_pick.
    destruct (holds v all_empty).
    - destruct (holds v on_grid), (holds v formula) eqn:true_formula; try reflexivity.
      specialize (decided (total v given) ltac:(lia)). apply represents_sound in decided as [member _].
      apply member in true_formula as (a & b & ?%scanned & ?). lia.
    - destruct scanned as (a & b & i & listed & [= <-] & ? & ?). rewrite !andb_false_r.
      destruct (holds v on_pick); [|reflexivity].
      specialize (decided (total v picked) ltac:(lia)). apply represents_sound in decided as [member window].
      cbn [fst snd] in *. rewrite (proj2 member); [reflexivity|]. exists a, b. split; [assumption|].
      apply window in listed. lia.
  Qed.
End Interval.
