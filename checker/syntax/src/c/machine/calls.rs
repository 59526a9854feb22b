//! Calls functions, by executing their bodies in place.

use super::memory::Value;
use super::order::Access;
use super::state::{Frame, Machine};
use crate::c::fault::Result;
use crate::c::tree::{Function, FunctionId};
use crate::c::types::Shape;
use std::collections::BTreeSet;

impl Machine<'_> {
    /// Gives the file's constants their values.
    pub fn start(&mut self) -> Result<()> {
        let program = self.program;
        program.constants.iter().try_for_each(|constant| self.whole(|machine| machine.define(constant)))
    }

    /// Evaluates a full expression. Of its accesses, only those that the function's caller can see matter afterwards.
    pub(super) fn whole<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.log.mark();
        let result = run(self)?;
        let accesses = self.log.take_from(start);
        if let Some(frame) = self.frames.last_mut() {
            let visible = accesses.into_iter().filter(|access| access.depth <= frame.depth);
            frame.accesses.extend(visible.map(|access| Access { is_complete: true, ..access }));
        }
        Ok(result)
    }

    pub fn call(&mut self, id: FunctionId, mut arguments: Vec<Value>, is_used: bool) -> Result<Value> {
        let (function, at) = (&self.program.functions[id.0], self.symbolic.at);
        let body = match (&function.body, function.returns.integer()) {
            _ if self.symbolic.is_dead() => return Ok(Value::Nothing),
            _ if self.frames.iter().any(|frame| frame.function == id) => return at.outside("recursion"),
            (Some(body), _) => body,
            (None, Some(within)) if function.is_abs() => {
                return Ok(Value::Number(self.symbolic.abs(&arguments.remove(0).number(), within)));
            }
            (None, _) => return at.refuse(format_args!("`{}` is not defined in this file", function.name)),
        };
        self.check_restrictions(function, &arguments)?;
        let (before, returns) = (self.symbolic.path.clone(), self.jumps.returns.len());
        let result = self.create(body.result)?;
        self.frames.push(Frame { function: id, result: body.result, depth: self.depth, accesses: BTreeSet::new() });
        self.depth += 1;
        for (&parameter, argument) in body.parameters.iter().zip(arguments) {
            let object = self.create(parameter)?;
            self.store(&[object], argument)?;
        }
        let is_in_loop_test = std::mem::take(&mut self.symbolic.is_in_loop_test);
        self.statements(&body.statements)?;
        self.symbolic.is_in_loop_test = is_in_loop_test;
        let is_used = is_used && function.returns.shape != Shape::Void;
        if is_used {
            self.symbolic.at = body.end;
            self.symbolic.require(self.symbolic.builder.constant(false), "the function ends without returning a value");
        }
        let returned = self.jumps.returns.split_off(returns);
        self.gather(returned)?;
        self.resume(before);
        self.depth -= 1;
        self.frames.pop().into_iter().flat_map(|frame| frame.accesses).for_each(|access| self.log.record(access));
        self.symbolic.at = at;
        let cells = (0..function.returns.cells()).map(|offset| self.memory.get(result.address + offset).clone());
        Ok(if is_used { self.value_of(cells.collect(), &function.returns) } else { Value::Nothing })
    }

    /// What `restrict` promises is plainly kept if no other argument leads to the same variable, or none can write.
    fn check_restrictions(&self, function: &Function, arguments: &[Value]) -> Result<()> {
        if self.frames.is_empty() || !function.parameters.iter().any(|parameter| parameter.is_restricted) {
            return Ok(());
        }
        let (mut seen, mut written, mut shared) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let pointee = parameter.ty.pointee().unwrap_or(&parameter.ty);
            self.symbolic.spend(8 * pointee.cells())?;
            if (0..pointee.cells()).any(|offset| pointee.cell(offset).pointee().is_some()) {
                return self.symbolic.at.outside("`restrict` beside an argument that holds pointers");
            }
            let Value::Pointer(targets) = argument else { continue };
            let variables: BTreeSet<usize> = targets.iter().filter(|t| t.length > 0).map(|t| t.variable.0).collect();
            written.extend(variables.iter().copied().filter(|_| !pointee.is_read_only()));
            shared.extend(variables.into_iter().filter(|&variable| !seen.insert(variable)));
        }
        if shared.is_disjoint(&written) {
            return Ok(());
        }
        self.symbolic.at.outside("passing one variable twice to a function with `restrict`")
    }
}
