//! Outputs in which the spec is monotone.
//!
//! If the conjuncts that an output shares with others can only gain as it moves one way, it loses nothing at the *end* of
//! what its own conjuncts allow: ∃y φ is φ there. If the costs can only gain too, that end is its value. If they want it
//! elsewhere, [`ranked`] gives each output in turn the best value that leaves room for the later ones at their ends.

pub(super) mod dominant;
mod ends;
pub(super) mod heaviest;
pub(super) mod ranked;

use super::lemmas::substitute;
use super::restate::{CostLink, Restatement};
use super::{Problem, Router, Solution};
use crate::analysis::mentions::{Mentions, Sorted};
use crate::error::Result;
use ends::{End, Move};
use pfns_kernel::Lit;
use pfns_prover::{Proof, literals};
use pfns_terms::LinearExt;
use std::time::Instant;

/// Puts each output at its end, if the formula and the costs agree on one.
pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    if problem.outputs.len() < 2 {
        return Ok(None);
    }
    let start = Instant::now();
    let sorted = Sorted::new(&proof.terms, &mut Mentions::new(&problem.outputs), problem.formula);
    let leanings = ends::leanings(proof, problem.context, &sorted.shared, &problem.costs, &problem.outputs)?;
    let mut ends = Vec::new();
    for (&output, rising) in problem.outputs.iter().zip(leanings) {
        if let Some(rising) = rising {
            ends.extend(End::find(proof, problem.context, sorted.own(output), output, rising, router)?);
        }
    }
    if ends.is_empty() {
        return Ok(None);
    }
    proof.meter.solved("monotone", ends.len(), 1, start);
    let Move { mut substitution, image, kept, lowered } = Move::new(proof, problem, &Vec::from_iter(&ends))?;
    let outputs = problem.outputs.iter().copied().filter(|&y| ends.iter().all(|end| end.output != y)).collect();
    let costs = substitute(&mut proof.terms, &mut substitution, &problem.costs);
    let inner = Problem { context: problem.context, formula: image, outputs, costs };
    let solution = router.solve(proof, &inner)?;

    let equations: Vec<_> = ends.iter().map(|end| proof.equation(end.output, end.value)).collect();
    let known: Vec<Lit> = literals(&equations).chain([image]).collect();
    let backward = Some(substitution.transfer(proof, &known, problem.formula)?);
    let mut restatement = Restatement { equations, forward: Some(kept), backward, costs: Vec::new() };
    for ((cost, image), forward) in problem.costs.iter().zip(&inner.costs).zip(lowered) {
        let up = proof.terms.atom(cost.minus(image));
        let backward = (cost != image).then(|| substitution.transfer(proof, &known, up)).transpose()?;
        restatement.costs.push(CostLink { forward, backward });
    }
    restatement.lift(proof, problem, &inner, solution).map(Some)
}
