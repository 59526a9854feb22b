//! A sum with its unknowns set apart.

use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::logic::{ceiling, floor};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::VecDeque;

/// The sum `left` + `rest`. As a constraint, it is at most 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    /// Over the unknowns, without a constant.
    pub left: Linear,
    /// Over everything else.
    pub rest: Linear,
}

impl Row {
    /// `unknowns` must be in increasing order.
    pub fn split(sum: &Linear, unknowns: &[TermId]) -> Row {
        let (left, rest) = sum.terms.iter().cloned().partition(|(id, _)| unknowns.binary_search(id).is_ok());
        Row {
            left: Linear { terms: left, constant: Int::ZERO },
            rest: Linear { terms: rest, constant: sum.constant.clone() },
        }
    }

    /// The sum with a term in place of each unknown.
    pub fn at<'a>(&'a self, value: impl Fn(TermId) -> &'a Linear) -> Linear {
        let products = self.left.terms.iter().map(|(unknown, coefficient)| (coefficient, value(*unknown)));
        let one = Int::ONE;
        Linear::sum(&products.chain([(&one, &self.rest)]).collect::<Vec<_>>(), Int::ZERO)
    }

    pub fn has_unknowns(&self) -> bool {
        !self.left.terms.is_empty()
    }

    pub fn negated(&self) -> Row {
        Row { left: self.left.negated(), rest: self.rest.negated() }
    }

    /// a·self + b·other.
    pub fn combine(&self, a: &Int, b: &Int, other: &Row) -> Row {
        Row { left: self.left.times(a).add_scaled(b, &other.left), rest: self.rest.times(a).add_scaled(b, &other.rest) }
    }

    /// Turns g·a·y + b ≤ 0 into a·y + ⌈b / g⌉ ≤ 0, for the greatest g. Says whether that is a change.
    pub fn tighten(&mut self, terms: &mut Builder) -> bool {
        let content = self.left.content();
        if content <= Int::ONE {
            return false;
        }
        for (_, coefficient) in &mut self.left.terms {
            *coefficient = coefficient.div_floor(&content);
        }
        self.rest = ceiling(terms, &self.rest, &content);
        true
    }

    /// The value of `unknown` at which the row is as tight as it can be, where `others` is the row without it.
    pub(super) fn limit(&self, terms: &mut Builder, unknown: TermId, others: &Linear) -> Linear {
        let coefficient = self.left.coefficient(unknown);
        match coefficient.is_positive() {
            true => floor(terms, &others.negated(), &coefficient),
            false => ceiling(terms, others, &coefficient.abs()),
        }
    }
}

/// The max or the min of at least one term, as a balanced tree.
pub(crate) fn extreme(terms: &mut Builder, sums: Vec<Linear>, max: bool) -> Linear {
    let mut queue = VecDeque::from(sums);
    loop {
        let a = queue.pop_front().expect("there is a term");
        let Some(b) = queue.pop_front() else { return a };
        queue.push_back(if max { terms.max(a, b) } else { terms.min(a, b) });
    }
}

/// The literal `sum` ≤ 0 in lowest terms, and the number that it was divided by. No constant is folded.
pub(crate) fn lowest_terms(terms: &mut Builder, mut sum: Linear) -> (Lit, Int) {
    let content = sum.content().max(Int::ONE);
    if !content.is_one() {
        sum = divided(&sum, &content);
    }
    (terms.atom(sum), content)
}

/// `sum` with its coefficients divided by their common factor `divisor`. It is at most 0 exactly where `sum` is.
pub(crate) fn divided(sum: &Linear, divisor: &Int) -> Linear {
    let terms = sum.terms.iter().map(|(id, coefficient)| (*id, coefficient.div_floor(divisor))).collect();
    Linear { terms, constant: sum.constant.div_ceil(divisor) }
}

/// The sum of some sums.
pub(crate) fn total<'a>(sums: impl IntoIterator<Item = &'a Linear>) -> Linear {
    sums.into_iter().fold(Linear::constant(Int::ZERO), |total, sum| total.plus(sum))
}
