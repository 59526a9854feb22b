//! Applies a controller's functions to the inputs, in the one order that the file can mean.

use super::orders::Order;
use crate::error::{Result, SpecError};
use crate::smt::{Evaluator, Function};
use pfns_kernel::{Sort, Statement, TermId, Value};
use pfns_terms::names::show;
use rustc_hash::FxHashSet;

pub(super) struct Binder<'a, 'e> {
    pub evaluator: &'e mut Evaluator<'a>,
    pub statement: &'a Statement,
    /// For each function, whether it stands inside a list.
    pub listed: Vec<bool>,
    /// Whether the controller defines its condition, as the text of `emit smt2` does.
    pub has_condition: bool,
}

impl<'a> Binder<'a, '_> {
    /// The value of the function for an output.
    pub fn output(&mut self, function: usize, output: TermId) -> Result<Value> {
        let (declared, sort) = (Order::declared(self.statement), self.sort(output));
        let called = match Order::called(self.statement, output) {
            None => return self.apply(function, sort, vec![declared]),
            // In a list it is a solver's answer, which its users will call as the `synth-fun` says.
            Some(called) if self.listed[function] || called.inputs == declared.inputs => {
                return self.apply(function, sort, vec![called]);
            }
            Some(called) => called,
        };
        let orders = vec![called.clone(), declared.clone()];
        let value = self.apply(function, sort, orders)?;
        let may_be_called = self.fits(function, &called);
        if may_be_called && !self.has_condition && self.value(function, &called)? != value {
            let (declared, called) = (declared.show(self.statement), called.show(self.statement));
            let predicate =
                format!("takes {declared}, as its parameters are named, but the spec calls it with {called}");
            let warning = self.blame(function, &predicate).help("a SyGuS answer stands inside a pair of parentheses");
            self.evaluator.elaborator.warn(warning);
        }
        Ok(value)
    }

    /// The value of `realizable`. It is a constant, or takes the inputs as they are declared or as some output does.
    pub fn condition(&mut self, function: usize, outputs: &[TermId]) -> Result<Value> {
        let mut declared = Order::declared(self.statement);
        if self.function(function).parameters.is_empty() {
            declared.inputs.clear();
        }
        let mut seen = FxHashSet::default();
        let called = outputs.iter().filter_map(|&output| Order::called(self.statement, output));
        let orders = [declared].into_iter().chain(called).filter(|order| seen.insert(order.clone())).collect();
        self.apply(function, Sort::Bool, orders)
    }

    /// The value of a function in whichever of `orders` its sorts, and then its names, leave.
    ///
    /// If they leave several, all must give the same term.
    fn apply(&mut self, function: usize, sort: Sort, mut orders: Vec<Order<'a>>) -> Result<Value> {
        let expected = orders[0].clone();
        orders.retain(|order| self.fits(function, order));
        if orders.is_empty() || self.function(function).sort != sort {
            return Err(self.wrong_signature(function, &expected, sort));
        }
        let (tree, statement) = (self.evaluator.text.tree, self.statement);
        let names: Vec<&str> = self.function(function).parameters.iter().map(|entry| tree.name(entry.symbol)).collect();
        if orders.iter().any(|order| order.is_named_by(&names, statement)) {
            orders.retain(|order| order.is_named_by(&names, statement));
        }
        let (order, value) = (&orders[0], self.value(function, &orders[0])?);
        for other in &orders[1..] {
            if self.value(function, other)? != value {
                let (first, second) = (order.show(statement), other.show(statement));
                let predicate = format!("may take {first} or {second}, and its parameters' names do not say which");
                let help = "name them after the spec's variables, or put a SyGuS answer inside a pair of parentheses";
                return Err(self.blame(function, &predicate).help(help));
            }
        }
        if let Some(position) = order.misnamed(&names, statement, self.has_condition && !self.listed[function]) {
            let predicate = format!("stands for the input {}", show(order.input_names(statement)[position]));
            let warning = tree.source.blame(self.function(function).parameters[position].span, predicate);
            let help = format!("parameters bind by position, here to {}", order.show(statement));
            self.evaluator.elaborator.warn(warning.help(help));
        }
        Ok(value)
    }

    fn value(&mut self, function: usize, order: &Order) -> Result<Value> {
        let elaborator = &mut self.evaluator.elaborator;
        let arguments = order.inputs.iter().map(|&input| elaborator.variable(input)).collect::<Result<Vec<_>>>()?;
        let result = self.evaluator.call(function, &arguments)?;
        self.evaluator.elaborator.value(&result)
    }

    fn fits(&self, function: usize, order: &Order) -> bool {
        let sorts = self.function(function).parameters.iter().map(|parameter| parameter.sort);
        sorts.eq(order.inputs.iter().map(|&input| self.sort(input)))
    }

    fn function(&self, function: usize) -> &Function {
        &self.evaluator.text.scope.functions[function]
    }

    fn sort(&self, variable: TermId) -> Sort {
        self.evaluator.elaborator.builder[variable].sort()
    }

    fn blame(&self, function: usize, predicate: &str) -> SpecError {
        self.evaluator.text.tree.source.blame(self.function(function).name, predicate)
    }

    fn wrong_signature(&self, function: usize, order: &Order, sort: Sort) -> SpecError {
        let parameter = |(name, &input)| format!("({} {:?})", show(name), self.sort(input));
        let parameters: Vec<String> =
            order.input_names(self.statement).into_iter().zip(&order.inputs).map(parameter).collect();
        let help = format!("the spec asks for ({}) {sort:?}", parameters.join(" "));
        self.blame(function, "has the wrong signature").help(help)
    }
}
