//! Decides a claim, by evaluation first: on a large circuit that finds a counterexample far sooner than search.

use crate::error::Result;
use crate::logic::{Model, below};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use crate::tuning::SAMPLES;
use pfns_kernel::{Int, Lit, Sort, Term, TermId};
use pfns_terms::{Builder, IntExt};

/// The lemma `context` ⇒ `claim`, or else a counterexample.
pub fn decide(proof: &mut Proof, context: Lit, claim: Lit) -> Result<Result<Lemma, Model>> {
    if let Some(model) = sample_against(&proof.terms, context, claim) {
        return Ok(Err(model));
    }
    let mut prover = Prover::assuming(proof, &[context]);
    Ok(prover.prove(proof, &[], claim)?.ok_or_else(|| prover.model(proof)))
}

/// One of a few small points, the same on every run, at which `context` holds and `claim` does not.
fn sample_against(terms: &Builder, context: Lit, claim: Lit) -> Option<Model> {
    let mut variables = below(terms, [context.term(), claim.term()]);
    variables.retain(|&id| matches!(terms[id], Term::Variable(_)));
    (0..SAMPLES).find_map(|seed| {
        let mut model = Model::new(variables.iter().map(|&id| (id, scattered(terms[id].sort(), id, seed))));
        (model.holds(terms, context) && !model.holds(terms, claim)).then_some(model)
    })
}

/// A value at most `seed`² from 0.
fn scattered(sort: Sort, variable: TermId, seed: u64) -> Int {
    let hash = Int::new(((u64::from(variable.0) + seed).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as i64);
    let reach = (seed * seed) as i64;
    match sort {
        Sort::Bool => hash.mod_floor(&Int::new(2)),
        Sort::Int => &hash.mod_floor(&Int::new(2 * reach + 1)) - &Int::new(reach),
    }
}
