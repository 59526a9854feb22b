//! Evaluates expressions.

use super::memory::Value;
use super::state::Machine;
use crate::c::fault::{Location, Result};
use crate::c::symbolic::Number;
use crate::c::tree::{Expression, Kind, Update};
use crate::c::types::{Integer, Shape};
use pfns_kernel::Lit;

impl Machine<'_> {
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        self.value(expression, true)
    }

    /// Evaluates an expression whose value is not used.
    pub(super) fn perform(&mut self, expression: &Expression) -> Result<()> {
        self.value(expression, false).map(drop)
    }

    pub(super) fn truth(&mut self, test: &Expression) -> Result<Lit> {
        let number = self.evaluate(test)?.number();
        Ok(self.symbolic.is_nonzero(&number))
    }

    fn value(&mut self, expression: &Expression, is_used: bool) -> Result<Value> {
        if self.symbolic.is_dead() {
            return Ok(Value::Nothing);
        }
        self.symbolic.at = expression.at;
        self.nested(|machine| machine.compute(expression, is_used))
    }

    fn compute(&mut self, expression: &Expression, is_used: bool) -> Result<Value> {
        let Expression { kind, ty, at, .. } = expression;
        match kind {
            Kind::Constant(value) => Ok(Value::Number(Number::constant(*value))),
            Kind::Null => Ok(self.null()),
            // `(void) unused;` reads nothing.
            Kind::Load(object) if !is_used && matches!(object.kind, Kind::Variable(_)) => Ok(Value::Nothing),
            Kind::Load(object) => {
                let targets = self.locate(object)?;
                self.symbolic.at = *at;
                self.load(&targets, ty)
            }
            Kind::Address(object) => self.address(object).map(Value::Pointer),
            Kind::Decay(array) => self.decay(array),
            Kind::Part(whole, offset) => {
                let Value::Struct(cells) = self.evaluate(whole)? else { return Ok(Value::Nothing) };
                self.symbolic.at = *at;
                Ok(self.value_of(cells[*offset..offset + ty.cells()].to_vec(), ty))
            }
            Kind::Convert(operand) => match ty.integer() {
                Some(to) => self.convert(operand, to, *at).map(Value::Number),
                None => self.perform(operand).map(|()| Value::Nothing),
            },
            Kind::Binary(operator, left, right) => {
                let [a, b] = self.evaluate_pair(left, right, *at)?;
                let within = left.ty.integer().filter(|_| !self.symbolic.is_dead());
                let Some(within) = within else { return Ok(Value::Nothing) };
                self.symbolic.operate(*operator, &a.number(), &b.number(), within).map(Value::Number)
            }
            Kind::Conditional(test, then, otherwise) => self.conditional(test, then, otherwise),
            Kind::Comma(first, second) => self.perform(first).and_then(|()| self.value(second, is_used)),
            Kind::Assign(target, source) => self.assignment(target, source, *at),
            Kind::Update(update) => self.update(update, *at),
            Kind::Call(function, arguments) => {
                let arguments = self.evaluate_all(arguments.iter(), *at)?;
                self.call(*function, arguments, is_used)
            }
            Kind::Assert(test) => {
                let holds = self.truth(test)?;
                self.symbolic.at = *at;
                self.symbolic.require(holds, "failed assertion");
                Ok(Value::Nothing)
            }
            Kind::Variable(_) | Kind::Literal(_) | Kind::Pointee(_) | Kind::Element(..) | Kind::Member(..) => {
                unreachable!("the parser loads every object whose value is needed")
            }
        }
    }

    /// Checks that what was evaluated from `start` to `middle` and what was since may come in either order.
    fn check_order(&mut self, start: usize, middle: usize, at: Location) -> Result<()> {
        self.symbolic.at = at;
        self.symbolic.spend(8 * self.log.check_apart(start, middle, at)?)
    }

    /// Operands that C may evaluate in any order.
    pub(super) fn evaluate_all<'e>(
        &mut self,
        operands: impl Iterator<Item = &'e Expression>,
        at: Location,
    ) -> Result<Vec<Value>> {
        let (start, mut values) = (self.log.mark(), Vec::new());
        for operand in operands {
            let middle = self.log.mark();
            values.push(self.evaluate(operand)?);
            self.check_order(start, middle, at)?;
        }
        self.symbolic.at = at;
        Ok(values)
    }

    pub(super) fn evaluate_pair(&mut self, left: &Expression, right: &Expression, at: Location) -> Result<[Value; 2]> {
        let (start, first, middle) = (self.log.mark(), self.evaluate(left)?, self.log.mark());
        let second = self.evaluate(right)?;
        self.check_order(start, middle, at).map(|()| [first, second])
    }

    fn decay(&mut self, array: &Expression) -> Result<Value> {
        let mut targets = self.locate(array)?;
        if let Shape::Array(_, Some(length)) = array.ty.shape {
            targets.iter_mut().for_each(|target| (target.index, target.length) = (0, length));
        }
        Ok(Value::Pointer(targets))
    }

    fn convert(&mut self, operand: &Expression, to: Integer, at: Location) -> Result<Number> {
        let value = self.evaluate(operand)?;
        self.symbolic.at = at;
        if let Some(from) = operand.ty.integer() {
            return Ok(self.symbolic.convert(value.number(), from, to));
        }
        let nulls = value.pointer().iter().filter(|target| target.length == 0).map(|target| target.guard).collect();
        let is_null = self.symbolic.builder.or(nulls);
        Ok(self.symbolic.indicator(!is_null))
    }

    fn conditional(&mut self, test: &Expression, then: &Expression, otherwise: &Expression) -> Result<Value> {
        let holds = self.truth(test)?;
        if let Some(holds) = self.symbolic.builder.as_constant(holds) {
            return self.evaluate(if holds { then } else { otherwise });
        }
        let before = self.symbolic.path.clone();
        let rest = self.split(holds)?;
        let first = self.evaluate(then)?;
        let taken = self.switch_to(rest);
        let second = self.evaluate(otherwise)?;
        let is_first = self.join(taken)?;
        self.resume(before);
        match self.symbolic.builder.as_constant(is_first) {
            Some(is_first) => Ok(if is_first { first } else { second }),
            None => self.choose(holds, &first, &second),
        }
    }

    fn assignment(&mut self, target: &Expression, source: &Expression, at: Location) -> Result<Value> {
        let (start, targets, middle) = (self.log.mark(), self.locate(target)?, self.log.mark());
        let value = self.evaluate(source)?;
        self.check_order(start, middle, at)?;
        let end = self.log.mark();
        self.assign(&targets, value.clone(), &target.ty)?;
        self.log.check_assignment(start, end, at).map(|()| value)
    }

    fn update(&mut self, update: &Update, at: Location) -> Result<Value> {
        let Update { target, operator, within, operand, yields_old } = update;
        let (start, targets) = (self.log.mark(), self.locate(target)?);
        self.symbolic.at = target.at;
        let (old, middle) = (self.load(&targets, &target.ty)?.number(), self.log.mark());
        let operand = self.evaluate(operand)?.number();
        self.check_order(start, middle, at)?;
        let Some(own) = target.ty.integer().filter(|_| !self.symbolic.is_dead()) else { return Ok(Value::Nothing) };
        let widened = self.symbolic.convert(old.clone(), own, *within);
        let result = self.symbolic.operate(*operator, &widened, &operand, *within)?;
        let (new, end) = (self.symbolic.convert(result, *within, own), self.log.mark());
        self.assign(&targets, Value::Number(new.clone()), &target.ty)?;
        self.log.check_assignment(start, end, at)?;
        Ok(Value::Number(if *yields_old { old } else { new }))
    }
}
