//! Prints a circuit in the syntax of SMT-LIB: as definitions, as a formula, or as the answer to a SyGuS problem.
//!
//! The gates become [`expression`]s by [`lower`] or [`basis`]. Then [`helpers`], or else [`selector`], decides what
//! functions share, and [`printer`] writes the text.

mod basis;
mod expression;
mod graph;
mod helpers;
mod lower;
mod primes;
mod printer;
mod selector;
pub(super) mod shapes;
mod sums;
mod symbols;

use super::EmitError;
use expression::{Expressions, NodeId};
use helpers::Helpers;
use pfns_kernel::{Sort, Statement, TermId, Theorem};
use pfns_terms::budget::Budget;
use pfns_terms::circuit::Circuit;
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::names;
use printer::{Binder, Printer};
use selector::Selector;
use std::collections::HashSet;
use symbols::Symbols;

/// The gates that a circuit is printed with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Basis {
    /// The operators of SMT-LIB
    #[default]
    Standard,
    /// Linear functions, max, E and div, as the paper defines a Presburger circuit
    Paper,
    /// The same, with prime divisors only
    Prime,
}

/// A `define-fun` for each output and one for `realizable`, each over all the inputs.
pub fn smt2(theorem: &Theorem, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
    let mut script = Script::new(theorem, basis, limits)?;
    let mut inputs = script.inputs();
    if script.names_suggest_another_order() {
        (0..).zip(&mut inputs).for_each(|(position, input)| input.0 = script.symbols.fresh('x', position));
    }
    let (helpers, selectors) = match helpers::choose(&script.graph, &script.results, inputs.len()) {
        Some(helpers) => (helpers, Vec::new()),
        None => (Helpers::new(), Selector::all(&mut script.graph, &script.results, &inputs, &script.symbols)),
    };
    let mut printer = Printer::new(&script.graph, &script.symbols, &helpers, &script.budget);
    if basis != Basis::Standard {
        let prefix = script.symbols.prefix();
        printer.put(&["(define-fun ", prefix, "max ((x Int) (y Int)) Int (ite (<= x y) y x))\n"])?;
        printer.put(&["(define-fun ", prefix, "E ((x Int) (y Int)) Int (ite (= x 0) y 0))\n"])?;
    }
    printer.define_helpers(&inputs)?;
    selectors.iter().try_for_each(|selector| selector.define(&mut printer, &script.graph))?;
    for (index, &result) in script.results.iter().enumerate() {
        let name = match script.circuit.outputs.get(index) {
            Some(&(variable, _)) => script.function_name(&mut printer, variable, Some("realizable"))?,
            None => "realizable".into(),
        };
        printer.header(&name, &inputs, script.graph.sort(result))?;
        match selectors.iter().find_map(|selector| selector.call(result)) {
            Some(call) => printer.put(&["\n  ", &call, ")\n"])?,
            None => printer.body(result, &inputs)?,
        }
    }
    Ok(printer.text)
}

/// A `define-fun` named `graph`, over the inputs and then the outputs, which holds where the circuit maps the former to
/// the latter. Its body is an existential formula of linear atoms.
pub fn smt2_graph(theorem: &Theorem, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
    let mut script = Script::new(theorem, basis, limits)?;
    let mut variables = script.inputs();
    let values = &script.results[..script.circuit.outputs.len()];
    let (formula, bound) = graph::formula(&mut script.graph, variables.len(), values, &script.budget)?;
    for (&(variable, _), &value) in script.circuit.outputs.iter().zip(values) {
        variables.push((script.symbols.parameter(script.name(variable), variables.len()), script.graph.sort(value)));
    }
    let free = variables.len();
    script.budget.keep(bound.saturating_mul(script.symbols.prefix().len()) as u64)?;
    variables.extend((1..=bound).map(|number| (script.symbols.fresh('g', number), Sort::Int)));

    let helpers = Helpers::new();
    let mut printer = Printer::new(&script.graph, &script.symbols, &helpers, &script.budget);
    printer.header("graph", &variables[..free], Sort::Bool)?;
    if bound > 0 {
        printer.put(&["\n  (exists "])?;
        printer.binders(&variables[free..])?;
    }
    printer.body(formula, &variables)?;
    if bound > 0 {
        printer.text.insert(printer.text.len() - 1, ')');
    }
    Ok(printer.text)
}

/// A SyGuS 2.1 answer. Each function has the parameters of its `synth-fun`, or else the inputs.
pub fn sygus(theorem: &Theorem, limits: &Limits) -> Result<String, EmitError> {
    let script = Script::new(theorem, Basis::Standard, limits)?;
    // An answer defines the functions of the problem, and no others.
    let helpers = Helpers::new();
    let mut printer = Printer::new(&script.graph, &script.symbols, &helpers, &script.budget);
    printer.put(&["(\n"])?;
    for (&(variable, _), &result) in script.circuit.outputs.iter().zip(&script.results) {
        let (inputs, order) = script.parameters(variable)?;
        let name = script.function_name(&mut printer, variable, None)?;
        printer.header(&name, order.iter().map(|&input| &inputs[input]), script.graph.sort(result))?;
        printer.body(result, &inputs)?;
    }
    printer.put(&[")\n"])?;
    Ok(printer.text)
}

/// A circuit as expressions, ready to print.
struct Script<'a> {
    statement: &'a Statement,
    circuit: Circuit,
    graph: Expressions,
    /// The outputs, then realizable.
    results: Vec<NodeId>,
    symbols: Symbols,
    budget: Budget,
}

impl<'a> Script<'a> {
    fn new(theorem: &'a Theorem, basis: Basis, limits: &Limits) -> Result<Script<'a>, EmitError> {
        let statement = &theorem.certificate().statement;
        let (circuit, budget, mut graph) = (Circuit::new(theorem), Budget::new(limits), Expressions::default());
        let roots = circuit.results();
        let results = if basis == Basis::Standard {
            let abs = statement.variables.iter().all(|variable| variable.name != "abs");
            // One after the other, so that realizable has no say in how the outputs are written.
            let (outputs, realizable) = roots.split_at(circuit.outputs.len());
            let mut results = lower::lower(&mut graph, &circuit.terms, outputs, abs, &budget)?;
            results.extend(lower::lower(&mut graph, &circuit.terms, realizable, abs, &budget)?);
            results
        } else {
            basis::lower(&mut graph, &circuit.terms, &roots, basis == Basis::Prime, &budget)?
        };
        let names = statement.variables.iter().flat_map(|variable| {
            variable.parameters.iter().map(|parameter| parameter.0.as_str()).chain([variable.name.as_str()])
        });
        let symbols = Symbols::new(names.clone());
        budget.keep(names.count().saturating_mul(symbols.prefix().len()) as u64)?;
        Ok(Script { statement, circuit, graph, results, symbols, budget })
    }

    /// Whether a `synth-fun`'s parameters have the inputs' names in order, and are passed the inputs in another.
    fn names_suggest_another_order(&self) -> bool {
        let inputs = &self.circuit.inputs;
        self.statement.variables.iter().any(|function| {
            let (names, passed): (Vec<&str>, Vec<TermId>) =
                function.parameters.iter().map(|(name, input)| (name.as_str(), *input)).unzip();
            names.into_iter().eq(inputs.iter().map(|&input| self.name(input))) && passed != *inputs
        })
    }

    fn name(&self, variable: TermId) -> &'a str {
        &self.statement.variables[variable.index()].name
    }

    /// The input at `position`, under `name`.
    fn binder(&self, position: usize, name: &str) -> Binder {
        (self.symbols.parameter(name, position), self.circuit.terms[position].sort())
    }

    fn inputs(&self) -> Vec<Binder> {
        self.circuit.inputs.iter().enumerate().map(|(position, &id)| self.binder(position, self.name(id))).collect()
    }

    /// An output's own name if it can have that. Otherwise a new one, which a comment explains.
    fn function_name(&self, printer: &mut Printer, output: TermId, taken: Option<&str>) -> Result<String, Exceeded> {
        let name = self.name(output);
        if let Some(symbol) = symbols::function(name).filter(|_| taken != Some(name)) {
            return Ok(symbol);
        }
        let symbol = self.symbols.fresh('y', output.index());
        printer.put(&["; ", &symbol, " is the output ", &names::show(name), "\n"])?;
        Ok(symbol)
    }

    /// The inputs as one function names them, and the order in which it takes them.
    /// The kernel does not read a function's parameters, so they are checked here.
    fn parameters(&self, output: TermId) -> Result<(Vec<Binder>, Vec<usize>), EmitError> {
        let parameters = &self.statement.variables[output.index()].parameters;
        let mut inputs = self.inputs();
        if parameters.is_empty() {
            return Ok((inputs, (0..self.circuit.inputs.len()).collect()));
        }
        let misfit = || EmitError::Parameters(names::show(self.name(output)).into_owned());
        let (mut names, mut positions, mut order) = (HashSet::new(), HashSet::new(), Vec::new());
        for (name, input) in parameters {
            let position = self.circuit.inputs.binary_search(input).map_err(|_| misfit())?;
            if !names.insert(name) || !positions.insert(position) {
                return Err(misfit());
            }
            inputs[position] = self.binder(position, name);
            order.push(position);
        }
        if order.len() == inputs.len() { Ok((inputs, order)) } else { Err(misfit()) }
    }
}
