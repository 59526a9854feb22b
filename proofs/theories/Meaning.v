(** What "verified" means. Read this file first: it is the only Coq file that has to be right, and it does not
    mention the checker. [Kernel.verify_sound] proves [meaning] of every certificate that is accepted. *)

From Coq Require Export Bool List ZArith.
Export ListNotations.
Open Scope bool_scope.
Open Scope Z_scope.

(** * Terms *)

(** A position in the list of terms. *)
Definition id := N.

(** A Boolean term or its negation. *)
Record lit := Lit { atom : id; negated : bool }.

Inductive sort := Integer | Boolean.

(** An operand of either sort. *)
Inductive value := IntValue (term : id) | BoolValue (literal : lit).

(** Σ coefficient · term + constant. *)
Record linear := Sum { summands : list (id * Z); constant : Z }.

Inductive term :=
| Var (of_sort : sort)
| Linear (sum : linear)
| Max (a b : id)
| Min (a b : id)
| Div (a : id) (divisor : Z)
| Ite (condition : lit) (a b : id)
| Le (sum : linear)
| And (lits : list lit).

(** An integer for each position. A Boolean is false at 0, and true elsewhere. *)
Definition valuation := id -> Z.

Definition update (v : valuation) (i : id) (z : Z) : valuation := fun j => if (j =? i)%N then z else v j.

Definition holds (v : valuation) (l : lit) : bool := xorb (negb (v (atom l) =? 0)) (negated l).

Definition operand (v : valuation) (o : value) : Z :=
  match o with IntValue i => v i | BoolValue l => Z.b2z (holds v l) end.

Definition total (v : valuation) (s : linear) : Z :=
  fold_right (fun '(i, coefficient) rest => coefficient * v i + rest) 0 (summands s) + constant s.

(** The value of the term [t] at position [i]. Coq's [/] rounds down. *)
Definition evaluate (v : valuation) (i : id) (t : term) : Z :=
  match t with
  | Var _ => v i
  | Linear s => total v s
  | Max a b => Z.max (v a) (v b)
  | Min a b => Z.min (v a) (v b)
  | Div a divisor => v a / divisor
  | Ite condition a b => if holds v condition then v a else v b
  | Le s => Z.b2z (total v s <=? 0)
  | And lits => Z.b2z (forallb (holds v) lits)
  end.

(** Extends the values of the variables to the gates, in order from position [i]. *)
Fixpoint run (terms : list term) (i : id) (v : valuation) : valuation :=
  match terms with
  | [] => v
  | t :: later => run later (N.succ i) (update v i (evaluate v i t))
  end.

(** * Statements *)

Inductive role := Input | Output | Hidden.

(** A name is the number whose digits in base 256 are its UTF-8 bytes, lowest first, and then 1. *)
Record variable := Declare { name : N; role_of : role }.

Record objective := Objective { maximize : bool; objective_term : id }.

(** Variable i is term i. *)
Record statement := Statement {
  variables : list variable;
  assumptions : lit;
  requirements : lit;
  objectives : list objective }.

(** The positions of the inputs, if the first of [declared] is at [i]. *)
Fixpoint inputs_from (i : id) (declared : list variable) : list id :=
  match declared with
  | [] => []
  | Declare _ Input :: later => i :: inputs_from (N.succ i) later
  | _ :: later => inputs_from (N.succ i) later
  end.

Definition cost (v : valuation) (o : objective) : Z :=
  if maximize o then - v (objective_term o) else v (objective_term o).

(** [v] is lexicographically better than [w]. *)
Fixpoint better (goals : list objective) (v w : valuation) : Prop :=
  match goals with
  | [] => False
  | o :: later => cost v o < cost w o \/ (cost v o = cost w o /\ better later v w)
  end.

(** * The theorem *)

(** What a certificate says, without its proof. *)
Record claim := Claim {
  terms : list term;
  spec : statement;
  circuit : list (id * value);
  realizable : lit;
  counterexample : option (list Z) }.

Section Meaning.
  Variable c : claim.

  (** Below, [x] and [y] give a value to every variable, input or output. *)
  Definition values (x : valuation) : valuation := run (terms c) 0%N x.
  Definition true_at (l : lit) (x : valuation) : Prop := holds (values x) l = true.

  Definition inputs : list id := inputs_from 0%N (variables (spec c)).
  Definition same_inputs (x y : valuation) : Prop := forall i, In i inputs -> x i = y i.

  Let A := true_at (assumptions (spec c)).
  Let R := true_at (requirements (spec c)).
  Let phi x := A x -> R x.

  (** The circuit sets one output after the other. *)
  Definition assign (x : valuation) (equation : id * value) : valuation :=
    update x (fst equation) (operand (values x) (snd equation)).
  Let C x := fold_left assign (circuit c) x.

  Record meaning : Prop := {
    distinct_names : NoDup (map name (variables (spec c)));
    assumes_of_inputs : forall x y, same_inputs x y -> A x -> A y;

    (** C is a function from the inputs to the outputs. *)
    keeps_inputs : forall x, same_inputs x (C x);
    reads_inputs : forall x y, same_inputs x y ->
      forall i, (i < N.of_nat (length (variables (spec c))))%N -> C x i = C y i;

    (** C is a Skolem function, and realizable is exactly ∃y φ. *)
    sound : forall x, true_at (realizable c) x -> phi (C x);
    complete : forall x y, same_inputs x y -> phi y -> true_at (realizable c) x;

    optimal : forall x y, same_inputs x y -> A x -> R y ->
      ~ better (objectives (spec c)) (values y) (values (C x));

    total_or_partial :
      match counterexample c with
      | None => forall x, true_at (realizable c) x
      | Some given => exists x, map x inputs = given /\ ~ true_at (realizable c) x
      end }.
End Meaning.
