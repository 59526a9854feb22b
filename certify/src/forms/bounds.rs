//! A conjunction of inequalities that keeps only the strongest of those that differ in their constant.

use crate::linear::divided;
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{IntExt, LinearExt};
use std::collections::BTreeMap;

/// Sums that are at most 0, in lowest terms.
#[derive(Clone, Default)]
pub(super) struct Bounds {
    constants: BTreeMap<Vec<(TermId, Int)>, Int>,
}

fn lowest_terms(sum: &Linear) -> Linear {
    divided(sum, &sum.content().max(Int::ONE))
}

impl Bounds {
    pub fn add(&mut self, sum: &Linear) {
        if !self.implies(sum) {
            let Linear { terms, constant } = lowest_terms(sum);
            self.constants.insert(terms, constant);
        }
    }

    /// Whether `sum` ≤ 0 is a true constant, or one of these is at least as strong.
    pub fn implies(&self, sum: &Linear) -> bool {
        let Linear { terms, constant } = lowest_terms(sum);
        terms.is_empty() && !constant.is_positive()
            || self.constants.get(&terms).is_some_and(|known| *known >= constant)
    }

    /// Takes out those that mention `variable`.
    pub fn take(&mut self, variable: TermId) -> Vec<Linear> {
        let taken: Vec<Linear> = self.iter().filter(|sum| !sum.coefficient(variable).is_zero()).collect();
        taken.iter().for_each(|sum| drop(self.constants.remove(&sum.terms)));
        taken
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Linear> + '_ {
        self.constants.iter().map(|(terms, constant)| Linear { terms: terms.clone(), constant: constant.clone() })
    }
}

/// `sum` where `equation` = 0 gives `variable` its value, times the size of the equation's coefficient.
pub(super) fn substituted(sum: &Linear, variable: TermId, equation: &Linear) -> Linear {
    let (mine, theirs) = (sum.coefficient(variable), equation.coefficient(variable));
    sum.times(&theirs.abs()).add_scaled(&if theirs.is_negative() { mine } else { -&mine }, equation)
}
