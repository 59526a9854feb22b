//! Finds out whether a solution is realizable in all of the context, so that its guard can leave the circuit.

use crate::engines::query::Query;
use crate::engines::{Problem, Solution};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::TOTALITY_WORK;
use pfns_kernel::{Linear, Lit, Term, TermId};
use pfns_prover::{Lemma, Proof, decide};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The solution as a total one or with a counterexample, unless that takes much work.
pub(super) fn settle(proof: &mut Proof, problem: &Problem, solution: Solution) -> Result<Solution> {
    if proof.terms.as_constant(solution.realizable) == Some(true) {
        return Ok(solution);
    }
    match proof.within(TOTALITY_WORK, |proof| decide(proof, problem.context, solution.realizable))? {
        Some(Ok(always)) => solution.into_total(proof, problem, &always),
        Some(Err(model)) => Ok(Solution { counterexample: Some(model), ..solution }),
        None => Ok(solution),
    }
}

/// The linear equations between those of `gates` that switch on one condition, by proportional amounts.
///
/// With them two counts of the same things compare by one cut. Without, the prover tries every subset.
pub(super) fn twins(proof: &mut Proof, gates: &[TermId]) -> Result<Vec<Lemma>> {
    // For each condition and direction of the step: a gate less its `else` value, and its multiple of that direction.
    let mut first: FxHashMap<(Lit, Linear), (TermId, Linear, pfns_kernel::Int)> = FxHashMap::default();
    let mut lemmas = Vec::new();
    for &gate in gates {
        let Term::Ite(condition, a, b) = proof.terms[gate] else { continue };
        let step = proof.terms.form(a).minus(&proof.terms.form(b));
        let size = step.content().gcd(&step.constant);
        let is_negative = step.terms.last().map_or(&step.constant, |last| &last.1).is_negative();
        let (size, step) = if is_negative { (-&size, step.negated()) } else { (size, step) };
        let direction = divided(&step, &size.abs());
        let gain = Linear::term(gate).minus(&proof.terms.form(b));
        let (twin, other, factor) = first.entry((condition, direction)).or_insert((gate, gain.clone(), size.clone()));
        if *twin != gate {
            let equal = proof.terms.eq(&gain.times(factor), &other.times(&size));
            lemmas.push(Query::new([]).open_gates([gate, *twin]).hide([condition]).prove(proof, &[], equal)?);
        }
    }
    Ok(lemmas)
}
