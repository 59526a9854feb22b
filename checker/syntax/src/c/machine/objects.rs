//! Finds the object that an expression designates, and reads and writes it.

use super::memory::{Cell, Content, Pointer, Target, Value};
use super::order::Access;
use super::state::Machine;
use crate::c::fault::Result;
use crate::c::symbolic::{Number, Range};
use crate::c::tree::{Definition, Expression, Kind, VariableId};
use crate::c::types::Type;
use pfns_kernel::Lit;
use std::rc::Rc;

const OUT_OF_BOUNDS: &str = "index out of bounds";

impl Machine<'_> {
    pub(super) fn null(&self) -> Value {
        let guard = self.symbolic.builder.constant(true);
        Value::Pointer(vec![Target { guard, variable: VariableId(0), address: 0, index: 0, length: 0 }])
    }

    /// The object, which exists: no target is null or past an end.
    pub(super) fn locate(&mut self, expression: &Expression) -> Result<Pointer> {
        self.nested(|machine| match &expression.kind {
            Kind::Variable(id) if machine.program.variables[id.0].is_defined => Ok(vec![machine.object(*id)]),
            Kind::Literal(literal) => machine.define(literal).map(|()| vec![machine.object(literal.variable)]),
            Kind::Pointee(pointer) => {
                let targets = machine.evaluate(pointer)?.pointer();
                machine.index(&targets, &Number::constant(0), expression, false)
            }
            Kind::Element(pointer, index) => machine.element(pointer, index, expression, false),
            Kind::Member(whole, offset) => {
                let part = |whole: Target| Target { address: whole.address + offset, index: 0, length: 1, ..whole };
                Ok(machine.locate(whole)?.into_iter().map(part).collect())
            }
            _ => expression.at.refuse("the value of this is not given in this file"),
        })
    }

    /// The address of an object. That of the element after the last is defined too.
    pub(super) fn address(&mut self, object: &Expression) -> Result<Pointer> {
        match &object.kind {
            Kind::Pointee(pointer) => Ok(self.evaluate(pointer)?.pointer()),
            Kind::Element(pointer, index) => self.element(pointer, index, object, true),
            _ => self.locate(object),
        }
    }

    fn element(
        &mut self,
        array: &Expression,
        index: &Expression,
        whole: &Expression,
        may_pass: bool,
    ) -> Result<Pointer> {
        let [targets, index] = self.evaluate_pair(array, index, whole.at)?;
        self.index(&targets.pointer(), &index.number(), whole, may_pass)
    }

    fn index(&mut self, targets: &[Target], index: &Number, element: &Expression, may_pass: bool) -> Result<Pointer> {
        self.symbolic.at = element.at;
        let allowed = |target: &Target| {
            let (index, length) = (target.index as i128, target.length as i128);
            Range::new(-index, length - index - i128::from(!may_pass || length == 0))
        };
        for target in targets {
            let is_inside = self.symbolic.between(index, allowed(target));
            let lit = self.symbolic.builder.implies(target.guard, is_inside);
            self.symbolic.require(lit, if target.length == 0 { "use of a null pointer" } else { OUT_OF_BOUNDS });
        }
        let (stride, mut found) = (element.ty.cells(), Vec::new());
        if let Some(hull) = targets.iter().map(allowed).filter(|range| range.width() >= 0).reduce(Range::hull) {
            let cases = self.symbolic.cases(index, hull)?;
            for target in targets {
                self.symbolic.spend(64 * cases.len())?;
                for case in cases.iter().filter(|case| allowed(target).contains(case.value)) {
                    let index = (target.index as i128 + case.value) as usize;
                    let address = target.address - target.index * stride + index * stride;
                    found.push(self.guarded(Target { address, index, ..*target }, case.lit));
                }
            }
        }
        let found = self.merged(found)?;
        if found.is_empty() {
            self.symbolic.presume(self.symbolic.builder.constant(false));
        }
        Ok(found)
    }

    fn record(&mut self, targets: &[Target], cells: usize, is_write: bool) -> Result<()> {
        self.symbolic.spend(32 * targets.len() * cells)?;
        for target in targets {
            let depth = self.homes[target.variable.0].depth;
            for address in target.address..target.address + cells {
                self.log.record(Access { address, depth, is_write, is_complete: false });
            }
        }
        Ok(())
    }

    pub(super) fn load(&mut self, targets: &[Target], ty: &Type) -> Result<Value> {
        self.record(targets, ty.cells(), false)?;
        let name =
            |target: &Target| self.unbound.get(&target.address).filter(|_| self.memory.get(target.address).is_none());
        if let [only] = targets
            && let Some(name) = name(only).filter(|_| ty.is_scalar() && !self.symbolic.is_dead())
        {
            return self.symbolic.at.refuse(format_args!("this reads `{name}`, which is no input of the spec"));
        }
        let mut cells = Vec::new();
        for offset in 0..ty.cells() {
            let mut cell = targets.last().and_then(|last| self.memory.get(last.address + offset).clone());
            for target in targets.iter().rev().skip(1) {
                cell = self.choose_cell(target.guard, &self.memory.get(target.address + offset).clone(), &cell)?;
            }
            cells.push(cell);
        }
        Ok(self.value_of(cells, ty))
    }

    /// A number or a pointer must be set. A struct may be copied while some of its members are not.
    pub(super) fn value_of(&mut self, mut cells: Vec<Cell>, ty: &Type) -> Value {
        if !ty.is_scalar() {
            return Value::Struct(cells);
        }
        let content = cells.pop().flatten();
        let is_set = content.as_ref().map_or(self.symbolic.builder.constant(false), |content| content.is_set);
        self.symbolic.require(is_set, "read of an unset value");
        match content.map(|content| content.value.clone()) {
            Some(Value::Number(number)) => Value::Number(self.symbolic.refined(number)),
            other => other.unwrap_or(Value::Nothing),
        }
    }

    /// The number in a cell, and the condition on which it is set.
    pub fn inspect(&self, address: usize) -> (Number, Lit) {
        match self.memory.get(address) {
            Some(content) => (content.value.clone().number(), content.is_set),
            None => (Number::constant(0), self.symbolic.builder.constant(false)),
        }
    }

    pub fn cell(&self, value: Value) -> Cell {
        Some(Rc::new(Content { value, is_set: self.symbolic.builder.constant(true) }))
    }

    pub(super) fn assign(&mut self, targets: &[Target], value: Value, ty: &Type) -> Result<()> {
        self.record(targets, ty.cells(), true)?;
        self.store(targets, value)
    }

    /// No pointer ever dangles, since none may be stored in what outlives its target.
    pub(super) fn store(&mut self, targets: &[Target], value: Value) -> Result<()> {
        let cells = match value {
            Value::Nothing => Vec::new(),
            Value::Struct(cells) => cells,
            scalar => vec![self.cell(scalar)],
        };
        for target in targets {
            for (address, cell) in (target.address..).zip(&cells) {
                let depth = |target: &Target| self.homes[target.variable.0].depth;
                if let Some(Content { value: Value::Pointer(pointer), .. }) = cell.as_deref()
                    && pointer.iter().any(|pointee| pointee.length > 0 && depth(pointee) > depth(target))
                {
                    return self.symbolic.at.outside("a pointer that may outlive what it points to");
                }
                let cell = match targets {
                    [_] => cell.clone(),
                    _ => self.choose_cell(target.guard, cell, &self.memory.get(address).clone())?,
                };
                self.memory.set(address, cell);
            }
        }
        Ok(())
    }

    /// Starts the life of a variable in the present block, with its cells unset.
    pub(super) fn create(&mut self, variable: VariableId) -> Result<Target> {
        let home = &mut self.homes[variable.0];
        home.depth = self.depth;
        self.memory.clear(home.address..home.address + home.cells);
        self.symbolic.spend(8 * home.cells)?;
        Ok(self.object(variable))
    }

    pub(super) fn define(&mut self, definition: &Definition) -> Result<()> {
        self.symbolic.at = definition.at;
        let object = self.create(definition.variable)?;
        let Some(given) = &definition.values else { return Ok(()) };
        let start = self.log.mark();
        let values = self.evaluate_all(given.iter().map(|(_, value)| value), definition.at)?;
        let (ty, middle) = (&self.program.variables[definition.variable.0].ty, self.log.mark());
        self.symbolic.at = definition.at;
        if !ty.is_scalar() {
            // An initializer that uses its own object may find some of it filled already.
            self.record(&[object], ty.cells(), true)?;
            self.log.check_apart(start, middle, definition.at)?;
        }
        let (zero, null) = (self.cell(Value::Number(Number::constant(0))), self.cell(self.null()));
        for offset in 0..ty.cells() {
            let cell = if ty.cell(offset).integer().is_some() { &zero } else { &null };
            self.memory.set(object.address + offset, cell.clone());
        }
        for ((offset, _), value) in given.iter().zip(values) {
            self.store(&[Target { address: object.address + offset, ..object }], value)?;
        }
        Ok(())
    }
}
