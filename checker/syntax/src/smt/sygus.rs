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
    let problem = Problem::read(&mut evaluator, Some(Role::Input), Evaluator::formula)?;
    let Evaluator { mut elaborator, text, .. } = evaluator;
    text.scope.functions.iter().try_for_each(|function| check_sees_all_inputs(&tree, &elaborator, function))?;
    problem.assumptions.into_iter().try_for_each(|formula| elaborator.assume(formula))?;
    elaborator.skolemize(&problem.constraints, Role::Hidden)?;
    elaborator.conjuncts(&problem.constraints).into_iter().try_for_each(|part| elaborator.require(part))?;
    elaborator.finish()
}

/// Reads a problem whose constraints each have a tuple of their own. The declared variables are bound in each.
pub(crate) fn read_tuples(elaborator: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(elaborator.source, elaborator.limits)?;
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    evaluator.forget_calls();
    let problem = Problem::read(&mut evaluator, None, tuples::constraint)?;
    tuples::state(&mut evaluator, &problem.assumptions, &problem.constraints)?;
    evaluator.elaborator.finish()
}

/// What the commands `assume` and `constraint` state.
struct Problem<T> {
    assumptions: Vec<T>,
    constraints: Vec<T>,
}

impl<T> Problem<T> {
    /// Reads the script. Its variables get `role`, and `stated` reads a command with a formula.
    fn read<'a>(
        evaluator: &mut Evaluator<'a>,
        role: Option<Role>,
        stated: impl Fn(&mut Evaluator<'a>, NodeId) -> Result<T>,
    ) -> Result<Problem<T>> {
        let (tree, mut first_grammar) = (evaluator.text.tree, None);
        let mut problem = Problem { assumptions: Vec::new(), constraints: Vec::new() };
        evaluator.script("check-synth", |evaluator, word, command| {
            match word {
                "constraint" => problem.constraints.push(stated(evaluator, command)?),
                "assume" => problem.assumptions.push(stated(evaluator, command)?),
                "declare-var" => {
                    let [_, name, sort] = tree.exactly(command, "(declare-var NAME SORT)")?;
                    evaluator.declare_variable(name, sort, role)?;
                }
                "synth-fun" => first_grammar = first_grammar.or(declare_function(evaluator, command)?),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        if problem.constraints.is_empty() {
            return Err(tree.source.error(Span::default(), "the spec has no `constraint`"));
        }
        if let Some(grammar) = first_grammar {
            let cause = "grammars are ignored, so the functions may use any operator";
            evaluator.elaborator.warn(tree.source.error(tree.span(grammar), cause));
        }
        Ok(problem)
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
