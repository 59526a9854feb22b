//! Reads a controller: a `define-fun` for each output, as cvc5, z3 or `pfns-check emit` prints them.

use super::error::{Result, SpecError};
use super::smt::{Evaluator, Global, Kind, NodeId, Tree};
use super::source::{Source, Span};
use super::store::Store;
use crate::limits::Limits;
use crate::names::show;
use crate::terms::Builder;
use pfns_kernel::{Role, Statement, TermId, Value, Variable};
use std::path::Path;

/// The text of a controller.
pub struct Controller {
    source: Source<'static>,
    limits: Limits,
}

impl Controller {
    /// Loads a file, or standard input if `path` is `-`.
    pub fn from_file(path: impl AsRef<Path>, limits: &Limits) -> Result<Controller> {
        Ok(Controller { source: Source::open(path.as_ref(), limits)?, limits: *limits })
    }

    /// Takes a text. Messages call it `name`.
    pub fn from_text(name: &str, text: &str, limits: &Limits) -> Result<Controller> {
        Ok(Controller { source: Source::new(name, text.to_owned().into(), limits)?, limits: *limits })
    }

    /// Each visible output in order, with its function of the inputs. `builder` must start with the variables.
    #[doc(hidden)]
    pub fn functions(&self, statement: &Statement, builder: &mut Builder) -> Result<Vec<(TermId, Value)>> {
        let tree = Tree::parse(&self.source, &self.limits)?;
        let mut evaluator = Evaluator::new(&tree, Store::new(&self.source, &self.limits, builder));
        for definition in definitions(&tree)? {
            evaluator.scope.define_function(definition)?;
        }
        let with_role = |role| (0..).map(TermId).zip(&statement.variables).filter(move |entry| entry.1.role == role);
        let inputs: Vec<TermId> = with_role(Role::Input).map(|entry| entry.0).collect();
        with_role(Role::Output)
            .map(|(id, output)| Ok((id, apply(&mut evaluator, statement, &inputs, id, output)?)))
            .collect()
    }
}

/// The `define-fun`s, bare or inside one list.
fn definitions(tree: &Tree) -> Result<Vec<NodeId>> {
    let head = |node| tree.split(node, "").map_or("", |([head], _)| tree.word(head));
    let mut definitions = Vec::new();
    for root in tree.iter(tree.roots()) {
        match (tree.kind(root), tree.word(root), head(root)) {
            (_, "sat" | "unsat" | "success", _) | (_, _, "set-logic" | "set-info" | "set-option") => {}
            (_, "unknown" | "infeasible" | "fail" | "timeout", _) | (_, _, "error" | "fail") => {
                return Err(tree.source.blame(tree.span(root), "says that the tool found no controller"));
            }
            (Kind::List(_), _, word @ ("" | "model")) => {
                definitions.extend(tree.iter(tree.items(root, "")?).skip(usize::from(word == "model")));
            }
            _ => definitions.push(root),
        }
    }
    match definitions.iter().find(|&&node| !matches!(head(node), "define-fun" | "define-const")) {
        Some(&stray) => Err(tree.source.expected(tree.span(stray), "a `define-fun`")),
        None => Ok(definitions),
    }
}

/// The value of an output's function at the inputs.
fn apply(
    evaluator: &mut Evaluator,
    statement: &Statement,
    inputs: &[TermId],
    id: TermId,
    output: &Variable,
) -> Result<Value> {
    let Evaluator { tree, store, scope, .. } = evaluator;
    let Some(Global::Function(index)) = tree.find(&output.name).and_then(|symbol| scope.global(symbol)) else {
        return Err(tree.source.whole(format_args!("no function is defined for the output {}", show(&output.name))));
    };
    let function = &scope.functions[index];
    let names = || function.parameters.iter().map(|parameter| tree.name(parameter.0));
    let name_of = |input: &TermId| statement.variables[input.index()].name.as_str();
    let arguments = arguments(names(), inputs, output, name_of);
    if let Some(stranger) = arguments.iter().find(|argument| inputs.binary_search(argument).is_err()) {
        return Err(tree.source.whole(format_args!("the statement passes term {}, which is no input", stranger.0)));
    }
    let sort_of = |variable: &TermId| store.builder[*variable].sort();
    if function.sort != sort_of(&id)
        || !function.parameters.iter().map(|entry| entry.1).eq(arguments.iter().map(sort_of))
    {
        let parameters = arguments.iter().map(|input| format!("({} {:?})", show(name_of(input)), sort_of(input)));
        return Err(wrong_signature(tree, function.name, parameters.collect(), sort_of(&id)));
    }
    let arguments = arguments.iter().map(|&input| store.variable(input)).collect::<Result<Vec<_>>>()?;
    let result = evaluator.call(index, &arguments)?;
    if let Some(span) = evaluator.store.quantifier(&result) {
        return Err(evaluator.tree.source.blame(span, "is a quantifier, which a controller cannot compute"));
    }
    evaluator.store.value(&result)
}

/// The inputs that a function's parameters stand for, by position: those of its `synth-fun`, or else all in order.
///
/// `emit smt2` gives every function all the inputs in order, under their own names. That form is known by those
/// names, unless they are also the names in the `synth-fun`.
fn arguments<'n>(
    names: impl Iterator<Item = &'n str> + Clone,
    inputs: &[TermId],
    output: &'n Variable,
    name_of: impl Fn(&TermId) -> &'n str,
) -> Vec<TermId> {
    let as_declared = names.clone().eq(output.parameters.iter().map(|parameter| parameter.0.as_str()));
    if output.parameters.is_empty() || !as_declared && names.eq(inputs.iter().map(name_of)) {
        return inputs.to_vec();
    }
    output.parameters.iter().map(|parameter| parameter.1).collect()
}

fn wrong_signature(tree: &Tree, name: Span, parameters: Vec<String>, sort: pfns_kernel::Sort) -> SpecError {
    let error = tree.source.blame(name, "has the wrong signature");
    error.help(format_args!("the spec asks for ({}) {sort:?}", parameters.join(" ")))
}
