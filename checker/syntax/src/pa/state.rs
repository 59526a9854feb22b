//! `state` and `next`.

use super::evaluator::Evaluator;
use super::tree::{Declaration, Form, NodeId};
use super::value::{Item, Value};
use crate::elaborator::Operand;
use crate::error::Result;
use pfns_kernel::Sort;

impl Evaluator<'_, '_> {
    /// `state a, b[4] : int = initial`. An integer's initial value may be followed by `in` and a range or a set.
    pub fn state(&mut self, declaration: &Declaration, initial: NodeId) -> Result<()> {
        let (initial, range) = match *self.tree.children(initial) {
            [value, range] if self.tree[initial].form == Form::In && declaration.sort == Sort::Int => {
                (self.item(value)?, Some(self.item(range)?))
            }
            _ => (self.item(initial)?, None),
        };
        for variable in &declaration.variables {
            let (name, sizes) = (self.name(variable.name)?, self.sizes(variable)?);
            let mut values = Vec::new();
            self.spread(&initial, &sizes, &mut values)?;
            for value in &values {
                self.elaborator.expect(value, declaration.sort).map_err(|error| match declaration.sort {
                    Sort::Int => error.help(format_args!("a Boolean is declared `state {name} : bool = …`")),
                    Sort::Bool => error,
                })?;
            }
            let mut values = values.into_iter();
            let mut element = |evaluator: &mut Self, name: &str| {
                let initial = values.next().expect("there is one for each element");
                let memory =
                    Operand { meaning: evaluator.elaborator.declare_state(name, &initial)?, span: variable.span };
                range.as_ref().map(|range| evaluator.confine(memory, initial, range)).transpose()?;
                Ok(memory)
            };
            let value = self.declare(&name, &sizes, variable, &mut element)?.value;
            self.define(variable.name, value)?;
        }
        Ok(())
    }

    /// Lists a value for each element of an array of these sizes. A single value stands for all below it.
    fn spread(&mut self, item: &Item, sizes: &[u64], values: &mut Vec<Operand>) -> Result<()> {
        match (&item.value, sizes.split_first()) {
            (Value::Array(array), Some((&size, rest))) if array.items.len() as u64 == size => {
                array.items.iter().try_for_each(|value| self.spread(&item.part(value), rest, values))
            }
            (Value::Array(_), Some((size, _))) => {
                Err(self.elaborator.misfit(item, &format!("an array of length {size}")))
            }
            _ => {
                let count = sizes.iter().product::<u64>() as usize;
                values.extend(std::iter::repeat_n(self.elaborator.scalar(item)?, count));
                Ok(())
            }
        }
    }

    /// A memory starts in its range, and each next value is required to be there. So it is there at every step.
    fn confine(&mut self, memory: Operand, initial: Operand, range: &Item) -> Result<()> {
        let source = self.elaborator.source;
        let domain = self.domain(range)?.ok_or_else(|| source.blame(range.span, "is not constant"))?;
        let starts_within = self.member(initial, range, initial.span)?;
        if self.elaborator.truth_value(&starts_within)? != Some(true) {
            return Err(source.blame(initial.span, "is outside the range of its state"));
        }
        let term = self.elaborator.term(&memory)?;
        self.domains.insert(term, domain);
        self.confined.insert(term, range.clone());
        Ok(())
    }

    /// `next target = value`
    pub fn next(&mut self, target: NodeId, value: NodeId) -> Result<()> {
        let (target, value, mut pairs) = (self.item(target)?, self.item(value)?, Vec::new());
        self.elaborator.zip(&target, &value, &mut |_, memory, next| {
            pairs.push((memory, next));
            Ok(next)
        })?;
        for (memory, next) in pairs {
            self.elaborator.set_next(&memory, &next)?;
            let term = self.elaborator.value(&memory)?.term().0;
            if let Some(range) = self.confined.get(&term).cloned() {
                let within = self.member(next, &range, range.span)?;
                self.elaborator.require(within)?;
            }
        }
        Ok(())
    }
}
