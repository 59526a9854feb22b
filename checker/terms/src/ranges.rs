//! The constant bounds that a spec's assumptions put on single inputs, such as `input x in 0..9` gives.

use super::IntExt;
use pfns_kernel::{Int, Statement, Term};
use rustc_hash::FxHashSet;

/// For each variable, the least and the greatest value that a conjunct of the assumptions allows, where one says.
pub fn declared_ranges(terms: &[Term], statement: &Statement) -> Vec<(Option<Int>, Option<Int>)> {
    let mut ranges: Vec<(Option<Int>, Option<Int>)> = vec![(None, None); statement.variables.len()];
    let (mut pending, mut seen) = (vec![statement.assumptions], FxHashSet::default());
    while let Some(lit) = pending.pop() {
        match &terms[lit.term().index()] {
            Term::And(lits) if !lit.is_negated() => pending.extend(lits.iter().filter(|&&lit| seen.insert(lit))),
            Term::Le(sum) => {
                let [(id, c)] = &sum.terms[..] else { continue };
                let Some((low, high)) = ranges.get_mut(id.index()) else { continue };
                // The conjunct is c·x + d ≤ 0.
                let d = &sum.constant;
                let (c, d) = if lit.is_negated() { (-c, &Int::ONE - d) } else { (c.clone(), d.clone()) };
                if c.is_positive() {
                    *high = high.take().into_iter().chain([(-&d).div_floor(&c)]).min();
                } else {
                    *low = low.take().max(Some(d.div_ceil(&-&c)));
                }
            }
            _ => {}
        }
    }
    ranges
}
