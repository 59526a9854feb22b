//! Valid steps, with and without search.

use crate::problems::{Circuits, Table, constant, empty_proof, seeds, within};
use crate::replay::{expect, replay};
use pfns_kernel::{Linear, Lit, TermId};

#[test]
fn valid_steps_are_proved_and_others_are_errors() {
    for seed in seeds(200) {
        let mut proof = empty_proof(2, 3);
        let mut circuits = Circuits::new(seed, &proof.terms, 0..5);
        circuits.grow(&mut proof.terms, 16);
        let range = within(&mut proof.terms, 2, 2);
        let (table, mut lemmas) = (Table::new(&proof.terms, 2), Vec::new());
        for round in 0..16 {
            let (premises, goal) = ([range, circuits.lit(), circuits.lit(), circuits.lit()], circuits.lit());
            let (known, opaque): (Vec<_>, _) = (lemmas.iter().collect(), [circuits.lit().term()]);
            let result = match round % 2 {
                0 => proof.entail(&known, &premises, goal, &opaque),
                _ => proof.deduce(&known, &premises, goal, &opaque),
            };
            assert_eq!(result.is_err(), table.satisfies(&[&premises[..], &[!goal]].concat()), "seed {seed}");
            if let Ok(lemma) = result {
                expect(&mut proof, &lemma, &premises, goal);
                lemmas.push(lemma);
            }
        }
        replay(proof, seed);
    }
}

#[test]
fn a_large_premise_that_is_not_needed_costs_nothing() {
    let mut proof = empty_proof(1, 3);
    let bounds = (0..10_000).map(|limit| proof.terms.le(&Linear::term(TermId(0)), &constant(limit))).collect();
    let context = proof.terms.and(bounds);
    let [a, b, c]: [Lit; 3] = [1, 2, 3].map(|index| TermId(index).lit());
    let (premise, goal) = (proof.terms.and(vec![a, b]), proof.terms.or(vec![b, c]));
    let lemma = proof.deduce(&[], &[context, premise], goal, &[]).unwrap();
    assert_eq!(lemma.clause, [!premise, goal]);
    assert_eq!(proof.steps.len(), 3);
    assert!(proof.meter.work < 200, "{}", proof.meter.work);
    replay(proof, 0);
}
