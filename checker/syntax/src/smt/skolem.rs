//! SMT-LIB's Skolem form: a `declare-fun` that is always applied to the leading `forall`'s variables is an output.

use super::evaluator::Evaluator;
use super::scope::{Body, Function, Parameter};
use super::sexp::NodeId;
use crate::error::Result;
use pfns_kernel::{Role, TermId};
use rustc_hash::FxHashSet;

/// Reads a `declare-fun` that has parameters, and gives false for one that has none.
pub(super) fn declare(evaluator: &mut Evaluator, command: NodeId) -> Result<bool> {
    let (tree, scope, elaborator) = (evaluator.text.tree, &mut evaluator.text.scope, &mut evaluator.elaborator);
    let Ok([_, name, sorts, sort]) = tree.exactly(command, "") else { return Ok(false) };
    let (symbol, span) = (tree.symbol(name)?, tree.span(name));
    let parameter = |sort| Ok(Parameter { symbol, span: tree.span(sort), sort: scope.sort(sort)? });
    let parameters: Vec<Parameter> = tree.iter(tree.items(sorts, "`()`")?).map(parameter).collect::<Result<_>>()?;
    if parameters.is_empty() {
        return Ok(false);
    }
    let (sort, variable) = (scope.sort(sort)?, elaborator.variables.len());
    elaborator.at = span;
    let body = Body::Unknown {
        output: elaborator.declare(tree.name(symbol), sort, Some(Role::Output))?,
        variable,
        first_call: None,
    };
    scope.add_function(name, Function { name: span, command: tree.span(command), parameters, sort, body })?;
    Ok(true)
}

/// Checks each such function, once the variables have their roles.
///
/// Under a `not` that asks for validity, a solver would take the function for any one, and not for one to be found.
pub(super) fn check(evaluator: &mut Evaluator, asks_validity: bool) -> Result<()> {
    let (source, variables) = (evaluator.elaborator.source, &mut evaluator.elaborator.variables);
    let leading = variables.iter().filter(|variable| variable.bound && variable.role == Some(Role::Input));
    let leading: FxHashSet<TermId> = leading.map(|variable| variable.term).collect();
    for function in &evaluator.text.scope.functions {
        let Body::Unknown { variable, first_call, .. } = function.body else { continue };
        let given: FxHashSet<TermId> = variables[variable].parameters.drain(..).map(|(_, argument)| argument).collect();
        if asks_validity || first_call.is_some() && given != leading {
            let predicate =
                "is an uninterpreted function, and is not applied to exactly the variables of a leading `forall`";
            return Err(source.blame(function.name, predicate));
        }
    }
    Ok(())
}
