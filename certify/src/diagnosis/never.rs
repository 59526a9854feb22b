//! Whether no input within the assumptions has outputs.

use super::{Region, bounded};
use crate::error::Result;
use crate::tuning::{NEVER_SAMPLES, NEVER_SHARES, NEVER_WORK_PER_TERM};
use pfns_kernel::{Certificate, Int, Lit, Sort, Term};
use pfns_prover::{Proof, Prover};
use pfns_terms::{IntExt, declared_ranges};

/// `None` if work or time runs out.
///
/// Under the assumptions, the requirements can be met exactly if `realizable` can. Either may be far easier to decide.
pub(super) fn decide(proof: &mut Proof, region: &Region) -> Result<Option<bool>> {
    if has_realizable_sample(region) {
        return Ok(Some(false));
    }
    let statement = &region.certificate.statement;
    let mut is_refuted = |share: u64, formula: &dyn Fn(&mut Proof) -> Lit| {
        bounded(proof, share, |proof| {
            let hypotheses = [statement.assumptions, formula(proof)];
            Ok(Prover::assuming(proof, &hypotheses).refute(proof, &[])?.is_some())
        })
    };
    for share in NEVER_SHARES {
        if region.gates.len() as u64 * NEVER_WORK_PER_TERM <= share
            && let Some(never) = is_refuted(share, &|proof| region.import(&mut proof.terms))?
        {
            return Ok(Some(never));
        }
        if let Some(never) = is_refuted(share, &|_| statement.requirements)? {
            return Ok(Some(never));
        }
    }
    Ok(None)
}

/// Whether one of a few inputs meets the assumptions and has outputs. Most partial specs have many such inputs.
fn has_realizable_sample(Region { certificate, gates }: &Region) -> bool {
    let Certificate { terms, statement, realizable, .. } = certificate;
    let (ranges, mut values) = (declared_ranges(terms, statement), vec![Int::ZERO; terms.len()]);
    (0..NEVER_SAMPLES).any(|seed| {
        for (index, (low, high)) in ranges.iter().enumerate() {
            let value = sample(&terms[index], index as u64, seed);
            let value = low.as_ref().map_or(value.clone(), |low| low + &value.abs());
            values[index] = high.as_ref().map_or(value.clone(), |high| value.min(high.clone()));
        }
        for gate in gates {
            values[gate.index()] = terms[gate.index()].evaluate(&values);
        }
        [statement.assumptions, *realizable].iter().all(|lit| values[lit.term().index()].is_zero() == lit.is_negated())
    })
}

/// A variable's value: at first 0, then 1, and then scattered ever more widely.
fn sample(variable: &Term, index: u64, seed: u64) -> Int {
    let hash = ((index + 1) * (2 * seed + 1)).wrapping_pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24;
    Int::new(match (seed, variable.sort()) {
        (0 | 1, _) => seed as i64,
        (_, Sort::Bool) => (hash >> 20 & 1) as i64,
        (_, Sort::Int) => (hash % (1 << (2 * seed))) as i64,
    })
}
