//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;

// Independent parts.

/// Parts keep the whole context while their number times its conjuncts is no more than this. Narrowing would cost more.
pub(crate) const SHARED_CONTEXT: usize = 128;
/// With more costs, parts are split off before definitions are taken out, whose proof passes over all for each cost.
pub(crate) const MANY_COSTS: usize = 16;
/// A variable in more conjuncts of the context does not link them, or one shared input would give each part them all.
pub(crate) const CROWDED_VARIABLE: usize = 32;
/// The conjuncts that a part gets by way of other variables than its own, besides as many as mention its own.
pub(crate) const NEAR_CONJUNCTS: usize = 32;

// The minimizer.

/// The work that the minimizer may always take: a small part of what it costs to start the program.
pub(crate) const MINIMIZE_FIRST_WORK: u64 = 12_000;
/// It may take this fraction of the engines' work besides, so a circuit that it cannot improve is hardly delayed.
pub(crate) const MINIMIZE_SHARE: u64 = 32;
/// What each gate that it saves adds to that.
pub(crate) const WORK_PER_SAVED_GATE: u64 = 6_000;
/// The most that saved gates bring it to, besides a fraction of the engines' work.
pub(crate) const MINIMIZE_EARNED_WORK: u64 = 100_000;
pub(crate) const MINIMIZE_EARNED_SHARE: u64 = 12;
/// A circuit over ranges gets more work for each gate beyond those that a reader takes in at a glance, up to some
/// fifty milliseconds, and a fraction of the engines' work. Saved gates may earn it that several times over.
pub(crate) const GLANCE_GATES: usize = 32;
pub(crate) const BONUS_PER_GATE: u64 = 10_000;
pub(crate) const MOST_BONUS: u64 = 2_000_000;
pub(crate) const BONUS_SHARE: u64 = 4;
pub(crate) const BONUS_EARNED: u64 = 4;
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
/// The values at samples that cost as much as a look at one stand-in, and as working out what a replacement saves.
pub(crate) const STAND_IN_VALUES: usize = 24;
pub(crate) const GAIN_VALUES: usize = 400;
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
/// Counted work for one query of the first kind of sweep, which should reach every gate, and of the second. A harder
/// query would also have a long proof.
pub(crate) const EASY_QUERY_WORK: u64 = 40_000;
pub(crate) const QUERY_WORK: u64 = 300_000;
/// Suggestions that one prover judges, before a new one starts without their terms.
pub(crate) const QUERIES_PER_PROVER: usize = 64;
// Choices and sums.

/// The values up to which cofactors always decide an output. With more, one plan leaves it to the leaves.
pub(crate) const FEW_VALUES: usize = 4;
/// The values up to which the second of three plans decides an output.
pub(crate) const SOME_VALUES: usize = 32;
/// The most values of an output that cofactors decide: each is an edge of every node.
pub(crate) const MOST_VALUES: usize = 256;
/// The widest range that is tried value by value against an output's sets and congruences.
pub(crate) const SIEVED_VALUES: usize = 1 << 12;
/// The edges that the plans of cofactors are first allowed. The allowance grows fourfold until one fits.
pub(crate) const FIRST_GRAPH: usize = 1 << 9;
/// The most edges of a graph of cofactors. An edge takes about 4 KiB of proof in memory.
pub(crate) const LARGEST_GRAPH: usize = 1 << 17;
/// How many edges take as long as a leaf that goes to the router.
pub(crate) const LEAF_WEIGHT: usize = 25;
/// A circuit of fewer terms and operations gains nothing from packing its outputs into one number.
pub(crate) const LIGHTEST_PACKED: usize = 128;
/// The most edges of a packed graph, whose proof comes on top of the first solution's.
pub(crate) const MOST_PACKED: usize = 1024;
/// The share of them that a packed circuit may have. The minimizer finds more to take from the other.
pub(crate) const PACKED_PERCENT: usize = 90;
/// The most bits of all packed outputs.
pub(crate) const FIELD_BITS: u32 = 24;
/// The most bits of an edge's packed cost and of the spread of all, so that a key fits 64 bits with its penalties.
pub(crate) const KEY_BITS: u32 = 52;
/// The work for the proof of a packed circuit, for each edge.
pub(crate) const PACKING_WORK_PER_EDGE: u64 = 200_000;
/// The work to show that an output lies between the constants that it is compared with.
pub(crate) const ENCLOSURE_WORK: u64 = 100_000;
/// Counted work for finding an edge, for each conjunct and summand of its residual.
pub(crate) const EDGE_WORK: usize = 20;
/// And for each gate that it rewrites, with its range and its outputs.
pub(crate) const GATE_WORK: usize = 100;

// Inverting relations between integers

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
/// With fewer soft constraints, the optimizer lists their cases as quickly.
pub(crate) const FEWEST_PENALTIES: usize = 3;
/// Fewer outputs have so few orders that the general engine lists them.
pub(crate) const FEWEST_SORTED: usize = 3;
/// Among fewer terms, the general engine finds as small a circuit.
pub(crate) const FEWEST_SELECTED: usize = 5;
/// The most terms of which a network selects one. The proof goes through their orders.
pub(crate) const MOST_SELECTED: usize = 7;
/// The work for that proof.
pub(crate) const SELECTION_WORK: u64 = 100_000_000;

// Definitions

/// Rounds of substituting definitions, each of which can bring more to light and walks the whole formula.
pub(crate) const DEFINITION_ROUNDS: usize = 8;

// The general engine

/// Counted work for the first turn of each search for a cover. The search by guards nearly always ends within it.
pub(crate) const COVER_FIRST_TURN: u64 = 10_000_000;
/// Counted work after which that search pauses, and as much goes into constant witnesses. Easy problems never pay it.
pub(crate) const CONSTANTS_WORK: u64 = 500_000;
/// The most constant witnesses. Each is a copy of the formula, and where a few do not cover it, many seldom do.
pub(crate) const CONSTANTS_CASES: usize = 4;
/// Doublings of the step by which such a constant slides. One that goes further has no end in sight.
pub(crate) const CONSTANTS_DOUBLINGS: usize = 16;
/// With each this many guards, the search by guards gets a smaller share: it carries them all, and they do not generalize.
pub(crate) const COVER_CROWD: usize = 12;
/// Counted work for each pass over the selectors, besides that which found the cases: enough for a few dozen cases.
pub(crate) const SELECTORS_BASE_WORK: u64 = 300_000;
/// The most counted work for such a pass, so that a smaller circuit never costs more than about a second.
pub(crate) const SELECTORS_MOST_WORK: u64 = 20_000_000;
/// The largest witness that is shortened. The attempt is quadratic in its size.
pub(crate) const SHORTEN_MAX_SIZE: usize = 60;
/// Counted work for shortening one witness. It is paid once for each case.
pub(crate) const SHORTEN_WORK: u64 = 40_000;
/// Points at which a witness is frozen into constants. If constants work at all, the first few points find them.
pub(crate) const SHORTEN_FROZEN_POINTS: usize = 4;
/// A projection pairs all bounds of an unknown if that adds at most this many rows. More pairs mean fewer, larger cases.
pub(crate) const PROJECTION_EXTRA_ROWS: usize = 8;
/// Counted work for each word of a system in one step of a projection, which copies it several times.
pub(crate) const PROJECTION_WORD_WORK: usize = 10;

// The affine engine and the LP backend

/// Counted work for one product and sum of rationals, which allocate.
pub(crate) const RATIONAL_WORK: usize = 16;
/// The farthest that the backend looks for a better candidate, in each unknown. It keeps the products exact in f64.
pub(crate) const BACKEND_RADIUS: i32 = 1 << 16;
/// The farthest that it looks for a vertex, in each unknown. Rounding errors at that size stay below the tolerance.
pub(crate) const BACKEND_BOX: f64 = (1u64 << 24) as f64;
/// A simplex that has run this long is cycling, and would never answer: microlp has no limit on its pivots. The programs
/// that it gets take milliseconds, so no answer depends on the clock.
pub(crate) const BACKEND_STUCK: std::time::Duration = std::time::Duration::from_secs(5);
/// Rows with larger numbers are kept from the backend, whose tolerances are absolute.
pub(crate) const BACKEND_LARGEST: f64 = (1u64 << 30) as f64;
/// A slack below this counts as 0. It lies above the backend's own rounding errors.
pub(crate) const BACKEND_TOLERANCE: f64 = 1e-6;
/// The backend's branch and bound stops after this many nodes. A limit on time would make the bytes depend on the clock.
pub(crate) const BACKEND_NODES: u64 = 200;

// Networks

/// The general engine's first share of work against networks, for each output: enough for a handful of cases.
pub(crate) const CASES_WORK_PER_OUTPUT: u64 = 300_000;
/// Outputs beyond this many add nothing to that share, since cases seldom win where there are many.
pub(crate) const CASES_COUNTED_OUTPUTS: usize = 16;
/// That share for each operation of the formula, which every case copies.
pub(crate) const CASES_WORK_PER_OPERATION: u64 = 100;
/// A circuit of at most this many times the formula's size is kept without a look at networks, which are seldom smaller.
pub(crate) const SMALL_CIRCUIT: usize = 3;
/// The guesses in the search for an order of the outputs, where another engine stands by.
pub(crate) const ORDER_QUICK_GUESSES: usize = 16;
/// The guesses of a full search for an order, which could otherwise try every subset of the outputs.
pub(crate) const ORDER_MAX_GUESSES: usize = 100_000;
/// The most rounds of turning gates into connectives. Each takes one layer of gates.
pub(crate) const LIFT_ROUNDS: usize = 16;
/// The factor by which those rounds may grow the formula in all. Each may double it.
pub(crate) const LIFT_GROWTH: usize = 32;
/// Counted work for the first turn of a search for easy solutions, besides that of a few evaluations of the networks.
pub(crate) const TOTALITY_FIRST_TURN: u64 = 2_000_000;
/// The most gates that the networks of one output may have, by their estimate. More would not fit in memory.
pub(crate) const NETWORK_MAX_GATES: u64 = 16_000_000;
/// The longest period whose residues are all tried. Each takes a network.
pub(crate) const NETWORK_MAX_PERIOD: i64 = 128;

// Normal forms

/// Counted work to show that a case of a conversion has no solution. One that takes more is kept, which is harmless.
pub(crate) const PRUNING_WORK: u64 = 200_000;
/// Counted work for rewriting one subformula, which hashes and builds a gate.
pub(crate) const REWRITE_VISIT_WORK: usize = 20;
/// The atoms that one conversion may build. The text of that many is within the readers' default limits.
pub(crate) const CONVERSION_ATOMS: i64 = 200_000;

// The optimizer

/// The greatest coefficient with which a convex gate always becomes an unknown: 4 in `abs(2y - x)` against its negation.
pub(crate) const GENTLE_SLOPE: i64 = 4;
/// With a greater one, up to this many `max` and `min` gates are cases instead, which makes at most 8.
pub(crate) const FEW_BENDS: usize = 3;
/// Counted work for showing that the first case is the only one, besides the work that finding it took.
pub(crate) const SHORTCUT_WORK: u64 = 100_000;
/// Counted work for each search for a small condition between two cases. It is paid twice for each case.
pub(crate) const SELECTOR_WORK: u64 = 100_000;
/// That search tries this many of the smallest conditions. Larger ones would save little.
pub(crate) const SELECTOR_CANDIDATES: usize = 64;
/// Splits in a region's own branch and bound. A question that takes more needs the prover's reduced lattice.
pub(crate) const REGION_BRANCHES: usize = 300;
/// A region reads no more definitions and assumptions once it has this many parameters, since its tableau is dense.
pub(crate) const REGION_PARAMETERS: usize = 64;
/// The multiples of a row that are all tried for a cut. Beyond them, Euclid's algorithm suggests a few.
pub(crate) const CUT_MULTIPLES: i64 = 64;
/// In the choice of a cut, each ordered row counts this many times as much as the next: nearly the lexicographic order.
pub(crate) const CUT_RANK_RATIO: f64 = 1024.0;
/// How much the sum of a cut's weights counts against its depth: only enough to break ties.
pub(crate) const CUT_TIE_SHARE: f64 = 1e-9;
/// After this many cuts on one path, a quotient with few values splits the region instead of nesting one more division.
pub(crate) const SHALLOW_CUTS: usize = 5;
/// How far from its value at the sample such a quotient may range. Each value takes a region.
pub(crate) const QUOTIENT_REACH: i64 = 8;
/// Cuts on one path that are chosen freely. Later ones follow Gomory's rule, which is slower but sure to end.
pub(crate) const FREE_CUTS: usize = 64;
/// The pieces of one tree that an `affine` step proves. Later ones reuse each other's `cut` steps, which is shorter.
pub(crate) const AFFINE_PIECES: usize = 2;
/// The most entries of D in such a step. D is stored dense.
pub(crate) const AFFINE_ENTRIES: usize = 600;
/// The unknowns for which the LP backend proposes a first basis. With fewer there is little to choose, and with more it
/// could run long without counting work.
pub(crate) const PROPOSAL_UNKNOWNS: std::ops::RangeInclusive<usize> = 2..=100;
/// The costs that it weighs together. The weights of more would pass its precision.
pub(crate) const PROPOSAL_COSTS: usize = 2;
/// Counted work for a step that is written without search, with the atoms that it needs.
pub(crate) const STEP_WORK: usize = 50;

// Diagnosis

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

/// The most bounds into which the `min` and `max` gates of an output's own conjuncts are unfolded.
pub(crate) const MOST_BOUNDS: usize = 64;
/// Counted work for finding the end of one output, or for showing that it is one.
pub(crate) const END_WORK: u64 = 500_000;
/// The work for showing that a greedy guess is optimal, about three seconds. A wrong guess is refuted far sooner.
pub(crate) const GUESS_WORK: u64 = 200_000_000;
/// The most `max` gates that are opened in one conjunct. A shared one counts at each use, so this bounds the rows.
pub(crate) const MOST_UNFOLDED: usize = 1 << 10;
/// An equation between this many outputs, all of one weight, shares a total among them and defines none.
pub(crate) const SHARERS: usize = 3;
/// The most bits of a best cost that are found by bisection. Each is a copy of the problem.
pub(crate) const MOST_PROBES: u32 = 40;

// The race

/// The turns that the engine for any problem has to itself. Nearly all small specs end within them.
pub(crate) const HEAD_START: u64 = 100_000;
/// Its work in a turn. Networks, and cofactors under costs, get twice that.
pub(crate) const CASES_WEIGHT: u64 = 2;
/// That of a step that restates the costs. It applies seldom, and its smaller problems race again.
pub(crate) const RESTATED_WEIGHT: u64 = 6;
/// With costs, a circuit of at most this many times the problem's size is kept without a look at the other rivals.
pub(crate) const UNRIVALLED: usize = 1;
/// Without costs, only networks are tried against a circuit of up to this many times the problem's size.
pub(crate) const BLOWN_UP: usize = 16;
/// After a larger circuit of cases, the rivals get this many times the work that it took.
pub(crate) const GRACE: u64 = 2;
/// Beyond this many turns the grace grows more slowly, since by then a user waits for it.
pub(crate) const LONG_GRACE: u64 = 1_000_000;
/// The turns that bisection on the cost gets to beat a circuit that has blown up. Each of its probes races again.
pub(crate) const BISECTION_GRACE: u64 = 8_000_000;
/// After a large network, the general engine gets this many times its head start: a `max` of many terms is one slow case.
pub(crate) const NETWORK_GRACE: u64 = 4;
/// But no more turns than this for each operation of the network, since little is gained by beating a small one.
pub(crate) const GRACE_PER_OPERATION: u64 = 150;
/// The work for deciding totality on the circuit itself, before the problem without its costs is tried beside that.
pub(crate) const DIRECT_TOTALITY: u64 = 1_000_000;

/// The first turn of each method for quantifiers: a few dozen instances, which settle most queries.
pub(crate) const QUANTIFIER_FIRST_TURN: u64 = 2_000_000;
/// An elimination that runs out of work starts again, so turns grow fast enough for the lost work to be a small share.
pub(crate) const QUANTIFIER_TURN_GROWTH: u64 = 4;

/// The first turn of the exact search for a game's winning states. Most games end within it.
pub(crate) const GAME_FIRST_TURN: u64 = 4_000_000;
/// Each widened search gets a turn that is this many times shorter.
pub(crate) const GAME_WIDENING_SHARE: u64 = 4;
/// A game is given up after this much work, which takes some minutes, or after this many rounds.
pub(crate) const GAME_WORK: u64 = 20_000_000_000;
pub(crate) const GAME_ROUNDS: usize = 100_000;
/// The work for freeing a circuit's proof of `witness` steps: about two million copied steps, which the kernel still takes.
pub(crate) const REPLAY_WORK: u64 = 20_000_000;
/// The work for finding a run that makes the assumptions impossible.
pub(crate) const STALL_WORK: u64 = 100_000_000;
/// A bound on a memory tries this many constants one by one, before it starts to skip some.
pub(crate) const CARE_WIDENINGS: usize = 6;
/// Widening compares memories in pairs only if there are at most this many integers among them.
pub(crate) const WIDEN_PAIRED_MEMORIES: usize = 12;
/// An inequality is split over the operands of at most this many `min` and `max` gates. Each doubles its literals.
pub(crate) const CUBE_CONVEX_GATES: usize = 2;
