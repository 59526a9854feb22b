//! Single invocation: a SyGuS function that is always applied to all the variables, in one order, is just an output.

use super::scope::{Body, Function};
use super::sexp::Tree;
use crate::elaborator::{Elaborator, Operand};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::{Role, TermId, Value};
use pfns_terms::names::show;
use rustc_hash::FxHashSet;

/// A call of a function to synthesize.
pub(crate) struct Invocation {
    pub function: usize,
    pub arguments: Vec<Operand>,
    pub values: Vec<Value>,
    pub span: Span,
}

/// Records the call being evaluated, whose arguments are unlike those of any earlier call.
pub(super) fn record(
    tree: &Tree,
    elaborator: &mut Elaborator,
    function: &mut Function,
    arguments: &[Operand],
) -> Result<()> {
    let Body::Unknown { variable, first_call, .. } = &mut function.body else { return Ok(()) };
    let call = elaborator.at;
    if let Some(first) = first_call.replace(call) {
        let line = tree.source.place(first).line;
        return Err(refusal(tree, call, &format!("a call on line {line} has other arguments")));
    }
    for (argument, parameter) in arguments.iter().zip(&function.parameters) {
        let input = elaborator.as_variable(argument)?.map(|at| &elaborator.variables[at]);
        // A bound variable gets its role later, so whoever reads the whole file checks it.
        let input = input.filter(|input| input.bound || input.role == Some(Role::Input)).map(|input| input.term);
        let input = input.ok_or_else(|| refusal(tree, call, "an argument is not a declared variable"))?;
        elaborator.variables[*variable].parameters.push((tree.name(parameter.symbol).to_owned(), input));
    }
    Ok(())
}

/// An output may depend on every input, so its function must be given them all.
pub(super) fn check_sees_all_inputs(tree: &Tree, elaborator: &Elaborator, function: &Function) -> Result<()> {
    let Body::Unknown { variable, first_call, .. } = function.body else { return Ok(()) };
    let call = first_call.ok_or_else(|| refusal(tree, function.name, "it is never applied"))?;
    let given: FxHashSet<TermId> = elaborator.variables[variable].parameters.iter().map(|&(_, input)| input).collect();
    if elaborator.variables.iter().any(|variable| variable.bound && given.contains(&variable.term)) {
        return Err(refusal(tree, call, "an argument is not a declared variable"));
    }
    match elaborator.variables.iter().find(|input| input.role == Some(Role::Input) && !given.contains(&input.term)) {
        Some(input) => Err(refusal(tree, call, &format!("it lacks the variable {}", show(&input.name)))),
        None => Ok(()),
    }
}

pub(super) fn refusal(tree: &Tree, call: Span, reason: &str) -> SpecError {
    let error = tree.source.blame(call, format_args!("is not single-invocation: {reason}"));
    error.help("within one constraint, all the functions must be applied to one tuple")
}
