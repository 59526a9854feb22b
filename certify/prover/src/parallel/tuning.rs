//! The constants of races and parallel jobs. All work is counted work.

/// What a fork costs: a thread, and a copy of each term. Work up to that much is first tried without one.
pub const FORK_WORK: u64 = 20_000;
pub const FORK_WORK_PER_TERM: u64 = 8;

/// A round is this fraction of the work so far, so that little is done after the result is known.
pub const ROUND_FRACTION: u64 = 8;
/// A shorter round would be spent on waking threads.
pub const SHORTEST_ROUND: u64 = 40_000;
/// A longer round would keep the rivals of an enclosing race waiting.
pub const LONGEST_ROUND: u64 = 2_000_000;

/// The terms and steps that the rivals of one race may hold together: about 1 GiB. Beyond it, the largest is dropped.
pub const ROOM: usize = 10_000_000;

/// Jobs run in turn until they have cost as much as this many forks. A batch is expected to cost that much too.
pub const FORKS_PER_BATCH: u64 = 4;
/// The batches that may have started and not joined. Each holds a copy of the terms.
pub const MOST_AHEAD: usize = 16;

/// A main thread's stack, so that whatever runs there runs in a fork.
pub const STACK_BYTES: usize = 8 << 20;
