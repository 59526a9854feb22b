//! States the game of a machine: its conditions, and the memories and first values that they read, under their names.

use super::machine::Machine;
use super::names::{Delayed, Names};
use super::streams::{Condition, StreamId};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::TermId;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most unguarded `pre`s that get a warning; more would bury the other messages.
const UNGUARDED: usize = 20;

impl Machine<'_, '_> {
    pub fn state_the_game(mut self) -> Result<()> {
        let is_read = self.reach(&[])?.is_read;
        self.choices.retain(|(_, input)| is_read[input.index()]);
        let range = |&(unset, _): &(StreamId, TermId)| {
            self.graph.first_ranges.get(&unset).map(|&stream| Condition { stream, span: self.graph[unset].span })
        };
        let ranges: Vec<Condition> = self.choices.iter().filter_map(range).collect();
        let is_read = self.reach(&ranges)?.is_read;

        // Calls on equal arguments repeat their conditions.
        let mut stated = FxHashSet::default();
        let assumed = self.graph.assumptions.iter().chain(&ranges).map(|condition| (condition, true));
        for (condition, is_assumed) in assumed.chain(self.graph.requirements.iter().map(|required| (required, false))) {
            let formula = self.current(condition.stream, condition.span)?;
            if stated.insert((self.elaborator.lit(&formula)?, condition.span.start, is_assumed)) {
                if is_assumed { self.elaborator.assume(formula)? } else { self.elaborator.require(formula)? }
            }
        }

        let mut names = self.names(&is_read)?;
        self.elaborator.variables.retain_mut(|variable| {
            variable.name = names.remove(&variable.term).unwrap_or(std::mem::take(&mut variable.name));
            !variable.name.is_empty()
        });
        self.elaborator.start_game();
        for [variable, initial, next] in self.state()? {
            if let Some(declared) = self.elaborator.as_variable(&variable)? {
                self.elaborator.make_state(declared, &initial)?;
                self.elaborator.set_next(&variable, &next)?;
            }
        }
        Ok(())
    }

    /// Names the first values and the memories that are read, and warns of the former.
    fn names(&mut self, is_read: &[bool]) -> Result<FxHashMap<TermId, String>> {
        let (graph, source) = (self.graph, self.elaborator.source);
        let mut names = Names::beside(self.elaborator.variables.iter().map(|port| port.name.clone()));
        let mut warned: Vec<Span> = Vec::new();
        for &(unset, input) in &self.choices {
            let (delay, span) = (graph[unset].rule.operands()[0], graph[unset].span);
            let name = names.give(input, Delayed::of(delay, graph).input_name());
            if warned.len() < UNGUARDED && !warned.contains(&span) {
                let predicate = format_args!("has no first value, so the environment chooses one: the input `{name}`");
                self.elaborator.warn(source.blame(span, predicate).help("give it one with `VALUE -> pre …`"));
                warned.push(span);
            }
        }
        let flag = self.elaborator.lit(&self.flag)?.term();
        if is_read[flag.index()] {
            names.give(flag, "first_step".into());
        }
        for (cell, store) in self.cells.iter().zip(&self.stores) {
            let variable = self.elaborator.value(store)?.term().0;
            let held = cell.delays.iter().filter(|_| is_read[variable.index()]).map(|&id| Delayed::of(id, graph));
            if let Some(plainest) = held.min() {
                names.give(variable, plainest.memory_name());
            }
        }
        Ok(names.given)
    }
}
