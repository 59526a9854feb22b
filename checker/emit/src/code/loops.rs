//! Finds runs of steps that repeat, and that take fewer bytes as a loop.

use super::gates::Range;
use super::interface::Field;
use super::patterns::Operand;
use super::steps::{Action, Step};
use super::syntax::{Record, Type};
use super::tuning::{COPY_BYTES, LOOKUP_BYTES, LOOP_BODY, LOOP_BYTES, LOOP_EFFORT, MOVE_BYTES, OPERATION_BYTES};
use pfns_kernel::{Int, TermId};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

const FEWEST_TURNS: usize = 3;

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
    pub turns: usize,
    /// For each step of the body, the source of each operand.
    pub sources: Vec<Vec<Source>>,
    /// The bytes that it saves.
    pub gain: usize,
}

impl Loop {
    pub fn end(&self) -> usize {
        self.start + self.period * self.turns
    }

    /// One step of the body in each turn.
    pub fn positions(&self, step: usize) -> impl Iterator<Item = usize> + use<> {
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
    fields: &'a [Field],
    /// The step that keeps each gate.
    pub positions: FxHashMap<TermId, usize>,
    /// For each step, the last that reads it.
    pub last_uses: Vec<usize>,
}

impl<'a> Flow<'a> {
    pub fn new(steps: &'a [Step], fields: &'a [Field]) -> Flow<'a> {
        let positions = steps.iter().enumerate().filter_map(|(at, step)| Some((step.gate?, at))).collect();
        let mut flow = Flow { steps, fields, positions, last_uses: vec![0; steps.len()] };
        for (at, step) in steps.iter().enumerate() {
            let tested = step.guard.iter().map(|lit| Operand::Gate(lit.term()));
            for operand in step.operands.iter().map(|operand| operand.0.clone()).chain(tested) {
                flow.position(&operand).into_iter().for_each(|source| flow.last_uses[source] = at);
            }
        }
        flow
    }

    pub fn position(&self, operand: &Operand) -> Option<usize> {
        if let Operand::Gate(id) = operand { self.positions.get(id).copied() } else { None }
    }

    /// Loops that do not overlap, in order. Of two that would, the one that saves more is taken.
    pub fn loops(&self) -> Vec<Loop> {
        let mut known = FxHashMap::default();
        let shape = |(at, step): (usize, &'a Step)| {
            if step.guard.is_empty() { *known.entry((step.action, &step.pattern)).or_insert(at) } else { at }
        };
        let shapes: Vec<usize> = self.steps.iter().enumerate().map(shape).collect();
        let (mut found, mut effort) = (Vec::new(), LOOP_EFFORT);
        for period in 1..=LOOP_BODY.min(shapes.len() / FEWEST_TURNS) {
            // The steps from `start` to `end` have the shapes of those one period later.
            let (mut start, mut end) = (0, 0);
            while start + FEWEST_TURNS * period <= shapes.len() && effort > 0 {
                end = (end.max(start)..shapes.len())
                    .find(|&at| shapes.get(at + period) != Some(&shapes[at]))
                    .unwrap_or(end);
                let starts = start..(start + 2 * period).min(end);
                let loops =
                    starts.filter_map(|first| self.longest(first, period, (end - first) / period + 1, &mut effort));
                let best = loops.min_by_key(|found| Reverse(found.gain));
                start = best.as_ref().map_or((start + 2 * period).min(end + 1), Loop::end);
                found.extend(best.filter(|best| best.gain > 0));
            }
        }
        found.sort_by_key(|found| Reverse(found.gain));
        let mut is_taken = vec![false; shapes.len()];
        found.retain(|found| {
            let own = &mut is_taken[found.start..found.end()];
            !own.contains(&true) && {
                own.fill(true);
                true
            }
        });
        found.sort_by_key(|found| found.start);
        found
    }

    /// The loop of at most `turns` turns from `start`, whose steps have the right shapes.
    fn longest(&self, start: usize, period: usize, turns: usize, effort: &mut usize) -> Option<Loop> {
        let mut found = Loop { start, period, turns, sources: Vec::new(), gain: 0 };
        for step in 0..period {
            for operand in 0..self.steps[start + step].operands.len() {
                if found.turns < FEWEST_TURNS || *effort == 0 {
                    return None;
                }
                *effort = effort.saturating_sub(found.turns);
                found.turns = self.source(&found, step, operand).1;
            }
        }
        if found.turns < FEWEST_TURNS {
            return None;
        }
        let sources = |step: usize| {
            (0..self.steps[start + step].operands.len()).map(|operand| self.source(&found, step, operand).0).collect()
        };
        found.sources = (0..period).map(sources).collect();
        let work: usize = self.steps[start..start + period].iter().map(|step| step.work).sum();
        found.gain = ((found.turns - 1) * work * OPERATION_BYTES).saturating_sub(self.overhead(&found));
        Some(found)
    }

    /// One operand of one step, in each turn.
    pub fn column(&self, found: &Loop, step: usize, operand: usize) -> impl Iterator<Item = &'a Operand> + use<'a> {
        let steps = self.steps;
        found.positions(step).map(move |at| &steps[at].operands[operand].0)
    }

    /// The source that serves an operand for the most turns, and their number.
    fn source(&self, found: &Loop, step: usize, operand: usize) -> (Source, usize) {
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

    /// The bytes of a loop besides one turn.
    fn overhead(&self, found: &Loop) -> usize {
        let mut bytes = LOOP_BYTES;
        for (step, sources) in found.sources.iter().enumerate() {
            for (operand, source) in sources.iter().enumerate() {
                bytes += match source {
                    Source::Same | Source::Local(_) => 0,
                    Source::Carried(_) => OPERATION_BYTES,
                    Source::Gathered => LOOKUP_BYTES + found.turns * MOVE_BYTES,
                    Source::Constants | Source::Elements => match self.numbers(found, step, operand) {
                        numbers if progression(&numbers).is_some() => OPERATION_BYTES,
                        numbers => LOOKUP_BYTES + found.turns * Type::storing(&Range::around(numbers)).bytes(),
                    },
                };
                if let (Source::Elements, Operand::Field(at)) =
                    (source, &self.steps[found.start + step].operands[operand].0)
                    && let Field { index: None, row, kind, .. } = &self.fields[*at]
                {
                    bytes += OPERATION_BYTES + row.len() * kind.bytes().min(COPY_BYTES);
                }
            }
            bytes += match self.escapes(found, step).len() {
                0 | 1 => 0,
                turns => LOOKUP_BYTES + turns * OPERATION_BYTES,
            };
        }
        bytes
    }
}
