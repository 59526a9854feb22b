//! SMT-LIB and SyGuS: the commands that both have.

mod scope;
mod sexp;
mod smtlib;
mod sygus;
mod term;

pub(super) use scope::Global;
pub(super) use sexp::{Kind, NodeId, Tree};
pub(super) use smtlib::read as read_smtlib;
pub(super) use sygus::read as read_sygus;
pub(super) use term::Evaluator;

use super::elaborator::Operand;
use super::error::Result;
use pfns_kernel::{Role, Sort};

impl Evaluator<'_> {
    /// Gives `own` each command and its name, and performs those for which it gives false.
    ///
    /// The command `check` ends the problem. Nothing after it may add to the problem, or the file would state two.
    fn script(&mut self, check: &str, mut own: impl FnMut(&mut Self, &str, NodeId) -> Result<bool>) -> Result<()> {
        let (tree, mut checked) = (self.tree, false);
        for command in tree.iter(tree.roots()) {
            let ([head], _) = tree.split(command, "a command in parentheses")?;
            self.store.at = tree.span(command);
            let refuse = |predicate: &str| Err(tree.source.blame(tree.span(head), predicate));
            match tree.word(head) {
                "exit" => break,
                "set-logic" | "set-info" | "set-option" | "set-options" | "set-feature" | "echo" | "push" => {}
                word if word.starts_with("get-") || word == "eval" || word == "apply" => {}
                word if word == check || word.strip_suffix("-using") == Some(check) => checked = true,
                "pop" | "reset" | "reset-assertions" if checked => {}
                "pop" | "reset" | "reset-assertions" => return refuse("takes back a part of the spec"),
                _ if checked => return refuse(&format!("comes after {check}, and a file holds one spec")),
                "define-sort" => self.scope.define_sort(command)?,
                "define-fun" | "define-const" => {
                    let function = self.scope.define_function(command)?;
                    if self.scope.functions[function].parameters.is_empty() {
                        self.call(function, &[])?;
                    }
                }
                "declare-const" | "declare-var" | "declare-fun" | "assert" | "synth-fun" | "constraint" | "assume"
                | "check-sat" | "check-synth" => {
                    if !own(self, tree.word(head), command)? {
                        return refuse("is a command of another language: SMT-LIB is .smt2, and SyGuS is .sl");
                    }
                }
                "synth-inv" | "inv-constraint" | "declare-primed-var" | "chc-constraint" => {
                    return refuse("asks for an invariant, which is not single-invocation");
                }
                _ => return refuse("is not a supported command"),
            }
        }
        Ok(())
    }

    fn declare_input(&mut self, name: NodeId, sort: NodeId) -> Result<()> {
        let (symbol, sort) = (self.tree.symbol(name)?, self.scope.sort(sort)?);
        let input = self.store.declare(self.tree.name(symbol), sort, Some(Role::Input))?;
        self.scope.define(name, Global::Constant(input))
    }

    /// The formula of a command such as `assert`.
    fn formula(&mut self, command: NodeId) -> Result<Operand> {
        let [_, term] = self.tree.exactly(command, "a command with one term")?;
        let formula = self.evaluate(term)?;
        self.store.expect(&formula, Sort::Bool).map(|()| formula)
    }
}
