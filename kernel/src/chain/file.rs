//! What a chain holds. The order of fields and variants is the file format.

use crate::{Certificate, Lit, Statement, Term, TermId, Value};
use serde::{Deserialize, Serialize};

/// A question, and the certificates that answer it together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Chain {
    /// What the theorem is about.
    pub question: Question,
    /// For each block, the number of links that bound it.
    pub eliminations: Vec<u32>,
    /// In a game: from the k-th region, counted from 1, every controller can be made to fail within k steps.
    pub lost: Vec<Region>,
    /// In a game that is won: the states that the circuit keeps to.
    pub invariant: Option<Region>,
    /// Variable i of each is variable i of the question. In order: those of the blocks; two for each lost region; in a
    /// game, one for the initial state; the circuit and, if it needs one, its confirmation; then any others.
    pub links: Vec<Certificate>,
}

/// A statement that may have quantifiers or state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Question {
    /// The statement's variables, then the bound ones, then gates and the blocks' placeholders.
    pub terms: Vec<Term>,
    /// What is assumed, required and optimized.
    pub statement: Statement,
    /// The quantifiers, in the order of their placeholders.
    pub blocks: Vec<Block>,
    /// How the statement is read.
    pub kind: Kind,
}

/// ∃ `bound`. `body`. A `forall` is ¬∃¬.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    /// The Boolean variable that stands for the formula. It comes after the body, as a gate would.
    pub placeholder: TermId,
    /// The bound variables, in increasing order.
    pub bound: Vec<TermId>,
    /// The formula under the quantifier.
    pub body: Lit,
}

/// How a statement is read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// A spec.
    Spec,
    /// A `check-sat`: a spec with no inputs and no assumptions. Total is `sat`, and the circuit is the model.
    Satisfy,
    /// A `get-qe`: under the assumptions, realizable is the formula without its quantifiers.
    Eliminate,
    /// A spec to be met at every step, with these memories.
    Game(Vec<Memory>),
}

/// An input that the previous step gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Memory {
    /// The input.
    pub variable: TermId,
    /// Its value at the first step. Readers give a constant; the theorem holds at every value of any other term.
    pub initial: Value,
    /// Its value at the following step.
    pub next: Value,
}

/// A set of states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    /// Variable i is variable i of the question. No gate mentions one that is not a memory.
    pub terms: Vec<Term>,
    /// That the state is in the set.
    pub holds: Lit,
}
