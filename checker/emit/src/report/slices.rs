//! Where to cut through more than two inputs, so that a plot shows something.

use super::samples::{Sampler, Window};
use pfns_kernel::Int;
use pfns_terms::eval::Outcome;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The inputs that are tried for the slices to pass through.
const CANDIDATES: usize = 64;
/// The most inputs that are tried as an axis, and the values that each is tried at.
const PROBED_INPUTS: usize = 96;
const PROBES: usize = 7;

/// An input that has outputs, if one of a few has: the middle of each window, an end of each, or a scattered point.
pub(super) fn centre(sampler: &Sampler) -> Option<Vec<Int>> {
    let candidate = |index: usize| {
        let value = |(position, window): (usize, &Window)| match index {
            0 => window.along(1, 2),
            1 => window.low.clone(),
            2 => window.high.clone(),
            _ => window.along(scattered(index, position), 15),
        };
        sampler.windows.iter().enumerate().map(value).collect()
    };
    let outcomes = sampler.outcomes(CANDIDATES, candidate)?;
    Some(candidate(outcomes.iter().position(|outcome| outcome.outputs().is_some()).unwrap_or(0)))
}

/// A number from 0 to 15 that follows no plain pattern, and is the same on every run.
pub(super) fn scattered(candidate: usize, position: usize) -> i64 {
    let seed = (candidate as u64).wrapping_mul(2 * position as u64 + 1).wrapping_add(position as u64);
    (seed.wrapping_mul(seed).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 60) as i64
}

/// The positions, in order, of two inputs that move `output` much around `base`. `None` if that takes too much work.
///
/// The first moves it most alone, and the second most together with the first.
pub(super) fn steepest(sampler: &Sampler, base: &[Int], output: Option<usize>) -> Option<Vec<usize>> {
    let first = most_varied(sampler, &[base.to_vec()], None, output)?;
    let along_first: Vec<Vec<Int>> = (0..PROBES).map(|probe| moved(sampler, base, first, probe)).collect();
    let second = most_varied(sampler, &along_first, Some(first), output)?;
    Some(vec![first.min(second), first.max(second)])
}

/// The input, other than `taken`, that gives `output` the most values as it moves from each of the `starts`.
fn most_varied(sampler: &Sampler, starts: &[Vec<Int>], taken: Option<usize>, output: Option<usize>) -> Option<usize> {
    let inputs = sampler.windows.len().min(PROBED_INPUTS);
    let probed = |index: usize| {
        let (sweep, probe) = (index / PROBES, index % PROBES);
        moved(sampler, &starts[sweep % starts.len()], sweep / starts.len(), probe)
    };
    let outcomes = sampler.outcomes(inputs * starts.len() * PROBES, probed)?;
    let counts = outcomes.chunks(starts.len() * PROBES).map(|sweeps| variety(sweeps, output));
    let ranked = counts.enumerate().filter(|entry| Some(entry.0) != taken);
    ranked.min_by_key(|entry| Reverse(entry.1)).map(|entry| entry.0)
}

fn moved(sampler: &Sampler, start: &[Int], position: usize, probe: usize) -> Vec<Int> {
    let mut input = start.to_vec();
    input[position] = sampler.windows[position].along(probe as i64, PROBES as i64 - 1);
    input
}

/// How many values `output` takes in all the sweeps, and then in each one, added up. To have no outputs counts as a value.
fn variety(sweeps: &[Outcome], output: Option<usize>) -> (usize, usize) {
    let distinct = |outcomes: &[Outcome]| {
        let assumed = outcomes.iter().filter(|outcome| **outcome != Outcome::OutsideAssumptions);
        let values = assumed.map(|outcome| outcome.outputs().map(|values| output.map(|output| &values[output])));
        values.collect::<BTreeSet<_>>().len()
    };
    (distinct(sweeps), sweeps.chunks(PROBES).map(distinct).sum())
}
