//! Finds the parts of a problem: its conjuncts and summands, grouped by the outputs that link them.

use crate::engines::Problem;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::logic::{Partition, below, conjuncts, operands};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A part, whose costs are its summands of the whole problem's.
pub(super) struct Part {
    pub problem: Problem,
    /// For each of its costs, the position of the whole cost.
    pub shares: Vec<usize>,
}

/// What goes into one part.
#[derive(Default)]
struct Group {
    conjuncts: Vec<Lit>,
    outputs: Vec<TermId>,
    costs: BTreeMap<usize, Vec<(TermId, Int)>>,
}

/// The parts, and the outputs that nothing mentions. Conjuncts without outputs make one part.
pub(super) fn split(terms: &mut Builder, problem: &Problem) -> (Vec<Part>, Vec<TermId>) {
    let mut linked = Partition::new(problem.outputs.len());
    // For each term that mentions outputs, one of them.
    let mut mentions: FxHashMap<TermId, usize> = problem.outputs.iter().copied().zip(0..).collect();
    let all = conjuncts(terms, problem.formula);
    for id in below(terms, all.iter().map(|lit| lit.term()).chain(problem.summands())) {
        let mut found = operands(terms, id).filter_map(|operand| mentions.get(&operand).copied());
        if let Some(first) = found.next() {
            found.for_each(|other| linked.join(first, other));
            mentions.insert(id, first);
        }
    }
    let mut group_of = |id: TermId| mentions.get(&id).map(|&output| linked.find(output));
    let mut groups: BTreeMap<Option<usize>, Group> = BTreeMap::new();
    for lit in all {
        groups.entry(group_of(lit.term())).or_default().conjuncts.push(lit);
    }
    for (at, cost) in problem.costs.iter().enumerate() {
        for summand in &cost.terms {
            if let Some(group) = group_of(summand.0) {
                groups.entry(Some(group)).or_default().costs.entry(at).or_default().push(summand.clone());
            }
        }
    }
    let mut unused = Vec::new();
    for &output in &problem.outputs {
        groups.get_mut(&group_of(output)).map_or(&mut unused, |group| &mut group.outputs).push(output);
    }
    let whole = groups.len() == 1;
    let part = |group: Group| {
        let formula = if whole { problem.formula } else { terms.and(group.conjuncts) };
        let shares = group.costs.keys().copied().collect();
        let costs = group.costs.into_values().map(|terms| Linear { terms, constant: Int::ZERO }).collect();
        Part { problem: Problem { context: problem.context, formula, outputs: group.outputs, costs }, shares }
    };
    (groups.into_values().map(part).collect(), unused)
}
