//! Simpler spellings of an integer gate. Code has many gates that a person would not write in a formula.

use super::facts::Facts;
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};

/// A value that equals a gate by their definitions, and perhaps by some lemmas.
pub(super) struct Proposal {
    pub value: Linear,
    pub reasons: Vec<Lemma>,
}

pub(super) fn propose(proof: &mut Proof, facts: &Facts, gate: TermId) -> Result<Option<Proposal>> {
    let terms = &mut proof.terms;
    let value = match terms[gate].clone() {
        Term::Max(a, b) => return dominated(proof, facts, [(a, b, b), (b, a, a)]),
        Term::Min(a, b) => return dominated(proof, facts, [(a, b, a), (b, a, b)]),
        Term::Ite(condition, a, b) => match terms.form(a).minus(&terms.form(b)).as_constant() {
            Some(step) => return stepped(proof, facts, gate, condition, (b, step)),
            None => extreme(terms, condition, terms.form(a), terms.form(b)),
        },
        Term::Div(dividend, divisor) => without_multiples(terms, &terms.form(dividend), &divisor),
        _ => None,
    };
    Ok(value.map(|value| Proposal { value, reasons: Vec::new() }))
}

/// The third term of the first case in which the first is known to be at most the second.
fn dominated(proof: &mut Proof, facts: &Facts, cases: [(TermId, TermId, TermId); 2]) -> Result<Option<Proposal>> {
    for (low, high, value) in cases {
        let gap = proof.terms.form(low).minus(&proof.terms.form(high));
        if facts.most(&mut proof.terms, &gap).is_some_and(|most| !most.is_positive()) {
            let ordered = proof.terms.atom(gap);
            let reasons = Vec::from_iter(facts.show(proof, ordered)?);
            return Ok(Some(Proposal { value: proof.terms.form(value), reasons }));
        }
    }
    Ok(None)
}

/// `if c then base + step else base` is linear in the indicator of c, which all such gates then share. Where c tests a
/// sum that is 0 or 1, as the test of a bit does, that sum stands for the indicator, and the bits of a word add up.
fn stepped(
    proof: &mut Proof,
    facts: &Facts,
    gate: TermId,
    condition: Lit,
    (base, step): (TermId, &Int),
) -> Result<Option<Proposal>> {
    let (one, mut reasons) = (Linear::constant(Int::ONE), Vec::new());
    let tested = proof.terms.as_inequality(condition);
    for gap in tested.iter().flat_map(|sum| [sum.negated(), sum.minus(&one)]) {
        let bound = proof.terms.atom(gap);
        reasons.extend(facts.show(proof, bound)?);
    }
    let indicator = match tested.filter(|_| reasons.len() == 2) {
        Some(sum) => one.minus(&sum),
        None => proof.terms.ite(condition, one, Linear::constant(Int::ZERO)),
    };
    let value = proof.terms.form(base).add_scaled(step, &indicator);
    Ok((value != Linear::term(gate)).then_some(Proposal { value, reasons }))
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
