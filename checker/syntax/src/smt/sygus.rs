//! SyGuS. A function that is always applied to all the variables, in one order, is just an output.

use super::scope::{Body, Function, Global};
use super::{Evaluator, NodeId, Tree};
use crate::Spec;
use crate::elaborator::{Elaborator, Mark, Operand};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::{Role, TermId};
use pfns_terms::names::show;
use rustc_hash::FxHashSet;

pub(crate) fn read(store: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(store.source, store.limits)?;
    let mut evaluator = Evaluator::new(&tree, store);
    let (mut constraints, mut has_grammar) = (Vec::new(), false);
    evaluator.script("check-synth", |evaluator, word, command| {
        match word {
            "constraint" => constraints.push(evaluator.formula(command)?),
            "assume" => evaluator.formula(command).and_then(|formula| evaluator.store.assume(formula))?,
            "declare-var" => {
                let [_, name, sort] = tree.exactly(command, "(declare-var NAME SORT)")?;
                evaluator.declare_input(name, sort)?;
            }
            "synth-fun" => declare_function(evaluator, command, &mut has_grammar)?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    if constraints.is_empty() {
        return Err(tree.source.error(Span::default(), "the spec has no `constraint`"));
    }
    let Evaluator { mut store, scope, .. } = evaluator;
    scope.functions.iter().try_for_each(|function| check_sees_all_inputs(&store, function))?;
    store.skolemize(&constraints, Role::Hidden)?;
    store.conjuncts(&constraints).into_iter().try_for_each(|part| store.require(part))?;
    store.finish()
}

fn declare_function(evaluator: &mut Evaluator, command: NodeId, has_grammar: &mut bool) -> Result<()> {
    let Evaluator { tree, store, scope, .. } = evaluator;
    let ([_, name, parameters, sort], mut rest) = tree.split(command, "(synth-fun NAME (PARAMETERS) SORT)")?;
    if let Some(grammar) = tree.take(&mut rest).filter(|_| !std::mem::replace(has_grammar, true)) {
        let cause = "grammars are ignored, so the functions may use any operator";
        store.warn(tree.source.error(tree.span(grammar), cause));
    }
    let (parameters, sort) = (scope.sorted_names(parameters)?, scope.sort(sort)?);
    let variable = store.variables.len();
    let output = store.declare(tree.name(tree.symbol(name)?), sort, Some(Role::Output))?;
    // Binding the parameters once finds a repeated name.
    parameters.iter().try_for_each(|parameter| {
        scope.names.bind(parameter.symbol, parameter.span, Global::Constant(output), Mark::default())
    })?;
    scope.names.unbind(Mark::default());
    scope.function(name, parameters, sort, Body::Unknown { output, variable, first_call: None }).map(drop)
}

fn not_single_invocation(store: &Elaborator, call: Span, reason: &str) -> SpecError {
    let error = store.source.blame(call, format_args!("is not single-invocation: {reason}"));
    error.help("each synth-fun must always be applied to all the declared variables, in one order")
}

/// Records the call being evaluated, whose arguments are unlike those of any earlier call.
pub(super) fn invoke(
    tree: &Tree,
    store: &mut Elaborator,
    function: &mut Function,
    arguments: &[Operand],
) -> Result<()> {
    let Body::Unknown { variable, first_call, .. } = &mut function.body else { return Ok(()) };
    let call = store.at;
    if let Some(first) = first_call.replace(call) {
        let line = store.source.place(first).line;
        return Err(not_single_invocation(store, call, &format!("a call on line {line} has other arguments")));
    }
    for (argument, parameter) in arguments.iter().zip(&function.parameters) {
        let input = store.input(argument)?;
        let input =
            input.ok_or_else(|| not_single_invocation(store, call, "an argument is not a declared variable"))?;
        store.variables[*variable].parameters.push((tree.name(parameter.symbol).to_owned(), input));
    }
    Ok(())
}

/// An output may depend on every input, so its function must be given them all.
fn check_sees_all_inputs(store: &Elaborator, function: &Function) -> Result<()> {
    let Body::Unknown { variable, first_call, .. } = function.body else { return Ok(()) };
    let call = first_call.ok_or_else(|| not_single_invocation(store, function.name, "it is never applied"))?;
    let given: FxHashSet<TermId> = store.variables[variable].parameters.iter().map(|entry| entry.1).collect();
    match store.variables.iter().find(|input| input.role == Some(Role::Input) && !given.contains(&input.term)) {
        Some(input) => Err(not_single_invocation(store, call, &format!("it lacks the variable {}", show(&input.name)))),
        None => Ok(()),
    }
}
