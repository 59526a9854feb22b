(** [affine]: a solution y = Db + d of a system Ay ≤ b. Mirrors rules/affine.rs.

    Write n for the numerators Db + d, and v for ⌊n / q⌋. If n ≤ q·v then n = q·v. If also An ≤ q·b, then Av ≤ b. *)

From Pfns Require Import Context.

(** The scalar product of a row and a column. *)
Definition product (row : list Z) (column : list linear) : linear := sum (combine row column) 0.

(** The gates for one unknown. *)
Record solved := Solved { numerator : linear; integral : lit; taken : lit }.

Section Affine.
  Variables (cx : context) (rule : affine).
  Let q := denominator rule.

  (** An inequality as its row of A and its entry of b. *)
  Definition split_row (ys : list linear) (row : lit) : builder (list Z * linear) :=
    let! t := lift (inequality cx row) in
    let coefficients := map (fun '(y, _, _) => coefficient t y) (unknowns rule) in
    ret (coefficients, difference (product coefficients ys) t).

  Definition solve (b : list linear) (entry : id * list Z * Z * linear) : builder solved :=
    let '(_, row, offset, y) := entry in
    let n := difference (product row b) (Sum [] (- offset)) in
    let! value := quotient cx n q in
    let! v := lift (linear_of cx value) in
    let! exact := at_most cx n (sum [(q, v)] 0) in
    let! equals := equal cx y v in
    ret (Solved n exact equals).

  Definition meets (numerators : list linear) (row : list Z * linear) : builder lit :=
    at_most cx (product (fst row) numerators) (sum [(q, snd row)] 0).

  Definition build : builder clause :=
    ensure 0 <? q in
    ensure forallb (fun '(_, row, _) => (count row =? count (rows rule))%N) (unknowns rule) in
    let! ys := lift (try_map (fun '(y, _, _) => linear_of cx y) (unknowns rule)) in
    let! system := build_each (split_row ys) (rows rule) in
    let! solution := build_each (solve (map snd system)) (combine (unknowns rule) ys) in
    let! met := build_each (meets (map numerator solution)) system in
    let! guard := all cx (map integral solution ++ met) in
    let! all_taken := all cx (map taken solution) in
    let! all_rows := all cx (rows rule) in
    ret [neg guard; neg all_taken; all_rows].

  (** * Soundness *)

  Variable v : valuation.
  Hypothesis model : consistent cx v.

  Lemma split_row_sound ys row :
    yields (split_row ys row) (fun r => holds v row = (total v (product (fst r) ys) <=? total v (snd r))).
  Proof. unfold split_row. next t says. apply yields_ret. cbn [fst snd]. totals. lia. Qed.

  Lemma solve_sound b entry : 0 < q -> yields (solve b entry)
    (fun s => holds v (integral s) = true -> holds v (taken s) = true ->
      total v (numerator s) = q * total v (snd entry)).
  Proof.
    intros positive. destruct entry as [[[? row] offset] y]. unfold solve.
    generalize (difference (product row b) (Sum [] (- offset))).
    intros n. next value floor. next w same. next exact upper. next equals equality.
    apply yields_ret. cbn [numerator integral taken snd]. totals. intros.
    replace (total v y) with (total v n / q) by lia.
    rewrite same, floor in upper. pose proof (Z.mul_div_le (total v n) q). lia.
  Qed.

  Lemma product_scaled ns ys : Forall2 (fun n y => total v n = q * total v y) ns ys ->
    forall row, total v (product row ns) = q * total v (product row ys).
  Proof.
    unfold product. induction 1 as [|n y ns ys first _ IH]; intros [|c row]; cbn [combine]; totals; try lia.
    specialize (IH row). totals. nia.
  Qed.

  Theorem build_sound : yields build (satisfied v).
  Proof.
    unfold build. ensured positive. ensured square. clear square. next ys read%try_map_sound.
    through (yields_each _ _ _ (split_row_sound ys)) as system split.
    through (yields_each _ _ _ (fun entry => solve_sound (map snd system) entry ltac:(lia))) as solution solves.
    through (yields_each (meets _) _ _ (fun _ => at_most_sound model _ _)) as met meeting.
    next guard guarded. next all_taken each_taken. next all_rows each_row.
    apply yields_ret. unfold satisfied. cbn [existsb]. rewrite !holds_neg, guarded, each_taken, each_row, forallb_app.
    destruct (forallb _ (map integral _)) eqn:exact, (forallb _ met) eqn:inside,
      (forallb _ (map taken _)) eqn:equals; auto.
    assert (scaled : Forall2 (fun n y => total v n = q * total v y) (map numerator solution) ys).
    { clear - read solves exact equals. revert solution solves exact equals.
      induction read; intros solution solves; inversion_clear solves; simpl; intros; conjuncts; auto. }
    enough (forallb (holds v) (rows rule) = true) as -> by reflexivity.
    clear - split meeting inside scaled positive. revert met meeting inside.
    induction split as [|row r rest system says _ IH]; intros met meeting; inversion_clear meeting as [|? m ? ? fact];
      [easy|].
    simpl. intros [first later]%andb_prop. erewrite IH by eassumption.
    rewrite (product_scaled _ _ scaled) in fact. totals. rewrite says. nia.
  Qed.
End Affine.
