//! Interval networks as the user asks for them, and for `auto` as a rival of the general engine.

use super::interval::Aim;
use super::lift::Lifted;
use super::{Problem, Router, Solution, psynf, refusal};
use crate::analysis::tame;
use crate::error::{Error, Result};
use crate::tuning::{CASES_COUNTED_OUTPUTS, CASES_WORK_PER_OPERATION, CASES_WORK_PER_OUTPUT};
use pfns_kernel::{Sort, Term};
use pfns_prover::Proof;
use pfns_prover::logic::dependents;
use pfns_terms::Builder;
use std::time::Instant;

/// `--method interval`.
pub(super) fn interval(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    match problem.outputs[..] {
        [y] if proof.terms[y].sort() == Sort::Int => psynf(proof, problem),
        _ => Err(refusal::not_one_integer(proof, &problem.outputs)),
    }
}

/// `--method psynf`.
pub(super) fn psynf(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    let start = Instant::now();
    for &y in &problem.outputs {
        proof.meter.spend(proof.terms.terms().len())?;
        tame::check(&proof.terms, problem.formula, y).map_err(|untame| refusal::untame(proof, &untame))?;
    }
    let solution = psynf::solve(proof, problem, Aim::Network)?
        .map_err(|failure| refusal::no_order(proof, problem, failure.level, failure.model))?;
    note(proof, problem, start);
    Ok(solution)
}

fn note(proof: &mut Proof, problem: &Problem, start: Instant) {
    let outputs = problem.outputs.len();
    proof.meter.solved(if outputs == 1 { "interval" } else { "psynf" }, outputs, outputs, start);
}

/// The work that the general engine has to itself before its rivals start.
pub(super) fn head_start(problem: &Problem, formula_size: usize) -> u64 {
    let outputs = problem.outputs.len().min(CASES_COUNTED_OUTPUTS);
    CASES_WORK_PER_OUTPUT * outputs as u64 + CASES_WORK_PER_OPERATION * formula_size as u64
}

/// Networks need an integer output. Where several outputs pass through if-then-else gates, as the variables of a
/// program do, PSyNF is too rare to be worth a try.
pub(super) fn may_suit(terms: &Builder, Problem { formula, outputs, .. }: &Problem) -> bool {
    let branches = || dependents(terms, formula.term(), outputs).iter().any(|&id| matches!(terms[id], Term::Ite(..)));
    outputs.iter().any(|&y| terms[y].sort() == Sort::Int) && (outputs.len() == 1 || !branches())
}

/// Networks for `auto`, over a formula with its gates lifted.
pub(super) fn step(proof: &mut Proof, problem: &Problem, _: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let lifted = Lifted::new(proof, problem)?;
    let solution = match psynf::solve(proof, &lifted.problem, Aim::Smallest) {
        Ok(Ok(solution)) => lifted.restore(proof, solution)?,
        Ok(Err(_)) | Err(Error::NotApplicable(_) | Error::Limit(_)) => return Ok(None),
        Err(error) => return Err(error),
    };
    note(proof, problem, start);
    Ok(Some(solution))
}
