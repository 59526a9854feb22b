//! The constant bounds that a formula puts on single variables, such as `input x in 0..9` gives.

use super::IntExt;
use crate::conjunction::leaves;
use pfns_kernel::{Int, Lit, Statement, Term, TermId};

/// For each variable, the least and the greatest value that a conjunct of the assumptions allows, where one says.
pub fn declared_ranges(terms: &[Term], statement: &Statement) -> Vec<(Option<Int>, Option<Int>)> {
    constant_ranges(terms, statement, &[statement.assumptions])
}

/// The same for the conjuncts of any `formulas` over the statement's variables.
pub fn constant_ranges(terms: &[Term], statement: &Statement, formulas: &[Lit]) -> Vec<(Option<Int>, Option<Int>)> {
    let mut ranges: Vec<(Option<Int>, Option<Int>)> = vec![(None, None); statement.variables.len()];
    for (id, bound) in formulas.iter().flat_map(|&formula| leaves(terms, formula)).filter_map(|lit| bound(terms, lit)) {
        let Some((low, high)) = ranges.get_mut(id.index()) else { continue };
        match bound {
            Bound::AtMost(value) => *high = high.take().into_iter().chain([value]).min(),
            Bound::AtLeast(value) => *low = low.take().max(Some(value)),
        }
    }
    ranges
}

/// What an inequality says of its only term.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    AtLeast(Int),
    AtMost(Int),
}

/// The term that `lit` bounds by a constant, if it does.
pub(crate) fn bound(terms: &[Term], lit: Lit) -> Option<(TermId, Bound)> {
    let Term::Le(sum) = &terms[lit.term().index()] else { return None };
    let [(id, c)] = &sum.terms[..] else { return None };
    // The literal is c·x + d ≤ 0.
    let d = &sum.constant;
    let (c, d) = if lit.is_negated() { (-c, &Int::ONE - d) } else { (c.clone(), d.clone()) };
    Some((*id, if c.is_positive() { Bound::AtMost((-&d).div_floor(&c)) } else { Bound::AtLeast(d.div_ceil(&-&c)) }))
}
