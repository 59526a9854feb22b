//! Settles which delays share a memory, and which unset values cannot matter.
//!
//! All delays of one sort start in one cell, and a cell is split until its delays have one and the same next term. Then
//! they are equal from the second step on, by induction on the steps. This also joins streams that are defined by their
//! own past, such as the counters of two calls on equal arguments.

use super::influence::read_at_first_step;
use super::machine::{Cell, Machine, Plan};
use super::streams::{Graph, Rule, StreamId, constant_value};
use crate::elaborator::Elaborator;
use crate::error::Result;
use pfns_terms::Builder;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// The work after which the splitting is given up, and each delay gets a cell of its own. A round splits one more `pre`
/// off a chain, so it could otherwise be quadratic.
const SPLITTING_WORK: u64 = 400_000_000;

/// Groups the delays by their keys, in the order of their first appearance.
fn cells<Key: Hash + Eq>(keyed: impl IntoIterator<Item = (Key, StreamId)>) -> Vec<Cell> {
    let (mut cells, mut positions) = (Vec::new(), FxHashMap::default());
    for (key, delay) in keyed {
        let position = *positions.entry(key).or_insert(cells.len());
        if position == cells.len() {
            cells.push(Cell { delays: Vec::new(), initial: None, is_constant: false });
        }
        cells[position].delays.push(delay);
    }
    cells
}

/// Each round is built in a builder of its own, under the source and the limits of `outer`.
pub(super) fn plan(graph: &Graph, schedule: &[StreamId], outer: &Elaborator) -> Result<Plan> {
    let delays = || schedule.iter().copied().filter(|&id| matches!(graph[id].rule, Rule::Delay(_)));
    let mut plan = Plan { cells: cells(delays().map(|id| (graph[id].sort, id))), idle: FxHashSet::default() };
    let mut work = 0;
    while !plan.cells.is_empty() {
        let mut builder = Builder::default();
        let mut scratch = Elaborator::new(outer.source, outer.limits, &mut builder);
        let mut machine = Machine::build(&mut scratch, graph, schedule, &plan)?;
        let finer = split(&mut machine, &plan.cells)?;
        if finer.len() == plan.cells.len() {
            return settle(machine);
        }
        work += scratch.work();
        plan.cells = if work > SPLITTING_WORK { cells(delays().map(|id| (id, id))) } else { finer };
    }
    Ok(plan)
}

fn split(machine: &mut Machine, coarse: &[Cell]) -> Result<Vec<Cell>> {
    let mut keyed = Vec::new();
    for (position, cell) in coarse.iter().enumerate() {
        for &delay in &cell.delays {
            let next = machine.next(delay)?;
            keyed.push(((position, machine.elaborator.value(&next)?), delay));
        }
    }
    Ok(cells(keyed))
}

/// The plan for a machine whose cells need no splitting.
fn settle(mut machine: Machine) -> Result<Plan> {
    let reach = machine.reach(&[])?;
    let mut idle: FxHashSet<StreamId> = machine.choices.iter().map(|&(unset, _)| unset).collect();
    if machine.choices.iter().any(|(_, input)| reach.is_read[input.index()]) {
        let matters = read_at_first_step(machine.elaborator.builder.terms(), &reach);
        idle = machine.choices.iter().filter(|(_, input)| !matters[input.index()]).map(|&(unset, _)| unset).collect();
    }
    for position in 0..machine.cells.len() {
        let next = machine.next(machine.cells[position].delays[0])?;
        if let Some(constant) = constant_value(machine.elaborator, &next)? {
            let cell = &mut machine.cells[position];
            (cell.initial, cell.is_constant) = (Some(constant), true);
        }
    }
    Ok(Plan { cells: machine.cells, idle })
}
