//! The responses that a query asks for. They are no part of its statement.

use pfns_kernel::{Lit, Term};

/// A command of a query that a solver responds to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// The question itself.
    Answer,
    /// `get-model`.
    Model,
    /// `get-value`.
    Values(Vec<Probe>),
    /// z3's `eval`.
    Value(Probe),
    /// `get-objectives`, with the text of each objective.
    Objectives(Vec<String>),
    /// A response that does not depend on the answer, as one line that is safe to print.
    Line(String),
}

/// A term whose value in the model is asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probe {
    /// As it is written.
    pub text: String,
    /// An array of its own.
    pub terms: Vec<Term>,
    /// For each variable among the terms, in their order, its position among the script's constants.
    pub constants: Vec<usize>,
    /// The term. An integer's is never negated.
    pub root: Lit,
}
