//! Whether a solution with costs is total.
//!
//! Its realizable condition is the by-product of a search for the best outputs, and may be hard to see through. Any
//! outputs will do to show that it holds, so the same problem without its costs often settles that far sooner.

use super::inline::inline;
use super::lemmas::discharge_all;
use super::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::DIRECT_TOTALITY;
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, Rival, decide, literals};

/// The solution as a total one, or with a counterexample. Its equations must keep their order from here on.
pub(super) fn settle(
    proof: &mut Proof,
    problem: &Problem,
    solution: Solution,
    router: &dyn Router,
) -> Result<Solution> {
    let is_known = solution.counterexample.is_some() || proof.terms.as_constant(solution.realizable).is_some();
    if is_known || problem.costs.is_empty() {
        return Ok(solution);
    }
    let rivals = vec![
        Rival::new(|proof| Ok(Some(decide(proof, problem.context, solution.realizable)?))),
        Rival::new(|proof| without_costs(proof, problem, &solution, router).map(Some)).delay(DIRECT_TOTALITY),
    ];
    match proof.race(rivals)? {
        Some(Ok(always)) => solution.into_total(proof, problem, &always),
        Some(Err(model)) => Ok(Solution { counterexample: Some(model), ..solution }),
        None => Ok(solution),
    }
}

/// The lemma that the context implies the solution's realizable, or else a counterexample.
fn without_costs(
    proof: &mut Proof,
    problem: &Problem,
    best: &Solution,
    router: &dyn Router,
) -> Result<Result<Lemma, Model>> {
    let plain = Problem { costs: Vec::new(), ..problem.clone() };
    let mut any = router.solve_for_any_order(proof, &plain)?;
    let always = match any.counterexample.take() {
        Some(model) => return Ok(Err(model)),
        None => match decide(proof, problem.context, any.realizable)? {
            Ok(always) => always,
            Err(model) => return Ok(Err(model)),
        },
    };
    let any = inline(proof, &plain, any)?;
    let premises: Vec<_> = literals(&any.equations).chain([problem.context]).collect();
    let lemma = proof.through(&[], &[&always, &any.sound, &best.complete], &premises, best.realizable)?;
    Ok(Ok(discharge_all(proof, lemma, &any.equations, &best.equations)))
}
