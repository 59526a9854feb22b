//! What each statement adds to the spec.

use super::evaluator::Evaluator;
use super::tree::{Declaration, Declarator, NodeId, Statement};
use super::value::{DOMAIN, Function, Item, Value};
use crate::elaborator::{Domain, Meaning, Operand};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Role, Sort, TermId};
use pfns_terms::names::show;
use pfns_terms::{IntExt, LinearExt};
use std::rc::Rc;

/// What the variables of one declaration share.
struct Shared {
    role: Role,
    sort: Sort,
    /// The range or the set as it is written, and its values if they are constants.
    range: Option<Item>,
    domain: Option<Domain>,
}

impl Evaluator<'_, '_> {
    pub fn statement(&mut self, statement: &Statement) -> Result<()> {
        self.steps = 0;
        match *statement {
            Statement::Declare(ref declaration) => self.declaration(declaration),
            Statement::State { ref declaration, initial } => self.state(declaration, initial),
            Statement::Next { target, value } => self.next(target, value),
            Statement::Let { name, value } => {
                let value = self.item(value)?.value;
                self.define(name, value)
            }
            Statement::Function { name, ref parameters, body } => {
                self.check_names(parameters, body)?;
                let function = Function { parameters: parameters.clone(), body, horizon: self.scopes.horizon() };
                self.define(name, Value::Function(Rc::new(function)))
            }
            Statement::Assume(formula) => self.operand(formula).and_then(|formula| self.elaborator.assume(formula)),
            Statement::Require(formula) => self.operand(formula).and_then(|formula| self.elaborator.require(formula)),
            Statement::Objectives { maximize, list } => self.objectives(list, maximize),
            Statement::Example(ref example) => self.example(example).map(|example| self.examples.push(example)),
        }
    }

    pub fn define(&mut self, span: Span, value: Value) -> Result<()> {
        let name = self.name(span)?;
        self.scopes.define(name, span, value)
    }

    fn objectives(&mut self, list: NodeId, maximize: bool) -> Result<()> {
        let items = self.list(self.tree.children(list))?;
        for cost in self.elaborator.elements(&items)? {
            let cost = if cost.meaning.sort() == Sort::Bool { self.indicator(cost)? } else { cost };
            self.elaborator.spend(PLACE)?;
            self.elaborator.objective(&cost, maximize)?;
        }
        Ok(())
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        let parameters = declaration.variables.iter().map(|variable| self.parameters(variable));
        let parameters = parameters.collect::<Result<Vec<_>>>()?;
        let range = declaration.domain.map(|domain| self.item(domain)).transpose()?;
        let domain = range.as_ref().map(|range| self.domain(range)).transpose()?.flatten();
        let shared = Shared { role: declaration.role, sort: declaration.sort, range, domain };
        for (variable, parameters) in declaration.variables.iter().zip(parameters) {
            let (name, sizes) = (self.name(variable.name)?, self.sizes(variable)?);
            let mut element = |evaluator: &mut Self, name: &str| evaluator.variable(name, variable.span, &shared);
            let value = self.declare(&name, &sizes, variable, &mut element)?.value;
            if let Some(function) = self.elaborator.variables.last_mut() {
                function.parameters = parameters;
            }
            self.define(variable.name, value)?;
        }
        Ok(())
    }

    fn parameters(&mut self, function: &Declarator) -> Result<Vec<(String, TermId)>> {
        let mut parameters = Vec::new();
        for (name, argument) in &function.parameters {
            let argument = self.operand(*argument)?;
            let input = self.elaborator.input(&argument)?;
            let input = input.ok_or_else(|| self.elaborator.source.blame(argument.span, "is not an input"))?;
            parameters.push((name.clone(), input));
        }
        Ok(parameters)
    }

    /// The values of a declared range or set, if it is made of constants.
    pub fn domain(&mut self, range: &Item) -> Result<Option<Domain>> {
        self.warn_if_empty(range, Int::ZERO)?;
        let operands = match &range.value {
            Value::Range(ends) => &ends[..],
            Value::Set(members) => members,
            _ => return Err(self.elaborator.misfit(range, DOMAIN)),
        };
        let constants = operands.iter().map(|operand| Ok(self.elaborator.linear(operand)?.as_constant().cloned()));
        let Some(mut constants) = constants.collect::<Result<Option<Vec<Int>>>>()? else { return Ok(None) };
        if let (Value::Range(_), [low, high]) = (&range.value, &constants[..]) {
            return Ok(Some(Domain::Range(low.clone(), high.clone())));
        }
        constants.sort();
        constants.dedup();
        Ok(Some(Domain::Set(constants.into())))
    }

    /// The sizes of an array, once they are known to be within the limits.
    pub fn sizes(&mut self, variable: &Declarator) -> Result<Vec<u64>> {
        let mut sizes = Vec::new();
        for &size in &variable.sizes {
            let operand = self.operand(size)?;
            let size = self.elaborator.fixed(&operand, "the size of an array is a constant")?;
            if !size.is_positive() {
                let error = self.elaborator.source.blame(variable.span, "has no elements");
                return Err(error.help("`x[4]` declares the four elements x[0] to x[3]"));
            }
            sizes.push(size.small().map_or(u64::MAX, i64::unsigned_abs));
        }
        self.elaborator.at = variable.span;
        self.elaborator.check_size(sizes.len(), sizes.iter().copied().fold(1, u64::saturating_mul))?;
        Ok(sizes)
    }

    /// Declares one variable, or the elements of an array in row order. It recurses once for each dimension.
    pub fn declare(
        &mut self,
        name: &str,
        sizes: &[u64],
        variable: &Declarator,
        element: &mut impl FnMut(&mut Self, &str) -> Result<Operand>,
    ) -> Result<Item> {
        let span = variable.span;
        if let Some((&size, rest)) = sizes.split_first() {
            let items = (0..size).map(|index| self.declare(&format!("{name}[{index}]"), rest, variable, element));
            return items.collect::<Result<_>>().and_then(|items| self.elaborator.array(items, span));
        }
        self.elaborator.at = span;
        let declared = element(self, name)?;
        if !variable.sizes.is_empty() {
            self.define_element(name, declared.meaning, variable)?;
        }
        Ok(declared.into())
    }

    /// Declares an input or an output, with its range.
    fn variable(&mut self, name: &str, span: Span, shared: &Shared) -> Result<Operand> {
        let declared = Operand { meaning: self.elaborator.declare(name, shared.sort, Some(shared.role))?, span };
        let Some(range) = &shared.range else { return Ok(declared) };
        let within = self.member(declared, range, span.to(range.span))?;
        if shared.role == Role::Input { self.elaborator.assume(within) } else { self.elaborator.require(within) }?;
        if let Some(domain) = &shared.domain {
            let term = self.elaborator.term(&declared)?;
            self.domains.insert(term, domain.clone());
            self.ranges.extend((shared.role != Role::Input).then_some((term, within.span)));
        }
        Ok(declared)
    }

    /// An element's name is taken like any other, so that no variable between backticks can have it too.
    fn define_element(&mut self, name: &str, meaning: Meaning, array: &Declarator) -> Result<()> {
        self.elaborator.spend(2 * PLACE + 8 * name.len() as u64)?;
        self.scopes.define(name.to_owned().into(), array.span, Value::Scalar(meaning)).map_err(|_| {
            self.elaborator
                .source
                .blame(array.span, format_args!("has the element {}, which is declared twice", show(name)))
        })
    }
}

/// The work for the text of a place, which a generator or an array may ask for many times.
const PLACE: u64 = 1024;
