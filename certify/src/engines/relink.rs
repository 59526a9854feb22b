//! Carries a solution over to a problem that some lemmas link to its own.

use super::query::Query;
use super::{Least, Level, Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Linear, Lit, TermId};
use pfns_prover::{Lemma, Proof, literals};

/// What a solution says, without its lemmas.
pub(super) struct Relinked {
    pub equations: Vec<Equation>,
    pub realizable: Lit,
    pub least: Vec<Linear>,
}

/// A solution of `problem`, each of whose lemmas follows from the `links` and the same lemma of an `inner` solution.
pub(super) fn relink(
    proof: &mut Proof,
    problem: &Problem,
    inner: &Solution,
    outer: Relinked,
    links: Query,
) -> Result<Solution> {
    let Relinked { equations, realizable, least } = outer;
    let premises: Vec<Lit> = literals(&equations).chain([problem.context, realizable]).collect();
    let mut rival = vec![problem.context, problem.formula];
    let links = links.hide(premises.iter().copied().chain([inner.realizable]));
    let sound = links.clone().with([&inner.sound]).prove(proof, &premises, problem.formula)?;
    let complete = links.clone().with([&inner.complete]).prove(proof, &rival, realizable)?;
    let mut optima = Vec::new();
    for ((cost, known), value) in problem.costs.iter().zip(&inner.optima).zip(least) {
        let level = Level::new(&mut proof.terms, cost, value);
        let attained = links.clone().with([&known.attained, &inner.sound]).prove(proof, &premises, level.as_good)?;
        let bound = links.clone().with([&known.bound]).prove(proof, &rival, level.no_better)?;
        rival.push(level.as_good);
        optima.push(Least { level, attained, bound });
    }
    Ok(Solution { equations, realizable, sound, complete, counterexample: inner.counterexample.clone(), optima })
}

/// The lemmas that `whole` is the conjunction of `parts`.
pub(super) fn conjunction(proof: &mut Proof, parts: &[Lit], whole: Lit) -> Result<Vec<Lemma>> {
    let opaque: Vec<TermId> = parts.iter().map(|part| part.term()).collect();
    let mut lemmas = vec![proof.deduce(&[], parts, whole, &opaque)?];
    for &part in parts {
        lemmas.push(proof.deduce(&[], &[whole], part, &opaque)?);
    }
    Ok(lemmas)
}
