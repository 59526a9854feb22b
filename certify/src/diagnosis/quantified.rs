//! A conflict among requirements that have quantifiers. Each is left out in turn, and stays out if the rest still fail.

use super::bounded;
use super::conflict::{Conflict, LEVELS};
use crate::Options;
use crate::error::Result;
use crate::quantifiers::Decider;
use crate::tuning::CONFLICT_WORK;
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Int, Lit, Question};
use pfns_prover::Proof;

/// A conflict at `input`, which must have no outputs. The proof comes with the spec's terms, and is left with others.
pub(super) fn conflict(proof: &mut Proof, spec: &Spec, input: &[Int], options: &Options) -> Result<Conflict> {
    let mut remaining = super::presumed::guarded(&mut proof.terms, spec);
    remaining.sort_by_key(|entry| entry.1.bytes.start);
    let question = Question { terms: proof.terms.terms().to_vec(), ..spec.question() };
    let finished = bounded(proof, CONFLICT_WORK, |search| {
        let mut decider = Decider::new(search, &question, input, options)?;
        LEVELS.into_iter().try_for_each(|level| shrink(search, &mut decider, &mut remaining, level))
    })?;
    Ok(Conflict::new(remaining.iter().map(|entry| &entry.1), finished.is_some()))
}

/// Tries to leave out each run of requirements that belong together, the last first.
fn shrink(
    search: &mut Proof,
    decider: &mut Decider,
    remaining: &mut Vec<(Lit, Place)>,
    belong_together: fn(&Place, &Place) -> bool,
) -> Result<()> {
    let lengths: Vec<usize> = remaining.chunk_by(|a, b| belong_together(&a.1, &b.1)).map(<[_]>::len).collect();
    let mut end = remaining.len();
    for length in lengths.into_iter().rev() {
        let run = end - length..end;
        let others: Vec<Lit> = remaining[..run.start].iter().chain(&remaining[end..]).map(|entry| entry.0).collect();
        end = run.start;
        if !decider.can_hold(search, &others)? {
            remaining.drain(run);
        }
    }
    Ok(())
}
