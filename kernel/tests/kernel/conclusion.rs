//! The conclusion: which clauses settle the theorem, optimality, and counterexamples.

use crate::draft::*;
use pfns_kernel::*;

const SOUND: &str = "the circuit meets the spec";
const COMPLETE: &str = "realizable holds wherever outputs exist";
const ATTAINED: &str = "the circuit attains the best value";
const BOUND: &str = "no outputs beat the best value";
const TOTAL: &str = "realizable always holds";

/// Assume p; require y ≥ a and z ≤ b; minimize y, then maximize z.
/// The circuit is y = a + `slack` and z = b, and it claims that the best y is a + `best`.
fn optimizing(slack: i64, best: i64) -> Draft {
    let mut d = Draft::new();
    let (value, best) = (d.int(&[(1, A)], slack), d.int(&[(1, A)], best));
    d.circuit[0] = d.equation(Y, value);
    let ([y_low, y_high], [z_low, z_high]) = (d.circuit[0].literals, d.circuit[1].literals);
    let needs = [d.le(&[(2, A), (-2, Y)], 0), d.le(&[(2, Z), (-2, B)], 0)];
    let requirements = d.and(&needs);
    let met = d.specify(P, requirements);
    let [first, second, both] = [0, 1, 2].map(|case| d.step(Step::Define(requirements.term(), case, vec![])));
    let mut cut = |clause: [(Lit, i64); 2]| d.step(Step::Cut(clause.map(|(lit, k)| (lit, Int::new(k))).to_vec()));
    let hints = [cut([(!y_high, 2), (needs[0], 1)]), cut([(!z_low, 2), (needs[1], 1)]), both, met];
    d.conclusion.sound = d.resolve(&[!y_high, !z_low, d.conclusion.spec], &hints);

    let claims = [
        (Y, best, d.below(Y, best), d.below(best, Y), y_low, first),
        (Z, B, d.below(B, Z), d.below(Z, B), z_high, second),
    ];
    for ((term, value, as_good, no_better, computed, required), need) in claims.into_iter().zip(needs) {
        let attained = d.cut(&[!computed, as_good]);
        let follows = d.step(Step::Cut(vec![(!need, Int::ONE), (no_better, Int::new(2))]));
        let bound = d.resolve(&[!requirements, no_better], &[required, follows]);
        d.statement.objectives.push(Objective { maximize: term == Z, term });
        d.conclusion.optima.push(Optimum { value, as_good, no_better, attained, bound });
    }
    d
}

/// Requires a condition on the inputs alone, and claims that it fails at `inputs`.
pub fn partial(mut d: Draft, condition: Lit, inputs: Vec<Int>) -> Draft {
    d.conclusion.sound = d.specify(TRUE, condition);
    let spec = d.conclusion.spec;
    let violated = d.step(Step::Define(spec.term(), 2, vec![]));
    d.conclusion.complete = d.resolve(&[!spec, condition], &[TRUTH, violated]);
    (d.realizable, d.conclusion.totality) = (condition, Totality::Partial(inputs));
    d
}

/// Adds each literal in turn to the clause of one goal. Exactly the `allowed` ones may stand there.
#[track_caller]
fn admits_only(draft: &Draft, goal: fn(&mut Conclusion) -> &mut ClauseId, what: &'static str, allowed: &[Lit]) {
    for lit in (0..2 * draft.terms.len() as u32).map(Lit) {
        if draft.terms[lit.term().index()].sort() == Sort::Bool {
            let mut d = draft.clone();
            let id = *goal(&mut d.conclusion);
            let mut clause = match &d.steps[id.0 as usize] {
                Step::Resolve(clause, _) => clause.clone(),
                Step::Cut(clause) => clause.iter().map(|entry| entry.0).collect(),
                _ => vec![TRUE],
            };
            clause.push(lit);
            let weaker = d.resolve(&clause, &[id]);
            *goal(&mut d.conclusion) = weaker;
            let rejection = Rejection { place: Place::Conclusion, cause: Cause::Goal(weaker, what) };
            assert_eq!(d.verdict().err(), (!allowed.contains(&lit)).then_some(rejection), "{lit:?}");
        }
    }
}

#[test]
fn each_goal_admits_its_own_literals_and_no_others() {
    let d = optimizing(0, 0);
    assert_eq!(d.verdict(), Ok(()));
    let (spec, unmet, optima) = (d.conclusion.spec, !d.statement.requirements, &d.conclusion.optima);
    let computed = d.circuit.iter().flat_map(|equation| equation.literals).chain([TRUE]);
    let unless_computed = |more: &[Lit]| computed.clone().map(|lit| !lit).chain(more.to_vec()).collect::<Vec<_>>();
    admits_only(&d, |c| &mut c.sound, SOUND, &unless_computed(&[spec]));
    admits_only(&d, |c| &mut c.complete, COMPLETE, &[!spec, TRUE]);
    admits_only(&d, |c| &mut c.optima[0].attained, ATTAINED, &unless_computed(&[!P, optima[0].as_good]));
    admits_only(&d, |c| &mut c.optima[1].attained, ATTAINED, &unless_computed(&[!P, optima[1].as_good]));
    admits_only(&d, |c| &mut c.optima[0].bound, BOUND, &[!P, unmet, optima[0].no_better]);
    admits_only(&d, |c| &mut c.optima[1].bound, BOUND, &[!P, unmet, !optima[0].as_good, optima[1].no_better]);
    admits_only(&d, |c| if let Totality::Total(id) = &mut c.totality { id } else { unreachable!() }, TOTAL, &[TRUE]);
}

#[test]
fn a_proof_must_reach_its_conclusion() {
    let (draft, at) = (Draft::new(), Place::Conclusion);
    let Conclusion { spec, sound, .. } = draft.conclusion;
    draft.breaks(|d| d.steps.clear(), at, Cause::NoClause(sound));
    draft.breaks(|d| d.steps.pop(), at, Cause::NoClause(sound));
    draft.breaks(|d| d.conclusion.sound = TRUTH, at, Cause::Goal(TRUTH, SOUND));
    draft.breaks(|d| d.realizable = !TRUE, at, Cause::Goal(TRUTH, COMPLETE));
    // The proof is of another spec than the statement's.
    draft.breaks(|d| d.statement.requirements = Q, at, Cause::Mismatch(spec));
    draft.breaks(|d| d.statement.assumptions = P, at, Cause::Mismatch(spec));
    draft.breaks(|d| d.conclusion.spec = !spec, at, Cause::Mismatch(!spec));
    draft.breaks(|d| d.conclusion.spec = TRUE, at, Cause::Mismatch(TRUE));
}

#[test]
fn a_right_circuit_that_is_not_optimal_is_rejected() {
    let honest = optimizing(0, 0).conclusion.optima[0];
    // With the true optimum the circuit does not attain it; with its own value, other outputs beat it.
    for (best, index) in [(0, honest.attained.0 as usize), (1, honest.bound.0 as usize - 1)] {
        let mut draft = optimizing(1, best);
        let place = Place::Step { index, rule: "cut" };
        assert_eq!(draft.verdict(), Err(Rejection { place, cause: Cause::NoContradiction }));

        draft.steps.truncate(honest.attained.0 as usize);
        draft.conclusion.optima.clear();
        let cause = Cause::Malformed("not one optimum for each objective");
        assert_eq!(draft.verdict(), Err(Rejection { place: Place::Conclusion, cause }));
        draft.statement.objectives.clear();
        assert_eq!(draft.verdict(), Ok(()));
    }
}

#[test]
fn an_optimum_is_about_its_objective() {
    let (draft, at) = (optimizing(0, 0), Place::Conclusion);
    let Optimum { as_good, no_better, .. } = draft.conclusion.optima[0];
    draft.breaks(|d| d.conclusion.optima[0].value = Y, at, Cause::Reads(Y));
    draft.breaks(|d| d.conclusion.optima[0].value = P.term(), at, Cause::Sort(P.term(), Sort::Int));
    draft.breaks(|d| d.conclusion.optima[0].value = B, at, Cause::Mismatch(as_good));
    draft.breaks(|d| d.conclusion.optima[0].no_better = as_good, at, Cause::Mismatch(as_good));
    draft.breaks(|d| d.conclusion.optima[0].as_good = no_better, at, Cause::Mismatch(no_better));
    draft.breaks(|d| d.statement.objectives[0].maximize = true, at, Cause::Mismatch(as_good));
    draft.breaks(|d| d.statement.objectives[0].term = Z, at, Cause::Mismatch(as_good));
    draft.breaks(|d| d.statement.objectives.pop(), at, Cause::Malformed("not one optimum for each objective"));
}

#[test]
fn a_counterexample_makes_realizable_false() {
    let mut d = Draft::new();
    let half = d.add(Term::Div(A, Int::new(2)));
    let choice = d.add(Term::Ite(P, half, B));
    let (bound, truth) = (d.le(&[(1, choice)], 4), !d.le(&[], 1));
    for (condition, inputs, holds) in [
        (bound, [-7, 0, 1], true),
        (bound, [-6, -9, 1], false),
        (bound, [0, -4, 0], true),
        (bound, [-9, -3, 0], false),
        (!bound, [-7, 0, 1], false),
        (!bound, [-6, 0, 1], true),
        (P, [0, 0, 1], true),
        (P, [1, 1, 0], false),
        (truth, [0, 0, 0], true),
    ] {
        let verdict = partial(d.clone(), condition, inputs.map(Int::new).to_vec()).verdict();
        let rejection = Rejection { place: Place::Conclusion, cause: Cause::NoCounterexample };
        assert_eq!(verdict.err(), holds.then_some(rejection), "{inputs:?}");
    }
}

#[test]
fn a_counterexample_has_one_value_of_the_right_sort_for_each_input() {
    let misfit = Cause::Malformed("the counterexample is not one value of the right sort for each input");
    for inputs in [&[][..], &[0, 0], &[0, 0, 1, 0], &[0, 0, 2], &[0, 0, -1]] {
        let draft = partial(Draft::new(), !P, inputs.iter().copied().map(Int::new).collect());
        assert_eq!(draft.verdict().map_err(|rejection| rejection.cause), Err(misfit.clone()), "{inputs:?}");
    }
}

#[test]
fn a_partial_spec_is_not_total() {
    let draft = partial(Draft::new(), P, vec![Int::ZERO; 3]);
    let claim = |d: &mut Draft| d.conclusion.totality = Totality::Total(TRUTH);
    draft.breaks(claim, Place::Conclusion, Cause::Goal(TRUTH, TOTAL));
}
