//! Sequences of queries to one prover.

use crate::problems::{Circuits, Table, constant, empty_proof, seeds, within};
use crate::replay::{expect, replay};
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::{Proof, Prover};
use pfns_terms::LinearExt;

/// Whether the assumptions can hold. A model is evaluated, and a refutation is left for the kernel.
fn is_satisfiable(proof: &mut Proof, prover: &mut Prover, assumptions: &[Lit]) -> bool {
    let hypotheses = prover.hypotheses().to_vec();
    match prover.refute(proof, assumptions).unwrap() {
        Some(core) => {
            assert!(core.assumptions.iter().all(|lit| assumptions.contains(lit)));
            let (lemma, falsity) = (prover.lemma(proof, &core), proof.terms.constant(false));
            expect(proof, &lemma, &[hypotheses, core.assumptions].concat(), falsity);
            false
        }
        None => {
            let mut model = prover.model(proof);
            assert!(hypotheses.iter().chain(assumptions).all(|&lit| model.holds(&proof.terms, lit)), "a wrong model");
            true
        }
    }
}

#[test]
fn bounded_queries_agree_with_brute_force() {
    let mut answers = [0, 0];
    for seed in seeds(300) {
        let mut proof = empty_proof(3, 2);
        let mut circuits = Circuits::new(seed, &proof.terms, 0..5);
        circuits.grow(&mut proof.terms, 10 + seed as usize % 40);
        let mut hypotheses = vec![within(&mut proof.terms, 3, 2)];
        let (table, mut prover) = (Table::new(&proof.terms, 2), Prover::assuming(&mut proof, &hypotheses));
        for round in 0..16 {
            let assumptions: Vec<Lit> = (0..circuits.between(0, 4)).map(|_| circuits.lit()).collect();
            let answer = is_satisfiable(&mut proof, &mut prover, &assumptions);
            assert_eq!(answer, table.satisfies(&[&hypotheses[..], &assumptions].concat()), "seed {seed}");
            answers[usize::from(answer)] += 1;
            if round % 6 == 5 {
                hypotheses.push(circuits.lit());
                prover.assume(&mut proof, hypotheses[hypotheses.len() - 1]);
            }
        }
        replay(proof, seed);
    }
    assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
}

#[test]
fn unbounded_queries_end_in_a_model_or_a_proof() {
    for seed in seeds(300) {
        let mut proof = empty_proof(5, 2);
        let mut circuits = Circuits::new(seed, &proof.terms, 0..7);
        circuits.grow(&mut proof.terms, 20 + seed as usize % 40);
        let mut prover = Prover::new([]);
        for _ in 0..8 {
            let assumptions: Vec<Lit> = (0..circuits.between(2, 8)).map(|_| circuits.lit()).collect();
            is_satisfiable(&mut proof, &mut prover, &assumptions);
        }
        replay(proof, seed);
    }
}

#[test]
fn weighted_booleans_agree_with_brute_force() {
    for seed in seeds(150) {
        let mut proof = empty_proof(0, 8);
        let (mut circuits, mut rows) = (Circuits::new(seed, &proof.terms, 0..8), Vec::new());
        for _ in 0..8 {
            let mut sum = constant(0);
            for _ in 0..circuits.between(3, 7) {
                let (high, low) = (constant(circuits.between(1, 9)), constant(circuits.between(-1, 0)));
                sum = sum.plus(&proof.terms.ite(circuits.lit(), high, low));
            }
            let limit = constant(circuits.between(4, 16));
            rows.push(if rows.len() % 3 == 0 { proof.terms.eq(&sum, &limit) } else { proof.terms.le(&sum, &limit) });
        }
        let (table, mut prover) = (Table::new(&proof.terms, 0), Prover::new([]));
        circuits.booleans = rows;
        for _ in 0..8 {
            let assumptions: Vec<Lit> = (0..circuits.between(2, 6)).map(|_| circuits.lit()).collect();
            assert_eq!(is_satisfiable(&mut proof, &mut prover, &assumptions), table.satisfies(&assumptions), "{seed}");
        }
        replay(proof, seed);
    }
}

#[test]
fn large_coefficients_are_exact() {
    let huge = &Int::new(i64::MAX) * &Int::new(i64::MAX);
    for seed in seeds(60) {
        let mut proof = empty_proof(3, 1);
        let mut circuits = Circuits::new(seed, &proof.terms, 0..4);
        let scaled = circuits.sum(2).times(&huge).plus(&circuits.sum(2));
        let wide = circuits.sum(2).times(&Int::new(1 << 61)).plus(&circuits.sum(2));
        circuits.integers.extend([scaled, wide]);
        circuits.grow(&mut proof.terms, 16);
        let range = within(&mut proof.terms, 3, 2);
        let (table, mut prover) = (Table::new(&proof.terms, 2), Prover::assuming(&mut proof, &[range]));
        for _ in 0..8 {
            let assumptions = [range, circuits.lit(), circuits.lit(), circuits.lit()];
            assert_eq!(is_satisfiable(&mut proof, &mut prover, &assumptions), table.satisfies(&assumptions), "{seed}");
        }
        replay(proof, seed);
    }
}

/// This takes enough conflicts for restarts and for reductions of the clause store.
#[test]
fn pigeons_need_a_hole_each() {
    for (pigeons, holes) in [(8, 7), (7, 7)] {
        let mut proof = empty_proof(0, pigeons * holes);
        let sits = |pigeon: usize, hole: usize| TermId((pigeon * holes + hole) as u32).lit();
        let mut rules = Vec::new();
        for pigeon in 0..pigeons {
            rules.push(proof.terms.or((0..holes).map(|hole| sits(pigeon, hole)).collect()));
            for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole))) {
                rules.push(!proof.terms.and(vec![sits(pigeon, hole), sits(other, hole)]));
            }
        }
        let mut prover = Prover::assuming(&mut proof, &rules);
        assert_eq!(is_satisfiable(&mut proof, &mut prover, &[]), pigeons <= holes);
        replay(proof, 0);
    }
}

#[test]
fn a_thin_unbounded_strip_has_no_point() {
    let mut proof = empty_proof(3, 0);
    let [x, y, z] = [0, 1, 2].map(|index| Linear::term(TermId(index)));
    let across = x.times(&Int::new(3)).minus(&y.times(&Int::new(3))).plus(&z);
    let rules = [(&constant(1), &across), (&across, &constant(2)), (&z, &constant(0)), (&constant(0), &z)];
    let rules = rules.map(|(low, high)| proof.terms.le(low, high));
    assert!(!is_satisfiable(&mut proof, &mut Prover::new([]), &rules));
    replay(proof, 0);
}

/// Case by case this takes 2⁴⁰ conflicts.
#[test]
fn a_running_remainder_is_the_budget_less_the_sum() {
    const LOADS: u32 = 40;
    let mut proof = empty_proof(1 + LOADS as usize, 0);
    let budget = Linear::term(TermId(LOADS));
    let (mut left, mut used) = (budget.clone(), constant(0));
    for load in (0..LOADS).map(|index| Linear::term(TermId(index))) {
        let fits = proof.terms.le(&load, &left);
        left = proof.terms.ite(fits, left.minus(&load), left);
        used = used.plus(&proof.terms.ite(fits, load, constant(0)));
    }
    let claim = proof.terms.eq(&left.plus(&used), &budget);
    proof.meter.share = 50_000_000;
    assert!(!is_satisfiable(&mut proof, &mut Prover::new([]), &[!claim]));
    replay(proof, 0);
}

/// So does this.
#[test]
fn no_more_samples_are_below_and_above_a_value_than_there_are() {
    const SAMPLES: u32 = 40;
    let mut proof = empty_proof(1 + SAMPLES as usize, 0);
    let (middle, mut count) = (Linear::term(TermId(SAMPLES)), constant(0));
    for sample in (0..SAMPLES).map(|index| Linear::term(TermId(index))) {
        for apart in [proof.terms.lt(&sample, &middle), proof.terms.lt(&middle, &sample)] {
            count = count.plus(&proof.terms.ite(apart, constant(1), constant(0)));
        }
    }
    proof.meter.share = 50_000_000;
    let mut prover = Prover::new([]);
    for (least, possible) in [(SAMPLES + 1, false), (SAMPLES, true)] {
        let reached = proof.terms.le(&constant(least.into()), &count);
        assert_eq!(is_satisfiable(&mut proof, &mut prover, &[reached]), possible);
    }
    replay(proof, 0);
}
