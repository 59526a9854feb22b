//! Which step gets a problem.

use super::integers::{bisection, breakpoints, determined, digits, leading, level, segments, sorting, weights};
use super::{
    Problem, Router, Solution, Step, affine, cofactor, definitions, general, monotone, networks, optimize, parts,
    penalties, sums,
};
use crate::Method;
use crate::error::{Error, Result};
use crate::tuning::{GRACE, HEAD_START, UNRIVALLED};
use pfns_kernel::{Statement, TermId};
use pfns_prover::logic::below;
use pfns_prover::{Proof, Rating, Rival};

/// Steps that leave nothing of their own kind to do. The problems that they hand on skip them.
const REDUCTIONS: &[Step] = &[definitions::step, parts::step];

/// Steps for problems of a special structure, tried in this order. The problems that they hand on start afresh.
const STRUCTURAL: &[Step] = &[digits::step, weights::step, leading::step];

/// More of those. A problem without costs is often easier than they make it, so there they are only a rival.
const INVERTING: &[Step] =
    &[determined::step, bisection::step, level::step, segments::step, breakpoints::step, sorting::step];

/// Steps that keep a circuit linear where the optimizer would list cases. A problem without costs is often easier than
/// they make it, so there they are only rivals.
const GREEDY: &[Step] = &[monotone::ranked::step, sums::step, monotone::step];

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
            let solution = Route { reductions: &[], is_outermost: false, ..*self }.solve(proof, problem)?;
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
        match afresh.first_of(STRUCTURAL, proof, problem)? {
            Some(solution) => Ok(solution),
            None => afresh.race(proof, problem),
        }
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

impl Route {
    /// The solution of the first step that applies.
    fn first_of(&self, steps: &[Step], proof: &mut Proof, problem: &Problem) -> Result<Option<Solution>> {
        steps.iter().find_map(|step| step(proof, problem, self).transpose()).transpose()
    }

    /// Gives the engine for any problem a head start on the steps whose size cannot be told in advance.
    fn race(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        let mut rivals = Vec::new();
        if problem.costs.is_empty() {
            rivals.push(Rival::new(|proof| networks::auto(proof, problem).map(Some)));
            rivals.push(Rival::new(|proof| self.first_of(INVERTING, proof, problem)).delay(HEAD_START));
            if problem.outputs.len() > 1 {
                rivals.push(Rival::new(|proof| self.first_of(GREEDY, proof, problem)).delay(HEAD_START));
            }
        } else if let Some(solution) = self.first_of(&[INVERTING, GREEDY].concat(), proof, problem)? {
            return Ok(solution);
        } else {
            rivals.push(Rival::new(|proof| optimize::solve(proof, problem).map(Some)));
        }
        if penalties::applies(&proof.terms, problem) {
            rivals.push(Rival::new(|proof| penalties::step(proof, problem, self)).delay(HEAD_START));
        }
        if cofactor::applies(&proof.terms, problem) {
            rivals.push(Rival::new(|proof| cofactor::step(proof, problem, self)).delay(HEAD_START));
        }
        let small = UNRIVALLED * gates(proof, problem.roots());
        let rate = |proof: &Proof, solution: &Solution, work: u64| {
            let size = gates(proof, solution.roots());
            Rating { size, grace: if size <= small { 0 } else { GRACE * work } }
        };
        proof.race_for_best(rivals, rate)?.ok_or_else(|| Error::Limit("each engine's proof outgrew its memory".into()))
    }
}

/// The gates at and below `roots`.
fn gates(proof: &Proof, roots: impl IntoIterator<Item = TermId>) -> usize {
    below(&proof.terms, roots).into_iter().filter(|&id| proof.terms[id].operands().next().is_some()).count()
}
