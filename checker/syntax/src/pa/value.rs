//! What an expression of the `.pa` language stands for. Only a scalar becomes a term.

use super::tree::NodeId;
use crate::elaborator::{Elaborator, Horizon, KEPT, Meaning, Operand, Operator};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::{Int, Linear};
use pfns_terms::arrays::DIMENSIONS;
use pfns_terms::limits::Limit;
use std::rc::Rc;

/// What follows `in`.
pub(super) const DOMAIN: &str = "a range or a set";

#[derive(Clone)]
pub(super) enum Value {
    Scalar(Meaning),
    Array(Rc<Array>),
    /// Its two ends, which are integers.
    Range(Rc<[Operand; 2]>),
    Set(Rc<[Operand]>),
    /// No expression has this value; only a call may name a function.
    Function(Rc<Function>),
}

/// An array or a table. Its items are scalars or arrays, whose lengths may differ. It has at most
/// [`DIMENSIONS`] dimensions, so what recurses on it goes no deeper.
pub(super) struct Array {
    pub items: Vec<Value>,
    dimensions: usize,
    /// The scalars and the empty arrays in it.
    elements: u64,
}

pub(super) struct Function {
    pub parameters: Vec<NodeId>,
    pub body: NodeId,
    pub horizon: Horizon,
}

/// A value, and the expression that gave it.
#[derive(Clone)]
pub(super) struct Item {
    pub value: Value,
    pub span: Span,
}

impl From<Operand> for Item {
    fn from(operand: Operand) -> Item {
        Item { value: Value::Scalar(operand.meaning), span: operand.span }
    }
}

impl Item {
    /// An item of an array, blamed on the place of the whole.
    pub fn part(&self, value: &Value) -> Item {
        Item { value: value.clone(), span: self.span }
    }
}

impl Elaborator<'_> {
    /// The error for an item that is not what its place asks for.
    pub(super) fn misfit(&self, item: &Item, wanted: &str) -> SpecError {
        let (found, help) = match &item.value {
            Value::Scalar(_) => ("a single value".into(), None),
            Value::Array(array) => (format!("an array of length {}", array.items.len()), Some("an element is `x[i]`")),
            Value::Range(_) => ("a range".into(), Some("a range follows `in`; the size of an array is one number")),
            Value::Set(_) => ("a set".into(), Some("a set follows `in`; a table is `[a, b]`, and a group `(a)`")),
            Value::Function(_) => ("a function".into(), Some("call it, with its arguments in ( )")),
        };
        let error = self.source.blame(item.span, format_args!("is {found}, where {wanted} is expected"));
        if wanted == DOMAIN {
            error.help("a range is written `LO..HI`, and a set `{a, b}`")
        } else {
            error.help_if(help)
        }
    }

    pub(super) fn scalar(&self, item: &Item) -> Result<Operand> {
        match item.value {
            Value::Scalar(meaning) => Ok(Operand { meaning, span: item.span }),
            _ => Err(self.misfit(item, "a single value")),
        }
    }

    pub(super) fn scalars(&self, items: &[Item]) -> Result<Vec<Operand>> {
        items.iter().map(|item| self.scalar(item)).collect()
    }

    pub(super) fn integer(&mut self, value: Int, span: Span) -> Result<Operand> {
        Ok(Operand { meaning: self.keep(Linear::constant(value))?, span })
    }

    /// The value of a Boolean, if it is constant.
    pub(super) fn truth_value(&self, operand: &Operand) -> Result<Option<bool>> {
        Ok(self.builder.as_constant(self.two_sided(operand)?))
    }

    /// [`Elaborator::apply`], with the result at its place.
    pub(super) fn applied(&mut self, operator: Operator, operands: &[Operand], span: Span) -> Result<Operand> {
        Ok(Operand { meaning: self.apply(operator, operands, span)?, span })
    }

    pub(super) fn array(&mut self, items: Vec<Item>, span: Span) -> Result<Item> {
        let (mut dimensions, mut elements) = (1, 0);
        for item in &items {
            if let Value::Array(array) = &item.value {
                dimensions = dimensions.max(array.dimensions + 1);
                elements += array.elements.max(1);
            } else {
                elements += self.scalar(item).map(|_| 1)?;
            }
        }
        self.at = span;
        self.check_size(dimensions, elements)?;
        self.spend(KEPT * (items.len() as u64 + 2))?;
        let items = items.into_iter().map(|item| item.value).collect();
        Ok(Item { value: Value::Array(Rc::new(Array { items, dimensions, elements })), span })
    }

    pub(super) fn check_size(&self, dimensions: usize, elements: u64) -> Result<()> {
        if dimensions > DIMENSIONS {
            return Err(self.source.blame(self.at, format_args!("has more than {DIMENSIONS} dimensions")));
        }
        self.check(Limit::Elements, elements)
    }

    /// The scalars of a list, with the elements of each array in row order.
    pub(super) fn elements(&mut self, list: &[Item]) -> Result<Vec<Operand>> {
        let mut pending: Vec<Item> = list.iter().rev().cloned().collect();
        let mut elements = Vec::new();
        while let Some(item) = pending.pop() {
            if let Value::Array(array) = &item.value {
                self.spend(2 * KEPT * array.items.len() as u64)?;
                pending.extend(array.items.iter().rev().map(|value| item.part(value)));
            } else {
                elements.push(self.scalar(&item)?);
            }
        }
        Ok(elements)
    }

    /// Applies `join` to the scalars at each position of two items of one shape, and gives that shape.
    pub(super) fn zip(
        &mut self,
        a: &Item,
        b: &Item,
        join: &mut impl FnMut(&mut Self, Operand, Operand) -> Result<Operand>,
    ) -> Result<Item> {
        let Value::Array(left) = &a.value else {
            return join(self, self.scalar(a)?, self.scalar(b)?).map(Item::from);
        };
        match &b.value {
            Value::Array(right) if right.items.len() == left.items.len() => {
                let (span, pairs) = (self.at, left.items.iter().zip(&right.items));
                let items = pairs.map(|(x, y)| self.zip(&a.part(x), &b.part(y), join)).collect::<Result<_>>()?;
                self.array(items, span)
            }
            _ => Err(self.misfit(b, &format!("an array of length {}", left.items.len()))),
        }
    }
}
