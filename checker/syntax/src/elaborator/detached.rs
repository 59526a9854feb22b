//! A term that is no part of the statement, copied out of the builder: an example's condition, or what `get-value` shows.

use super::blocks::words;
use super::{Elaborator, KEPT, Operand};
use crate::error::Result;
use pfns_kernel::{Lit, Term, TermId, Value};
use pfns_terms::renumber;
use std::collections::BTreeSet;

/// A term with an array of its own.
pub(crate) struct Detached {
    pub terms: Vec<Term>,
    /// The position of each in the builder, in increasing order.
    pub origins: Vec<TermId>,
    /// An integer's is never negated.
    pub root: Lit,
}

impl Elaborator<'_> {
    /// Copies the terms below `operand`, which stands in `position` and may hold no quantifier.
    pub fn detach(&mut self, operand: &Operand, position: &str) -> Result<Detached> {
        let root = match self.value(operand)? {
            Value::Int(id) => id.lit(),
            Value::Bool(_) => self.quantifier_free(operand, position)?,
        };
        let (mut pending, mut used) = (vec![root.term()], BTreeSet::new());
        while let Some(id) = pending.pop() {
            if self.blocks().at(id).is_some() {
                let predicate = format_args!("has a quantifier, which cannot stand in {position}");
                return Err(self.source.blame(operand.span, predicate));
            }
            if used.insert(id) {
                pending.extend(self.builder[id].operands().map(|operand| operand.term().0));
                self.spend(KEPT * (words(&self.builder[id]) + 2))?;
            }
        }
        let origins: Vec<TermId> = used.into_iter().collect();
        let moved = |id: TermId| TermId(origins.partition_point(|&other| other < id) as u32);
        let mut terms: Vec<Term> = origins.iter().map(|&id| self.builder[id].clone()).collect();
        terms.iter_mut().for_each(|term| renumber(term, moved));
        Ok(Detached { terms, root: moved(root.term()).lit().xor(root.is_negated()), origins })
    }
}
