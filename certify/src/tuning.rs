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
/// Work for a query about a few gates. One that takes more is no local matter, and its step does not apply.
pub(crate) const LOCAL_QUERY_WORK: u64 = 1_000_000;
/// Work for a query on which a structural step depends, and which reads the whole formula once or twice.
pub(crate) const SIDE_QUERY_WORK: u64 = 30_000_000;
/// Work for a step's own look at totality. Beyond it the question is left to the end, where it may not come up.
pub(crate) const TOTALITY_WORK: u64 = 50_000_000;
/// The Boolean outputs that a conjunct may mention and still help to define one. Gates and adders have few.
pub(crate) const DEFINITION_WIDTH: usize = 8;
/// Tests of whether one Boolean is determined, each with more conjuncts. This keeps the step linear.
pub(crate) const DEFINITION_TRIES: usize = 4;
/// With fewer outputs, a weighted sum has too few cases to be worth an integer of its own.
pub(crate) const FEWEST_DIGITS: usize = 3;
/// From this many `min`, `max`, `div` or `if` gates in one sum, their cases outnumber the steps of a bisection.
pub(crate) const LONG_SUM: usize = 3;
/// How far from 0 the ends of a bisection are looked for, in bits. It is twice the widest machine integer.
pub(crate) const BRACKET_BITS: usize = 256;
/// With fewer constant thresholds, listing cases is as good as a table.
pub(crate) const FEWEST_SEGMENTS: usize = 8;
/// The segments of a table may together be this many times its size. More means that they share most of the formula.
pub(crate) const SEGMENT_GROWTH: usize = 6;
/// With fewer thresholds, the optimizer's regions give a smaller circuit than a copy of the formula for each.
pub(crate) const FEWEST_BREAKPOINTS: usize = 3;
/// The most gates in all the copies of a formula at its breakpoints, which keeps the proof within memory.
pub(crate) const MOST_BREAKPOINT_GATES: usize = 1_000_000;
/// The linear pieces that an atom may have and still give breakpoints. `abs` has two, and two of them four.
pub(crate) const ATOM_PIECES: usize = 8;
/// The bends of a cost that are tried as its valley. With more, it is seldom one that stays the valley.
pub(crate) const MOST_KINKS: usize = 3;
/// Fewer outputs have so few orders that the general engine lists them.
pub(crate) const FEWEST_SORTED: usize = 3;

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
