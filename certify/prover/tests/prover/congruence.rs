//! Substitutions keep values, by proofs that take no search.

use crate::problems::{Circuits, constant, empty_proof, seeds};
use crate::replay::{expect, replay};
use pfns_kernel::{Int, Linear, Lit, Sort, TermId, Value};
use pfns_prover::{Congruence, Proof, Prover, Side, Substitution};
use pfns_terms::LinearExt;

/// A random circuit, in which two integers and two Booleans are defined, each from what came before.
struct Defined {
    proof: Proof,
    circuits: Circuits,
    substitution: Substitution,
    equations: Vec<Lit>,
}

fn defined(seed: u64) -> Defined {
    let mut proof = empty_proof(4, 3);
    let mut circuits = Circuits::new(seed, &proof.terms, [0, 1, 4]);
    circuits.booleans.push(proof.terms.constant(true));
    let (mut substitution, mut equations) = (Substitution::default(), Vec::new());
    for variable in [2, 5, 3, 6].map(TermId) {
        circuits.grow(&mut proof.terms, seed as usize % 4);
        let value = match proof.terms[variable].sort() {
            Sort::Int => Value::Int(proof.terms.int(circuits.sum(2))),
            Sort::Bool => Value::Bool(circuits.lit()),
        };
        let image = substitution.value(&mut proof.terms, value);
        substitution.insert(variable, image);
        equations.extend(proof.equation(variable, if seed.is_multiple_of(3) { image } else { value }).literals);
        circuits.admit(&proof.terms, variable);
    }
    circuits.grow(&mut proof.terms, 30);
    Defined { proof, circuits, substitution, equations }
}

#[test]
fn every_gate_equals_its_image() {
    for seed in seeds(600) {
        let Defined { mut proof, circuits, mut substitution, equations } = defined(seed);
        let images: Vec<Lit> = circuits.booleans.iter().map(|&lit| substitution.lit(&mut proof.terms, lit)).collect();
        let ids: Vec<TermId> = circuits.integers.iter().map(|sum| proof.terms.int(sum.clone())).collect();
        let values: Vec<TermId> = ids.iter().map(|&id| substitution.int(&mut proof.terms, id)).collect();
        let mut congruence = Congruence::new(&mut proof, &substitution, &equations);
        for (&lit, image) in circuits.booleans.iter().zip(images) {
            let forward = congruence.forward(&mut proof, lit).unwrap();
            expect(&mut proof, &forward, &[&equations[..], &[lit]].concat(), image);
            let backward = congruence.backward(&mut proof, lit).unwrap();
            expect(&mut proof, &backward, &[&equations[..], &[image]].concat(), lit);
        }
        for (id, value) in ids.into_iter().zip(values) {
            for side in [Side::Lower, Side::Upper] {
                let goal = proof.terms.atom(side.gap(&proof.terms.form(id), &proof.terms.form(value)));
                let (inequality, lemma) = congruence.bound(&mut proof, id, side).unwrap();
                assert_eq!(inequality, goal);
                expect(&mut proof, &lemma, &equations, goal);
            }
        }
        replay(proof, seed);
    }
}

#[test]
fn formulas_transfer_both_ways() {
    for seed in seeds(300) {
        let Defined { mut proof, mut circuits, mut substitution, equations } = defined(seed);
        let formula = proof.terms.and(vec![circuits.lit(), circuits.lit()]);
        let image = substitution.lit(&mut proof.terms, formula);
        let other = circuits.lit();
        // A premise may also hide what it says, so that the prover must find it.
        let hidden = proof.terms.and(vec![formula, other]);
        let hidden = [hidden, proof.terms.and(vec![formula, !other])];
        for (given, goal) in [(formula, image), (image, formula), (proof.terms.or(hidden.into()), image)] {
            let known = [&equations[..], &[given]].concat();
            let lemma = substitution.transfer(&mut proof, &known, goal).unwrap();
            expect(&mut proof, &lemma, &known, goal);
        }
        replay(proof, seed);
    }
}

#[test]
fn a_missing_equation_is_an_error() {
    let mut proof = empty_proof(2, 0);
    let mut substitution = Substitution::new([(TermId(1), Value::Int(TermId(0)))]);
    let formula = proof.terms.le(&Linear::term(TermId(1)), &constant(3));
    let image = substitution.lit(&mut proof.terms, formula);
    assert!(Congruence::new(&mut proof, &substitution, &[]).forward(&mut proof, formula).is_err());
    assert!(substitution.transfer(&mut proof, &[image], formula).is_err());
}

#[test]
fn a_deep_circuit_takes_linear_work() {
    const LAYERS: usize = 2000;
    let mut proof = empty_proof(2, 0);
    let [x, y] = [0, 1].map(|index| Linear::term(TermId(index)));
    let mut top = y;
    for layer in 0..LAYERS as i64 {
        let (small, third) = (proof.terms.le(&top, &constant(layer)), proof.terms.div(&top.plus(&x), &Int::new(3)));
        let larger = proof.terms.max(top, x.clone());
        top = proof.terms.ite(small, third, larger);
    }
    let formula = proof.terms.le(&top, &x);
    let value = Value::Int(proof.terms.int(x.times(&Int::new(5))));
    let mut substitution = Substitution::new([(TermId(1), value)]);
    let [below, above] = proof.equation(TermId(1), value).literals;
    let known = [below, above, substitution.lit(&mut proof.terms, formula)];
    let lemma = substitution.transfer(&mut proof, &known, formula).unwrap();
    expect(&mut proof, &lemma, &known, formula);
    assert!(proof.steps.len() < 50 * LAYERS, "{}", proof.steps.len());
    assert!(proof.meter.work < 2000 * LAYERS as u64, "{}", proof.meter.work);
    replay(proof, 0);
}

#[test]
fn a_sweep_teaches_a_prover_that_cannot_see_the_gates() {
    let mut proof = empty_proof(2, 0);
    let [x, y] = [0, 1].map(|index| Linear::term(TermId(index)));
    let [source, image] = [y, x].map(|sum| proof.terms.div(&sum, &Int::new(7)));
    let mut substitution = Substitution::new([(TermId(1), Value::Int(TermId(0)))]);
    substitution.int(&mut proof.terms, source.terms[0].0);
    let equation = proof.equation(TermId(1), Value::Int(TermId(0))).literals;
    let (goal, mut prover) = (proof.terms.eq(&source, &image), Prover::new([source.terms[0].0, image.terms[0].0]));
    equation.iter().for_each(|&lit| prover.assume(&mut proof, lit));
    assert!(prover.prove(&mut proof, &[], goal).unwrap().is_none());
    substitution.sweep(&mut proof, &mut prover).unwrap();
    let lemma = prover.prove(&mut proof, &[], goal).unwrap().unwrap();
    expect(&mut proof, &lemma, &equation, goal);
    replay(proof, 0);
}
