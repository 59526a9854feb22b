//! `cut`: a clause of inequalities whose negations cannot all hold.
//!
//! If each negation tᵢ ≤ 0 held, then Σ factorᵢ · tᵢ ≤ 0 for factors ≥ 0. So that sum cannot be a positive constant.
//! Rounding is in the negation: ¬(t ≤ 0) is t ≥ 1. So branches and Gomory cuts are instances.

use crate::context::{Context, require};
use crate::{Cause, Int, Lit, Term, Terms};

pub(super) fn check(context: &Context, clause: &[(Lit, Int)]) -> Result<Vec<Lit>, Cause> {
    // The negation of ¬(t ≤ 0) adds factor · t. That of t ≤ 0 adds factor · (1 − t).
    let (mut parts, mut ones) = (Vec::with_capacity(clause.len()), Int::ZERO);
    for (lit, factor) in clause {
        require(*factor >= Int::ZERO, Cause::NegativeFactor(*lit))?;
        let Term::Le(t) = context.term(lit.term())? else { return Err(Cause::NotInequality(*lit)) };
        if lit.is_negated() {
            parts.push((factor.clone(), t));
        } else {
            parts.push((-factor, t));
            context.spend(ones.words())?;
            ones = &ones + factor;
        }
    }
    let sum = context.sum(&parts.iter().map(|(factor, t)| (factor, *t)).collect::<Vec<_>>(), 0)?;
    require(sum.terms.is_empty() && &sum.constant + &ones > Int::ZERO, Cause::NoContradiction)?;
    Ok(clause.iter().map(|entry| entry.0).collect())
}
