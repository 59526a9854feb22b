//! Where to cut through more than two inputs, so that a plot shows something.

use super::samples::{Sampler, Window};
use pfns_kernel::Int;
use pfns_terms::eval::Outcome;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The inputs that are tried for the slices to pass through.
const CANDIDATES: usize = 64;
/// The most inputs that are tried as an axis, and the values that each is tried at.
const PROBED_INPUTS: usize = 256;
const PROBES: i64 = 9;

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
fn scattered(candidate: usize, position: usize) -> i64 {
    let seed = (candidate as u64).wrapping_mul(2 * position as u64 + 1).wrapping_add(position as u64);
    (seed.wrapping_mul(seed).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 60) as i64
}

/// What the circuit gives as each input alone moves away from one point.
pub(super) struct Sweeps {
    /// [`PROBES`] outcomes for each input in turn.
    outcomes: Vec<Outcome>,
}

impl Sweeps {
    /// `None` if that takes too much work.
    pub fn new(sampler: &Sampler, base: &[Int]) -> Option<Sweeps> {
        let moved = |index: usize| {
            let (mut input, position) = (base.to_vec(), index / PROBES as usize);
            input[position] = sampler.windows[position].along(index as i64 % PROBES, PROBES - 1);
            input
        };
        Some(Sweeps { outcomes: sampler.outcomes(base.len().min(PROBED_INPUTS) * PROBES as usize, moved)? })
    }

    /// The positions, in order, of the two inputs along which `output` takes the most values. To have none is one.
    pub fn steepest(&self, output: Option<usize>) -> Vec<usize> {
        let variety = |sweep: &[Outcome]| {
            let assumed = sweep.iter().filter(|outcome| **outcome != Outcome::OutsideAssumptions);
            let values = assumed.map(|outcome| outcome.outputs().map(|values| output.map(|output| &values[output])));
            values.collect::<BTreeSet<_>>().len()
        };
        let mut ranked: Vec<_> = self.outcomes.chunks(PROBES as usize).map(variety).map(Reverse).zip(0..).collect();
        ranked.sort_unstable();
        let mut positions: Vec<usize> = ranked.into_iter().take(2).map(|entry| entry.1).collect();
        positions.sort_unstable();
        positions
    }
}
