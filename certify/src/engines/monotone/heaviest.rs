//! A guess that the prover checks: take the switches greedily, the heaviest first.
//!
//! That is optimal for a priority arbiter, or for weights like those of coins. Where it is, its circuit is far smaller
//! than a table of partial sums. Where it is not, the prover soon has better outputs.

use super::ranked;
use crate::analysis::mentions::Mentions;
use crate::engines::inline::inline;
use crate::engines::lemmas::substitute;
use crate::engines::{Least, Level, Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::GUESS_WORK;
use pfns_kernel::{Int, Linear, Lit, Term};
use pfns_prover::{Proof, Prover, Substitution, literals};
use pfns_terms::{Builder, IntExt, LinearExt};

/// The summands of the first cost, the heaviest first, if each output is a switch with a constant weight in it.
pub(super) fn by_weight(terms: &Builder, problem: &Problem) -> Option<Vec<Switch>> {
    let mut switches = Vec::new();
    for (id, factor) in Mentions::new(&problem.outputs).open_part(terms, problem.costs.first()?).terms {
        let Term::Ite(_, a, b) = terms[id] else { return None };
        let step = (terms.form(a).as_constant()? - terms.form(b).as_constant()?).abs();
        switches.push(Switch { weight: &step * &factor.abs(), cost: Linear::term(id).times(&factor) });
    }
    switches.sort_by(|a, b| b.weight.cmp(&a.weight));
    (switches.len() == problem.outputs.len() && switches.len() > 1).then_some(switches)
}

pub(super) struct Switch {
    pub cost: Linear,
    /// The difference between its two costs.
    pub weight: Int,
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let Some(switches) = by_weight(&proof.terms, problem) else { return Ok(None) };
    let parts = proof.meter.parts.len();
    let solution = proof.within(GUESS_WORK, |proof| check(proof, problem, switches, router))?.flatten();
    if solution.is_none() {
        proof.meter.parts.truncate(parts);
    }
    Ok(solution)
}

fn check(proof: &mut Proof, problem: &Problem, switches: Vec<Switch>, router: &dyn Router) -> Result<Option<Solution>> {
    let listed = Problem { costs: switches.into_iter().map(|switch| switch.cost).collect(), ..problem.clone() };
    let Some(solution) = ranked::step(proof, &listed, router)? else { return Ok(None) };
    let mut solution = inline(proof, problem, Solution { optima: Vec::new(), ..solution })?;

    let mut substitution =
        Substitution::new(solution.equations.iter().map(|equation| (equation.variable, equation.value)));
    let values = substitute(&mut proof.terms, &mut substitution, &problem.costs);
    let known: Vec<Lit> = literals(&solution.equations).collect();
    let (mut prover, mut tied) = (Prover::assuming(proof, &[problem.context, problem.formula]), Vec::new());
    for (cost, value) in problem.costs.iter().zip(values) {
        let level = Level::new(&mut proof.terms, cost, value);
        let Some(bound) = prover.prove(proof, &tied, level.no_better)? else { return Ok(None) };
        let attained = substitution.transfer(proof, &known, level.as_good)?;
        tied.push(level.as_good);
        solution.optima.push(Least { level, attained, bound });
    }
    Ok(Some(solution))
}
