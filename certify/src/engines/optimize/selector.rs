//! A small condition that tells two sets of inputs apart.
//!
//! Where two cases tie, or neither meets the formula, the circuit may take either. So one comparison often does the
//! work of both guards and the whole order on the costs.

use crate::engines::select::operations;
use crate::error::Result;
use crate::tuning::{SELECTOR_CANDIDATES, SELECTOR_WORK};
use pfns_kernel::{Lit, Sort, TermId};
use pfns_prover::Prover;
use pfns_prover::logic::{Model, below, postorder};
use pfns_prover::{Lemma, Proof};
use rustc_hash::FxHashSet;

/// A literal that holds wherever `inside` does, and nowhere that `outside` does, within the context. The two must
/// exclude each other. The literal comes with both lemmas, unless it is `inside` itself.
///
/// `known` are the terms that the circuit has anyway.
pub(super) fn between(
    proof: &mut Proof,
    context: Lit,
    [inside, outside]: [Lit; 2],
    known: &[TermId],
) -> Result<(Lit, Vec<Lemma>)> {
    let mut conditions = below(&proof.terms, [inside.term(), outside.term()]);
    conditions.retain(|&id| proof.terms[id].sort() == Sort::Bool);
    conditions.truncate(16 * SELECTOR_CANDIDATES);
    let free: FxHashSet<TermId> = below(&proof.terms, known.iter().copied()).into_iter().collect();
    let cost = |proof: &Proof, id: TermId| {
        let added = postorder(&proof.terms, [id], |id| free.contains(&id), |_| false);
        added.into_iter().map(|id| operations(&proof.terms[id])).sum::<usize>()
    };
    conditions.sort_by_cached_key(|&id| cost(proof, id));
    let candidates: Vec<Lit> =
        conditions.iter().take(SELECTOR_CANDIDATES).flat_map(|id| [id.lit(), !id.lit()]).collect();

    let (mut prover, mut best) = (Prover::assuming(proof, &[context]), (inside, Vec::new()));
    for (sets, negate) in [([inside, outside], false), ([outside, inside], true)] {
        if let Some(Some((lit, lemmas))) =
            proof.within(SELECTOR_WORK, |p| conjunction(p, &mut prover, sets, &candidates))?
            && cost(proof, lit.term()) < cost(proof, best.0.term())
        {
            best = (lit.xor(negate), lemmas);
        }
    }
    Ok(best)
}

/// A conjunction of candidates that `inside` implies and `outside` contradicts, with those lemmas.
fn conjunction(
    proof: &mut Proof,
    prover: &mut Prover,
    [inside, outside]: [Lit; 2],
    candidates: &[Lit],
) -> Result<Option<(Lit, Vec<Lemma>)>> {
    if let Some(empty) = prover.prove(proof, &[], !inside)? {
        return Ok(Some((proof.terms.constant(false), vec![empty])));
    }
    let (mut members, mut chosen): (Vec<Model>, _) = (vec![prover.model(proof)], Vec::new());
    while prover.refute(proof, &[&[outside], &chosen[..]].concat())?.is_none() {
        let mut stranger = prover.model(proof);
        loop {
            let terms = &proof.terms;
            let tells = |&&lit: &&Lit| !stranger.holds(terms, lit) && members.iter_mut().all(|m| m.holds(terms, lit));
            let Some(&candidate) = candidates.iter().find(tells) else { return Ok(None) };
            if prover.refute(proof, &[inside, !candidate])?.is_some() {
                chosen.push(candidate);
                break;
            }
            members.push(prover.model(proof));
        }
    }
    for at in (0..chosen.len().saturating_sub(1)).rev() {
        if prover.refute(proof, &[&[outside], &chosen[..at], &chosen[at + 1..]].concat())?.is_some() {
            chosen.remove(at);
        }
    }
    let all = proof.terms.and(chosen);
    let (holds, fails) = (prover.prove(proof, &[inside], all)?, prover.prove(proof, &[outside], !all)?);
    Ok(holds.zip(fails).map(|lemmas| (all, <[Lemma; 2]>::from(lemmas).into())))
}
