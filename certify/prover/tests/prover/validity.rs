//! Each tactic for claims about given code, against brute force and on the shapes that it is for.

use crate::problems::{Circuits, Table, constant, empty_proof, seeds, within};
use crate::replay::{expect, replay};
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::{Implication, Proof, Tactic};
use pfns_terms::LinearExt;

#[test]
fn each_tactic_agrees_with_brute_force() {
    let mut proved = 0;
    for seed in seeds(150) {
        let mut proof = empty_proof(2, 2);
        let mut circuits = Circuits::new(seed, &proof.terms, 0..4);
        circuits.grow(&mut proof.terms, 30);
        let parts = [within(&mut proof.terms, 2, 3), circuits.lit()];
        let context = proof.terms.and(parts[..1 + seed as usize % 2].to_vec());
        let table = Table::new(&proof.terms, 3);
        for tactic in [Tactic::Bounds, Tactic::Twins, Tactic::Guesses, Tactic::Cases] {
            let (premises, goal) = ([circuits.lit(), circuits.lit()], circuits.lit());
            let broken = [context, premises[0], premises[1], !goal];
            match (Implication { context, premises: &premises, goal }).by(&mut proof, tactic).unwrap() {
                None => assert_eq!(tactic, Tactic::Cases),
                Some(Ok(lemma)) => {
                    assert!(!table.satisfies(&broken), "seed {seed}, {tactic:?}");
                    expect(&mut proof, &lemma, &broken[..3], goal);
                    proved += 1;
                }
                Some(Err(mut model)) => {
                    assert!(broken.iter().all(|&lit| model.holds(&proof.terms, lit)), "seed {seed}, {tactic:?}");
                }
            }
        }
        replay(proof, seed);
    }
    assert!(proved > 150, "only {proved} are proved");
}

/// Asserts that a tactic proves the claim within so much work.
fn proves(mut proof: Proof, claim: Implication, tactic: Tactic, work: u64) {
    let answer = proof.within(work, |proof| claim.by(proof, tactic)).unwrap();
    let lemma = answer.expect("the work is enough").expect("the tactic applies").expect("the claim holds");
    expect(&mut proof, &lemma, &[claim.premises, &[claim.context]].concat(), claim.goal);
    replay(proof, 0);
}

/// That the first variable lies from 0 to `high`.
fn up_to(proof: &mut Proof, high: i64) -> Lit {
    let x = Linear::term(TermId(0));
    let bounds = vec![proof.terms.le(&constant(0), &x), proof.terms.le(&x, &constant(high))];
    proof.terms.and(bounds)
}

#[test]
fn the_bits_of_a_word_add_up() {
    let mut proof = empty_proof(1, 0);
    let (context, terms) = (up_to(&mut proof, (1 << 30) - 1), &mut proof.terms);
    let (mut rest, mut sum) = (Linear::term(TermId(0)), constant(0));
    for position in 0..30 {
        let is_even = terms.divisible(&rest, &Int::new(2));
        sum = sum.plus(&terms.ite(is_even, constant(0), constant(1 << position)));
        rest = terms.div(&rest, &Int::new(2));
    }
    let goal = terms.eq(&sum, &Linear::term(TermId(0)));
    proves(proof, Implication { context, premises: &[], goal }, Tactic::Bounds, 1_000_000);
}

#[test]
fn a_bisection_ends_at_the_best_value() {
    let (mut proof, top) = (empty_proof(2, 0), (1 << 20) - 1);
    let (context, terms) = (up_to(&mut proof, top), &mut proof.terms);
    let [x, rival] = [0, 1].map(|id| Linear::term(TermId(id)));
    let (mut low, mut high) = (constant(0), x.clone());
    for _ in 0..20 {
        let middle = low.plus(&terms.div(&high.minus(&low).plus(&constant(1)), &Int::new(2)));
        let fits = terms.le(&middle.times(&Int::new(3)), &x);
        low = terms.ite(fits, middle.clone(), low);
        high = terms.ite(fits, high, middle.minus(&constant(1)));
    }
    let (premise, goal) = (terms.le(&rival.times(&Int::new(3)), &x), terms.le(&rival, &low));
    proves(proof, Implication { context, premises: &[premise], goal }, Tactic::Guesses, 100_000_000);
}

#[test]
fn halving_settles_nested_remainders() {
    let mut proof = empty_proof(1, 0);
    let (context, terms) = (up_to(&mut proof, 250), &mut proof.terms);
    // Multiplying by 6 and then by its inverse, modulo 251, again and again.
    let mut value = Linear::term(TermId(0));
    for factor in [6, 42].repeat(6) {
        value = terms.modulo(&value.times(&Int::new(factor)), &Int::new(251));
    }
    let goal = terms.eq(&value, &Linear::term(TermId(0)));
    proves(proof, Implication { context, premises: &[], goal }, Tactic::Cases, 200_000_000);
}
