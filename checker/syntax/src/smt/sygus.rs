//! SyGuS: the variables are the inputs, and each function to synthesize is an output.

use super::evaluator::{Evaluator, Purpose};
use super::invocation::check_sees_all_inputs;
use super::scope::{Body, Function};
use super::sexp::{NodeId, Tree};
use super::tuples;
use crate::Spec;
use crate::elaborator::Elaborator;
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::Role;

pub(crate) fn read(elaborator: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(elaborator.source, elaborator.limits)?;
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    let (mut constraints, mut first_grammar) = (Vec::new(), None);
    evaluator.script("check-synth", |evaluator, word, command| {
        match word {
            "constraint" => constraints.push(evaluator.formula(command)?),
            "assume" => {
                let formula = evaluator.formula(command)?;
                evaluator.elaborator.assume(formula)?;
            }
            "declare-var" => {
                let [_, name, sort] = tree.exactly(command, "(declare-var NAME SORT)")?;
                evaluator.declare_variable(name, sort, Some(Role::Input))?;
            }
            "synth-fun" => first_grammar = first_grammar.or(declare_function(evaluator, command)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    check_has_constraint(&tree, constraints.len())?;
    let Evaluator { mut elaborator, text, .. } = evaluator;
    text.scope.functions.iter().try_for_each(|function| check_sees_all_inputs(&tree, &elaborator, function))?;
    warn_of_grammar(&mut elaborator, &tree, first_grammar);
    elaborator.skolemize(&constraints, Role::Hidden)?;
    elaborator.conjuncts(&constraints).into_iter().try_for_each(|part| elaborator.require(part))?;
    elaborator.finish()
}

/// Reads a problem whose constraints each have a tuple of their own. The declared variables are bound in each.
pub(crate) fn read_tuples(elaborator: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(elaborator.source, elaborator.limits)?;
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    let (mut assumptions, mut constraints, mut first_grammar) = (Vec::new(), Vec::new(), None);
    evaluator.forget_calls();
    evaluator.script("check-synth", |evaluator, word, command| {
        match word {
            "constraint" => constraints.push(tuples::constraint(evaluator, command)?),
            "assume" => assumptions.push(tuples::constraint(evaluator, command)?),
            "declare-var" => {
                let [_, name, sort] = tree.exactly(command, "(declare-var NAME SORT)")?;
                evaluator.declare_variable(name, sort, None)?;
            }
            "synth-fun" => first_grammar = first_grammar.or(declare_function(evaluator, command)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    check_has_constraint(&tree, constraints.len())?;
    tuples::state(&mut evaluator, &assumptions, &constraints)?;
    warn_of_grammar(&mut evaluator.elaborator, &tree, first_grammar);
    evaluator.elaborator.finish()
}

fn check_has_constraint(tree: &Tree, count: usize) -> Result<()> {
    if count > 0 { Ok(()) } else { Err(tree.source.error(Span::default(), "the spec has no `constraint`")) }
}

fn warn_of_grammar(elaborator: &mut Elaborator, tree: &Tree, grammar: Option<NodeId>) {
    if let Some(grammar) = grammar {
        let cause = "grammars are ignored, so the functions may use any operator";
        elaborator.warn(tree.source.error(tree.span(grammar), cause));
    }
}

/// Reads a `synth-fun`, and gives its grammar.
fn declare_function(evaluator: &mut Evaluator, command: NodeId) -> Result<Option<NodeId>> {
    let (tree, scope, elaborator) = (evaluator.text.tree, &mut evaluator.text.scope, &mut evaluator.elaborator);
    let ([_, name, parameters, sort], mut rest) = tree.split(command, "(synth-fun NAME (PARAMETERS) SORT)")?;
    let (parameters, sort) = (scope.parameters(parameters)?, scope.sort(sort)?);
    let variable = elaborator.variables.len();
    elaborator.at = tree.span(name);
    let output = elaborator.declare(tree.name(tree.symbol(name)?), sort, Some(Role::Output))?;
    // Binding the parameters once finds a repeated name.
    let mark = scope.names.mark();
    parameters.iter().try_for_each(|parameter| scope.bind(parameter.symbol, parameter.span, output, mark))?;
    scope.names.unbind(mark);
    let body = Body::Unknown { output, variable, first_call: None };
    scope
        .add_function(name, Function { name: tree.span(name), command: tree.span(command), parameters, sort, body })?;
    Ok(tree.take(&mut rest))
}
