//! Steps that an engine knows to be valid, proved by one query.

use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use pfns_kernel::{Lit, Term, TermId};
use rustc_hash::FxHashSet;

impl Proof {
    /// Proves ⋀ `premises` ⇒ `goal` from `lemmas`, first without looking inside the `opaque` gates.
    ///
    /// The caller knows that the implication is valid, so a counterexample is an internal error.
    pub fn entail(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        match Prover::new(opaque.iter().copied()).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            // A gate that the caller built may coincide with one that it meant to hide.
            None if !opaque.is_empty() => self.entail(lemmas, premises, goal, &[]),
            None => Err(Error::Internal("a step that should follow has a counterexample".into())),
        }
    }

    /// Like [`Proof::entail`], for an implication that follows by propositional reasoning outside the `opaque` gates.
    pub fn deduce(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        if self.terms.as_constant(goal) == Some(true) {
            return Ok(self.truth());
        }
        let given: FxHashSet<Lit> = premises.iter().copied().chain([!goal]).collect();
        if let Some(&known) = lemmas.iter().find(|lemma| lemma.clause.iter().all(|&lit| given.contains(&!lit))) {
            return Ok(known.clone());
        }
        // The equations of Boolean outputs are passed along whole.
        let passed = lemmas.iter().flat_map(|lemma| &lemma.clause).filter(|&&lit| lit != goal && given.contains(&!lit));
        let passed = passed.map(|lit| lit.term()).filter(|&id| self.is_boolean_equation(id));
        match Prover::propositional(opaque.iter().copied().chain(passed)).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            None => self.entail(lemmas, premises, goal, &[]),
        }
    }

    fn is_boolean_equation(&self, id: TermId) -> bool {
        matches!(&self.terms[id], Term::And(pair) if pair.len() == 2 && matches!(self.terms[pair[0].term()], Term::Variable(_)))
    }
}
