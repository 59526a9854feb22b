//! `resolve`: reverse unit propagation with hints, as in LRAT.
//!
//! Suppose that the clause is false. Each hint is true, so its one literal that is not known to be false
//! is true. A hint with no such literal is a contradiction.

use crate::context::{Context, require};
use crate::{Cause, ClauseId, Lit, Value};

pub(super) fn check(context: &mut Context, clause: &[Lit], hints: &[ClauseId]) -> Result<Vec<Lit>, Cause> {
    let stamp = context.clauses.len() + 1;
    for &lit in clause {
        context.rank(Value::Bool(lit))?;
        context.falsified[lit.0 as usize] = stamp;
    }
    for &hint in hints {
        let mut open = context.clause(hint)?.iter().filter(|lit| context.falsified[lit.0 as usize] != stamp);
        let Some(&unit) = open.next() else { return Ok(clause.to_vec()) };
        require(open.all(|&lit| lit == unit), Cause::NotUnit(hint))?;
        context.falsified[(!unit).0 as usize] = stamp;
    }
    Err(Cause::NoConflict)
}
