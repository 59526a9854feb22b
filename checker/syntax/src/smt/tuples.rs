//! SyGuS constraints that each call the functions at a tuple of their own.
//!
//! The inputs are the parameters of the first function that is called. A constraint c with the tuple t then says: for
//! all values of the declared variables, if the assumptions hold and the inputs are t, then c.

use super::evaluator::Evaluator;
use super::invocation::{Invocation, refusal};
use super::scope::Body;
use super::sexp::NodeId;
use crate::elaborator::{Connective, Operand, Operator, Relation};
use crate::error::Result;
use pfns_kernel::{Role, TermId};

/// A constraint or an assumption, and the tuple at which it calls the functions.
pub(super) struct Constraint {
    formula: Operand,
    call: Option<Invocation>,
}

pub(super) fn constraint(evaluator: &mut Evaluator, command: NodeId) -> Result<Constraint> {
    evaluator.forget_calls();
    let formula = evaluator.formula(command)?;
    let mut calls = evaluator.text.invocations.replace(Vec::new()).unwrap_or_default().into_iter();
    let call = calls.next();
    match calls.find(|other| call.as_ref().is_some_and(|first| first.values != other.values)) {
        Some(other) => Err(refusal(evaluator.text.tree, other.span, "its constraint has another tuple too")),
        None => Ok(Constraint { formula, call }),
    }
}

/// Hands the constraints to the elaborator.
pub(super) fn state(evaluator: &mut Evaluator, assumptions: &[Constraint], constraints: &[Constraint]) -> Result<()> {
    if let Some(call) = assumptions.iter().find_map(|assumption| assumption.call.as_ref()) {
        return Err(evaluator.elaborator.source.blame(call.span, "is a call in an assumption"));
    }
    let declared = 0..evaluator.elaborator.variables.len();
    let first = constraints.iter().find_map(|constraint| constraint.call.as_ref());
    let inputs = first.map_or(Ok(Vec::new()), |call| declare_inputs(evaluator, call.function))?;
    let elaborator = &mut evaluator.elaborator;
    for Constraint { formula, call } in constraints {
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
        let meaning = elaborator.shaped(elaborator.lit(&body)?, Connective::Forall(declared.clone()), &[body]);
        elaborator.require(Operand { meaning, span })?;
    }
    Ok(())
}

/// Makes inputs of one function's parameters. Every function must have parameters of those sorts.
fn declare_inputs(evaluator: &mut Evaluator, first: usize) -> Result<Vec<Operand>> {
    let (tree, functions, elaborator) =
        (evaluator.text.tree, &evaluator.text.scope.functions, &mut evaluator.elaborator);
    let (mut inputs, mut terms) = (Vec::new(), Vec::<TermId>::new());
    for parameter in &functions[first].parameters {
        elaborator.at = parameter.span;
        let meaning = elaborator.declare(tree.name(parameter.symbol), parameter.sort, Some(Role::Input))?;
        inputs.push(Operand { meaning, span: parameter.span });
        if let Some(input) = elaborator.variables.last_mut() {
            // So it is renamed if a function has its name.
            input.bound = true;
            terms.push(input.term);
        }
    }
    for function in functions {
        let Body::Unknown { variable, .. } = function.body else { continue };
        if !function.parameters.iter().map(|own| own.sort).eq(inputs.iter().map(|input| input.meaning.sort())) {
            return Err(refusal(tree, function.name, "the first function called has other parameters"));
        }
        let names = function.parameters.iter().map(|parameter| tree.name(parameter.symbol).to_owned());
        elaborator.variables[variable].parameters = names.zip(terms.iter().copied()).collect();
    }
    Ok(inputs)
}
