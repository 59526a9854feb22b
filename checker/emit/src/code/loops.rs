//! Finds runs of steps that repeat, and that take fewer bytes as a loop.

use super::flow::{Flow, Loop, Source, progression};
use super::gates::Range;
use super::interface::Field;
use super::syntax::{Record, Type};
use super::tuning::{
    COPY_BYTES, LOOKUP_BYTES, LOOP_BODY, LOOP_BYTES, LOOP_EFFORT, MOVE_BYTES, OPERATION_BYTES, SHORT_TURN_BYTES,
};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

const FEWEST_TURNS: usize = 3;

/// Loops that do not overlap, in order.
///
/// A row of single inputs is copied once for all the loops that index it. So the first search takes the copies to be
/// free. If the loops of a row do not repay its copy together, a second one charges each of them for it.
pub(super) fn find(flow: &Flow) -> Vec<Loop> {
    let hopeful = Search { flow, charged: BTreeSet::new(), effort: LOOP_EFFORT }.run();
    let mut gains: BTreeMap<usize, usize> = BTreeMap::new();
    for found in &hopeful {
        input_rows(flow, found).into_iter().for_each(|row| *gains.entry(row).or_default() += found.gain);
    }
    gains.retain(|&row, gain| *gain <= copy_bytes(&flow.fields[row]));
    if gains.is_empty() {
        return hopeful;
    }
    Search { flow, charged: gains.into_keys().collect(), effort: LOOP_EFFORT }.run()
}

/// The first field of each row of single inputs that a loop indexes.
fn input_rows(flow: &Flow, found: &Loop) -> BTreeSet<usize> {
    let inputs = flow.all_copied(found).into_iter().filter(|field| field.record == Record::Inputs);
    inputs.map(|field| field.row.start).collect()
}

/// The bytes that copy a field's whole row in blocks.
fn copy_bytes(field: &Field) -> usize {
    OPERATION_BYTES + field.row.len() * field.kind.bytes().min(COPY_BYTES)
}

struct Search<'a> {
    flow: &'a Flow<'a>,
    /// The rows of inputs whose copy a loop must pay for.
    charged: BTreeSet<usize>,
    effort: usize,
}

impl Search<'_> {
    /// Of two loops that would overlap, the one that saves more is taken.
    fn run(mut self) -> Vec<Loop> {
        let (mut known, mut shapes) = (FxHashMap::default(), Vec::new());
        for (at, step) in self.flow.steps.iter().enumerate() {
            let is_free = step.guard.is_empty();
            shapes.push(if is_free { *known.entry((step.action, &step.pattern)).or_insert(at) } else { at });
        }
        let mut found = Vec::new();
        for period in 1..=LOOP_BODY.min(shapes.len() / FEWEST_TURNS) {
            // The steps from `start` to `end` have the shapes of those one period later.
            let (mut start, mut end) = (0, 0);
            while start + FEWEST_TURNS * period <= shapes.len() && self.effort > 0 {
                end = (end.max(start)..shapes.len())
                    .find(|&at| shapes.get(at + period) != Some(&shapes[at]))
                    .unwrap_or(end);
                let starts = start..(start + 2 * period).min(end);
                let loops = starts.filter_map(|first| self.longest(first, period, end + period - first));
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

    /// The best loop over at most `length` steps from `start`, which have the right shapes.
    fn longest(&mut self, start: usize, period: usize, length: usize) -> Option<Loop> {
        let mut found = Loop { start, period, length, sources: Vec::new(), gain: 0 };
        for step in 0..period {
            for operand in 0..self.flow.steps[start + step].operands.len() {
                if found.length < FEWEST_TURNS * period || self.effort == 0 {
                    return None;
                }
                self.effort = self.effort.saturating_sub(found.turns());
                found.length = found.length.min(step + period * self.flow.source(&found, step, operand).1);
            }
        }
        if found.length < FEWEST_TURNS * period {
            return None;
        }
        let whole = Loop { length: found.length / period * period, ..found.clone() };
        let short = (whole.length < found.length).then_some(found);
        [whole].into_iter().chain(short).map(|found| self.priced(found)).min_by_key(|found| Reverse(found.gain))
    }

    /// The loop with its sources and its gain.
    fn priced(&self, mut found: Loop) -> Loop {
        let steps = &self.flow.steps[found.start..found.end()];
        let sources = |step: usize| {
            (0..steps[step].operands.len()).map(|operand| self.flow.source(&found, step, operand).0).collect()
        };
        found.sources = (0..found.period).map(sources).collect();
        let saved: usize = steps[found.period..].iter().map(|step| step.work * OPERATION_BYTES).sum();
        found.gain = saved.saturating_sub(self.overhead(&found));
        found
    }

    /// The bytes of a loop besides one turn.
    fn overhead(&self, found: &Loop) -> usize {
        let flow = self.flow;
        let mut bytes = LOOP_BYTES + if found.last_steps() < found.period { SHORT_TURN_BYTES } else { 0 };
        for (step, sources) in found.sources.iter().enumerate() {
            let turns = found.positions(step).len();
            for (operand, source) in sources.iter().enumerate() {
                bytes += match source {
                    Source::Same | Source::Local(_) => 0,
                    Source::Carried(_) => OPERATION_BYTES,
                    Source::Gathered => LOOKUP_BYTES + turns * MOVE_BYTES,
                    Source::Constants | Source::Elements => match flow.numbers(found, step, operand) {
                        numbers if progression(&numbers).is_some() => OPERATION_BYTES,
                        numbers => LOOKUP_BYTES + turns * Type::storing(&Range::around(numbers)).bytes(),
                    },
                };
                if let Some(field) = flow.copied(found, step, operand).filter(|field| field.record == Record::Outputs) {
                    // A compiler builds a block member by member if it knows one, as it does after a later store.
                    let is_known =
                        field.row.clone().any(|at| flow.stores.get(&at).is_some_and(|&at| at >= found.end()));
                    bytes += if is_known { field.row.len() * MOVE_BYTES } else { copy_bytes(field) };
                }
            }
            bytes += match flow.escapes(found, step).len() {
                0 | 1 => 0,
                turns => LOOKUP_BYTES + turns * OPERATION_BYTES,
            };
        }
        let rows = input_rows(flow, found);
        bytes + rows.intersection(&self.charged).map(|&row| copy_bytes(&flow.fields[row])).sum::<usize>()
    }
}
