//! A claim, and the steps that every tactic takes on it.

use crate::error::Result;
use crate::logic::{Model, conjuncts};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use pfns_kernel::Lit;

/// A lemma, or else a counterexample.
pub type Answer = std::result::Result<Lemma, Model>;

/// The claim that a context and some premises imply a goal.
#[derive(Clone, Copy)]
pub struct Implication<'a> {
    /// Should be easy to sample, as assumptions on inputs are.
    pub context: Lit,
    /// May be hard to meet, as requirements on outputs are.
    pub premises: &'a [Lit],
    pub goal: Lit,
}

impl Implication<'_> {
    /// Proves the conjuncts of the goal in turn, each with the help of those before it. The prover has the context.
    pub(super) fn search(self, proof: &mut Proof, mut prover: Prover) -> Result<Answer> {
        for &premise in self.premises {
            if !prover.hypotheses().contains(&premise) {
                prover.assume(proof, premise);
            }
        }
        for part in conjuncts(&proof.terms, self.goal) {
            if prover.refute(proof, &[!part])?.is_none() {
                return Ok(Err(prover.model(proof)));
            }
        }
        Ok(prover.prove(proof, &[], self.goal)?.ok_or_else(|| prover.model(proof)))
    }

    /// The claim, from lemmas that give it by propositional steps. The gates of `opaque` need not be opened.
    pub(super) fn conclude(self, proof: &mut Proof, lemmas: &[Lemma], opaque: &[Lit]) -> Result<Lemma> {
        let premises = [self.premises, &[self.context]].concat();
        let opaque: Vec<_> = premises.iter().chain(opaque).chain([&self.goal]).map(|lit| lit.term()).collect();
        proof.deduce(&Vec::from_iter(lemmas), &premises, self.goal, &opaque)
    }
}
