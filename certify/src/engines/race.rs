//! The engines whose work cannot be told in advance take turns on a problem, and the smallest circuit wins.
//!
//! The engine for any problem starts first, and most often ends before a rival has begun.

use super::costs::{projection, threshold};
use super::monotone;
use super::select::size;
use super::{Problem, Router, Solution, Step, cofactor, general, integers, networks, optimize, penalties};
use crate::error::{Error, Result};
use crate::tuning::{
    BISECTION_GRACE, BLOWN_UP, CASES_WEIGHT, GRACE, GRACE_PER_OPERATION, HEAD_START, LONG_GRACE, NETWORK_GRACE,
    RESTATED_WEIGHT, SMALL_CIRCUIT, UNRIVALLED,
};
use pfns_prover::{Proof, Rating, Rival};

/// A rival's solution.
struct Finish {
    solution: Solution,
    /// Whether it lists cases, so that a rival may well do much better.
    is_by_cases: bool,
}

type Entry<'a> = Rival<'a, Finish, Error>;

pub(super) fn run(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Solution> {
    let entry = |step: Step| -> Entry {
        let attempt = move |proof: &mut Proof| {
            Ok(step(proof, problem, router)?.map(|solution| Finish { solution, is_by_cases: false }))
        };
        Rival::new(attempt).delay(HEAD_START)
    };
    let by_cases = |proof: &mut Proof| {
        let solution =
            if problem.costs.is_empty() { general::solve(proof, problem) } else { optimize::solve(proof, problem) };
        Ok(Some(Finish { solution: solution?, is_by_cases: true }))
    };
    let (terms, problem_size) = (&proof.terms, size(proof, problem.roots()));
    let (mut rivals, mut patience) = (vec![Rival::new(by_cases).weight(CASES_WEIGHT)], 0);
    let (decides, is_bisected) = (cofactor::applies(terms, problem), threshold::applies(terms, problem));
    if problem.costs.is_empty() {
        // Without costs, few cases are the rule and a rival is the exception.
        let head_start = networks::head_start(problem, problem_size);
        let late = |step: Step| entry(step).delay(head_start / CASES_WEIGHT);
        rivals.push(entry(integers::invert).weight(CASES_WEIGHT));
        if networks::may_suit(terms, problem) {
            patience = head_start;
            rivals.push(late(networks::step).weight(2 * CASES_WEIGHT));
        }
        rivals.extend((problem.outputs.len() > 1).then(|| late(monotone::step)));
        rivals.extend(decides.then(|| late(cofactor::step)));
    } else {
        rivals.extend(penalties::applies(terms, problem).then(|| entry(penalties::step).weight(RESTATED_WEIGHT)));
        rivals.extend(is_bisected.then(|| entry(threshold::step).weight(RESTATED_WEIGHT)));
        rivals.extend(projection::applies(terms, problem).then(|| entry(projection::step).weight(RESTATED_WEIGHT)));
        // What makes a cost worth bisecting also keeps the cofactors apart.
        rivals.extend(decides.then(|| entry(cofactor::step).weight(if is_bisected { 1 } else { 2 * CASES_WEIGHT })));
    }

    let small = problem_size * if problem.costs.is_empty() { SMALL_CIRCUIT } else { UNRIVALLED };
    let rate = |proof: &Proof, finish: &Finish, work: u64| {
        let size = size(proof, finish.solution.roots());
        let is_blown_up = size > BLOWN_UP * problem_size;
        let grace = if size <= small {
            0
        } else if finish.is_by_cases {
            grace_after_cases(work, patience, is_blown_up || !problem.costs.is_empty())
        } else if is_bisected && is_blown_up {
            BISECTION_GRACE
        } else {
            grace_after_rival(work, patience, size)
        };
        Rating { size, grace }
    };
    let winner = proof.race_for_best(rivals, rate)?;
    winner.map(|finish| finish.solution).ok_or_else(|| Error::Limit("each engine's proof outgrew its memory".into()))
}

/// The work that the rivals may still do once a list of cases is done. `may_shrink` if one may well do much better.
fn grace_after_cases(work: u64, patience: u64, may_shrink: bool) -> u64 {
    let to_shrink = if may_shrink { (GRACE * work).min(LONG_GRACE + work / CASES_WEIGHT) } else { 0 };
    to_shrink.max(2 * patience)
}

/// The work that the others may still do once a rival has found a circuit of this `size`.
fn grace_after_rival(work: u64, patience: u64, size: usize) -> u64 {
    let for_networks = (NETWORK_GRACE * patience).min(GRACE_PER_OPERATION * size as u64);
    HEAD_START.max(for_networks).max(work / CASES_WEIGHT / 2)
}
