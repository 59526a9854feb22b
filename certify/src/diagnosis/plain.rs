//! Restates an inequality, at one point, without its `if`, `min`, `max` and plain divisions.

use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::Model;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// Literals that hold at `point` and together imply all of `lits`, which hold there too. `None` if over `most` are met.
pub(super) fn literals(terms: &mut Builder, point: &mut Model, lits: Vec<Lit>, most: usize) -> Option<Vec<Lit>> {
    let (mut pending, mut seen, mut plain) = (lits, FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        if terms.as_constant(lit).is_some() || !seen.insert(lit) {
            continue;
        }
        if seen.len() > most {
            return None;
        }
        match terms[lit.term()].clone() {
            Term::And(operands) => pending.extend(operands.into_iter().map(|lit| as_at(terms, point, lit))),
            _ => match terms.as_inequality(lit).and_then(|sum| open(terms, point, &sum, &mut pending)) {
                Some(sum) => pending.push(terms.nonpositive(sum)),
                None => plain.push(lit),
            },
        }
    }
    Some(plain)
}

/// `lit` or its negation, whichever holds at `point`.
pub(super) fn as_at(terms: &Builder, point: &mut Model, lit: Lit) -> Lit {
    lit.xor(!point.holds(terms, lit))
}

/// Takes one gate out of `sum` ≤ 0, if one can go. Under what this adds to `guards`, the result ≤ 0 says the same.
fn open(terms: &mut Builder, point: &mut Model, sum: &Linear, guards: &mut Vec<Lit>) -> Option<Linear> {
    sum.terms.iter().rev().find_map(|(id, factor)| {
        let (test, then, otherwise) = match terms[*id].clone() {
            Term::Ite(test, a, b) => (test, a, b),
            Term::Min(a, b) => (at_most(terms, a, b), a, b),
            Term::Max(a, b) => (at_most(terms, a, b), b, a),
            // ⌊t/k⌋ + r ≤ 0 is t + k·r ≤ k − 1, and r − ⌊t/k⌋ ≤ 0 is k·r − t ≤ 0.
            Term::Div(dividend, divisor) if factor.abs().is_one() => {
                let scaled = sum.without(*id).times(&divisor).add_scaled(factor, &terms.form(dividend));
                return Some(if factor.is_one() { scaled.offset(&(&Int::ONE - &divisor)) } else { scaled });
            }
            _ => return None,
        };
        let guard = as_at(terms, point, test);
        guards.push(guard);
        Some(sum.without(*id).add_scaled(factor, &terms.form(if guard == test { then } else { otherwise })))
    })
}

fn at_most(terms: &mut Builder, a: TermId, b: TermId) -> Lit {
    terms.le(&terms.form(a), &terms.form(b))
}
