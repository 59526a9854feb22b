//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;

// Independent parts.

/// Parts keep the whole context while their number times its conjuncts is no more than this. Narrowing would cost more.
pub(crate) const SHARED_CONTEXT: usize = 128;
/// A variable in more conjuncts of the context does not link them, or one shared input would give each part them all.
pub(crate) const CROWDED_VARIABLE: usize = 32;
/// The conjuncts that a part gets by way of other variables than its own, besides as many as mention its own.
pub(crate) const NEAR_CONJUNCTS: usize = 32;

// The minimizer.

/// The work that the minimizer may always take: a small part of what it costs to start the program.
pub(crate) const MINIMIZE_FIRST_WORK: u64 = 12_000;
/// It may take this fraction of the engines' work besides, so a circuit that it cannot improve is hardly delayed.
pub(crate) const MINIMIZE_SHARE: u64 = 16;
/// What each gate that it saves adds to that.
pub(crate) const WORK_PER_SAVED_GATE: u64 = 6_000;
/// The most that saved gates bring it to, besides a fraction of the engines' work.
pub(crate) const MINIMIZE_EARNED_WORK: u64 = 300_000;
pub(crate) const MINIMIZE_EARNED_SHARE: u64 = 3;
/// The most that it takes unasked, about half a second, so that it seldom costs a run its time limit.
pub(crate) const MINIMIZE_MOST_WORK: u64 = 15_000_000;
/// What it may take under `--minimize full`: about ten seconds.
pub(crate) const MINIMIZE_FULL_WORK: u64 = 300_000_000;
/// The most passes. Each has a proof as long as the circuit, and the later ones find little.
pub(crate) const MINIMIZE_PASSES: usize = 12;
/// Passes are repeated after one that saves this fraction of the circuit.
pub(crate) const REPEAT_FRACTION: usize = 32;
/// A gate weighs this many operations, where the two measures of a circuit disagree.
pub(crate) const GATE_WEIGHT: usize = 2;
/// Counted work for each gate: to sample and visit it in a pass, to look at it once, to rebuild it, and to prove that.
pub(crate) const PASS_WORK_PER_GATE: u64 = 200;
pub(crate) const VISIT_WORK: usize = 100;
pub(crate) const REBUILD_WORK: usize = 30;
pub(crate) const PROOF_WORK_PER_GATE: u64 = 300;
/// An output that is a longer sum stays a variable, or a chain of partial sums would grow quadratically.
pub(crate) const INLINED_SUMMANDS: usize = 4;
/// Rounds of moving signs and addends. Each carries a sign across at least one gate.
pub(crate) const ORIENT_ROUNDS: usize = 4;
/// A gate with more users is not moved: each of them would get the addend.
pub(crate) const MOVED_USERS: usize = 12;
/// Counted work for one sum of a move that is tried.
pub(crate) const MOVE_WORK: usize = 10;
/// Random samples, before the prover adds its own. It is a multiple of the samples that come with one model.
pub(crate) const FIRST_SAMPLES: usize = 96;
/// Samples near each model. They are cheap, and reach its case too. One more than this divides 256.
pub(crate) const NEIGHBOURS: usize = 3;
/// Values at samples that are computed or compared in one unit of counted work.
pub(crate) const SAMPLE_VALUES_PER_WORK: usize = 8;
/// A gate with more uses counts as needed everywhere. It nearly is, and its care would be a large formula.
pub(crate) const CARED_USES: usize = 16;
/// Suggestions for one gate that the prover may refute.
pub(crate) const SUGGESTIONS: usize = 8;
/// The terms that are compared with one gate, which keeps a sweep linear.
pub(crate) const STAND_INS: usize = 600;
/// The terms below a gate from which a shorter one may be made, and how many of them it may take.
pub(crate) const OWN_PARTS: usize = 48;
pub(crate) const COVER_PARTS: usize = 8;
/// A replacement that frees this many gates is known to gain.
pub(crate) const FREED_GATES: usize = 32;
/// Counted work for one query of a sweep. A harder one would also have a long proof.
pub(crate) const QUERY_WORK: u64 = 300_000;
/// Suggestions that one prover judges, before a new one starts without their terms.
pub(crate) const QUERIES_PER_PROVER: usize = 64;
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
