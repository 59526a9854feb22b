//! Small conditions that tell cases apart.
//!
//! A guard says where a case works. The circuit needs less: earlier cases are already ruled out, and where no case
//! works any will do. So cases that others cover are dropped, and each of the rest keeps only some of its conjuncts.

use crate::engines::select::size;
use crate::error::Result;
use crate::tuning::{SELECTORS_BASE_WORK, SELECTORS_MOST_WORK};
use pfns_kernel::Lit;
use pfns_prover::Proof;
use pfns_prover::Prover;
use pfns_prover::logic::conjuncts;

/// The numbers of the cases to try in order, each with its selector. `prover` assumes that some guard holds.
pub(crate) fn choose(proof: &mut Proof, prover: &mut Prover, guards: &[Lit], effort: u64) -> Result<Vec<(usize, Lit)>> {
    let mut kept: Vec<(usize, Lit)> = guards.iter().copied().enumerate().collect();
    let work = (SELECTORS_BASE_WORK + effort).min(SELECTORS_MOST_WORK);
    proof.within(work, |proof| -> Result<()> {
        for index in 0..guards.len() - 1 {
            let others: Vec<Lit> = kept.iter().filter(|case| case.0 != index).map(|case| !case.1).collect();
            if prover.refute(proof, &others)?.is_some() {
                kept.retain(|case| case.0 != index);
            }
        }
        Ok(())
    })?;
    proof.within(work, |proof| -> Result<()> {
        let mut passed = Vec::new();
        for at in 0..kept.len() - 1 {
            kept[at].1 = shrink(proof, prover, &passed, kept[at].1)?;
            passed.push(!kept[at].1);
        }
        Ok(())
    })?;
    Ok(kept)
}

/// Some of the guard's conjuncts that imply all of it, given `passed`.
fn shrink(proof: &mut Proof, prover: &mut Prover, passed: &[Lit], guard: Lit) -> Result<Lit> {
    let mut candidates = conjuncts(&proof.terms, guard);
    candidates.sort_by_cached_key(|lit| size(proof, [lit.term()]));
    let mut chosen = Vec::new();
    loop {
        if let Some(core) = prover.refute(proof, &[passed, &chosen, &[!guard]].concat())? {
            chosen.retain(|lit| core.assumptions.contains(lit));
            return Ok(proof.terms.and(chosen));
        }
        let mut model = prover.model(proof);
        chosen.extend(candidates.iter().find(|&&lit| !model.holds(&proof.terms, lit)));
    }
}
