//! `witness`: D from y ≠ t ∨ D.
//!
//! Give y the value of t. Both t and D rank below y, so neither changes. The premise still holds, and y ≠ t does not.

use crate::context::Context;
use crate::{Cause, ClauseId, Equation, Lit, Value};

pub(super) fn check(context: &Context, equation: &Equation, premise: ClauseId) -> Result<Vec<Lit>, Cause> {
    let rank = context.check_equation(equation)?;
    let rest = context.clause(premise)?.iter().filter(|&&lit| !equation.literals.contains(&!lit));
    rest.map(|&lit| context.below(Value::Bool(lit), rank).map(|()| lit)).collect()
}
