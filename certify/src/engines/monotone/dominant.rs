//! One cost whose weights each exceed all the lighter ones together ranks its switches, as a list of costs would.

use super::heaviest::{Switch, by_weight};
use super::ranked;
use crate::engines::lemmas::Shallow;
use crate::engines::query::surface;
use crate::engines::{Least, Level, Problem, Router, Solution};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Term};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, LinearExt};

/// The summands of the cost, the heaviest first, if each is a switch that outweighs the rest.
fn summands(terms: &Builder, problem: &Problem) -> Option<Vec<Linear>> {
    let switches = by_weight(terms, problem).filter(|_| problem.costs.len() == 1)?;
    let outweighs = |lighter: Int, switch: &Switch| (switch.weight > lighter).then(|| &lighter + &switch.weight);
    switches.iter().rev().try_fold(Int::ZERO, outweighs)?;
    Some(switches.into_iter().map(|switch| switch.cost).collect())
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let Some(costs) = summands(&proof.terms, problem) else { return Ok(None) };
    let listed = Problem { costs, ..problem.clone() };
    let Some(mut solution) = ranked::step(proof, &listed, router)? else { return Ok(None) };
    let optima = std::mem::take(&mut solution.optima);

    let sums = listed.costs.iter().chain(optima.iter().map(|least| &least.level.value));
    let switches = sums.flat_map(|sum| &sum.terms).filter_map(|entry| match proof.terms[entry.0] {
        Term::Ite(condition, ..) => Some(condition),
        _ => None,
    });
    let (premises, rival) = (solution.premises(problem.context), [problem.context, problem.formula]);
    let opaque = surface(&proof.terms, switches.chain(rival).chain([solution.realizable]), []);
    let lemmas: Vec<&Lemma> = optima.iter().map(|least| &least.bound).collect();
    let mut bounds = Shallow::new(proof, opaque.clone(), &lemmas, &rival);
    // From the lightest up: outputs that tie on the heavier summands do no better on the others.
    let mut gain = Linear::constant(Int::ZERO);
    for (at, (cost, least)) in listed.costs.iter().zip(&optima).enumerate().rev() {
        gain = gain.plus(&least.level.value).minus(cost);
        let mut options: Vec<Lit> = optima[..at].iter().map(|heavier| !heavier.level.as_good).collect();
        options.push(proof.terms.nonpositive(gain.clone()));
        let claim = proof.terms.or(options);
        bounds.learn(proof, claim)?;
    }
    let level = Level::new(&mut proof.terms, &problem.costs[0], problem.costs[0].plus(&gain));
    let lemmas: Vec<&Lemma> = optima.iter().map(|least| &least.attained).collect();
    let attained = Shallow::new(proof, opaque, &lemmas, &premises).prove(proof, &[], level.as_good)?;
    let bound = bounds.prove(proof, &[], level.no_better)?;
    solution.optima.push(Least { level, attained, bound });
    Ok(Some(solution))
}
