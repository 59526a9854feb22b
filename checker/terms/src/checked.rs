//! A verified circuit, from a theorem of either format.

use crate::digest;
use pfns_kernel::{Certificate, Chain, ChainTheorem, Kind, Theorem};

/// A circuit that the kernel has verified against one statement.
#[derive(Clone, Copy, Debug)]
pub struct Checked<'a> {
    certificate: &'a Certificate,
    chain: Option<&'a Chain>,
}

impl<'a> From<&'a Theorem> for Checked<'a> {
    fn from(theorem: &'a Theorem) -> Checked<'a> {
        Checked { certificate: theorem.certificate(), chain: None }
    }
}

impl<'a> Checked<'a> {
    /// The circuit of a spec or a query. A game has none that could be run without its state.
    pub fn of_chain(theorem: &'a ChainTheorem) -> Option<Checked<'a>> {
        let (chain, derived) = theorem.parts();
        let link = derived.circuit.filter(|_| !matches!(chain.question.kind, Kind::Game(_)))?;
        Some(Checked { certificate: &chain.links[link], chain: Some(chain) })
    }

    /// The variables, assumptions, objectives, circuit, realizable and totality.
    ///
    /// In a chain, the requirements here are only implied by the question's, and must never be shown as the spec.
    pub fn certificate(self) -> &'a Certificate {
        self.certificate
    }

    /// The chain, if the theorem is of format 2.
    pub fn chain(self) -> Option<&'a Chain> {
        self.chain
    }

    /// The digest of the statement or the question.
    pub fn digest(self) -> String {
        match self.chain {
            Some(chain) => digest::question_digest(&chain.question),
            None => digest::digest(&self.certificate.statement, &self.certificate.terms),
        }
    }
}
