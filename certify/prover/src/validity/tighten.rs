//! Bounds that are far tighter than intervals give, such as the width that is left at each turn of a bisection.
//!
//! Samples show where there is room. The least bound that a nearby query proves is then found by halving.

use super::facts::Facts;
use super::nearby::Nearby;
use super::samples::Samples;
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use crate::tuning::{TIGHTEN_DEPTH, TIGHTEN_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::LinearExt;

/// Bounds an integer gate, or the sum of an inequality, from both sides.
pub(super) fn tighten(proof: &mut Proof, facts: &mut Facts, samples: &mut Samples, id: TermId) -> Result<()> {
    let sum = match &proof.terms[id] {
        Term::Le(sum) if sum.terms.len() > 1 => Linear { constant: Int::ZERO, ..sum.clone() },
        Term::Ite(..) | Term::Max(..) | Term::Min(..) => Linear::term(id),
        _ => return Ok(()),
    };
    if sum.terms.iter().all(|entry| matches!(proof.terms[entry.0], Term::Variable(_))) {
        return Ok(());
    }
    let term = proof.terms.int(sum.clone());
    samples.track(&proof.terms, term);
    let ends = [samples.column(term).iter().min(), samples.column(term).iter().max()];
    let [Some(least), Some(most)] = ends.map(|end| i64::try_from(*end?).ok().map(i128::from)) else { return Ok(()) };
    for (signed, seen) in [(sum.negated(), -least), (sum, most)] {
        let Some(known) = facts.most(&mut proof.terms, &signed).and_then(|most| most.small()) else { continue };
        if i128::from(known) - seen > (most - least) / 2
            && let Some(Some((fact, lemma))) =
                proof.within(TIGHTEN_WORK, |proof| least_bound(proof, facts, &signed, seen, known.into()))?
        {
            facts.learn(&proof.terms, fact, lemma);
        }
    }
    Ok(())
}

/// The least bound on a sum from `seen` up, unless it is no nearer to that than to the one that is `known`.
fn least_bound(
    proof: &mut Proof,
    facts: &Facts,
    sum: &Linear,
    seen: i128,
    known: i128,
) -> Result<Option<(Lit, Lemma)>> {
    let roots: Vec<TermId> = sum.terms.iter().map(|entry| entry.0).collect();
    let mut prover = Nearby { facts, lemmas: &[], depth: Some(TIGHTEN_DEPTH) }.prover(proof, &roots);
    let (mut low, mut high, mut best) = (seen, known, None);
    while low < high {
        // What the samples reach is most often the bound, so that is the second try.
        let limit = if best.is_some() && low == seen { seen } else { (low + high).div_euclid(2) };
        let fact = proof.terms.atom(sum.minus(&Linear::constant(Int::new(limit as i64))));
        match prover.refute(proof, &[!fact])? {
            Some(core) => (high, best) = (limit, Some((fact, core))),
            None if best.is_none() => break,
            None => low = limit + 1,
        }
    }
    Ok(best.map(|(fact, core)| (fact, prover.lemma(proof, &core))))
}
