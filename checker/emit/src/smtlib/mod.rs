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
mod query;
mod selector;
pub(super) mod shapes;
mod sums;
mod symbols;

pub(super) use query::query;
pub use symbols::spell as symbol;

use super::EmitError;
use expression::{Expressions, NodeId};
use helpers::Helpers;
use pfns_kernel::{Sort, Statement, Term, TermId};
use pfns_terms::Checked;
use pfns_terms::budget::Budget;
use pfns_terms::circuit::Circuit;
use pfns_terms::limits::Limits;
use pfns_terms::names;
use pfns_terms::parameters::misfits;
use printer::{Binder, Printer};
use selector::Selector;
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

/// The function that tells where outputs exist.
const REALIZABLE: &str = "realizable";

/// A `define-fun` for each output and one for `realizable`, each over all the inputs.
///
/// An output is refused if its name is `realizable`, or one that z3 or cvc5 would reject or take for their own.
pub fn smt2(theorem: Checked, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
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
            Some(&(variable, _)) => {
                let name = script.name(variable);
                let symbol = symbols::new_function(name, inputs.len()).filter(|_| name != REALIZABLE);
                symbol.ok_or_else(|| unusable(name))?
            }
            None => REALIZABLE.into(),
        };
        printer.header(&name, &inputs, script.graph.sort(result))?;
        match selectors.iter().find_map(|selector| selector.call(result)) {
            Some(call) => printer.put(&["\n  ", &call, ")\n"])?,
            None => printer.body(result, &inputs)?,
        }
    }
    Ok(printer.text)
}

/// `realizable` as one term over the inputs' names.
pub fn realizable(theorem: Checked, limits: &Limits) -> Result<String, EmitError> {
    let (script, helpers) = (Script::new(theorem, Basis::Standard, limits)?, Helpers::new());
    let inputs = script.inputs();
    for (&variable, (symbol, _)) in script.circuit.inputs.iter().zip(&inputs) {
        if symbol.trim_matches('|') != script.name(variable) {
            return Err(unusable(script.name(variable)));
        }
    }
    let mut printer = Printer::new(&script.graph, &script.symbols, &helpers, &script.budget);
    printer.body(script.results[script.circuit.outputs.len()], &inputs)?;
    // A body ends with the parenthesis that closes its definition.
    let body = printer.text.trim();
    Ok(body.strip_suffix(')').unwrap_or(body).into())
}

/// A `define-fun` named `graph`, over the inputs and then the outputs, which holds where the circuit maps the former to
/// the latter. Its body is an existential formula of linear atoms.
pub fn smt2_graph(theorem: Checked, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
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
pub fn sygus(theorem: Checked, limits: &Limits) -> Result<String, EmitError> {
    let script = Script::new(theorem, Basis::Standard, limits)?;
    // An answer defines the functions of the problem, and no others.
    let helpers = Helpers::new();
    let mut printer = Printer::new(&script.graph, &script.symbols, &helpers, &script.budget);
    let misfits = misfits(script.statement);
    printer.put(&["(\n"])?;
    for (&(variable, _), &result) in script.circuit.outputs.iter().zip(&script.results) {
        let name = script.name(variable);
        // The kernel does not read a function's parameters, so they are checked here.
        if misfits.contains(&variable) {
            return Err(EmitError::Parameters(names::show(name).into_owned()));
        }
        let Signature { parameters, inputs } = script.signature(variable);
        let symbol = symbols::declared_function(name).ok_or_else(|| unusable(name))?;
        printer.header(&symbol, &parameters, script.graph.sort(result))?;
        printer.body(result, &inputs)?;
    }
    printer.put(&[")\n"])?;
    Ok(printer.text)
}

fn unusable(name: &str) -> EmitError {
    EmitError::Name(names::show(name).into_owned())
}

/// How one function of a SyGuS answer takes the inputs.
struct Signature {
    parameters: Vec<Binder>,
    /// For each input, a parameter that stands for it. Several may: `(f x x)` has two for `x`.
    inputs: Vec<Binder>,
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
    fn new(theorem: Checked<'a>, basis: Basis, limits: &Limits) -> Result<Script<'a>, EmitError> {
        let statement = &theorem.certificate().statement;
        let (circuit, budget, mut graph) = (Circuit::of(theorem), Budget::new(limits), Expressions::default());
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

    fn inputs(&self) -> Vec<Binder> {
        let binder = |(position, &id)| {
            (self.symbols.parameter(self.name(id), position), Term::sort(&self.circuit.terms[position]))
        };
        self.circuit.inputs.iter().enumerate().map(binder).collect()
    }

    /// The parameters of an output's `synth-fun`, which must fit, or else the inputs.
    fn signature(&self, output: TermId) -> Signature {
        let declared = &self.statement.variables[output.index()].parameters;
        let mut inputs = self.inputs();
        if declared.is_empty() {
            return Signature { parameters: inputs.clone(), inputs };
        }
        let mut parameters = Vec::new();
        for (number, (name, input)) in declared.iter().enumerate() {
            let position = self.circuit.inputs.partition_point(|earlier| earlier < input);
            inputs[position].0 = self.symbols.parameter(name, number);
            parameters.push(inputs[position].clone());
        }
        Signature { parameters, inputs }
    }
}
