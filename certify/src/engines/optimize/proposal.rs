//! Asks the LP backend which rows are tight at a sample's optimum, so that the exact simplex starts there.
//!
//! The answer only orders the choice of a first basis, whose slacks also break ties between optima. If it is wrong or
//! missing, that costs pivots and nothing else.

use super::program::Block;
use crate::engines::affine::oracle::{Microlp, Oracle, Program};
use crate::tuning::{CUT_RANK_RATIO, PROPOSAL_COSTS, PROPOSAL_UNKNOWNS};
use pfns_kernel::Int;
use pfns_prover::logic::Model;
use pfns_terms::Builder;

/// Some of the block's rows, the tightest first. `sample` must be a solution.
pub(super) fn tight_rows(terms: &Builder, block: &Block, sample: &mut Model) -> Vec<usize> {
    if !PROPOSAL_UNKNOWNS.contains(&block.unknowns.len()) {
        return Vec::new();
    }
    let float = |number: &Int| number.small().map_or(f64::INFINITY, |number| number as f64);
    // With the origin at the sample's solution, large inputs stay out of the numbers.
    let mut rows = Vec::new();
    for row in &block.rows {
        let slack = -&sample.sum(terms, &row.at(&block.unknowns));
        rows.push((row.coefficients.iter().map(float).collect(), float(&slack)));
    }
    let mut cost = vec![0.0; block.unknowns.len()];
    for level in block.costs.iter().take(PROPOSAL_COSTS) {
        cost.iter_mut().zip(&level.coefficients).for_each(|(sum, entry)| *sum = *sum * CUT_RANK_RATIO + float(entry));
    }
    Microlp.basis(&Program { rows, cost }).unwrap_or_default()
}
