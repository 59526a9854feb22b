//! The constants that steer the code's size and speed. None can change a result.

/// The steps of range analysis for a whole circuit, so that a large one takes seconds at most.
pub(super) const EFFORT: usize = 4_000_000;
/// The most of them for one bound: enough to look through about five gates.
pub(super) const EFFORT_PER_BOUND: usize = 256;
/// The most conditions that one bound takes into account.
pub(super) const FACTS: usize = 24;
/// The most terms of a sum beyond 64 bits that is multiplied out within another, where it may cancel.
pub(super) const WIDE_TERMS: usize = 64;
/// The most 64-bit words of a constant that is computed with. A comparison takes four rounds for each.
pub(super) const CONSTANT_WORDS: u64 = 4;

/// The most operands of one conjunction, so that no line grows with the circuit.
pub(super) const CONJUNCTS: usize = 8;
/// Likewise for a sum. A longer one is added up term by term, which can become a loop.
pub(super) const ADDENDS: usize = 10;

/// How many inputs share one range test. More are tested in a loop.
pub(super) const MERGED_TESTS: std::ops::RangeInclusive<usize> = 2..=8;
/// The most inputs of all such tests, since an audit must look at each of their bits.
pub(super) const MERGED_INPUTS: usize = 12;

/// The most entries of a table.
pub(super) const TABLE_ENTRIES: usize = 1024;
/// The pieces that are worked out for a whole circuit.
pub(super) const PIECES: usize = 1_000_000;
/// A function with fewer pieces is left as gates.
pub(super) const FEWEST_PIECES: usize = 4;

/// The operations that a branch must skip to repay a wrong prediction.
pub(super) const BRANCH_WORK: usize = 64;
/// The deepest nesting of branches. C99 promises 127.
pub(super) const BRANCH_DEPTH: usize = 32;

/// The most statements in the body of a loop.
pub(super) const LOOP_BODY: usize = 160;
/// The operands that are compared to find the loops of a whole circuit.
pub(super) const LOOP_EFFORT: usize = 20_000_000;

/// The bytes of a typical operation, on x86-64 and on Thumb alike.
pub(super) const OPERATION_BYTES: usize = 4;
/// The bytes that count a loop's turns, and what it must save besides to be worth its time.
pub(super) const LOOP_BYTES: usize = 40;
/// The bytes that end the last turn early.
pub(super) const SHORT_TURN_BYTES: usize = 8;
/// The bytes that find a table and read an entry.
pub(super) const LOOKUP_BYTES: usize = 12;
/// The bytes that move one value into or out of a local array.
pub(super) const MOVE_BYTES: usize = 7;

/// The bytes for each wide member when a run of them is copied in order, which a compiler does in blocks.
pub(super) const COPY_BYTES: usize = 5;

/// The most statements in one Rust function. Each `let` opens a scope, and thousands overflow the compiler's stack.
pub(super) const PART: usize = 500;

/// The most vectors of a harness, so that it fits a small device and an exit code can name each.
pub(super) const VECTORS: usize = 250;
