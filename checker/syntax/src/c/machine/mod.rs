//! Executes a program on all inputs at once.

mod calls;
mod expressions;
mod memory;
mod objects;
mod order;
mod state;
mod statements;

pub(super) use memory::{Target, Value};
pub(super) use state::Machine;

use super::fault::Result;
use super::symbolic::Symbolic;
use super::tree::{Expression, Program};
use pfns_terms::Builder;
use pfns_terms::budget::Budget;
use pfns_terms::limits::Limits;

/// The value of an integer constant expression.
pub(super) fn fold(expression: &Expression, limits: &Limits) -> Result<i128> {
    if !expression.is_constant() {
        return expression.at.refuse("this must be an integer constant");
    }
    let (program, budget) = (Program::default(), Budget::new(limits));
    let mut machine = Machine::new(&program, Symbolic::new(Builder::default(), limits, &budget));
    let value = machine.evaluate(expression)?.number().as_constant();
    match machine.symbolic.claims.first() {
        Some(claim) => claim.at.refuse(format_args!("this constant is undefined: {}", claim.cause)),
        None => value.ok_or_else(|| expression.at.fault("this must be an integer constant")),
    }
}
