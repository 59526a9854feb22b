(** Operations on terms, literals and linear forms: term.rs. What terms mean is in Meaning.v. *)

From Pfns Require Export Prelude.

Definition lit_of (i : id) : lit := Lit i false.
Definition xor (l : lit) (negate : bool) : lit := Lit (atom l) (xorb (negated l) negate).
Definition neg (l : lit) : lit := xor l true.

Definition value_term (o : value) : id := match o with IntValue i => i | BoolValue l => atom l end.
Definition value_sort (o : value) : sort := match o with IntValue _ => Integer | BoolValue _ => Boolean end.

Definition sort_of (t : term) : sort := match t with Var s => s | Le _ | And _ => Boolean | _ => Integer end.
Definition is_variable (t : term) : bool := match t with Var _ => true | _ => false end.

Definition operands (t : term) : list value :=
  match t with
  | Var _ => []
  | Linear s | Le s => map (fun entry => IntValue (fst entry)) (summands s)
  | Max a b | Min a b => [IntValue a; IntValue b]
  | Div a _ => [IntValue a]
  | Ite condition a b => [BoolValue condition; IntValue a; IntValue b]
  | And lits => map BoolValue lits
  end.

Definition sort_eq (a b : sort) : {a = b} + {a <> b}.
Proof. decide equality. Defined.
Definition lit_eq (a b : lit) : {a = b} + {a <> b}.
Proof. decide equality; [apply bool_dec|apply N.eq_dec]. Defined.
Definition linear_eq (a b : linear) : {a = b} + {a <> b}.
Proof. decide equality; [apply Z.eq_dec|apply list_eq_dec; decide equality; [apply Z.eq_dec|apply N.eq_dec]]. Defined.
Definition term_eq (a b : term) : {a = b} + {a <> b}.
Proof. decide equality; auto using sort_eq, linear_eq, N.eq_dec, Z.eq_dec, lit_eq, (list_eq_dec lit_eq). Defined.

(** * Linear forms. Their summands stay in increasing order, and none has the coefficient 0. *)

Definition single (i : id) : linear := Sum [(i, 1)] 0.

Definition coefficient (s : linear) (i : id) : Z :=
  match find (fun entry => (fst entry =? i)%N) (summands s) with Some (_, c) => c | None => 0 end.

Fixpoint add_summands (a : list (id * Z)) : list (id * Z) -> list (id * Z) :=
  match a with
  | [] => fun b => b
  | (i, c) :: a' => fix add_to b :=
      match b with
      | [] => a
      | (j, d) :: b' =>
          match (i ?= j)%N with
          | Lt => (i, c) :: add_summands a' b
          | Gt => (j, d) :: add_to b'
          | Eq => if c + d =? 0 then add_summands a' b' else (i, c + d) :: add_summands a' b'
          end
      end
  end.

Definition add_multiple (s : linear) (part : Z * linear) : linear :=
  let (factor, p) := part in
  if factor =? 0 then s
  else Sum (add_summands (summands s) (map (fun '(i, c) => (i, factor * c)) (summands p)))
           (constant s + factor * constant p).

(** Σ factor · part + [c]. *)
Definition sum (parts : list (Z * linear)) (c : Z) : linear := fold_left add_multiple parts (Sum [] c).

(** a − b. *)
Definition difference (a b : linear) : linear := sum [(1, a); (-1, b)] 0.

(** * Their values *)

Definition satisfied (v : valuation) (c : clause) : Prop := existsb (holds v) c = true.

Lemma holds_xor v l negate : holds v (xor l negate) = xorb (holds v l) negate.
Proof. unfold holds. simpl. now rewrite xorb_assoc. Qed.

Lemma holds_neg v l : holds v (neg l) = negb (holds v l).
Proof. unfold neg. rewrite holds_xor. apply xorb_true_r. Qed.

Lemma holds_b2z v l b : v (atom l) = Z.b2z b -> holds v l = xorb b (negated l).
Proof. unfold holds. intros ->. now destruct b. Qed.

Lemma total_constant v c : total v (Sum [] c) = c.
Proof. reflexivity. Qed.

Lemma total_cons v i k l c : total v (Sum ((i, k) :: l) c) = k * v i + total v (Sum l c).
Proof. unfold total. simpl. lia. Qed.

Lemma total_single v i : total v (single i) = v i.
Proof. unfold single. rewrite total_cons, total_constant. lia. Qed.

Lemma total_add v c d a : forall b, total v (Sum (add_summands a b) (c + d)) = total v (Sum a c) + total v (Sum b d).
Proof.
  induction a as [|[i k] a IHa]; [unfold total; simpl; lia|].
  induction b as [|[j m] b IHb]; [unfold total; simpl; lia|].
  simpl in *. destruct (N.compare_spec i j) as [->| |]; [destruct (Z.eqb_spec (k + m) 0)| |];
    rewrite ?total_cons, ?IHb, ?IHa, ?total_cons; nia.
Qed.

Lemma total_add_multiple v s factor p : total v (add_multiple s (factor, p)) = total v s + factor * total v p.
Proof.
  simpl. destruct (Z.eqb_spec factor 0); [nia|]. rewrite total_add. destruct s, p as [l c]. simpl. f_equal.
  induction l as [|[i k] l IH]; [reflexivity|]. simpl. rewrite !total_cons, IH. ring.
Qed.

Fixpoint weighted (v : valuation) (parts : list (Z * linear)) : Z :=
  match parts with [] => 0 | (factor, p) :: later => factor * total v p + weighted v later end.

Lemma total_sum v parts c : total v (sum parts c) = weighted v parts + c.
Proof.
  unfold sum. rewrite <- (total_constant v c) at 2. generalize (Sum [] c).
  induction parts as [|[factor p] parts IH]; intros s; [reflexivity|].
  cbn [fold_left weighted]. rewrite IH, total_add_multiple. lia.
Qed.

Lemma total_difference v a b : total v (difference a b) = total v a - total v b.
Proof. unfold difference. rewrite total_sum. cbn [weighted]. lia. Qed.

Global Arguments sum : simpl never.
Global Arguments difference : simpl never.

(** Rewrites the values of linear forms to arithmetic. *)
Ltac totals :=
  repeat (rewrite ?total_difference, ?total_sum, ?total_single, ?total_cons, ?total_constant in *;
          cbn [weighted] in * ).

Lemma operand_local v w o : v (value_term o) = w (value_term o) -> operand v o = operand w o.
Proof. destruct o; simpl; unfold holds; now intros ->. Qed.

(** A gate reads only its operands. *)
Lemma evaluate_local v w i t :
  (is_variable t = true -> v i = w i) -> (forall o, In o (operands t) -> v (value_term o) = w (value_term o)) ->
  evaluate v i t = evaluate w i t.
Proof.
  intros own same%Forall_forall.
  assert (sums : forall s, Forall (fun o => v (value_term o) = w (value_term o)) (operands (Le s)) ->
    total v s = total w s).
  { intros [l c]. induction l as [|[j k] l IH]; [reflexivity|].
    simpl. intros [first later]%Forall_cons_iff. simpl in first. rewrite !total_cons, first, IH; auto. }
  destruct t; simpl in *; try (now rewrite ?(sums _ same); auto); rewrite ?Forall_cons_iff in same; simpl in same.
  1-4: unfold holds; decompose [and] same; repeat match goal with H : _ _ = _ _ |- _ => rewrite H; clear H end; easy.
  f_equal. induction lits; [reflexivity|]. apply Forall_cons_iff in same as [first later].
  simpl in *. unfold holds at 1 3. rewrite first, IHlits; auto.
Qed.
