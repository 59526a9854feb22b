//! How steps read each other, and where the operands of a loop are, turn by turn.

use super::gates::Range;
use super::interface::Field;
use super::patterns::Operand;
use super::steps::{Action, Step};
use super::syntax::{Record, Type};
use pfns_kernel::{Int, TermId};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Where one operand of the body is, turn by turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// In one place, outside the loop.
    Same,
    /// In this step of the same turn.
    Local(usize),
    /// In this step of the turn before, and at first outside the loop.
    Carried(usize),
    Constants,
    /// In one row of the interface. Single members are copied into an array for that.
    Elements,
    /// Anywhere before the loop, from where it is copied into an array.
    Gathered,
}

#[derive(Clone, Debug)]
pub(super) struct Loop {
    /// The position of its first step.
    pub start: usize,
    /// The steps in a turn.
    pub period: usize,
    /// The steps of all turns. The last turn may stop short.
    pub length: usize,
    /// For each step of the body, the source of each operand.
    pub sources: Vec<Vec<Source>>,
    /// The bytes that it saves.
    pub gain: usize,
}

impl Loop {
    pub fn end(&self) -> usize {
        self.start + self.length
    }

    pub fn turns(&self) -> usize {
        self.length.div_ceil(self.period)
    }

    /// The steps of the body that the last turn does.
    pub fn last_steps(&self) -> usize {
        self.length - (self.turns() - 1) * self.period
    }

    /// One step of the body in each turn.
    pub fn positions(&self, step: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        (self.start + step..self.end()).step_by(self.period)
    }
}

/// The first of some numbers and their constant difference, if they have one, and a 32-bit counter can follow them.
pub(super) fn progression(numbers: &[Int]) -> Option<(Int, Int)> {
    let difference = &numbers[1] - &numbers[0];
    let is_small = Range::around(numbers.iter().cloned()).within(&Range::new(-1 << 30, (1 << 30) - 1));
    (is_small && numbers.windows(2).all(|pair| &pair[1] - &pair[0] == difference))
        .then(|| (numbers[0].clone(), difference))
}

/// Steps, and how they read each other.
pub(super) struct Flow<'a> {
    pub steps: &'a [Step],
    pub fields: &'a [Field],
    /// The step that keeps each gate.
    pub positions: FxHashMap<TermId, usize>,
    /// The step that stores each field.
    pub stores: FxHashMap<usize, usize>,
    /// For each step, the last that reads it.
    pub last_uses: Vec<usize>,
}

impl<'a> Flow<'a> {
    pub fn new(steps: &'a [Step], fields: &'a [Field]) -> Flow<'a> {
        let positions = steps.iter().enumerate().filter_map(|(at, step)| Some((step.gate?, at))).collect();
        let stores = steps.iter().enumerate().filter_map(|(at, step)| Some((step.stored()?, at))).collect();
        let mut flow = Flow { steps, fields, positions, stores, last_uses: vec![0; steps.len()] };
        for (at, step) in steps.iter().enumerate() {
            step.reads().filter_map(|id| flow.positions.get(&id)).for_each(|&source| flow.last_uses[source] = at);
        }
        flow
    }

    fn position(&self, operand: &Operand) -> Option<usize> {
        if let Operand::Gate(id) = operand { self.positions.get(id).copied() } else { None }
    }

    /// One operand of one step, in each turn.
    pub fn column(&self, found: &Loop, step: usize, operand: usize) -> impl Iterator<Item = &'a Operand> + use<'a> {
        let steps = self.steps;
        found.positions(step).map(move |at| &steps[at].operands[operand].0)
    }

    /// The source that serves an operand for the most turns, and their number.
    pub fn source(&self, found: &Loop, step: usize, operand: usize) -> (Source, usize) {
        let Loop { start, period, .. } = *found;
        let column = || self.column(found, step, operand);
        let (ref first, kind) = self.steps[start + step].operands[operand];
        let is_store = self.steps[start + step].action == Action::Store;
        let is_stored = is_store && operand > 0;
        let is_outside = |operand: &Operand| self.position(operand).is_none_or(|at| at < start);
        let serves = |source: Source, turn: usize, operand: &Operand| match (source, operand, first) {
            // A memory that is stored as it is must be read before any store.
            (_, Operand::Field(at), _) if is_stored && self.fields[*at].record == Record::State => false,
            (Source::Same, ..) => operand == first && is_outside(operand),
            (Source::Local(step), ..) => self.position(operand) == Some(start + turn * period + step),
            (Source::Carried(step), ..) if turn > 0 => {
                self.position(operand) == Some(start + (turn - 1) * period + step)
            }
            (Source::Carried(_) | Source::Gathered, ..) => is_outside(operand),
            (Source::Constants, Operand::Constant(value), _) => kind != Type::Bool && value.small().is_some(),
            (Source::Elements, Operand::Field(a), Operand::Field(b)) => self.fields[*b].row.contains(a),
            _ => false,
        };
        let within = |turn: usize| self.position(column().nth(turn)?)?.checked_sub(start).filter(|&step| step < period);
        let mut sources = vec![Source::Elements];
        if !is_store || is_stored {
            sources = vec![Source::Same, Source::Constants, Source::Elements, Source::Gathered];
            sources.extend(within(0).map(Source::Local).or(within(1).map(Source::Carried)));
        }
        let served = |source| column().enumerate().take_while(|&(turn, operand)| serves(source, turn, operand)).count();
        let counted = sources.into_iter().map(|source| (source, served(source)));
        counted.min_by_key(|entry| Reverse(entry.1)).expect("there is a source")
    }

    /// The first field of a column of single members, whose row the loop needs as an array.
    pub fn copied(&self, found: &Loop, step: usize, operand: usize) -> Option<&'a Field> {
        match (found.sources[step][operand], &self.steps[found.start + step].operands[operand].0) {
            (Source::Elements, Operand::Field(at)) => Some(&self.fields[*at]).filter(|field| field.index.is_none()),
            _ => None,
        }
    }

    /// That field, for each such column.
    pub fn all_copied(&self, found: &Loop) -> Vec<&'a Field> {
        let columns = (0..found.period).flat_map(|step| (0..found.sources[step].len()).map(move |at| (step, at)));
        columns.filter_map(|(step, operand)| self.copied(found, step, operand)).collect()
    }

    /// The constants of a column, or the indices of its elements.
    pub fn numbers(&self, found: &Loop, step: usize, operand: usize) -> Vec<Int> {
        let number = |operand: &Operand| match operand {
            Operand::Constant(value) => Some(value.clone()),
            Operand::Field(position) => Some(Int::new((position - self.fields[*position].row.start) as i64)),
            Operand::Gate(_) => None,
        };
        self.column(found, step, operand).filter_map(number).collect()
    }

    /// The turns in which a step's value is read after the loop.
    pub fn escapes(&self, found: &Loop, step: usize) -> Vec<usize> {
        let is_read = |(turn, at): (usize, usize)| (self.last_uses[at] >= found.end()).then_some(turn);
        found.positions(step).enumerate().filter_map(is_read).collect()
    }
}
