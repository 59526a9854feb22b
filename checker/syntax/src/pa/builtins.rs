//! The functions that the language has built in. A spec's own function of the same name comes first.

use super::evaluator::Evaluator;
use super::value::{Item, Value};
use crate::elaborator::{Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Sort};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(super) enum Builtin {
    /// An operator over all the elements of a list.
    Over(Operator),
    Count,
    Abs,
    Clamp,
}

pub(super) const BUILTINS: [(&str, Builtin); 9] = [
    ("sum", Builtin::Over(Operator::Add)),
    ("count", Builtin::Count),
    ("all", Builtin::Over(Operator::And)),
    ("any", Builtin::Over(Operator::Or)),
    ("min", Builtin::Over(Operator::Min)),
    ("max", Builtin::Over(Operator::Max)),
    ("distinct", Builtin::Over(Operator::Distinct)),
    ("abs", Builtin::Abs),
    ("clamp", Builtin::Clamp),
];

/// The function that `name` spells, in any case.
pub(super) fn find(name: &str) -> Option<Builtin> {
    BUILTINS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

impl Evaluator<'_, '_> {
    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Item], span: Span) -> Result<Operand> {
        let operands = match builtin {
            Builtin::Over(_) | Builtin::Count => self.elaborator.elements(arguments)?,
            Builtin::Abs | Builtin::Clamp => self.elaborator.scalars(arguments)?,
        };
        match builtin {
            Builtin::Over(Operator::Add) => self.sum(&operands, span),
            Builtin::Over(Operator::Distinct) if operands.len() < 2 => {
                self.elaborator.applied(Operator::And, &[], span)
            }
            Builtin::Over(operator) => self.elaborator.applied(operator, &operands, span),
            Builtin::Count => {
                let ones = operands.into_iter().map(|operand| self.indicator(operand)).collect::<Result<Vec<_>>>()?;
                self.sum(&ones, span)
            }
            Builtin::Abs => self.elaborator.applied(Operator::Abs, &operands, span),
            Builtin::Clamp => self.clamp(&operands, span),
        }
    }

    /// `if condition then 1 else 0`.
    pub fn indicator(&mut self, condition: Operand) -> Result<Operand> {
        let span = condition.span;
        let operands = [condition, self.elaborator.integer(Int::ONE, span)?, self.elaborator.integer(Int::ZERO, span)?];
        self.elaborator.applied(Operator::Ite, &operands, span)
    }

    fn sum(&mut self, addends: &[Operand], span: Span) -> Result<Operand> {
        if let Some(boolean) = addends.iter().find(|addend| addend.meaning.sort() == Sort::Bool) {
            return Err(self
                .elaborator
                .wrong_sort(boolean)
                .help("count(…) gives the number of Booleans that are true"));
        }
        match addends {
            [] => self.elaborator.integer(Int::ZERO, span),
            _ => self.elaborator.applied(Operator::Add, addends, span),
        }
    }

    /// `clamp(x, low, high)` is `min(max(x, low), high)`.
    fn clamp(&mut self, operands: &[Operand], span: Span) -> Result<Operand> {
        self.elaborator.check_arity(operands.len(), (3, 3))?;
        let (low, high) = (operands[1], operands[2]);
        let raised = self.elaborator.applied(Operator::Max, &[operands[0], low], span)?;
        let clamped = self.elaborator.applied(Operator::Min, &[raised, high], span)?;
        if !self.is_unrolling() {
            let bounds = Item { value: Value::Range(Rc::new([low, high])), span: low.span.to(high.span) };
            self.warn_if_empty(&bounds, Int::ZERO)?;
        }
        Ok(clamped)
    }
}
