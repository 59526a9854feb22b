//! The work budget: what each rule costs, and short certificates that would take much time or memory.

use crate::draft::*;
use crate::{affine::halving, conclusion::partial, interval::holes, local::local};
use pfns_kernel::*;
use std::cell::Cell;

/// The least budget within which a draft is accepted.
fn cost(draft: &Draft) -> u64 {
    let (mut low, mut high) = (0, 1 << 16);
    assert_eq!(draft.within(high), Ok(()));
    while low < high {
        let middle = (low + high) / 2;
        match draft.within(middle) {
            Ok(()) => high = middle,
            Err(rejection) => {
                assert_eq!(rejection.cause, Cause::Work);
                low = middle + 1;
            }
        }
    }
    low
}

/// A certificate that verifies within a limit must do so in every later version, so no cost may change unnoticed.
#[test]
fn each_rule_has_its_cost() {
    let mut d = Draft::new();
    let (u, both) = (d.below(A, B), d.and(&[P, Q, TRUE]));
    let (mut affine, interval) = (halving(&mut d), holes(&mut d));
    affine.rows[0] = d.add(Term::Le(Linear { terms: vec![(Y, wide(2))], constant: Int::ZERO })).lit();
    let steps = [
        Step::Define(both.term(), 3, vec![]),
        Step::Resolve(vec![TRUE, P, Q], vec![TRUTH]),
        Step::Cut(vec![(u, wide(3)), (u, wide(3)), (!u, &wide(3) + &wide(3))]),
        Step::Witness(d.circuit[0], TRUTH),
        Step::Affine(Box::new(affine.clone()), d.record(|gates| affine.build(gates)).1),
        Step::Interval(Box::new(interval.clone()), d.record(|gates| interval.build(gates)).1),
        local(&mut d, &[Q, both]).0,
    ];
    let base = cost(&d);
    let costs = steps.map(|step| {
        let (mut d, rule) = (d.clone(), step.rule());
        d.step(step);
        (rule, cost(&d) - base)
    });
    let ordinary = [("define", 64), ("resolve", 49), ("cut", 1273), ("witness", 171)];
    assert_eq!((base, &costs[..4]), (378, &ordinary[..]));
    assert_eq!(costs[4..], [("affine", 5424), ("interval", 1558), ("local", 56)]);
}

#[test]
fn a_counterexample_costs_what_it_evaluates_and_keeps() {
    let mut d = Draft::new();
    let bound = d.le(&[(1, A)], 0);
    d.add(Term::Div(A, wide(100)));
    let [narrow, broad] = [Int::ONE, wide(5)].map(|a| cost(&partial(d.clone(), bound, vec![a, Int::ZERO, Int::ZERO])));
    // Four more words of a: kept once, and multiplied by the two words of a ≤ 0. The division comes later, and is free.
    assert_eq!(broad - narrow, 4 * 32 + 4 * 2);
    // Values of one word are kept for nothing, however many there are.
    d.add(Term::Max(A, B));
    assert_eq!(cost(&partial(d, bound, vec![Int::ONE, Int::ZERO, Int::ZERO])), narrow);
}

#[test]
fn evaluation_is_priced_by_words() {
    let values = [wide(5), wide(2)];
    let sum = |first, constant| Linear { terms: vec![(A, first), (B, Int::ONE)], constant };
    for (term, work) in [
        (Term::Max(B, A), 5),
        (Term::Div(A, wide(3)), 5 * 3),
        (Term::Linear(form(&[], 1)), 1),
        (Term::Linear(sum(wide(7), Int::ONE)), 5 * 9 + 7 * 2),
        (Term::Le(sum(Int::ONE, wide(4))), 5 * 6 + 4 * 2),
    ] {
        assert_eq!(term.work(&values), work, "{term:?}");
    }
}

/// Adds up what is spent.
struct Meter(Cell<u64>);

impl Terms for Meter {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        Err(Cause::NoTerm(id))
    }

    fn spend(&self, work: u64) -> Result<(), Cause> {
        self.0.set(self.0.get() + work);
        Ok(())
    }
}

#[test]
fn a_sum_pays_for_products_carries_and_memory() {
    let pair = Linear { terms: vec![(A, wide(4)), (B, Int::ONE)], constant: Int::ONE };
    let (three, huge, half) = (wide(3), wide(1 << 17), form(&[(1, A), (1, B)], 0));
    let (large, tall, high) = (Int::new(-1 << 43), form(&[(1, A), (2, B)], 0), form(&[(1, A), (1, B)], 2));
    for (parts, work) in [
        (vec![(&large, &half)], 3 + 2 * 3 + 8 * 3),
        (vec![(&large, &tall)], 3 + 2 * 3 + 128 * 3),
        (vec![(&large, &high)], 3 + 2 * 3 + 128 * 3),
        (vec![(&three, &pair)], 3 * 6 + 7 * 3 + 128 * 3),
        (vec![(&three, &pair), (&Int::ONE, &half)], 3 * 6 + 7 * 3 + 3 + 7 * 3 + 128 * 6),
        // The products hold 2¹⁸ + 1 words, one more than is free.
        (vec![(&huge, &half)], (3 << 17) + ((1 << 17) + 1) * 3 + 128 * 3 + 128),
    ] {
        let meter = Meter(Cell::new(0));
        meter.sum(&parts, 0).unwrap();
        assert_eq!(meter.0.get(), work);
    }
}

/// A draft with a sum of 1,000 gates.
fn long_sum() -> (Draft, Linear) {
    let mut draft = Draft::new();
    let first = draft.terms.len() as u32;
    draft.terms.extend(vec![Term::Max(A, B); 1000]);
    (draft, Linear { terms: (first..first + 1000).map(|id| (TermId(id), Int::ONE)).collect(), constant: Int::ZERO })
}

#[track_caller]
fn runs_out(draft: &Draft, work: u64) {
    assert_eq!(draft.within(work).map_err(|rejection| rejection.cause), Err(Cause::Work));
}

/// Each step would hold 24 MB or more.
#[test]
fn one_long_sum_named_many_times_is_charged_for_its_memory() {
    let (mut draft, sum) = long_sum();
    let (atom, term) = (draft.add(Term::Le(sum.clone())).lit(), draft.add(Term::Linear(sum)));
    let affine = |rows, unknowns| Step::Affine(Box::new(Affine { rows, unknowns, denominator: Int::ONE }), vec![]);
    for step in [
        Step::Cut(vec![(atom, Int::ONE); 1000]),
        affine(vec![atom; 1000], vec![]),
        affine(vec![], vec![(term, vec![], Int::ZERO); 1000]),
    ] {
        let mut draft = draft.clone();
        draft.step(step);
        runs_out(&draft, 50_000_000);
    }
}

#[test]
fn one_wide_coefficient_is_charged_for_each_addition_after_it() {
    let (mut draft, mut sum) = long_sum();
    sum.terms[0].1 = wide(1000);
    let condition = draft.add(Term::Le(sum)).lit();
    runs_out(&partial(draft, condition, vec![Int::ONE; 3]), 500_000);
}

#[test]
fn a_value_that_grows_at_each_gate_runs_out() {
    let (mut draft, mut last, factor) = (Draft::new(), A, wide(2));
    for _ in 0..1000 {
        let next = draft.terms.len() as u32;
        let scaled = Linear { terms: vec![(last, factor.clone())], constant: Int::ZERO };
        draft.terms.extend([Term::Linear(scaled), Term::Max(TermId(next), A)]);
        last = TermId(next + 1);
    }
    let condition = draft.le(&[(1, last)], 0);
    runs_out(&partial(draft, condition, vec![Int::ONE; 3]), 1_000_000);
}

#[test]
fn a_long_clause_is_charged_each_time_that_it_is_kept_or_read() {
    let mut draft = Draft::new();
    let gate = draft.and(&[P; 1000]);
    let long = draft.step(Step::Define(gate.term(), 1000, vec![]));
    let mut kept = draft.clone();
    kept.steps.extend(vec![Step::Define(gate.term(), 1000, vec![]); 10]);
    runs_out(&kept, 100_000);
    draft.resolve(&[!P], &[long; 100]);
    runs_out(&draft, 100_000);
}
