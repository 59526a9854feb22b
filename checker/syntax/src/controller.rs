//! Reads a controller: a `define-fun` for each output, as cvc5, z3 or `pfns-check emit` prints them.

use super::elaborator::Elaborator;
use super::error::{Result, SpecError};
use super::smt::{Evaluator, Global, Kind, NodeId, Tree};
use super::source::{Source, Span};
use pfns_kernel::{Role, Statement, TermId, Value};
use pfns_terms::Builder;
use pfns_terms::circuit::variables;
use pfns_terms::limits::Limits;
use pfns_terms::names::show;
use pfns_terms::parameters::misfits;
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

    /// The limits within which it is read.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Each visible output in order, with its function of the inputs. `builder` must start with the variables.
    pub fn functions(&self, statement: &Statement, builder: &mut Builder) -> Result<Vec<(TermId, Value)>> {
        if !misfits(statement).is_empty() {
            return Err(self.source.whole("the certificate's parameters are not the inputs, so no controller fits it"));
        }
        let tree = Tree::parse(&self.source, &self.limits)?;
        let mut evaluator = Evaluator::new(&tree, Elaborator::new(&self.source, &self.limits, builder));
        let definitions = definitions(&tree)?;
        // Inside a list it is a solver's answer, whose users will call it as the `synth-fun` says, whatever it defines.
        let bare = definitions.iter().copied().eq(tree.iter(tree.roots()).filter(|&root| is_definition(&tree, root)));
        for definition in definitions {
            evaluator.scope.define_function(definition)?;
        }
        let inputs: Vec<TermId> = variables(statement, Role::Input).collect();
        let defines_realizable = tree.find(REALIZABLE).is_some_and(|symbol| evaluator.scope.global(symbol).is_some());
        let in_order = bare && defines_realizable && !has_output_named_realizable(statement);
        let function = |id| Ok((id, apply(&mut evaluator, statement, &inputs, in_order, id)?));
        variables(statement, Role::Output).map(function).collect()
    }
}

/// The function by which a text of `emit smt2` is known.
const REALIZABLE: &str = "realizable";

/// Whether an output has the name of that function.
pub fn has_output_named_realizable(statement: &Statement) -> bool {
    variables(statement, Role::Output).any(|id| statement.variables[id.index()].name == REALIZABLE)
}

fn head<'t>(tree: &'t Tree, node: NodeId) -> &'t str {
    tree.split(node, "").map_or("", |([head], _)| tree.word(head))
}

fn is_definition(tree: &Tree, node: NodeId) -> bool {
    matches!(head(tree, node), "define-fun" | "define-const")
}

/// The `define-fun`s, bare or inside one list.
fn definitions(tree: &Tree) -> Result<Vec<NodeId>> {
    let mut definitions = Vec::new();
    for root in tree.iter(tree.roots()) {
        match (tree.kind(root), tree.word(root), head(tree, root)) {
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
    match definitions.iter().find(|&&node| !is_definition(tree, node)) {
        Some(&stray) => Err(tree.source.expected(tree.span(stray), "a `define-fun`")),
        None => Ok(definitions),
    }
}

/// The value of an output's function at the inputs.
fn apply(
    evaluator: &mut Evaluator,
    statement: &Statement,
    inputs: &[TermId],
    in_order: bool,
    id: TermId,
) -> Result<Value> {
    let (Evaluator { tree, store, scope, .. }, output) = (&mut *evaluator, &statement.variables[id.index()]);
    let Some(Global::Function(index)) = tree.find(&output.name).and_then(|symbol| scope.global(symbol)) else {
        return Err(tree.source.whole(format_args!("no function is defined for the output {}", show(&output.name))));
    };
    let function = &scope.functions[index];
    let name_of = |input: &TermId| statement.variables[input.index()].name.as_str();
    // Parameters count by position. A SyGuS answer has those of the `synth-fun`; `emit smt2` has the inputs in order.
    let arguments: Vec<TermId> = match output.parameters.is_empty() || in_order {
        true => inputs.to_vec(),
        false => output.parameters.iter().map(|parameter| parameter.1).collect(),
    };
    let sort_of = |variable: &TermId| store.builder[*variable].sort();
    if function.sort != sort_of(&id)
        || !function.parameters.iter().map(|entry| entry.sort).eq(arguments.iter().map(sort_of))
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

fn wrong_signature(tree: &Tree, name: Span, parameters: Vec<String>, sort: pfns_kernel::Sort) -> SpecError {
    let error = tree.source.blame(name, "has the wrong signature");
    error.help(format_args!("the spec asks for ({}) {sort:?}", parameters.join(" ")))
}
