//! Which of some variables each term mentions.

use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::logic::{conjuncts, operands, postorder};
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
                let mut all: Vec<TermId> =
                    operands(terms, id).flat_map(|operand| &self.found[&operand]).copied().collect();
                all.sort_unstable();
                all.dedup();
                self.found.insert(id, all);
            }
        }
        &self.found[&root]
    }

    /// The summands of `sum` that mention a variable.
    pub fn open_part(&mut self, terms: &Builder, sum: &Linear) -> Linear {
        let open = sum.terms.iter().filter(|entry| !self.of(terms, entry.0).is_empty());
        Linear { terms: open.cloned().collect(), constant: Int::ZERO }
    }
}

/// The conjuncts of a formula, by the outputs that they mention.
#[derive(Default)]
pub(crate) struct Sorted {
    /// Those without outputs.
    pub given: Vec<Lit>,
    /// For each output, those that mention no other.
    own: FxHashMap<TermId, Vec<Lit>>,
    /// Those with several.
    pub shared: Vec<Lit>,
}

impl Sorted {
    pub fn new(terms: &Builder, mentions: &mut Mentions, formula: Lit) -> Sorted {
        let mut sorted = Sorted::default();
        for lit in conjuncts(terms, formula) {
            match *mentions.of(terms, lit.term()) {
                [] => sorted.given.push(lit),
                [only] => sorted.own.entry(only).or_default().push(lit),
                _ => sorted.shared.push(lit),
            }
        }
        sorted
    }

    /// The conjuncts that mention `output` and no other.
    pub fn own(&self, output: TermId) -> &[Lit] {
        self.own.get(&output).map_or(&[], Vec::as_slice)
    }
}
