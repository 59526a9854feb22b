//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;

/// The values up to which cofactors always decide an output. With more, a second plan leaves it to the leaves.
pub(crate) const FEW_VALUES: usize = 4;
/// The most values of an output that cofactors decide: each is an edge of every node.
pub(crate) const MOST_VALUES: usize = 64;
/// The widest range that is tried value by value against an output's sets and congruences.
pub(crate) const SIEVED_VALUES: usize = 1 << 12;
/// The edges that two plans of cofactors are first allowed. The allowance grows fourfold until one fits.
pub(crate) const FIRST_GRAPH: usize = 1 << 9;
/// The most edges of a graph of cofactors. An edge takes about 4 KiB of proof in memory.
pub(crate) const LARGEST_GRAPH: usize = 1 << 17;
/// How many edges take as long as a leaf that goes to the router.
pub(crate) const LEAF_WEIGHT: usize = 50;
/// Counted work for finding an edge, for each conjunct and summand of its residual.
pub(crate) const EDGE_WORK: usize = 20;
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

/// The most bounds into which the `min` and `max` gates of an output's own conjuncts are unfolded.
pub(crate) const MOST_BOUNDS: usize = 64;
/// Counted work for finding the end of one output, or for showing that it is one.
pub(crate) const END_WORK: u64 = 500_000;
/// The work that the engine for any problem has to itself, before the rivals with a special structure start.
pub(crate) const HEAD_START: u64 = 300_000;
/// A circuit with at most this many times the problem's gates is kept without a look at the other rivals.
pub(crate) const SMALL_CIRCUIT: usize = 1;
/// Otherwise they get this many times the work that it took.
pub(crate) const GRACE: u64 = 2;
