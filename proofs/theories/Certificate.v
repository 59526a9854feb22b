(** What a certificate holds: certificate.rs, and the data of the three witness rules. *)

From Pfns Require Export Meaning.

Definition clause := list lit.

(** The position of the step that derived a clause. *)
Definition clause_id := N.

(** y = t, with two literals that hold whenever it does. *)
Record equation := Equation { defined : id; definition : value; literals : lit * lit }.

(** Each unknown comes with its row of D and its entry of d. *)
Record affine := AffineRule { rows : list lit; unknowns : list (id * list Z * Z); denominator : Z }.

Inductive node := Bound (l : lit) | Guard (l : lit) | Connective (l : lit).

Record interval := IntervalRule { unknown : id; modulus : Z; residue : id; point : id; nodes : list node }.

Inductive step :=
| Define (gate : id) (case : N) (atoms : list lit)
| Resolve (derived : clause) (hints : list clause_id)
| Cut (factors : list (lit * Z))
| Witness (chosen : equation) (premise : clause_id)
| Affine (rule : affine) (gates : list id)
| Interval (rule : interval) (gates : list id)
| Local (rule : list lit) (gates : list id).

Record optimum := Optimum { best : id; as_good : lit; no_better : lit; attained : clause_id; bound : clause_id }.

Inductive totality := Total (always : clause_id) | Partial (given : list Z).

Record conclusion := Conclusion {
  spec_literal : lit;
  sound_clause : clause_id;
  complete_clause : clause_id;
  optima : list optimum;
  totality_of : totality }.

Record certificate := Certificate {
  terms_of : list term;
  statement_of : statement;
  circuit_of : list equation;
  realizable_of : lit;
  steps : list step;
  conclusion_of : conclusion }.

(** A certificate without its proof. *)
Definition claim_of (c : certificate) : claim := {|
  terms := terms_of c;
  spec := statement_of c;
  circuit := map (fun e => (defined e, definition e)) (circuit_of c);
  realizable := realizable_of c;
  counterexample := match totality_of (conclusion_of c) with Total _ => None | Partial given => Some given end |}.
