//! One statement before it has a place: a pattern, its operands, and what becomes of its value.

use super::patterns::{Operand, Writer};
use super::syntax::{Expr, Refusal, Type};
use pfns_kernel::{Lit, TermId};

/// What a step does with the value of its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Keeps it, in a variable of this type.
    Keep(Type),
    /// Stores it in the field that is the first operand.
    Store,
    /// Ends the call if it holds.
    Exit(Refusal),
}

pub(super) struct Step {
    pub action: Action,
    pub pattern: Expr,
    pub operands: Vec<(Operand, Type)>,
    /// The gate whose value is kept.
    pub gate: Option<TermId>,
    /// The conditions under which it is done, the outermost first.
    pub guard: Vec<Lit>,
    /// About how many machine operations it takes.
    pub work: usize,
}

impl Step {
    /// A step under no condition, with the operands that `writer` has collected.
    pub fn new(action: Action, pattern: Expr, writer: Writer, work: usize) -> Step {
        Step { action, pattern, operands: writer.operands, gate: None, guard: Vec::new(), work }
    }

    /// The position of the field that it stores.
    pub fn stored(&self) -> Option<usize> {
        match (self.action, self.operands.first()) {
            (Action::Store, Some((Operand::Field(position), _))) => Some(*position),
            _ => None,
        }
    }

    /// The gates that it reads, in its pattern or its guard.
    pub fn reads(&self) -> impl Iterator<Item = TermId> {
        let gate = |(operand, _): &(Operand, Type)| if let Operand::Gate(id) = operand { Some(*id) } else { None };
        self.operands.iter().filter_map(gate).chain(self.guard.iter().map(|lit| lit.term()))
    }
}
