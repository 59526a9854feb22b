//! Evaluates an expression to streams, and checks its types.

use super::expansion::{Expander, Scope};
use super::globals::undeclared;
use super::streams::{StreamId, Streams};
use super::tree::{Action, Expression, Name, Step};
use super::types::{ShapeId, Value};
use crate::elaborator::{KEPT, Operator, Relation};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::{Int, Sort};

/// What an expression gives: one value, or any number for a tuple or a call.
pub(super) struct Found {
    pub values: Vec<Value>,
    pub span: Span,
}

impl Found {
    /// The values of several expressions, in one row.
    pub fn joined(parts: &[Found], span: Span) -> Found {
        Found { values: parts.iter().flat_map(|part| part.values.iter().cloned()).collect(), span }
    }

    fn shapes(&self) -> Vec<ShapeId> {
        self.values.iter().map(|value| value.shape).collect()
    }

    pub fn leaves(&self) -> impl Iterator<Item = StreamId> {
        self.values.iter().flat_map(|value| value.leaves.iter().copied())
    }
}

impl<'a> Expander<'a> {
    pub fn evaluate(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Result<Found> {
        let mut stack: Vec<Found> = Vec::new();
        for step in &expression.steps {
            let operands = stack.split_off(stack.len() - step.operands);
            let found = Found { values: self.step(step, &operands, scope)?, span: step.span };
            let size: usize = found.values.iter().map(|value| value.leaves.len() + 4).sum();
            self.streams.spend(KEPT + 16 * size as u64, step.span)?;
            stack.push(found);
        }
        Ok(stack.pop().expect("an expression has a last step"))
    }

    /// Evaluates an expression that must be constant. It calls no node, so declaring an instance never nests.
    pub fn constant(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Result<Found> {
        if expression.steps.iter().any(|step| matches!(step.action, Action::Call(_))) {
            return Err(self.not_constant(expression.span));
        }
        let found = self.evaluate(expression, scope)?;
        let is_constant = found.leaves().all(|leaf| self.streams.as_constant(leaf).is_some());
        if is_constant { Ok(found) } else { Err(self.not_constant(expression.span)) }
    }

    fn not_constant(&self, span: Span) -> SpecError {
        self.source.blame(span, "is not a constant").help("only numbers, `const` names and operators on them are")
    }

    pub fn formula(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Result<StreamId> {
        let found = self.evaluate(expression, scope)?;
        self.scalar(&found, ShapeId::BOOL)
    }

    pub fn check_shapes(&self, found: &Found, wanted: &[ShapeId]) -> Result<()> {
        if found.shapes() == wanted {
            return Ok(());
        }
        Err(self.wrong_type(found, &self.shapes.describe(wanted.iter().copied())))
    }

    pub fn wrong_type(&self, found: &Found, wanted: &str) -> SpecError {
        let has = self.shapes.describe(found.shapes().into_iter());
        self.source.blame(found.span, format_args!("has type {has}, where {wanted} is expected"))
    }

    pub fn single<'f>(&self, found: &'f Found) -> Result<&'f Value> {
        if let [value] = &found.values[..] { Ok(value) } else { Err(self.wrong_type(found, "one value")) }
    }

    fn scalar(&self, found: &Found, shape: ShapeId) -> Result<StreamId> {
        self.check_shapes(found, &[shape]).map(|()| found.values[0].leaves[0])
    }

    /// The value of an integer that must be constant.
    pub fn integer(&self, found: &Found) -> Result<Int> {
        let stream = self.scalar(found, ShapeId::INT)?;
        self.streams.as_constant(stream).cloned().ok_or_else(|| self.not_constant(found.span))
    }

    pub fn lookup(&self, name: Name, scope: &Scope) -> Result<Value> {
        let value = scope.values.get(name.text);
        if value.is_none() && scope.own.contains(name.text) {
            return Err(self.source.blame(name.span, "has no value yet, where a constant is needed"));
        }
        let value = value.or_else(|| self.globals.values.get(name.text));
        value.cloned().ok_or_else(|| undeclared(self.source, name, "stream or constant"))
    }

    fn step(&mut self, step: &'a Step<'a>, operands: &[Found], scope: &Scope<'a>) -> Result<Vec<Value>> {
        let span = step.span;
        let value = match &step.action {
            Action::Tuple => return Ok(Found::joined(operands, span).values),
            Action::Call(node) => return self.call(*node, &Found::joined(operands, span)),
            Action::Pre => return operands[0].values.iter().map(|value| self.pre(value, span)).collect(),
            Action::Arrow => {
                return self.pairwise(&operands[0], &operands[1], |streams, a, b| streams.arrow(a, b, span));
            }
            Action::Apply(Operator::Ite) => {
                let condition = self.scalar(&operands[0], ShapeId::BOOL)?;
                let choose = |streams: &mut Streams, a, b| streams.apply(Operator::Ite, vec![condition, a, b], span);
                return self.pairwise(&operands[1], &operands[2], choose);
            }
            Action::Apply(Operator::Chain(relation @ (Relation::Equal | Relation::Unequal))) => {
                Value::scalar(ShapeId::BOOL, self.equality(*relation, &operands[0], &operands[1], span)?)
            }
            Action::Apply(operator) => self.operation(*operator, operands, span)?,
            Action::Number => {
                self.streams.elaborator.at = span;
                let number = self.streams.elaborator.number(self.source.slice(span), false)?;
                Value::scalar(ShapeId::INT, self.streams.folded(number, span)?)
            }
            Action::Truth(truth) => {
                Value::scalar(ShapeId::BOOL, self.streams.constant(Sort::Bool, Int::new((*truth).into()), span)?)
            }
            Action::Name(name) => self.lookup(*name, scope)?,
            Action::Mode(path) => Value::scalar(ShapeId::BOOL, self.mode(path, scope)?),
            Action::Record(record, fields) => self.record(*record, fields, operands)?,
            Action::Array => self.array(&Found::joined(operands, span), 1)?,
            Action::Repeat => {
                self.single(&operands[0])?;
                let length = self.length(&operands[1])?;
                self.array(&operands[0], length)?
            }
            Action::Field(field) => self.select(&operands[0], self.field(&operands[0], *field)?),
            Action::Element => self.select(&operands[0], self.element(&operands[0], &operands[1])?),
            Action::WithField(field) => self.update(&operands[0], self.field(&operands[0], *field)?, &operands[1])?,
            Action::WithElement => {
                self.update(&operands[0], self.element(&operands[0], &operands[1])?, &operands[2])?
            }
            Action::WithNamed(name) => {
                self.update(&operands[0], self.part(&operands[0], *name, scope)?, &operands[1])?
            }
        };
        Ok(vec![value])
    }

    pub fn pre(&mut self, value: &Value, span: Span) -> Result<Value> {
        let leaves = value.leaves.iter().zip(self.shapes[value.shape].leaves.iter());
        let delayed = leaves.map(|(&stream, leaf)| self.streams.pre(stream, &leaf.members, span));
        Ok(Value { shape: value.shape, leaves: delayed.collect::<Result<_>>()? })
    }

    /// Joins each leaf of `a` with that of `b`, which must have the same type.
    fn pairwise(
        &mut self,
        a: &Found,
        b: &Found,
        join: impl Fn(&mut Streams, StreamId, StreamId) -> Result<StreamId>,
    ) -> Result<Vec<Value>> {
        self.check_shapes(b, &a.shapes())?;
        let mut joined = Vec::new();
        for (a, b) in a.values.iter().zip(&b.values) {
            let leaves = a.leaves.iter().zip(b.leaves.iter()).map(|(&a, &b)| join(&mut self.streams, a, b));
            joined.push(Value { shape: a.shape, leaves: leaves.collect::<Result<_>>()? });
        }
        Ok(joined)
    }

    pub fn equality(&mut self, relation: Relation, a: &Found, b: &Found, span: Span) -> Result<StreamId> {
        self.check_shapes(b, &a.shapes())?;
        let compare = |(a, b)| self.streams.apply(Operator::Chain(relation), vec![a, b], span);
        let comparisons: Vec<StreamId> = a.leaves().zip(b.leaves()).map(compare).collect::<Result<_>>()?;
        match comparisons[..] {
            [only] => Ok(only),
            _ if relation == Relation::Equal => self.streams.apply(Operator::And, comparisons, span),
            _ => self.streams.apply(Operator::Or, comparisons, span),
        }
    }

    /// An operator that takes integers only, or Booleans only.
    fn operation(&mut self, operator: Operator, operands: &[Found], span: Span) -> Result<Value> {
        use Operator::*;
        let (takes, gives) = match operator {
            Not | And | Or | Xor | Implies => (ShapeId::BOOL, ShapeId::BOOL),
            Chain(_) => (ShapeId::INT, ShapeId::BOOL),
            _ => (ShapeId::INT, ShapeId::INT),
        };
        let streams = operands.iter().map(|operand| self.scalar(operand, takes)).collect::<Result<_>>()?;
        Ok(Value::scalar(gives, self.streams.apply(operator, streams, span)?))
    }
}
