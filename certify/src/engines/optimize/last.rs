//! Computes one output from the others, in place of a decision tree of its own.
//!
//! If the costs rise with an unknown, then at the optimum it is the greatest of its lower bounds. That term is as large
//! as the unknown's rows, however many pieces the tree has.

use super::program::Block;
use crate::linear::extreme;
use pfns_kernel::{Int, Linear, Term};
use pfns_prover::logic::{below, ceiling};
use pfns_terms::{Builder, IntExt, LinearExt};

/// Values that are as good as the block's optimal `values`, and take no more gates.
pub(super) fn shorten(terms: &mut Builder, block: &Block, values: &[Linear]) -> Vec<Linear> {
    let outputs = (0..values.len()).filter(|&at| matches!(terms[block.names[at]], Term::Variable(_)));
    let outputs: Vec<usize> = outputs.collect();
    let gates = |terms: &Builder, values: &[Linear]| {
        let sums = outputs.iter().map(|&at| &values[at]);
        below(terms, sums.flat_map(|sum| &sum.terms).map(|(id, _)| *id)).len()
    };
    let (mut best, mut fewest) = (values.to_vec(), gates(terms, values));
    for &unknown in &outputs {
        let Some(value) = tightest(terms, block, values, unknown) else { continue };
        let mut changed = values.to_vec();
        changed[unknown] = value;
        let count = gates(terms, &changed);
        if count < fewest {
            (best, fewest) = (changed, count);
        }
    }
    best
}

/// The tightest of an unknown's bounds on the side that the costs prefer, given the other values.
fn tightest(terms: &mut Builder, block: &Block, values: &[Linear], unknown: usize) -> Option<Linear> {
    let slope = block.costs.iter().map(|cost| &cost.coefficients[unknown]).find(|slope| !slope.is_zero());
    let wants_less = !slope.is_some_and(IntExt::is_negative);
    let mut others = values.to_vec();
    others[unknown] = Linear::constant(Int::ZERO);
    let mut limits = Vec::new();
    for row in &block.rows {
        let coefficient = &row.coefficients[unknown];
        if !coefficient.is_zero() && coefficient.is_negative() == wants_less {
            let limit = ceiling(terms, &row.at(&others), &coefficient.abs());
            limits.push(if wants_less { limit } else { limit.negated() });
        }
    }
    (!limits.is_empty()).then(|| extreme(terms, limits, wants_less))
}
