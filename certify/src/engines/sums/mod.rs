//! Outputs with bounds of their own that meet in one sum, at a separable convex cost.
//!
//! Each output starts where it adds least to the sum. From there its interval falls into *segments*, on each of which a
//! step adds 1 to the sum and a constant to the cost. Take the segments by rising slope: those that gain while the sum
//! has room, and the others until it is large enough. [`shape`] finds the segments, and [`fill`] takes them.

mod fill;
mod shape;

use super::{Problem, Router, Solution, weigh};
use crate::error::Result;
use pfns_prover::Proof;
use shape::Shape;
use std::time::Instant;

pub(super) fn step(proof: &mut Proof, problem: &Problem, _: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some(coupling) = shape::Coupling::find(&proof.terms, problem) else { return Ok(None) };
    let solve = |proof: &mut Proof, problem: &Problem| {
        let Some(shape) = Shape::new(&mut proof.terms, problem, &coupling) else { return Ok(None) };
        let solution = fill::solve(proof, problem, &shape)?;
        proof.meter.solved("sum", problem.outputs.len(), shape.segments.len(), start);
        Ok(Some(solution))
    };
    if problem.costs.len() > 1 { weigh::with_one_cost(proof, problem, solve) } else { solve(proof, problem) }
}
