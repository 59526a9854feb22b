//! Values of variables, shown to a person or to a program.

use crate::IntExt;
use crate::arrays::declarations;
use crate::circuit::variables;
use crate::names;
use pfns_kernel::{Int, Role, Sort, Statement, Term, TermId};
use serde_json::Value;

/// A value for each variable of one role.
#[derive(Clone, Debug)]
pub struct Assignment(Vec<Entry>);

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    shown: String,
    sort: Sort,
    value: Int,
}

/// A decimal integer, `true` or `false`.
pub fn show_value(value: &Int, sort: Sort) -> String {
    match sort {
        Sort::Int => value.to_string(),
        Sort::Bool => (!value.is_zero()).to_string(),
    }
}

/// `name = value` for the variables of `role`, as in [`Assignment::equations`], but with each array as one list.
pub fn listed(statement: &Statement, terms: &[Term], role: Role, values: &[Int]) -> Vec<String> {
    let declarations = declarations(statement, terms);
    let shown = names::show_all(declarations.iter().map(|declaration| declaration.name));
    let mut values = values.iter();
    let mut equations = Vec::new();
    for (declaration, name) in declarations.iter().zip(shown).filter(|(declaration, _)| declaration.role == role) {
        let own = values.by_ref().take(declaration.elements().len());
        equations.push(format!("{name} = {}", declaration.list(own.map(|value| show_value(value, declaration.sort)))));
    }
    equations
}

impl Assignment {
    /// Pairs `values` with the variables of `role`, in the order of declaration.
    pub fn new(statement: &Statement, terms: &[Term], role: Role, values: &[Int]) -> Assignment {
        Assignment::of(statement, terms, variables(statement, role), values)
    }

    /// Pairs `values` with some of the statement's variables.
    pub fn of(
        statement: &Statement,
        terms: &[Term],
        ids: impl IntoIterator<Item = TermId>,
        values: &[Int],
    ) -> Assignment {
        let mut shown = names::show_variables(statement);
        let entries = ids.into_iter().zip(values).map(|(id, value)| Entry {
            name: statement.variables[id.index()].name.clone(),
            shown: std::mem::take(&mut shown[id.index()]),
            sort: terms[id.index()].sort(),
            value: value.clone(),
        });
        Assignment(entries.collect())
    }

    /// `name = value` for each variable.
    pub fn equations(&self) -> Vec<String> {
        self.0.iter().map(|entry| format!("{} = {}", entry.shown, show_value(&entry.value, entry.sort))).collect()
    }

    /// An object by name. Integers are decimal strings, so that no reader rounds them.
    pub fn to_json(&self) -> Value {
        let value = |entry: &Entry| match entry.sort {
            Sort::Int => Value::String(entry.value.to_string()),
            Sort::Bool => Value::Bool(!entry.value.is_zero()),
        };
        Value::Object(self.0.iter().map(|entry| (entry.name.clone(), value(entry))).collect())
    }
}
