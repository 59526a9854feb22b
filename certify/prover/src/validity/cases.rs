//! Case splits. A quotient is constant on a short enough range, so halving ends what branching on it would not.

use super::claim::{Answer, Implication};
use super::facts::Facts;
use super::rewrite::Depth;
use super::simplified::Simplified;
use crate::define::Side;
use crate::error::Result;
use crate::logic::below;
use crate::proof::Proof;
use crate::tuning::{CASE_WORK, MOST_HALVINGS};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};

/// Decides the claim where `case` holds, and where it does not.
pub(super) fn both(
    proof: &mut Proof,
    claim: Implication,
    case: Lit,
    mut decide: impl FnMut(&mut Proof, Implication) -> Result<Answer>,
) -> Result<Answer> {
    let mut lemmas = Vec::new();
    for case in [case, !case] {
        let context = proof.terms.and(vec![claim.context, case]);
        match decide(proof, Implication { context, ..claim })? {
            Ok(lemma) => lemmas.push(lemma),
            refuted => return Ok(refuted),
        }
    }
    claim.conclude(proof, &lemmas, &[case]).map(Ok)
}

/// `None` if no variable under a division has a range.
pub(super) fn halving(proof: &mut Proof, claim: Implication) -> Result<Option<Answer>> {
    let mut quotients = below(&proof.terms, claim.premises.iter().chain([&claim.goal]).map(|lit| lit.term()));
    quotients.retain(|&id| matches!(proof.terms[id], Term::Div(..)));
    let mut variables = below(&proof.terms, quotients);
    variables.retain(|&id| matches!(proof.terms[id], Term::Variable(_)));
    let facts = Facts::new(proof, claim.context)?;
    match lower_half(proof, &facts, &variables) {
        Some(_) => halve(proof, claim, &variables, MOST_HALVINGS).map(Some),
        None => Ok(None),
    }
}

fn halve(proof: &mut Proof, claim: Implication, variables: &[TermId], left: usize) -> Result<Answer> {
    let simplified = Simplified::new(proof, claim, Depth::Bounds)?;
    let Some(case) = lower_half(proof, simplified.facts(), variables).filter(|_| left > 0) else {
        return simplified.decide(proof);
    };
    match proof.within(CASE_WORK, |proof| simplified.decide(proof))? {
        Some(answer) => Ok(answer),
        None => both(proof, claim, case, |proof, half| halve(proof, half, variables, left - 1)),
    }
}

/// That the variable with the widest range is in its lower half. The cut is at a round number, as bits are.
fn lower_half(proof: &mut Proof, facts: &Facts, variables: &[TermId]) -> Option<Lit> {
    let range =
        |&id: &TermId| Some((id, facts.limit(id, Side::Lower)?.small()?, facts.limit(id, Side::Upper)?.small()?));
    let open = variables.iter().filter_map(range).filter(|(_, low, high)| low < high);
    let (variable, low, high) = open.max_by_key(|(_, low, high)| high.abs_diff(*low))?;
    let first_above = if (low < 0) == (high < 0) { high & -1 << (low ^ high).ilog2() } else { 0 };
    Some(proof.terms.lt(&Linear::term(variable), &Linear::constant(Int::new(first_above))))
}
