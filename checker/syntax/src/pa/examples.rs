//! Reads an `example`: a constant for each input, and a condition. A state that it leaves out has its initial value.

use super::evaluator::Evaluator;
use super::tree;
use crate::elaborator::{Detached, Elaborator, KEPT, Meaning, Operand};
use crate::error::Result;
use crate::example::{Condition, Example, Mention};
use pfns_kernel::{Int, Role, Sort};
use pfns_terms::names::show;
use rustc_hash::FxHashMap;

impl Evaluator<'_, '_> {
    pub fn example(&mut self, example: &tree::Example) -> Result<Example> {
        let source = self.elaborator.source;
        let mut given = FxHashMap::default();
        for &setting in &example.settings {
            let sides = self.list(self.tree.children(setting))?;
            self.elaborator.zip(&sides[0], &sides[1], &mut |elaborator, input, value| {
                let id = elaborator.input(&input)?.ok_or_else(|| {
                    source.blame(input.span, "is not an input").help("a condition on outputs follows a `:`")
                })?;
                elaborator.expect(&value, input.meaning.sort())?;
                match given.insert(id, constant(elaborator, &value)?) {
                    Some(_) => Err(source.blame(input.span, "is given two values")),
                    None => Ok(value),
                }
            })?;
        }

        self.elaborator.at = example.span;
        self.elaborator.spend(KEPT * (self.elaborator.variables.len() as u64 + 16))?;
        let mut inputs = Vec::new();
        for input in self.elaborator.variables.iter().filter(|variable| variable.role == Some(Role::Input)) {
            let missing =
                || source.error(example.span, format_args!("the example gives no value to {}", show(&input.name)));
            inputs.push(
                given.remove(&input.term).or_else(|| self.elaborator.initial_value(input.term)).ok_or_else(missing)?,
            );
        }
        let condition = match example.condition {
            Some(condition) => self.operand(condition)?,
            None => Operand { meaning: self.elaborator.truth(true), span: example.span },
        };
        let condition = self.condition(&condition)?;
        // To show the example's place takes a pass over its line.
        let (before, after) = source.text.split_at(example.span.start as usize);
        let line = before.rsplit('\n').take(1).chain(after.split('\n').take(1));
        self.elaborator.spend(line.map(|half| half.len() as u64).sum())?;
        let (place, blank) = (source.place(example.span), source.error(example.span, ""));
        Ok(Example { place, inputs, condition, blank, limits: *self.elaborator.limits })
    }

    /// Copies the terms below a formula out of the builder.
    fn condition(&mut self, formula: &Operand) -> Result<Condition> {
        self.elaborator.expect(formula, Sort::Bool)?;
        let Detached { terms, origins: used, root: holds } = self.elaborator.detach(formula, "an example")?;

        // Variables are declared in the order of their terms, and the statement keeps that order within each role.
        let (mut mentions, mut inputs, mut outputs) = (Vec::new(), 0.., 0..);
        for variable in &self.elaborator.variables {
            let position = match variable.role {
                Some(Role::Input) => inputs.next(),
                Some(Role::Output) => outputs.next(),
                _ => None,
            };
            if used.binary_search(&variable.term).is_ok() {
                let name = show(&variable.name).into_owned();
                let hidden =
                    || self.elaborator.source.blame(formula.span, format_args!("mentions the hidden output {name}"));
                let position = position.ok_or_else(hidden)?;
                mentions.push(Mention { is_output: variable.role == Some(Role::Output), position, name });
            }
        }
        self.elaborator.spend(mentions.iter().map(|mention| 8 * mention.name.len() as u64).sum())?;
        Ok(Condition { terms, mentions, holds })
    }
}

/// The value of a constant of either sort. True is 1 and false is 0.
fn constant(elaborator: &mut Elaborator, value: &Operand) -> Result<Int> {
    let constant = match value.meaning {
        Meaning::Int(_) => elaborator.constant(value, true)?,
        Meaning::Bool(..) => elaborator.truth_value(value)?.map(|holds| Int::new(holds.into())),
    };
    let constant = constant.ok_or_else(|| elaborator.source.blame(value.span, "is not a constant"))?;
    elaborator.spend(KEPT * constant.words()).map(|()| constant)
}
