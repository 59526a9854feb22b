//! What makes a well-formed statement suspect.

use super::statement::Stated;
use super::variables::Declared;
use super::{Elaborator, state};
use crate::error::Warning;
use pfns_kernel::{Memory, Role};
use pfns_terms::names::show;

/// The most declarations of free outputs that get a warning; more would bury the other messages.
const FREE_OUTPUTS: usize = 10;

impl Elaborator<'_> {
    /// Says that something may not mean what its writer thinks.
    pub fn warn(&mut self, warning: impl Into<Warning>) {
        self.warnings.push(warning.into());
    }

    /// The warnings of a text that makes no statement.
    pub fn into_warnings(self) -> Vec<Warning> {
        self.warnings
    }

    /// Warns of the visible outputs on which no requirement and no objective depends, since any value passes for one.
    ///
    /// The elements of an array share their declaration, and one warning.
    pub(super) fn warn_of_free_outputs(&mut self, required: &[Stated], memories: &[Memory]) {
        let goals = self.draft.objectives.iter().map(|goal| goal.objective.term).chain(state::roots(memories));
        let used = self.blocks().cone(self.builder.terms(), required.iter().map(|part| part.lit.term()).chain(goals));
        let is_free = |variable: &&Declared| {
            variable.role == Some(Role::Output) && !variable.may_be_free && !used[variable.term.index()]
        };
        let free: Vec<&Declared> = self.variables.iter().filter(is_free).collect();
        let mut warnings = Vec::new();
        for declaration in free.chunk_by(|a, b| a.span == b.span).take(FREE_OUTPUTS) {
            let name = show(&declaration[0].name);
            let cause = match declaration.len() - 1 {
                0 => format!("no requirement depends on the output {name}, so any value passes"),
                more => format!("no requirement depends on the output {name} and {more} more, so any values pass"),
            };
            warnings.push(self.source.error(declaration[0].span, cause));
        }
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }
}
