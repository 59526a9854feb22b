//! What a certificate holds. The order of fields and variants is the file format.

use crate::{Affine, Int, Interval, Lit, Local, Term, TermId, Value};
use serde::{Deserialize, Deserializer, Serialize};

/// A spec, a circuit, and the proof that the circuit is a Skolem function of the spec.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    /// The statement's variables, then the gates of the statement, the circuit and the proof.
    pub terms: Vec<Term>,
    /// The spec.
    pub statement: Statement,
    /// Each output once, in the order of computation.
    pub circuit: Vec<Equation>,
    /// The condition on the inputs under which outputs exist.
    pub realizable: Lit,
    /// The proof. Step i derives clause i.
    pub steps: Vec<Step>,
    /// Which clauses settle the theorem.
    pub conclusion: Conclusion,
}

/// A spec.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    /// Variable i is term i.
    pub variables: Vec<Variable>,
    /// A, over the inputs.
    pub assumptions: Lit,
    /// R.
    pub requirements: Lit,
    /// The objectives, the most important first.
    pub objectives: Vec<Objective>,
}

/// A declared variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    /// Unlike every other variable's.
    #[serde(deserialize_with = "name")]
    pub name: String,
    /// Who chooses its value.
    pub role: Role,
    /// For a SyGuS function, each parameter's name and the input that it stands for. The theorem ignores them.
    #[serde(deserialize_with = "parameters")]
    pub parameters: Vec<(String, TermId)>,
}

/// Borrows the text first. Asked for a `String`, a decoder allocates whatever length the file claims.
fn name<'de, D: Deserializer<'de>>(decoder: D) -> Result<String, D::Error> {
    <&str>::deserialize(decoder).map(String::from)
}

/// Borrows each name first, as [`name`] does.
fn parameters<'de, D: Deserializer<'de>>(decoder: D) -> Result<Vec<(String, TermId)>, D::Error> {
    Ok(Vec::<(&str, TermId)>::deserialize(decoder)?.into_iter().map(|(name, id)| (name.into(), id)).collect())
}

/// Who chooses a variable's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// The environment.
    Input,
    /// The circuit.
    Output,
    /// The circuit, for an `exists` of the spec.
    Hidden,
}

/// An integer term to make as small or as large as possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Objective {
    /// Whether larger is better.
    pub maximize: bool,
    /// The term.
    pub term: TermId,
}

/// y = t, with two literals that hold whenever it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Equation {
    /// The variable y.
    pub variable: TermId,
    /// The term t.
    pub value: Value,
    /// y − t ≤ 0 and t − y ≤ 0; for Booleans, ¬(y ∧ ¬t) and ¬(¬y ∧ t).
    pub literals: [Lit; 2],
}

/// The position of the step that derived a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ClauseId(pub u32);

/// One inference. A witness rule comes with the terms of the gates that it builds, in order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Step {
    /// A gate, the number of one of its defining clauses, and a literal for each inequality in that clause.
    Define(TermId, u32, Vec<Lit>),
    /// A clause, and the clauses through which its negation propagates to a conflict.
    Resolve(Vec<Lit>, Vec<ClauseId>),
    /// A clause of inequalities, each with the factor of its negation.
    Cut(Vec<(Lit, Int)>),
    /// The equation y = t and the clause y ≠ t ∨ D.
    Witness(Equation, ClauseId),
    /// An affine solution of a system.
    Affine(Box<Affine>, Vec<TermId>),
    /// An interval network.
    Interval(Box<Interval>, Vec<TermId>),
    /// A local quantification.
    Local(Local, Vec<TermId>),
}

impl Step {
    /// The name of the step's rule.
    pub fn rule(&self) -> &'static str {
        match self {
            Step::Define(..) => "define",
            Step::Resolve(..) => "resolve",
            Step::Cut(..) => "cut",
            Step::Witness(..) => "witness",
            Step::Affine(..) => "affine",
            Step::Interval(..) => "interval",
            Step::Local(..) => "local",
        }
    }
}

/// The clauses that settle the theorem. Each may lack literals of its goal, and has no others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conclusion {
    /// φ, as ¬(A ∧ ¬R).
    pub spec: Lit,
    /// realizable ∧ y = C ⇒ φ.
    pub sound: ClauseId,
    /// φ ⇒ realizable.
    pub complete: ClauseId,
    /// One for each objective.
    pub optima: Vec<Optimum>,
    /// Whether outputs always exist.
    pub totality: Totality,
}

/// The best value K of one objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Optimum {
    /// K, over the inputs.
    pub value: TermId,
    /// The objective is at least as good as K.
    pub as_good: Lit,
    /// The objective is no better than K.
    pub no_better: Lit,
    /// A ∧ realizable ∧ y = C ⇒ `as_good`.
    pub attained: ClauseId,
    /// A ∧ R ∧ (`as_good` of each earlier objective) ⇒ `no_better`.
    pub bound: ClauseId,
}

/// Whether outputs always exist.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Totality {
    /// The clause "realizable".
    Total(ClauseId),
    /// A value for each input, in order, at which realizable is false. True is 1 and false is 0.
    Partial(Vec<Int>),
}
