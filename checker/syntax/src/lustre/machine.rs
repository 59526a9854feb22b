//! Turns streams into the terms of one step, over the ports, the memories and one flag for the first step.
//!
//! Each stream gets one term for the first step and one for all later steps, so a guarded `pre` never shows in the
//! first. The flag chooses between the two only at the top of a condition or of a next value.

use super::streams::{Condition, Graph, Player, Rule, StreamId, constant_meaning, constant_value};
use crate::elaborator::{Elaborator, KEPT, Meaning, Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Memory, Role, Sort, TermId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// Delays that share a memory.
#[derive(Clone)]
pub(super) struct Cell {
    pub delays: Vec<StreamId>,
    /// `None` leaves it to the first `c -> pre x` that reads the cell.
    pub initial: Option<Int>,
    /// Whether the cell always holds its initial value, and so needs no memory.
    pub is_constant: bool,
}

/// How the delays are stored.
pub(super) struct Plan {
    pub cells: Vec<Cell>,
    /// The unset values that cannot matter. Each is taken as the initial value of its cell.
    pub idle: FxHashSet<StreamId>,
}

/// How the two terms of a stream are related, from the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timing {
    /// They are one.
    Same,
    /// The later term is right at the first step too, where the memories hold their initial values.
    Initialized,
    Distinct,
}

#[derive(Clone, Copy)]
struct Phases {
    first: Meaning,
    later: Meaning,
    timing: Timing,
}

/// What the conditions read, at this step or through memories.
pub(super) struct Reach {
    pub roots: Vec<TermId>,
    pub memories: Vec<Memory>,
    /// For each term.
    pub is_read: Vec<bool>,
}

pub(super) struct Machine<'m, 'a> {
    pub elaborator: &'m mut Elaborator<'a>,
    pub graph: &'m Graph,
    pub cells: Vec<Cell>,
    /// The variable of each cell.
    pub stores: Vec<Operand>,
    /// True at the first step only.
    pub flag: Operand,
    /// The input for each unset value that is not idle.
    pub choices: Vec<(StreamId, TermId)>,
    cell_of_delay: FxHashMap<StreamId, usize>,
    cell_of_store: FxHashMap<Value, usize>,
    phases: Vec<Option<Phases>>,
}

impl<'m, 'a> Machine<'m, 'a> {
    /// Evaluates the streams of `schedule`. All variables but the ports are inputs without a name as yet.
    pub fn build(
        elaborator: &'m mut Elaborator<'a>,
        graph: &'m Graph,
        schedule: &[StreamId],
        plan: &Plan,
    ) -> Result<Self> {
        elaborator.spend(KEPT / 2 * graph.streams.len() as u64)?;
        let mut phases = vec![None; graph.streams.len()];
        for (stream, phases) in graph.streams.iter().zip(&mut phases) {
            if let (Rule::Port(player), Some(name)) = (&stream.rule, &stream.name) {
                elaborator.at = stream.span;
                let role = if *player == Player::Environment { Role::Input } else { Role::Output };
                *phases = Some(Phases::same(elaborator.declare(name, stream.sort, Some(role))?));
            }
        }
        let arrow = schedule.iter().find(|&&id| matches!(graph[id].rule, Rule::Arrow(_)));
        let flag = input(elaborator, Sort::Bool, arrow.map_or(Span::default(), |&id| graph[id].span))?;
        let (stores, choices, cell_of_delay, cell_of_store) = Default::default();
        let cells = plan.cells.clone();
        let mut machine =
            Machine { elaborator, graph, cells, stores, flag, choices, cell_of_delay, cell_of_store, phases };
        for (position, cell) in plan.cells.iter().enumerate() {
            let delay = &graph[cell.delays[0]];
            let store = input(machine.elaborator, delay.sort, delay.span)?;
            machine.stores.push(store);
            machine.cell_of_store.insert(machine.elaborator.value(&store)?, position);
            machine.cell_of_delay.extend(cell.delays.iter().map(|&delay| (delay, position)));
        }
        for &id in schedule {
            machine.phases[id.0] = Some(machine.evaluate(id, plan)?);
        }
        Ok(machine)
    }

    fn phases(&self, id: StreamId) -> Phases {
        self.phases[id.0].expect("a stream is scheduled before its uses")
    }

    fn evaluate(&mut self, id: StreamId, plan: &Plan) -> Result<Phases> {
        let stream = &self.graph[id];
        self.elaborator.at = stream.span;
        let meaning = match &stream.rule {
            Rule::Port(_) => return Ok(self.phases(id)),
            Rule::Local(definition) => return Ok(self.phases(definition.expect("each local has an equation"))),
            Rule::Apply(operator, operands) => return self.apply(*operator, operands, stream.span),
            Rule::Arrow([first, later]) => return self.arrow(self.phases(*first).first, self.phases(*later).later),
            Rule::Constant(value) => constant_meaning(self.elaborator, stream.sort, value)?,
            Rule::Delay(_) => match self.cell_of_delay[&id] {
                cell if self.cells[cell].is_constant => self.initial(cell)?.meaning,
                cell => self.stores[cell].meaning,
            },
            Rule::Unset(delay, _) if plan.idle.contains(&id) => self.initial(self.cell_of_delay[delay])?.meaning,
            Rule::Unset(..) => {
                let choice = input(self.elaborator, stream.sort, stream.span)?;
                self.choices.push((id, self.elaborator.value(&choice)?.term().0));
                choice.meaning
            }
        };
        Ok(Phases::same(meaning))
    }

    fn apply(&mut self, operator: Operator, operands: &[StreamId], span: Span) -> Result<Phases> {
        let operands: Vec<(Phases, Span)> = operands.iter().map(|&id| (self.phases(id), self.graph[id].span)).collect();
        let timing = operands.iter().map(|(phases, _)| phases.timing).max().unwrap_or(Timing::Same);
        let mut apply_to = |term: fn(&Phases) -> Meaning| {
            let terms: Vec<_> =
                operands.iter().map(|(phases, span)| Operand { meaning: term(phases), span: *span }).collect();
            self.elaborator.apply(operator, &terms, span)
        };
        let later = apply_to(|phases| phases.later)?;
        let first = if timing == Timing::Same { later } else { apply_to(|phases| phases.first)? };
        Ok(Phases { first, later, timing })
    }

    /// `c -> pre x` needs no flag if the memory of x starts at c.
    fn arrow(&mut self, first: Meaning, later: Meaning) -> Result<Phases> {
        let [at_first, at_later] = [first, later].map(|meaning| Operand { meaning, span: self.elaborator.at });
        let mut timing = Timing::Distinct;
        if let Some(start) = constant_value(self.elaborator, &at_first)? {
            let held = self.elaborator.value(&at_later)?;
            if held == self.elaborator.value(&at_first)? {
                timing = Timing::Same;
            } else if let Some(&cell) = self.cell_of_store.get(&held)
                && *self.cells[cell].initial.get_or_insert(start.clone()) == start
            {
                timing = Timing::Initialized;
            }
        }
        Ok(Phases { first, later, timing })
    }

    /// The value of a stream at any step.
    pub fn current(&mut self, id: StreamId, span: Span) -> Result<Operand> {
        let Phases { first, later, timing } = self.phases(id);
        let [first, later] = [first, later].map(|meaning| Operand { meaning, span });
        if timing != Timing::Distinct {
            return Ok(later);
        }
        Ok(Operand { meaning: self.elaborator.apply(Operator::Ite, &[self.flag, first, later], span)?, span })
    }

    /// What a delay gives at the following step.
    pub fn next(&mut self, delay: StreamId) -> Result<Operand> {
        let Rule::Delay(delayed) = self.graph[delay].rule else { unreachable!("a cell holds delays") };
        self.current(delayed, self.graph[delay].span)
    }

    /// The initial value of a cell. Where nothing has settled it, nothing reads it either, and it is 0 or false.
    pub fn initial(&mut self, cell: usize) -> Result<Operand> {
        let (value, store) = (self.cells[cell].initial.get_or_insert(Int::ZERO), self.stores[cell]);
        Ok(Operand { meaning: constant_meaning(self.elaborator, store.meaning.sort(), value)?, span: store.span })
    }

    /// The variable, the initial value and the next value of the flag, and then of each cell.
    pub fn state(&mut self) -> Result<Vec<[Operand; 3]>> {
        let truth = |value| Operand { meaning: self.elaborator.truth(value), span: self.flag.span };
        let mut state = vec![[self.flag, truth(true), truth(false)]];
        for cell in 0..self.cells.len() {
            state.push([self.stores[cell], self.initial(cell)?, self.next(self.cells[cell].delays[0])?]);
        }
        Ok(state)
    }

    /// What the graph's conditions read, with `more` conditions.
    pub fn reach(&mut self, more: &[Condition]) -> Result<Reach> {
        let (mut roots, mut memories) = (Vec::new(), Vec::new());
        for condition in self.graph.assumptions.iter().chain(&self.graph.requirements).chain(more) {
            let formula = self.current(condition.stream, condition.span)?;
            roots.push(self.elaborator.lit(&formula)?.term());
        }
        for parts in self.state()? {
            let [variable, initial, next] = parts.map(|part| self.elaborator.value(&part));
            memories.push(Memory { variable: variable?.term().0, initial: initial?, next: next? });
        }
        let terms = self.elaborator.builder.terms();
        let (mut is_read, mut pending) = (vec![false; terms.len()], roots.clone());
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_read[id.index()], true) {
                let next = memories.binary_search_by_key(&id, |memory| memory.variable).map(|at| memories[at].next);
                pending.extend(terms[id.index()].operands().chain(next).map(|operand| operand.term().0));
            }
        }
        memories.retain(|memory| is_read[memory.variable.index()]);
        Ok(Reach { roots, memories, is_read })
    }
}

impl Phases {
    fn same(meaning: Meaning) -> Phases {
        Phases { first: meaning, later: meaning, timing: Timing::Same }
    }
}

fn input(elaborator: &mut Elaborator, sort: Sort, span: Span) -> Result<Operand> {
    elaborator.at = span;
    Ok(Operand { meaning: elaborator.declare("", sort, Some(Role::Input))?, span })
}
