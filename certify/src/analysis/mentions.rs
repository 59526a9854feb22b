//! Which of some variables each term mentions.

use pfns_kernel::TermId;
use pfns_prover::logic::{operands, postorder};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

pub(crate) struct Mentions {
    /// For each term seen so far, in increasing order.
    found: FxHashMap<TermId, Vec<TermId>>,
}

impl Mentions {
    pub fn new(variables: &[TermId]) -> Mentions {
        Mentions { found: variables.iter().map(|&variable| (variable, vec![variable])).collect() }
    }

    /// The variables at and below `root`, in increasing order.
    pub fn of(&mut self, terms: &Builder, root: TermId) -> &[TermId] {
        if !self.found.contains_key(&root) {
            for id in postorder(terms, [root], |id| self.found.contains_key(&id), |_| false) {
                let mut all: Vec<TermId> = operands(terms, id).flat_map(|operand| &self.found[&operand]).copied().collect();
                all.sort_unstable();
                all.dedup();
                self.found.insert(id, all);
            }
        }
        &self.found[&root]
    }
}
