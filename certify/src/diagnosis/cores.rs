//! Minimal sets of literals that cannot hold together.

use crate::error::Result;
use pfns_kernel::Lit;
use pfns_prover::{Proof, Prover};
use rustc_hash::FxHashSet;

/// Leaves out of `members` each one that their contradiction with the `fixed` literals does not need.
///
/// It tries the last first. They still contradict if it stops for lack of work.
pub(super) fn shrink<T>(
    proof: &mut Proof,
    prover: &mut Prover,
    fixed: &[Lit],
    members: &mut Vec<T>,
    literal: impl Fn(&T) -> Lit,
) -> Result<()> {
    // The members from this position on are needed, so every refutation of some of the members uses them.
    let mut open = members.len();
    while open > 0 {
        let others = members.iter().enumerate().filter(|entry| entry.0 != open - 1).map(|entry| literal(entry.1));
        let assumptions: Vec<Lit> = fixed.iter().copied().chain(others).collect();
        proof.meter.spend(assumptions.len())?;
        let Some(core) = prover.refute(proof, &assumptions)? else {
            open -= 1;
            continue;
        };
        let (used, needed): (FxHashSet<Lit>, _) = (core.assumptions.into_iter().collect(), members.split_off(open));
        members.pop();
        members.retain(|member| used.contains(&literal(member)));
        open = members.len();
        members.extend(needed);
    }
    Ok(())
}
