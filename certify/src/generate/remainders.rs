//! The reduction from Boolean synthesis to one input and one output.
//!
//! A variable is true where its prime divides the number that holds it. By the Chinese remainder theorem every
//! assignment is some number's, so a Skolem function of either problem gives one of the other.

use super::qdimacs::{BooleanProblem, Quantifier};
use super::sketch::Sketch;
use std::collections::BTreeMap;

fn primes() -> impl Iterator<Item = u64> {
    let mut found: Vec<u64> = Vec::new();
    (2..).filter(move |&number| {
        let is_prime = found.iter().take_while(|&&p| p * p <= number).all(|p| number % p != 0);
        found.extend(is_prime.then_some(number));
        is_prime
    })
}

pub fn reduce(sketch: &mut Sketch, problem: &BooleanProblem) {
    let s = sketch.syntax();
    // The outputs take the smallest primes, since taming costs the product of theirs.
    let of = |quantifier, holder| {
        problem.variables.iter().filter(move |entry| *entry.1 == quantifier).map(move |entry| (*entry.0, holder))
    };
    let holders = of(Quantifier::Exists, "b").chain(of(Quantifier::Forall, "a"));
    let places: BTreeMap<u64, _> = holders.zip(primes()).map(|((number, holder), p)| (number, (holder, p))).collect();
    sketch.comments.push("A Boolean synthesis problem in the residues of two numbers.".into());
    for (number, (holder, prime)) in &places {
        sketch.comments.push(format!("Variable {number} is true where {prime} divides {holder}."));
    }
    sketch.inputs.push("a".into());
    sketch.outputs.push("b".into());
    let atom = |literal: &i64| {
        let (holder, prime) = places[&literal.unsigned_abs()];
        s.congruence(holder, *literal > 0, 0, prime)
    };
    let clauses = problem.clauses.iter().map(|clause| s.or(&clause.iter().map(atom).collect::<Vec<_>>()));
    sketch.requirements.extend(clauses);
}
