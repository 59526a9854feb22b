//! Interval networks as the user asks for them, and for `auto` as a rival of the general engine.
//!
//! `auto` starts the general engine on a share of counted work. If that is not enough, or the circuit is large, it tries
//! networks. While neither ends, the share grows.

use super::general::{self, Guesses, Witness};
use super::interval::Aim;
use super::lift::Lifted;
use super::select::size;
use super::{Problem, Solution, psynf, refusal};
use crate::analysis::tame;
use crate::error::{Error, Result};
use crate::tuning::{
    CASES_COUNTED_OUTPUTS, CASES_WORK_PER_OPERATION, CASES_WORK_PER_OUTPUT, FEW_CASES, NETWORKS_GROWTH, SMALL_CIRCUIT,
};
use pfns_kernel::{Sort, Term};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, dependents};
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

/// What a try of the networks gave.
enum Trial {
    Solved(Box<Solution>),
    Inapplicable,
    OutOfWork,
}

/// `auto`, for one independent part.
pub(crate) fn auto(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    if !may_suit_networks(&proof.terms, problem) {
        return general::solve(proof, problem);
    }
    let (start, parts) = (Instant::now(), proof.meter.parts.len());
    let formula_size = size(proof, [problem.formula.term()]);
    let is_small = |proof: &Proof, solution: &Solution| circuit_size(proof, solution) <= SMALL_CIRCUIT * formula_size;
    let outputs = problem.outputs.len().min(CASES_COUNTED_OUTPUTS);
    let mut share = CASES_WORK_PER_OUTPUT * outputs as u64 + CASES_WORK_PER_OPERATION * formula_size as u64;
    let (networks, mut by_cases) = loop {
        let by_cases = match proof.within(share, |proof| general::solve(proof, problem))? {
            Some(solution) if is_small(proof, &solution) => return Ok(solution),
            other => other,
        };
        share = share.saturating_mul(NETWORKS_GROWTH);
        match (try_networks(proof, problem, share)?, by_cases) {
            (Trial::Solved(networks), by_cases) => break (*networks, by_cases),
            (_, Some(solution)) => return Ok(solution),
            (Trial::Inapplicable, None) => return general::solve(proof, problem),
            (Trial::OutOfWork, None) => {}
        }
    };
    if by_cases.is_none() && !is_small(proof, &networks) && has_few_cases(proof, problem, share)? {
        by_cases = Some(general::solve(proof, problem)?);
    }
    Ok(by_cases.filter(|rival| circuit_size(proof, rival) <= circuit_size(proof, &networks)).unwrap_or_else(|| {
        proof.meter.parts.truncate(parts);
        note(proof, problem, start);
        networks
    }))
}

/// Networks need an integer output. Where several outputs pass through if-then-else gates, as the variables of a
/// program do, PSyNF is too rare to be worth a try.
fn may_suit_networks(terms: &Builder, Problem { formula, outputs, .. }: &Problem) -> bool {
    let branches = || dependents(terms, formula.term(), outputs).iter().any(|&id| matches!(terms[id], Term::Ite(..)));
    outputs.iter().any(|&y| terms[y].sort() == Sort::Int) && (outputs.len() == 1 || !branches())
}

fn try_networks(proof: &mut Proof, problem: &Problem, work: u64) -> Result<Trial> {
    let attempt = |proof: &mut Proof| {
        let lifted = Lifted::new(proof, problem)?;
        let solution = psynf::solve(proof, &lifted.problem, Aim::Smallest)?.ok();
        solution.map(|solution| lifted.restore(proof, solution)).transpose()
    };
    match proof.within(work, attempt) {
        Ok(Some(Some(solution))) => Ok(Trial::Solved(Box::new(solution))),
        Ok(None) => Ok(Trial::OutOfWork),
        Ok(Some(None)) | Err(Error::NotApplicable(_) | Error::Limit(_)) => Ok(Trial::Inapplicable),
        Err(error) => Err(error),
    }
}

/// Whether the general engine covers the problem with [`FEW_CASES`] within `work`.
fn has_few_cases(proof: &mut Proof, problem: &Problem, work: u64) -> Result<bool> {
    let (guesses, mut cases) = (Guesses::new(&mut proof.terms, problem), 0);
    let case = |proof: &mut Proof, model: &mut Model| {
        cases += 1;
        if cases > FEW_CASES { Err(Error::Spent) } else { Ok(Witness::new(proof, problem, &guesses, model)?.guard) }
    };
    Ok(proof.within(work, |proof| general::cover(proof, problem, case))?.is_some())
}

fn circuit_size(proof: &Proof, solution: &Solution) -> usize {
    size(proof, solution.roots())
}
