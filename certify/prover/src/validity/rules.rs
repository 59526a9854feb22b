//! Simpler spellings of an integer gate. Code has many gates that a person would not write in a formula.

use super::facts::Facts;
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};

/// A value that equals a gate by their definitions, and perhaps by one lemma.
pub(super) struct Proposal {
    pub value: Linear,
    pub reason: Option<Lemma>,
}

pub(super) fn propose(proof: &mut Proof, facts: &Facts, gate: TermId) -> Result<Option<Proposal>> {
    let terms = &mut proof.terms;
    let value = match terms[gate].clone() {
        Term::Max(a, b) => return dominated(proof, facts, [(a, b, b), (b, a, a)]),
        Term::Min(a, b) => return dominated(proof, facts, [(a, b, a), (b, a, b)]),
        Term::Ite(condition, a, b) => extreme(terms, condition, terms.form(a), terms.form(b)),
        Term::Div(dividend, divisor) => without_multiples(terms, &terms.form(dividend), &divisor),
        _ => None,
    };
    Ok(value.map(|value| Proposal { value, reason: None }))
}

/// The third term of the first case in which the first is known to be at most the second.
fn dominated(proof: &mut Proof, facts: &Facts, cases: [(TermId, TermId, TermId); 2]) -> Result<Option<Proposal>> {
    for (low, high, value) in cases {
        let gap = proof.terms.form(low).minus(&proof.terms.form(high));
        if facts.most(&mut proof.terms, &gap).is_some_and(|most| !most.is_positive()) {
            let ordered = proof.terms.atom(gap);
            return Ok(Some(Proposal { value: proof.terms.form(value), reason: facts.show(proof, ordered)? }));
        }
    }
    Ok(None)
}

/// `if a < b then a else b` is a minimum, which the simplex can bound without deciding a branch.
fn extreme(terms: &mut Builder, condition: Lit, a: Linear, b: Linear) -> Option<Linear> {
    let (tested, gap) = (terms.as_inequality(condition)?, a.minus(&b));
    let content = gap.content();
    let mut says = |gap: Linear| {
        let fits = gap.terms == tested.times(&content).terms;
        fits && [terms.nonpositive(gap.clone()), terms.nonpositive(gap.offset(&Int::ONE))].contains(&condition)
    };
    match [gap.clone(), gap.negated()].map(&mut says) {
        [true, _] => Some(terms.min(a, b)),
        [_, true] => Some(terms.max(a, b)),
        _ => None,
    }
}

/// ⌊(t + k·u) / k⌋ = ⌊t / k⌋ + u. So a wrap-around of a wrap-around is one, and bit fields come apart.
fn without_multiples(terms: &mut Builder, dividend: &Linear, divisor: &Int) -> Option<Linear> {
    let (whole, rest): (Vec<_>, Vec<_>) =
        dividend.terms.iter().cloned().partition(|entry| entry.1.mod_floor(divisor).is_zero());
    if whole.is_empty() {
        return None;
    }
    let whole = whole.into_iter().map(|(id, factor)| (id, factor.div_floor(divisor))).collect();
    let quotient = terms.div(&Linear { terms: rest, constant: dividend.constant.clone() }, divisor);
    Some(quotient.plus(&Linear { terms: whole, constant: Int::ZERO }))
}
