//! A verified circuit, from a theorem of either format.

use crate::circuit::variables;
use crate::digest;
use pfns_kernel::{Certificate, Chain, ChainTheorem, Int, Kind, Memory, Role, Term, Theorem, Value};

/// A circuit that the kernel has verified against one statement.
#[derive(Clone, Copy, Debug)]
pub struct Checked<'a> {
    certificate: &'a Certificate,
    chain: Option<&'a ChainTheorem>,
}

impl<'a> From<&'a Theorem> for Checked<'a> {
    fn from(theorem: &'a Theorem) -> Checked<'a> {
        Checked { certificate: theorem.certificate(), chain: None }
    }
}

impl<'a> Checked<'a> {
    /// The circuit of a spec or a query. In a game it is one step, with the state among its inputs.
    ///
    /// A lost game has none. Nor is one given if a memory does not start at a constant, which no reader allows.
    pub fn of_chain(theorem: &'a ChainTheorem) -> Option<Checked<'a>> {
        let (chain, derived) = theorem.parts();
        let checked = Checked { certificate: &chain.links[derived.circuit?], chain: Some(theorem) };
        let starts = |memory: &Memory| constant(&chain.question.terms, memory.initial).is_some();
        checked.memories().iter().all(starts).then_some(checked)
    }

    /// The variables, assumptions, objectives, circuit, realizable and totality.
    ///
    /// In a chain, the requirements here are only implied by the question's, and must never be shown as the spec.
    /// In a game, the assumptions here are the question's and the invariant.
    pub fn certificate(self) -> &'a Certificate {
        self.certificate
    }

    /// The chain, if the theorem is of format 2.
    pub fn chain(self) -> Option<&'a Chain> {
        self.chain.map(|theorem| theorem.parts().0)
    }

    /// The same, with what the kernel derived.
    pub fn chain_theorem(self) -> Option<&'a ChainTheorem> {
        self.chain
    }

    /// Whether the circuit is a step of a controller with state.
    pub fn is_game(self) -> bool {
        self.chain().is_some_and(|chain| matches!(chain.question.kind, Kind::Game(_)))
    }

    /// The memories of a game, over the question's terms. Any other statement has none.
    pub fn memories(self) -> &'a [Memory] {
        match self.chain().map(|chain| &chain.question.kind) {
            Some(Kind::Game(memories)) => memories,
            _ => &[],
        }
    }

    /// For each input in the order of declaration, its initial value if it is a memory. True is 1 and false is 0.
    pub fn initial_values(self) -> Vec<Option<Int>> {
        let statement = &self.certificate.statement;
        let mut values = vec![None; statement.variables.len()];
        for memory in self.memories() {
            values[memory.variable.index()] =
                self.chain().and_then(|chain| constant(&chain.question.terms, memory.initial));
        }
        variables(statement, Role::Input).map(|id| values[id.index()].take()).collect()
    }

    /// The digest of the statement or the question.
    pub fn digest(self) -> String {
        match self.chain() {
            Some(chain) => digest::question_digest(&chain.question),
            None => digest::digest(&self.certificate.statement, &self.certificate.terms),
        }
    }
}

/// The value of a constant of either sort.
fn constant(terms: &[Term], value: Value) -> Option<Int> {
    match (value, terms.get(value.term().0.index())?) {
        (Value::Int(_), Term::Linear(sum)) if sum.terms.is_empty() => Some(sum.constant.clone()),
        (Value::Bool(lit), Term::And(lits)) if lits.is_empty() => Some(Int::new((!lit.is_negated()).into())),
        _ => None,
    }
}
