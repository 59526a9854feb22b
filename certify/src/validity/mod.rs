//! Decides claims about a large circuit that no engine has built.

use crate::error::Result;
use pfns_kernel::Lit;
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, Prover};

/// Claims under one context.
pub(crate) struct Validity {
    context: Lit,
}

impl Validity {
    pub fn new(_: &mut Proof, context: Lit) -> Validity {
        Validity { context }
    }

    /// The lemma that the context and the `premises` imply `goal`, or else a counterexample.
    pub fn prove(&mut self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Result<Lemma, Model>> {
        let mut prover = Prover::assuming(proof, &[&[self.context], premises].concat());
        Ok(prover.prove(proof, &[], goal)?.ok_or_else(|| prover.model(proof)))
    }

    /// The same, taking apart where `case` holds and where it does not.
    pub fn prove_by_cases(&mut self, proof: &mut Proof, _case: Lit, goal: Lit) -> Result<Result<Lemma, Model>> {
        self.prove(proof, &[], goal)
    }
}
