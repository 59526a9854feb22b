//! The functions that a spec defines, as its controller may call them.

use super::evaluator::{Evaluator, Purpose, Text};
use super::scope::Entity;
use super::sexp::Tree;
use crate::error::Result;
use pfns_kernel::{Role, Statement, TermId};
use pfns_terms::circuit::variables;
use rustc_hash::FxHashMap;

impl<'a> Evaluator<'a> {
    /// Lets the controller call the functions of `spec`, a text that has been read into `statement` before.
    ///
    /// Each name of the spec is declared again in its place, so that it hides what it hid then. Nothing is evaluated
    /// until it is called.
    pub fn import(&mut self, spec: &'a Tree<'a>, statement: &Statement) -> Result<()> {
        let named = |input: TermId| (statement.variables[input.index()].name.as_str(), input);
        let inputs: FxHashMap<&str, TermId> = variables(statement, Role::Input).map(named).collect();
        let mut text = Text::new(spec, Purpose::Helpers);
        for command in spec.iter(spec.roots()).take_while(|&command| spec.head(command) != "exit") {
            match spec.head(command) {
                "define-sort" => text.scope.define_sort(command)?,
                "define-fun" | "define-const" => drop(text.scope.define_function(command)?),
                word @ ("declare-const" | "declare-fun" | "declare-var" | "synth-fun") => {
                    let ([_, name], _) = spec.split(command, "a declaration")?;
                    // A constant of SMT-LIB is an input under its own name. A function of SyGuS has no view of the
                    // variables.
                    let entity = match inputs.get(spec.name(spec.symbol(name)?)) {
                        Some(&input) if word != "declare-var" => Entity::Value(self.elaborator.variable(input)?),
                        _ => Entity::Withheld,
                    };
                    text.scope.define(name, entity)?;
                }
                _ => {}
            }
        }
        self.spec = Some(text);
        Ok(())
    }
}
