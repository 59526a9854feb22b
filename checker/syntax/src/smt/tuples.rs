//! SyGuS constraints that each call the functions at a tuple of their own.
//!
//! The inputs are the parameters of the first function that is called. A constraint c with the tuple t then says: for
//! all values of the declared variables, if the assumptions hold and the inputs are t, then c.

use super::evaluator::Evaluator;
use super::invocation::{Invocation, refusal};
use super::scope::Body;
use super::sexp::NodeId;
use crate::elaborator::{Operand, Operator, Relation};
use crate::error::Result;
use pfns_kernel::{Role, TermId};
use rustc_hash::FxHashSet;

/// A constraint or an assumption, and the tuple at which it calls the functions.
pub(super) struct Constraint {
    formula: Operand,
    call: Option<Invocation>,
    /// The functions that it calls.
    called: Vec<usize>,
}

pub(super) fn constraint(evaluator: &mut Evaluator, command: NodeId) -> Result<Constraint> {
    evaluator.forget_calls();
    let formula = evaluator.formula(command)?;
    let calls = evaluator.text.invocations.replace(Vec::new()).unwrap_or_default();
    let called = calls.iter().map(|call| call.function).collect();
    let mut calls = calls.into_iter();
    let call = calls.next();
    match calls.find(|other| call.as_ref().is_some_and(|first| first.values != other.values)) {
        Some(other) => Err(refusal(evaluator.text.tree, other.span, "its constraint has another tuple too")),
        None => Ok(Constraint { formula, call, called }),
    }
}

/// Hands the constraints to the elaborator.
pub(super) fn state(evaluator: &mut Evaluator, assumptions: &[Constraint], constraints: &[Constraint]) -> Result<()> {
    if let Some(call) = assumptions.iter().find_map(|assumption| assumption.call.as_ref()) {
        return Err(evaluator.elaborator.source.blame(call.span, "is a call in an assumption"));
    }
    let declared = 0..evaluator.elaborator.variables.len();
    let called: Vec<usize> = constraints.iter().flat_map(|constraint| &constraint.called).copied().collect();
    let inputs = declare_inputs(evaluator, &called)?;
    let elaborator = &mut evaluator.elaborator;
    for Constraint { formula, call, .. } in constraints {
        let span = formula.span;
        let mut parts: Vec<Operand> = assumptions.iter().map(|assumption| assumption.formula).collect();
        for (&input, &argument) in inputs.iter().zip(call.iter().flat_map(|call| &call.arguments)) {
            parts.push(Operand {
                meaning: elaborator.apply(Operator::Chain(Relation::Equal), &[input, argument], span)?,
                span,
            });
        }
        let premise = Operand { meaning: elaborator.apply(Operator::And, &parts, span)?, span };
        let body = Operand { meaning: elaborator.apply(Operator::Implies, &[premise, *formula], span)?, span };
        elaborator.at = span;
        let meaning = elaborator.quantify(true, declared.clone(), body)?;
        elaborator.require(Operand { meaning, span })?;
    }
    Ok(())
}

/// Makes inputs of the parameters of the first function `called`. The others' must have those sorts.
fn declare_inputs(evaluator: &mut Evaluator, called: &[usize]) -> Result<Vec<Operand>> {
    let (tree, functions, elaborator) =
        (evaluator.text.tree, &evaluator.text.scope.functions, &mut evaluator.elaborator);
    let (mut inputs, mut terms) = (Vec::new(), Vec::<TermId>::new());
    for parameter in called.iter().take(1).flat_map(|&first| &functions[first].parameters) {
        elaborator.at = parameter.span;
        let meaning = elaborator.declare(tree.name(parameter.symbol), parameter.sort, Some(Role::Input))?;
        inputs.push(Operand { meaning, span: parameter.span });
        if let Some(input) = elaborator.variables.last_mut() {
            // So it is renamed if a function has its name.
            input.bound = true;
            terms.push(input.term);
        }
    }
    let called: FxHashSet<usize> = called.iter().copied().collect();
    for (index, function) in functions.iter().enumerate() {
        let Body::Unknown { variable, .. } = function.body else { continue };
        if !function.parameters.iter().map(|own| own.sort).eq(inputs.iter().map(|input| input.meaning.sort())) {
            if called.contains(&index) {
                return Err(refusal(tree, function.name, "the first function called has other parameters"));
            }
            let predicate = "is never called and has other parameters, so it is a free output over the spec's inputs";
            elaborator.warn(tree.source.blame(function.name, predicate));
            elaborator.variables[variable].may_be_free = true;
            continue;
        }
        let names = function.parameters.iter().map(|parameter| tree.name(parameter.symbol).to_owned());
        elaborator.variables[variable].parameters = names.zip(terms.iter().copied()).collect();
    }
    Ok(inputs)
}
