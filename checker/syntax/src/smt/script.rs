//! The commands that SMT-LIB and SyGuS share. A file holds one spec, and no command that bears on it is passed over.

use super::evaluator::Evaluator;
use super::scope::Entity;
use super::sexp::{NodeId, Tree};
use crate::elaborator::Operand;
use crate::error::Result;
use pfns_kernel::{Role, Sort};

/// How far a script has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Stating,
    /// The spec is whole, and its question has been asked.
    Asked,
    /// After that, a part of it has been taken back.
    Undone,
}

/// Whether a command only sets up a solver, or shows what that has found.
fn is_harmless(word: &str) -> bool {
    let shows = "model value assignment assertions info option proof unsat-core unsat-assumptions objectives";
    matches!(word, "set-logic" | "set-info" | "set-option" | "set-options" | "set-feature")
        || matches!(word, "echo" | "push" | "eval" | "apply")
        || word.strip_prefix("get-").is_some_and(|what| shows.split(' ').any(|shown| shown == what))
}

/// The name and the sort in a `declare-const`, or in a `declare-fun` without parameters.
pub(super) fn constant(tree: &Tree, command: NodeId) -> Result<(NodeId, NodeId)> {
    if tree.head(command) == "declare-const" {
        let [_, name, sort] = tree.exactly(command, "(declare-const NAME SORT)")?;
        return Ok((name, sort));
    }
    let [_, name, parameters, sort] = tree.exactly(command, "(declare-fun NAME () SORT)")?;
    if tree.iter(tree.items(parameters, "`()`")?).next().is_some() {
        return Err(tree.source.blame(tree.span(name), "is an uninterpreted function, which is not supported"));
    }
    Ok((name, sort))
}

impl Evaluator<'_> {
    /// Reads the script whose question is the command `check`.
    ///
    /// `own` is given each command that declares or states something, and its name. It gives false for one that is not
    /// of its language.
    pub(super) fn script(
        &mut self,
        check: &str,
        mut own: impl FnMut(&mut Self, &str, NodeId) -> Result<bool>,
    ) -> Result<()> {
        let (tree, mut stage) = (self.text.tree, Stage::Stating);
        let mut commands = tree.iter(tree.roots());
        for command in commands.by_ref() {
            let ([head], arguments) = tree.split(command, "a command in parentheses")?;
            self.elaborator.at = tree.span(command);
            let blame = |predicate: &str| tree.source.blame(tree.span(head), predicate);
            match tree.word(head) {
                "exit" => break,
                word if is_harmless(word) => {}
                word if word.starts_with("get-") => {
                    self.elaborator.warn(blame("is ignored: the file is read as a spec, and asks nothing else"));
                }
                word if word == check && tree.iter(arguments).next().is_some() => {
                    let error = tree.source.blame(tree.span(command), "has arguments, which change the question");
                    return Err(error.help("state them in the spec"));
                }
                word if word == check || word.strip_suffix("-using") == Some(check) => match stage {
                    Stage::Undone => return Err(blame("asks a second question, and a file holds one spec")),
                    _ => stage = Stage::Asked,
                },
                "pop" | "reset" | "reset-assertions" => match stage {
                    Stage::Stating => return Err(blame("takes back a part of the spec")),
                    _ => stage = Stage::Undone,
                },
                _ if stage != Stage::Stating => {
                    return Err(blame(&format!("comes after {check}, and a file holds one spec")));
                }
                "define-sort" => self.text.scope.define_sort(command)?,
                "define-fun" | "define-const" => self.define_function(command)?,
                word @ ("declare-const" | "declare-var" | "declare-fun" | "assert" | "synth-fun" | "constraint"
                | "assume" | "check-sat" | "check-synth") => {
                    if !own(self, word, command)? {
                        return Err(blame("is a command of another language: SMT-LIB is .smt2, and SyGuS is .sl"));
                    }
                }
                "synth-inv" | "inv-constraint" | "declare-primed-var" | "chc-constraint" => {
                    return Err(blame("asks for an invariant, which is not single-invocation"));
                }
                _ => return Err(blame("is not a supported command")),
            }
        }
        self.warn_after_exit(commands, |word| !(word == check || is_harmless(word)));
        Ok(())
    }

    /// Warns of the first of the commands after `exit` whose name `matters`.
    pub(super) fn warn_after_exit(&mut self, mut rest: impl Iterator<Item = NodeId>, matters: impl Fn(&str) -> bool) {
        let tree = self.text.tree;
        let is_lost = |command: &NodeId| !matches!(tree.head(*command), "" | "exit") && matters(tree.head(*command));
        if let Some(command) = rest.find(is_lost) {
            self.elaborator.warn(tree.source.blame(tree.span(command), "comes after `exit`, and is ignored"));
        }
    }

    /// A constant is evaluated where it is defined, so that its faults are found even if it is not used.
    pub(super) fn define_function(&mut self, command: NodeId) -> Result<()> {
        let function = self.text.scope.define_function(command)?;
        if self.text.scope.functions[function].parameters.is_empty() {
            self.call(function, &[])?;
        }
        Ok(())
    }

    /// A variable without a role is bound later.
    pub(super) fn declare_variable(&mut self, name: NodeId, sort: NodeId, role: Option<Role>) -> Result<()> {
        let tree = self.text.tree;
        let (symbol, sort) = (tree.symbol(name)?, self.text.scope.sort(sort)?);
        self.elaborator.at = tree.span(name);
        let variable = self.elaborator.declare(tree.name(symbol), sort, role)?;
        self.text.scope.define(name, Entity::Value(variable))
    }

    /// The formula of a command such as `assert`.
    pub(super) fn formula(&mut self, command: NodeId) -> Result<Operand> {
        let [_, term] = self.text.tree.exactly(command, "a command with one term")?;
        let formula = self.evaluate(term)?;
        self.elaborator.expect(&formula, Sort::Bool).map(|()| formula)
    }
}
