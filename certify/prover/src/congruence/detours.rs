//! A claim about a term that equals another value, and so has the image of that one.

use super::{Claim, Congruence};
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use crate::substitution::Detour;
use pfns_kernel::Int;
use pfns_terms::Builder;

impl Congruence<'_> {
    pub(super) fn detour_needs(&self, terms: &Builder, claim: Claim, detour: &Detour) -> Vec<Claim> {
        let first = if detour.halves.is_none() { self.gate_needs(terms, claim) } else { Vec::new() };
        first.into_iter().chain(self.onward(terms, claim).into_iter().map(|entry| entry.0)).collect()
    }

    /// The claims, with their factors, that lead from the other value to its image.
    fn onward(&self, terms: &Builder, claim: Claim) -> Vec<(Claim, Int)> {
        match claim {
            Claim::Implies(lit) => vec![(Claim::Implies(self.substitution.near_lit(lit)), Int::ONE)],
            Claim::Bounds(id, side) => self.summand_claims(&terms.form(self.substitution.near_int(id)), side),
        }
    }

    pub(super) fn prove_detour(&mut self, proof: &mut Proof, claim: Claim, detour: &Detour) -> Result<Lemma> {
        if let Claim::Bounds(id, side) = claim {
            let gap = side.gap(&proof.terms.form(id), &proof.terms.form(self.substitution.near_int(id)));
            self.inequalities.insert(claim, proof.terms.atom(gap));
        }
        let first = match &detour.halves {
            Some(halves) => halves.clone(),
            None => vec![self.prove_gate(proof, claim)?],
        };
        let onward = self.onward(&proof.terms, claim);
        match claim {
            Claim::Implies(lit) => {
                let literals = [!lit, self.substitution.known_lit(lit), self.premises.denial()];
                self.propagation.deny(literals.into_iter().filter(|&lit| lit != proof.terms.constant(false)));
                self.propagation.add_conjunction(&proof.terms, proof.terms.constant(true).term());
                self.cite(onward[0].0);
            }
            Claim::Bounds(id, side) => {
                let whole = proof.terms.atom(self.gap(&proof.terms, id, side));
                let part = self.inequalities.insert(claim, whole).expect("it was just entered");
                self.deny(&proof.terms, claim, None);
                if part != whole {
                    self.add_cut(proof, vec![(whole, Int::ONE), (!part, Int::ONE)], &onward);
                }
            }
        }
        self.premises.cite_each(&proof.terms, &mut self.propagation);
        first.iter().for_each(|lemma| self.propagation.add(lemma));
        self.conclude(proof)
    }
}
