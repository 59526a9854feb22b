//! Dynamic programming by cofactors.
//!
//! Decide the outputs that have few values, one after another. What is left of the problem after some decisions is a
//! *residual*; conjuncts and addends without outputs move aside to the edge that leads to it, and equal residuals share
//! a node. So the nodes are counts, partial sums, subsets or the states of a tree decomposition, whichever the spec has.
//!
//! [`plan`] orders the decisions, and [`graph`] finds the nodes. From the last level to the first, [`worth`] gives each
//! node its feasibility and its least cost, as terms. From the first to the last, [`path`] follows the best edges and
//! reads off the outputs. The router solves what remains at the leaves. Where nothing does, [`packed`] needs one pass.

mod decode;
mod fields;
mod graph;
mod keys;
mod packed;
mod path;
mod plan;
mod worth;

use super::{Problem, Router, Solution, weigh};
use crate::error::Result;
use crate::tuning::{FIRST_GRAPH, LARGEST_GRAPH};
use graph::Graph;
use pfns_prover::Proof;
use std::time::Instant;

pub(super) use packed::improve;
pub(super) use plan::applies;

pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    if problem.costs.len() > 1 {
        return weigh::with_one_cost(proof, problem, |proof, weighed| step(proof, weighed, router));
    }
    let start = Instant::now();
    let Some(graph) = smallest_graph(proof, problem)? else { return Ok(None) };
    let worths = worth::compute(proof, problem, &graph, router)?;
    let solution = path::follow(proof, problem, &graph, &worths)?;
    proof.meter.solved("cofactors", problem.outputs.len(), graph.layers.iter().map(Vec::len).sum(), start);
    Ok(Some(solution))
}

/// The graph of whichever plan first fits a growing allowance.
fn smallest_graph(proof: &mut Proof, problem: &Problem) -> Result<Option<Graph>> {
    let plans = plan::candidates(proof, problem)?;
    let mut allowance = if plans.len() == 1 { LARGEST_GRAPH } else { FIRST_GRAPH };
    while allowance <= LARGEST_GRAPH {
        let mut graphs = Vec::new();
        for plan in &plans {
            graphs.extend(Graph::explore(proof, problem, plan, allowance)?);
        }
        if !graphs.is_empty() {
            return Ok(graphs.into_iter().min_by_key(|graph| graph.weight));
        }
        allowance *= 4;
    }
    Ok(None)
}
