//! Which step gets a problem.

use super::costs::{slack, unfold};
use super::integers::{self, digits, leading, selection, weights};
use super::monotone::{self, dominant, heaviest, ranked};
use super::{
    Problem, Router, Solution, Step, affine, cofactor, definitions, existence, general, networks, optimize, parts,
    race, sums,
};
use crate::Method;
use crate::error::{Error, Result};
use pfns_kernel::Statement;
use pfns_prover::Proof;

/// Steps that leave nothing of their own kind to do. The problems that they hand on skip them.
const REDUCTIONS: &[Step] = &[parts::of_many_costs, definitions::step, parts::step];

/// Steps for problems of a special structure, tried in this order. The problems that they hand on start afresh.
const STRUCTURAL: &[Step] = &[digits::step, weights::step, leading::step, selection::step];

/// Steps for outputs that meet in one sum.
const SUMS: &[Step] = &[sums::step, unfold::step, slack::step];

/// Steps that follow the costs greedily.
const GREEDY: &[Step] = &[ranked::step, dominant::step, heaviest::step];

/// Solves a whole spec. If an objective is unbounded, the error says where.
pub(crate) fn solve_statement(proof: &mut Proof, statement: &Statement, method: Method) -> Result<Solution> {
    let problem = Problem::of(&proof.terms, statement);
    match solve(proof, &problem, method) {
        // That was shown of a smaller problem only. The rest may have no outputs there, or better ones.
        Err(Error::Unbounded { .. }) => optimize::decide(proof, &problem, statement),
        result => result,
    }
}

pub(crate) fn solve(proof: &mut Proof, problem: &Problem, method: Method) -> Result<Solution> {
    match method {
        Method::Auto | Method::General => {
            Route { method, reductions: REDUCTIONS, is_outermost: true }.solve(proof, problem)
        }
        _ if !problem.costs.is_empty() => {
            let reason =
                "the method does not apply: it finds some outputs, not the best, and the spec has an objective";
            Err(Error::NotApplicable(format!("{reason}\n  help: use --method auto or --method general")))
        }
        Method::Interval => networks::interval(proof, problem),
        Method::Psynf => networks::psynf(proof, problem),
        Method::Affine => affine::solve(proof, problem),
    }
}

/// The router of `auto` and `general`.
#[derive(Clone, Copy)]
struct Route {
    method: Method,
    /// Those that are still to try.
    reductions: &'static [Step],
    /// Whether only reductions have led here, so that what they leave is an independent part of the spec.
    is_outermost: bool,
}

impl Router for Route {
    fn solve(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        for (at, step) in self.reductions.iter().enumerate() {
            if let Some(solution) = step(proof, problem, &Route { reductions: &self.reductions[at + 1..], ..*self })? {
                return Ok(solution);
            }
        }
        if self.is_outermost {
            let ticket = proof.meter.agenda().begin(&problem.outputs);
            let inner = Route { is_outermost: false, ..*self };
            let solution = Route { reductions: &[], ..inner }.solve(proof, problem)?;
            let afresh = Route { reductions: REDUCTIONS, ..inner };
            let mut solution = existence::settle(proof, problem, solution, &afresh)?;
            if self.method == Method::Auto {
                solution = cofactor::improve(proof, problem, solution, &afresh)?;
            }
            proof.meter.agenda().finish(ticket);
            return Ok(solution);
        }
        if self.method != Method::Auto {
            return if problem.costs.is_empty() {
                general::solve(proof, problem)
            } else {
                optimize::solve(proof, problem)
            };
        }
        let afresh = Route { reductions: REDUCTIONS, ..*self };
        // Without costs, the general engine often does better than these two, so they only race.
        let [first, last]: [&[Step]; 2] =
            if problem.costs.is_empty() { [&[], &[]] } else { [&[integers::invert], &[monotone::step]] };
        for step in [STRUCTURAL, first, GREEDY, SUMS, last].concat() {
            if let Some(solution) = step(proof, problem, &afresh)? {
                return Ok(solution);
            }
        }
        race::run(proof, problem, &afresh)
    }

    fn solve_for_any_order(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        let known = proof.steps.len();
        let solution = self.solve(proof, problem)?;
        let is_ordered = proof.steps[known..].iter().any(|step| matches!(step, pfns_kernel::Step::Witness(..)));
        match is_ordered && problem.outputs.len() > 1 {
            true => Route { method: Method::General, ..*self }.solve(proof, problem),
            false => Ok(solution),
        }
    }
}
