//! The prover's tuning constants, each with its reason. None bears on whether an answer is right.

// Before the search.

/// A walk keeps a heap until it has met one term in this many. A table with a bit for each term is then cheaper.
pub const SPARSE_WALK: usize = 1024;
/// Counted work for evaluating a term in a model, which keeps its values in a hash table.
pub const EVALUATION_WORK: usize = 8;
/// Points at which `decide` evaluates a claim. A claim that survives these few is seldom refuted by more.
pub const SAMPLES: u64 = 16;
/// Operands of conjunctions that `entail` unfolds in plain propagation. A step that needs arithmetic wastes this much.
pub const UNFOLD_BEFORE_ARITHMETIC: usize = 32;
/// Counted work for a literal in plain propagation, which looks it up in a hash table.
pub const LITERAL_WORK: usize = 2;
/// Counted work for one half of the congruence of a gate, which builds a few inequalities.
pub const CLAIM_WORK: usize = 40;

// The Boolean search.

/// What is left of a variable's activity after a conflict. Queries are short, so the focus must move quickly.
pub const DECAY: f64 = 0.92;
/// Conflicts in the shortest run between restarts; runs follow the Luby sequence. A restart repeats simplex work.
pub const RESTART_UNIT: u64 = 100;
/// How far the minimization of a learnt clause follows reasons. This bounds its recursion.
pub const MINIMIZE_DEPTH: usize = 30;
/// Learnt clauses that span no more levels than this are never dropped: they do most of the propagation.
pub const KEPT_GLUE: usize = 3;
/// Droppable clauses before the first reduction. Fewer do not slow propagation.
pub const REDUCE_FIRST: usize = 2000;
/// How many more before each later reduction. The store must grow for the search to end.
pub const REDUCE_STEP: usize = 300;

// The simplex.

/// Pivots in one check before Bland's rule, which cannot cycle, takes over from the sparsest column.
pub const PIVOTS_BEFORE_BLAND: usize = 200;
/// Counted work for each squared word of an entry beyond 64 bits, which takes allocations and a long gcd.
pub const BIG_WORK: usize = 12;

// Probes.

/// Conflicts in one query before its first round of probes. What they prove slows each later check of the simplex.
pub const CONFLICTS_BEFORE_PROBES: u64 = 200;
/// Each further round waits this many times as long. It only tries again what has failed.
pub const PROBE_BACKOFF: u64 = 8;
/// Open probes that one conflict of the search pays for, so that many short queries do not each repeat them all.
pub const PROBES_PER_CONFLICT: usize = 4;
/// Earlier gates with the same step that a gate is compared with. All pairs would be quadratic.
pub const TWINS: usize = 3;
/// Implied conditions whose indicators a condition's is compared with. The nearest imply most of the rest.
pub const IMPLIED_INDICATORS: usize = 4;

// Integers.

/// Plain branches that may be Gomory splits, and the fewest between two calls of the complete integer procedure. They
/// are far cheaper than it, and are learnt from. More such splits make the tableau dense.
pub const PLAIN_BRANCHES: usize = 6;
/// Points that are tried as models before such a call. Together they cost less than setting it up.
pub const ROUNDINGS: u64 = 16;
/// Its work on bounded variables, doubled whenever it is not enough. This settles about 15 unknowns.
pub const LATTICE_WORK: u64 = 100_000;
/// Plain branches get this many times the work of its last call. On bounded variables they mostly win.
pub const PLAIN_SHARE: u64 = 2;
/// Fractional terms whose Gomory splits are compared. Each costs a pass over its row.
pub const SPLIT_CANDIDATES: usize = 16;
/// The greatest sum of coefficients in a Gomory split. A longer one makes the tableau's numbers grow.
pub const SPLIT_SIZE: i64 = 8;
/// Branches before the basis is reduced, besides one for each unknown. Most systems need fewer, and no reduction.
pub const SHORT_SEARCH: usize = 12;

// Races and parallel jobs.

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

// Claims about given code.

/// Work for plain search before anything else is tried. Most claims about small controllers take less.
pub const PLAIN_FIRST: u64 = 300_000;
/// Points at which a claim is evaluated after that. Faults at the ends of ranges and at ties show up within these.
pub const TRIAL_POINTS: usize = 512;
/// Points that are drawn for each that is wanted, since some lie outside the context.
pub const DRAWS_PER_POINT: usize = 4;
/// Points that tell gates apart at first, and the most with those that the prover adds. Each takes 16 bytes a term.
pub const TWIN_POINTS: usize = 192;
pub const MOST_POINTS: usize = 1024;
/// Counted work for rebuilding a gate, and for bounding a sum or noting a fact.
pub const REWRITE_WORK: usize = 20;
pub const BOUND_WORK: usize = 40;
/// Terms of a sum that are eliminated to bound it. A remainder of a remainder takes two.
pub const ELIMINATIONS: usize = 3;
/// How deep the first queries about two gates look. Different spellings of one gate meet within a few.
pub const TWIN_DEPTHS: [usize; 2] = [2, 5];
/// Values that are tried for one gate: a constant, and a few earlier gates.
pub const TWIN_TRIES: usize = 3;
/// The work for one such query. Gates that take more to compare are seldom worth merging.
pub const TWIN_EFFORT: u64 = 100_000;
/// The search that may follow the merging of twins. If it takes more, lemmas are guessed first.
pub const TWINS_ALONE: u64 = 2_000_000;
/// How deep a query for a tighter bound looks, which is one turn of a loop, and the work for all those about one sum.
pub const TIGHTEN_DEPTH: usize = 4;
pub const TIGHTEN_WORK: u64 = 200_000;
/// Waypoints to one goal, enough for a bisection of 64 bits, and the work for each.
pub const MOST_WAYPOINTS: usize = 128;
pub const WAYPOINT_WORK: u64 = 2_000_000;
/// Work before ranges are halved, since that makes long proofs, and the search in a case before it is halved again.
pub const CASES_DELAY: u64 = 20_000_000;
pub const CASE_WORK: u64 = 200_000;
/// Halvings on the way to one case. This bounds their recursion.
pub const MOST_HALVINGS: usize = 64;
