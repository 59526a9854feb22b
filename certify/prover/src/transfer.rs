//! Carries a formula across a substitution.

use crate::congruence::{Claim, Congruence};
use crate::define::Side;
use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use crate::substitution::Substitution;
use pfns_kernel::{Lit, Sort, Term};

impl Substitution {
    /// Proves `known` ⇒ `goal`, where `known` gives each replaced variable its term, and has the goal's image or source.
    ///
    /// That takes no search if it has them as conjuncts; see [`Congruence`].
    pub fn transfer(&self, proof: &mut Proof, known: &[Lit], goal: Lit) -> Result<Lemma> {
        if let Some(lemma) = Congruence::new(proof, self, known).transfer(proof, goal)? {
            return Ok(lemma);
        }
        if !self.has_visited(goal.term()) {
            let mut wider = self.clone();
            wider.lit(&mut proof.terms, goal);
            if let Some(lemma) = Congruence::new(proof, &wider, known).transfer(proof, goal)? {
                return Ok(lemma);
            }
        }
        let mut prover = Prover::assuming(proof, known);
        self.sweep(proof, &mut prover)?;
        prover.prove(proof, &[], goal)?.ok_or(Error::Internal("a substitution changes a formula's value".into()))
    }

    /// Teaches `prover` that each changed gate equals its image.
    ///
    /// Its hypotheses must say that each replaced variable equals its term. Left to find these equalities by itself, a
    /// query about the whole formula could take exponential time.
    pub fn sweep(&self, proof: &mut Proof, prover: &mut Prover) -> Result<()> {
        let mut congruence = Congruence::new(proof, self, prover.hypotheses());
        for &id in self.changed() {
            let claims = match &proof.terms[id] {
                Term::Linear(_) => continue,
                term if term.sort() == Sort::Bool => [id.lit(), !id.lit()].map(Claim::Implies),
                _ => [Side::Lower, Side::Upper].map(|side| Claim::Bounds(id, side)),
            };
            for claim in claims {
                if let Some(lemma) = congruence.attempt(proof, claim)? {
                    prover.add_hint(proof, lemma);
                }
            }
        }
        Ok(())
    }
}
