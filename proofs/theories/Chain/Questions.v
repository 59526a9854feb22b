(** What "verified" means for format 2. Like Meaning.v, this file has to be right, and does not mention the checker.
    [Join.verify_chain_sound] proves [answered] of every chain that is accepted. *)

From Pfns Require Export Meaning.

(** ∃ [binds]. [body], for which the Boolean variable [placeholder] stands. *)
Record block := Block { placeholder : id; binds : list id; body : lit }.

Record memory := Memory { cell : id; initial : value; next : value }.

Inductive kind := Spec | Satisfy | Eliminate | Game (memories : list memory).

Record question := Question { formulas : list term; asked : statement; blocks : list block; kind_of : kind }.

(** A game is lost within so many steps, or there is a circuit. *)
Inductive result := Lost (steps : nat) | Solved (solution : claim).

(** [y] is [x], except perhaps at [changed]. *)
Definition differs (changed : list id) (x y : valuation) : Prop := forall i, ~ In i changed -> y i = x i.

Fixpoint outputs_from (i : id) (declared : list variable) : list id :=
  match declared with
  | [] => []
  | Declare _ Input :: later => outputs_from (N.succ i) later
  | _ :: later => i :: outputs_from (N.succ i) later
  end.

Section Meaning.
  (** The truth value of a proposition. The theorem holds for every such function, so it takes no axiom. *)
  Variable truth : Prop -> bool.
  Variable q : question.

  (** Like [run], from the values [earlier] of the terms before position [i]. A placeholder is true if some values of
      its variables make its body true. *)
  Fixpoint run_blocks (ts : list term) (bs : list block) (i : id) (earlier : valuation -> valuation) :=
    match ts with
    | [] => earlier
    | t :: later =>
        let with_value (f : valuation -> Z) := fun x => update (earlier x) i (f x) in
        let plain := run_blocks later bs (N.succ i) (with_value (fun x => evaluate (earlier x) i t)) in
        match bs with
        | b :: other =>
            let some x := exists y, differs (binds b) x y /\ holds (earlier y) (body b) = true in
            if (placeholder b =? i)%N
            then run_blocks later other (N.succ i) (with_value (fun x => Z.b2z (truth (some x))))
            else plain
        | [] => plain
        end
    end.

  Definition plain_values : valuation -> valuation := run_blocks (formulas q) (blocks q) 0%N (fun x => x).
  Definition assumed x : Prop := holds (plain_values x) (assumptions (asked q)) = true.
  Definition required x : Prop := holds (plain_values x) (requirements (asked q)) = true.
  Definition is_better y z : Prop := better (objectives (asked q)) (plain_values y) (plain_values z).

  Definition apply_circuit (c : claim) (x : valuation) : valuation := fold_left (assign c) (circuit c) x.

  (** By [meaning], the circuit is a function from the inputs to the outputs, and realizable is total or partial. *)
  Definition is_circuit (c : claim) : Prop := meaning c /\ variables (spec c) = variables (asked q).

  Record solves (c : claim) : Prop := {
    same_assumptions : forall x, true_at c (assumptions (spec c)) x <-> assumed x;
    meets : forall x, true_at c (realizable c) x -> assumed x -> required (apply_circuit c x);
    misses_none : forall x y, same_inputs c x y -> (assumed y -> required y) -> true_at c (realizable c) x;
    is_best : forall x y, same_inputs c x y -> assumed x -> required y -> ~ is_better y (apply_circuit c x) }.

  Section Game.
    Variable memories : list memory.

    (** In [s], each memory has its [initial] or its [next] value as of [x]. The inputs in [s] are any at all. *)
    Definition enters (moment : memory -> value) (x s : valuation) : Prop :=
      forall m, In m memories -> s (cell m) = operand (plain_values x) (moment m).

    Definition free_inputs : list id :=
      filter (fun i => negb (existsb (N.eqb i) (map cell memories))) (inputs_from 0%N (variables (asked q))).

    (** From [s], the environment can make every controller fail within [n] steps. *)
    Fixpoint loses (n : nat) (s : valuation) : Prop :=
      match n with
      | O => False
      | S fewer => exists x, differs free_inputs s x /\ assumed x /\
          forall y, differs (outputs_from 0%N (variables (asked q))) x y -> required y ->
          forall later, enters next y later -> loses fewer later
      end.

    (** The states and inputs of the runs, of any length, in which the assumptions have held so far. *)
    Inductive reached (c : claim) : valuation -> Prop :=
    | at_first x s : enters initial x s -> reached c s
    | after_step x s : reached c x -> assumed x -> enters next (apply_circuit c x) s -> reached c s.

    (** The circuit always meets the requirements. Better outputs lead to a state that is not safe for ever. *)
    Definition wins (c : claim) : Prop := forall x, reached c x -> assumed x ->
      required (apply_circuit c x) /\
      forall y s, same_inputs c x y -> required y -> enters next y s -> (forall n, ~ loses n s) ->
        ~ is_better y (apply_circuit c x).
  End Game.

  Definition answered (r : result) : Prop :=
    match kind_of q, r with
    | Game memories, Lost n => forall x s, enters memories initial x s -> loses memories n s
    | Game memories, Solved c => is_circuit c /\ wins memories c
    | _, Lost _ => False
    | Satisfy, Solved c => is_circuit c /\ solves c /\ inputs_from 0%N (variables (asked q)) = [] /\ forall x, assumed x
    | _, Solved c => is_circuit c /\ solves c
    end.
End Meaning.
