//! `define`: the clauses that say what a gate computes.
//!
//! | Gate g | Case | Clause |
//! | --- | --- | --- |
//! | l₀ ∧ … ∧ lₙ₋₁ | i < n; n | ¬g ∨ lᵢ; g ∨ ¬l₀ ∨ … ∨ ¬lₙ₋₁ |
//! | max(a, b) | 0; 1; 2 | a ≤ g; b ≤ g; g ≤ a ∨ g ≤ b |
//! | min(a, b) | 0; 1; 2 | g ≤ a; g ≤ b; a ≤ g ∨ b ≤ g |
//! | a div k | 0; 1 | k·g ≤ a; a < k·g + k |
//! | if c then a else b | 0; 1; 2; 3 | ¬c ∨ g ≤ a; ¬c ∨ a ≤ g; c ∨ g ≤ b; c ∨ b ≤ g |

use crate::context::{Context, require};
use crate::{Cause, Int, Linear, Lit, Term, TermId, Terms};

pub(super) fn check(context: &Context, gate: TermId, case: usize, atoms: &[Lit]) -> Result<Vec<Lit>, Cause> {
    let le = |a: TermId, b: TermId| context.difference(&context.linear(a)?, &context.linear(b)?, 0);
    let (mut clause, inequalities) = match (context.term(gate)?, case) {
        (Term::And(lits), _) if case < lits.len() => (vec![!gate.lit(), lits[case]], vec![]),
        (Term::And(lits), _) if case == lits.len() => {
            (std::iter::once(gate.lit()).chain(lits.iter().map(|&lit| !lit)).collect(), vec![])
        }
        (&Term::Max(a, _), 0) | (&Term::Max(_, a), 1) => (vec![], vec![le(a, gate)?]),
        (&Term::Max(a, b), 2) => (vec![], vec![le(gate, a)?, le(gate, b)?]),
        (&Term::Min(a, _), 0) | (&Term::Min(_, a), 1) => (vec![], vec![le(gate, a)?]),
        (&Term::Min(a, b), 2) => (vec![], vec![le(a, gate)?, le(b, gate)?]),
        (Term::Div(a, k), 0) => {
            (vec![], vec![context.sum(&[(k, &Linear::term(gate)), (&Int::MINUS_ONE, &context.linear(*a)?)], 0)?])
        }
        (Term::Div(a, k), 1) => {
            let next = Linear { constant: Int::ONE, ..Linear::term(gate) };
            (vec![], vec![context.sum(&[(&Int::ONE, &context.linear(*a)?), (&-k, &next)], 1)?])
        }
        (&Term::Ite(c, a, _), 0) => (vec![!c], vec![le(gate, a)?]),
        (&Term::Ite(c, a, _), 1) => (vec![!c], vec![le(a, gate)?]),
        (&Term::Ite(c, _, b), 2) => (vec![c], vec![le(gate, b)?]),
        (&Term::Ite(c, _, b), 3) => (vec![c], vec![le(b, gate)?]),
        _ => return Err(Cause::NoCase),
    };
    require(atoms.len() == inequalities.len(), Cause::NoCase)?;
    for (&atom, inequality) in atoms.iter().zip(&inequalities) {
        context.states(atom, inequality)?;
        clause.push(atom);
    }
    Ok(clause)
}
