//! Brings the steps of each branch together, so that its condition is tested as seldom as can be.

use super::steps::Step;
use pfns_kernel::{Lit, TermId};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The same steps, each still after those that it reads. A branch is entered when nothing else is left to do around it,
/// and left when nothing more can be done in it.
pub(super) fn grouped(steps: Vec<Step>) -> Vec<Step> {
    let positions: FxHashMap<TermId, usize> =
        steps.iter().enumerate().filter_map(|(at, step)| Some((step.gate?, at))).collect();
    let (mut readers, mut waiting) = (vec![Vec::new(); steps.len()], vec![0; steps.len()]);
    for (at, step) in steps.iter().enumerate() {
        for source in step.reads().filter_map(|id| positions.get(&id)) {
            readers[*source].push(at);
            waiting[at] += 1;
        }
    }
    // A guard sorts just before all that extend it.
    let entry = |at: usize| (&steps[at].guard[..], at);
    let mut ready: BTreeSet<(&[Lit], usize)> = (0..steps.len()).filter(|&at| waiting[at] == 0).map(entry).collect();
    let (mut ranks, mut rank, mut within): (_, _, &[Lit]) = (vec![0; steps.len()], 0, &[]);
    while !ready.is_empty() {
        let Some(&(guard, at)) = ready.range((within, 0)..).next().filter(|next| next.0.starts_with(within)) else {
            within = &within[..within.len() - 1];
            continue;
        };
        ready.remove(&(guard, at));
        (ranks[at], rank, within) = (rank, rank + 1, guard);
        for &reader in &readers[at] {
            waiting[reader] -= 1;
            ready.extend((waiting[reader] == 0).then(|| entry(reader)));
        }
    }
    let mut ranked: Vec<(usize, Step)> = ranks.into_iter().zip(steps).collect();
    ranked.sort_by_key(|entry| entry.0);
    ranked.into_iter().map(|entry| entry.1).collect()
}
