//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;

/// Work for making a conflict minimal: a second or two. Each of its queries is about one input, and most take far less.
pub(crate) const CONFLICT_WORK: u64 = 200_000_000;
/// Work for each of the two ways to ask whether a spec is never realizable: a glance at both, then a real try.
pub(crate) const NEVER_SHARES: [u64; 3] = [100_000, 3_000_000, 100_000_000];
/// Work for each cover of `realizable`, and more for each step of the proof: a small part of the time of any run.
pub(crate) const CONDITION_WORK: u64 = 20_000;
pub(crate) const CONDITION_WORK_PER_STEP: u64 = 20;
/// A `realizable` with more atoms than this seldom has a short form, and every query would have to load them all.
pub(crate) const CONDITION_ATOMS: usize = 96;
/// The most cases and characters of a condition that a person still takes in at a glance.
pub(crate) const CONDITION_CASES: usize = 10;
pub(crate) const CONDITION_WIDTH: usize = 200;
