//! Memories: inputs of the statement that the previous step gives.

use super::canonical::Numbering;
use super::{Elaborator, Meaning, Operand};
use crate::error::Result;
use pfns_kernel::{Int, Kind, Memory, Role, Sort, TermId, Value};
use pfns_terms::names::show;

/// A memory as it is declared. Its next value may come later.
pub(super) struct State {
    /// Its position among the elaborator's variables.
    declared: usize,
    initial: Value,
    next: Option<Value>,
}

impl Elaborator<'_> {
    /// Makes the statement a game, even if it gets no memory.
    pub fn start_game(&mut self) {
        self.draft.state.get_or_insert_default();
    }

    /// A new memory, declared at [`Elaborator::at`], of the sort of its constant `initial` value.
    pub fn declare_state(&mut self, name: &str, initial: &Operand) -> Result<Meaning> {
        self.make_state(self.variables.len(), initial)?;
        self.declare(name, initial.meaning.sort(), Some(Role::Input))
    }

    /// Makes a memory of the input at that position among the variables, which is after that of every memory so far.
    pub fn make_state(&mut self, declared: usize, initial: &Operand) -> Result<()> {
        let is_constant = match initial.meaning.sort() {
            Sort::Int => self.constant(initial, true)?.is_some(),
            Sort::Bool => self.builder.as_constant(self.two_sided(initial)?).is_some(),
        };
        if !is_constant {
            return Err(self.source.blame(initial.span, "is not a constant").help("a state starts at a constant"));
        }
        let state = State { declared, initial: self.value(initial)?, next: None };
        self.draft.state.get_or_insert_default().push(state);
        Ok(())
    }

    /// Gives a memory its value at the following step.
    pub fn set_next(&mut self, memory: &Operand, next: &Operand) -> Result<()> {
        let (source, declared) = (self.source, self.as_variable(memory)?);
        let position = self.states().binary_search_by_key(&declared, |state| Some(state.declared));
        let position = position.map_err(|_| source.blame(memory.span, "is not a state"))?;
        self.expect(next, memory.meaning.sort())?;
        let value = match next.meaning.sort() {
            Sort::Int => self.value(next)?,
            Sort::Bool => Value::Bool(self.quantifier_free(next, "a next value")?),
        };
        match self.draft.state.get_or_insert_default()[position].next.replace(value) {
            Some(_) => Err(source.blame(memory.span, "is given two next values")),
            None => Ok(()),
        }
    }

    /// The first value of a variable, if it is a memory. True is 1 and false is 0.
    pub fn initial_value(&self, variable: TermId) -> Option<Int> {
        let at = self.states().binary_search_by_key(&variable, |state| self.variables[state.declared].term).ok()?;
        match self.states()[at].initial {
            Value::Int(id) => Some(self.builder.form(id).constant),
            Value::Bool(lit) => self.builder.as_constant(lit).map(|holds| Int::new(holds.into())),
        }
    }

    fn states(&self) -> &[State] {
        self.draft.state.as_deref().unwrap_or_default()
    }

    /// The memories, each of which must have its next value by now.
    pub(super) fn memories(&self) -> Result<Vec<Memory>> {
        let memory = |state: &State| {
            let declared = &self.variables[state.declared];
            let unset = || {
                let name = show(&declared.name);
                let error = self.source.error(declared.span, format_args!("the state {name} has no next value"));
                error.help(format_args!("say `next {name} = …`"))
            };
            Ok(Memory { variable: declared.term, initial: state.initial, next: state.next.ok_or_else(unset)? })
        };
        self.states().iter().map(memory).collect()
    }

    /// How the statement is read, over its own numbering.
    pub(super) fn kind(&self, memories: &[Memory], numbering: &Numbering) -> Kind {
        let moved = |value| match value {
            Value::Int(id) => Value::Int(numbering.term(id)),
            Value::Bool(lit) => Value::Bool(numbering.lit(lit)),
        };
        let numbered = |memory: &Memory| Memory {
            variable: numbering.term(memory.variable),
            initial: moved(memory.initial),
            next: moved(memory.next),
        };
        if self.draft.state.is_some() { Kind::Game(memories.iter().map(numbered).collect()) } else { Kind::Spec }
    }
}

/// The terms that the memories read.
pub(super) fn roots(memories: &[Memory]) -> impl Iterator<Item = TermId> + '_ {
    memories.iter().flat_map(|memory| [memory.initial.term().0, memory.next.term().0])
}
