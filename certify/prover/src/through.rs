//! Steps that follow by unit propagation through conjunctions that the caller names, so that nothing else is read.

use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::propagation::Propagation;
use crate::tuning::LITERAL_WORK;
use pfns_kernel::Lit;
use rustc_hash::FxHashSet;

impl Proof {
    /// Proves ⋀ `premises` ⇒ `goal` by unit propagation through `lemmas` and the definitions of `gates`.
    ///
    /// A gate that is no conjunction is passed over. The lemma may lack literals that its proof does not need.
    pub fn through(&mut self, gates: &[Lit], lemmas: &[&Lemma], premises: &[Lit], goal: Lit) -> Result<Lemma> {
        let clause: Vec<Lit> = premises.iter().map(|&premise| !premise).chain([goal]).collect();
        let truth = self.terms.constant(true);
        if clause.contains(&truth) {
            return Ok(self.truth());
        }
        let members: FxHashSet<Lit> = clause.iter().copied().collect();
        if let Some(&lit) = clause.iter().find(|&&lit| members.contains(&!lit)) {
            return Ok(self.excluded_middle(lit));
        }
        let mut propagation = Propagation::default();
        propagation.deny(clause);
        propagation.add_conjunction(&self.terms, truth.term());
        lemmas.iter().for_each(|lemma| propagation.add(lemma));
        for gate in gates {
            if propagation.is_done() {
                break;
            }
            propagation.add_conjunction(&self.terms, gate.term());
            propagation.add_operands(&self.terms, gate.term());
        }
        self.meter.spend(LITERAL_WORK * propagation.size())?;
        match propagation.conclude(self) {
            Some(lemma) => Ok(lemma),
            // The builder has folded a gate in a way that takes a case split to see.
            None => self.deduce(lemmas, premises, goal, &[]).map_err(|error| match error {
                Error::Internal(_) => Error::Internal("a chain of lemmas has a gap".into()),
                other => other,
            }),
        }
    }
}
