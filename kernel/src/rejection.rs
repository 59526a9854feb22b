//! Why a certificate is rejected, and where.

use crate::{ClauseId, Lit, Sort, TermId};
use thiserror::Error;

/// The first fault in a certificate.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{place}: {cause}")]
pub struct Rejection {
    /// Where.
    pub place: Place,
    /// Why.
    pub cause: Cause,
}

/// The first fault in a chain: the position of the link at which it shows, and the fault.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("link {0}, {1}")]
pub struct ChainRejection(pub usize, pub Rejection);

/// A part of a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Place {
    #[error("term {0}")]
    Term(usize),
    #[error("statement")]
    Statement,
    #[error("circuit")]
    Circuit,
    #[error("step {index} ({rule})")]
    Step { index: usize, rule: &'static str },
    #[error("conclusion")]
    Conclusion,
}

/// What is wrong.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum Cause {
    #[error("checking takes more work than the limit allows")]
    Work,
    #[error("term {} is not an earlier term", .0.0)]
    NoTerm(TermId),
    #[error("clause {} is not an earlier clause", .0.0)]
    NoClause(ClauseId),
    #[error("term {} is not of sort {:?}", .0.0, .1)]
    Sort(TermId, Sort),
    #[error("{0}")]
    Malformed(&'static str),
    #[error("a divisor, modulus or denominator is not positive")]
    Divisor,
    #[error("variable {} has the name of an earlier one", .0.0)]
    DuplicateName(TermId),
    #[error("term {} mentions an output that it may not read", .0.0)]
    Reads(TermId),
    #[error("literal {} is not an inequality", .0.0)]
    NotInequality(Lit),
    #[error("literal {} does not state what the rule needs", .0.0)]
    Mismatch(Lit),
    #[error("the gate has no such defining clause")]
    NoCase,
    #[error("clause {} leaves more than one literal open", .0.0)]
    NotUnit(ClauseId),
    #[error("the hints end without a conflict")]
    NoConflict,
    #[error("the factor of literal {} is negative", .0.0)]
    NegativeFactor(Lit),
    #[error("the inequalities do not add up to a contradiction")]
    NoContradiction,
    #[error("term {} is not the gate that the rule builds next", .0.0)]
    WrongGate(TermId),
    #[error("the rule builds more or fewer gates than the step lists")]
    GateCount,
    #[error("clause {} does not show that {}", .0.0, .1)]
    Goal(ClauseId, &'static str),
    #[error("the spec is realizable at the counterexample")]
    NoCounterexample,
}

impl Cause {
    pub(crate) fn at(self, place: Place) -> Rejection {
        Rejection { place, cause: self }
    }
}
