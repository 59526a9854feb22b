//! A quick part of the mutation run, and forgeries that are aimed at one fault.

use crate::golden;
use pfns_kernel::*;
use pfns_tests::mutation::{Outcome, drop_step, judge, mutant, refute};
use std::collections::BTreeSet;

fn rejection(certificate: Certificate) -> Rejection {
    verify(certificate, u64::MAX).map(drop).unwrap_err()
}

#[test]
fn no_mutant_verifies_a_false_claim() {
    for (index, original) in golden::all().iter().enumerate() {
        assert_eq!(refute(original), None);
        let outcome = |seed| {
            judge(original, &mutant(original, seed)).unwrap_or_else(|fault| panic!("{index}, seed {seed}: {fault}"))
        };
        let outcomes: BTreeSet<Outcome> = (0..2000).map(outcome).collect();
        // Each of them occurs, so the mutants reach the rules, and brute force sees false claims.
        assert_eq!(outcomes.len(), 6, "{index}: {outcomes:?}");
    }
}

#[test]
fn brute_force_refutes_each_kind_of_false_claim() {
    let refutes = |spec, change: fn(&mut Certificate), start: &str| {
        let mut certificate = golden::certificate(spec);
        change(&mut certificate);
        let fault = refute(&certificate).unwrap();
        assert!(fault.starts_with(start), "{fault}");
    };
    refutes("partial.pa", |c| c.conclusion.totality = Totality::Total(ClauseId(0)), "not total");
    refutes("partial.pa", |c| c.realizable = !c.realizable, "realizable at");
    refutes("big.pa", |c| c.circuit[0].value = Value::Int(TermId(0)), "the circuit is wrong");
    refutes("optimal.pa", |c| c.statement.objectives[0].maximize = true, "the circuit misses");
    refutes("optimal.pa", |c| c.statement.objectives[1].maximize = false, "the circuit misses");
}

/// Realizable says that one of two networks is not empty. The forgery keeps one, and repairs the proof where it can.
#[test]
fn a_residue_class_may_not_be_left_out() {
    let original = golden::certificate("interval.pa");
    let Certificate { realizable, conclusion: Conclusion { spec, sound, complete, .. }, .. } = original;
    let Term::And(empty) = &original.terms[realizable.term().index()] else { panic!("not a disjunction") };
    let Step::Resolve(goal, _) = &original.steps[sound.0 as usize] else { panic!("not a resolution") };
    let next = original.steps.len() as u32;
    assert_eq!(empty.len(), 2);
    for (case, kept) in (0..).zip(empty.iter().map(|&lit| !lit)) {
        let mut forged = original.clone();
        let goal = goal.iter().map(|&lit| if lit == !realizable { !kept } else { lit }).collect();
        forged.steps.push(Step::Define(realizable.term(), case, vec![]));
        forged.steps.push(Step::Resolve(goal, vec![ClauseId(next), sound]));
        (forged.realizable, forged.conclusion.sound) = (kept, ClauseId(next + 1));
        assert!(refute(&forged).unwrap().starts_with("the circuit misses"));
        assert_eq!(rejection(forged.clone()).cause, Cause::Goal(complete, "realizable holds wherever outputs exist"));

        forged.steps.push(Step::Define(realizable.term(), 2, vec![]));
        forged.steps.push(Step::Resolve(vec![!spec, kept], vec![complete, ClauseId(next + 2)]));
        forged.conclusion.complete = ClauseId(next + 3);
        let place = Place::Step { index: next as usize + 3, rule: "resolve" };
        assert_eq!(rejection(forged), Rejection { place, cause: Cause::NoConflict });
    }
}

#[test]
fn a_proof_fails_without_any_one_of_its_networks_or_candidates() {
    let mut dropped = 0;
    for original in golden::all() {
        for (index, step) in original.steps.iter().enumerate() {
            if matches!(step, Step::Affine(..) | Step::Interval(..) | Step::Local(..)) {
                let mut forged = original.clone();
                drop_step(&mut forged, index);
                assert!(matches!(rejection(forged).cause, Cause::NotUnit(_) | Cause::NoConflict), "step {index}");
                dropped += 1;
            }
        }
    }
    assert!(dropped >= 6, "{dropped}");
}
