//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;

/// Work for making a conflict minimal: a second or two. Each of its queries is about one input, and most take far less.
pub(crate) const CONFLICT_WORK: u64 = 200_000_000;
/// Inputs at which `realizable` is evaluated before the prover is asked whether it ever holds. Each costs one pass.
pub(crate) const NEVER_SAMPLES: u64 = 8;
/// Work for each of the two ways to ask that: a glance at both, then real tries.
pub(crate) const NEVER_SHARES: [u64; 3] = [100_000, 3_000_000, 100_000_000];
/// About what it costs to load one gate of `realizable`. A share that would not even pay for that skips it.
pub(crate) const NEVER_WORK_PER_TERM: u64 = 300;
/// Work for each round of shortening `realizable`, and more for each step of the proof: a small part of the time of any run.
pub(crate) const CONDITION_WORK: u64 = 6_000;
pub(crate) const CONDITION_WORK_PER_STEP: u64 = 3;
/// A `realizable` with more gates or atoms than these seldom has a short form, and every query would have to load them all.
pub(crate) const CONDITION_GATES: usize = 2000;
pub(crate) const CONDITION_ATOMS: usize = 96;
/// Each `if`, `min` or `max` that is opened may double the cases. With more gates than this, it is not tried.
pub(crate) const CONDITION_OPENED_GATES: usize = 6;
/// The most cases and characters of a condition that a person still takes in at a glance.
pub(crate) const CONDITION_CASES: usize = 10;
pub(crate) const CONDITION_WIDTH: usize = 200;
