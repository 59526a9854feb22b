//! The function as a list of steps: the range tests, then each exit and each store after the gates that it needs.

use super::admission::range_tests;
use super::branches::Branches;
use super::gates::{Gate, needed, walk};
use super::grouping::grouped;
use super::lower::Lowered;
use super::patterns::{Operand, Writer};
use super::steps::{Action, Step};
use super::syntax::{Expr, Record, Tables};
use pfns_kernel::{TermId, Value};
use std::cmp::Reverse;

/// The steps of a function, and the tables that they read.
pub(super) fn steps(lowered: &Lowered, branches: &Branches) -> (Vec<Step>, Tables) {
    let (nodes, fields) = (&lowered.graph.nodes, &lowered.interface.fields);
    let mut depths = vec![0; nodes.len()];
    for id in needed(nodes, &lowered.roots()) {
        depths[id.index()] = nodes[id.index()].gate.operands().iter().map(|o| depths[o.index()] + 1).max().unwrap_or(0);
    }
    let seen = vec![false; nodes.len()];
    let mut list = List { lowered, branches, depths, seen, steps: range_tests(fields), tables: Tables::default() };
    for &(condition, refusal) in &lowered.exits {
        list.group(|list| list.compute(condition.term()));
        list.add(Action::Exit(refusal), 2, |writer| writer.flag(condition));
    }
    // The shallowest first, so that a chain is followed link by link. Outputs are stored as they come, so that a loop
    // can do it. Memories are stored last, when all have been read.
    let mut stores: Vec<&(usize, Value)> = lowered.stores.iter().collect();
    stores.sort_by_key(|store| list.depths[store.1.term().0.index()]);
    let is_early = |position: usize| fields[position].record == Record::Outputs;
    list.group(|list| {
        for &(position, value) in stores {
            list.compute(value.term().0);
            if is_early(position) {
                list.store(position, value);
            }
        }
    });
    lowered.stores.iter().filter(|store| !is_early(store.0)).for_each(|&(position, value)| list.store(position, value));
    (list.steps, list.tables)
}

struct List<'a> {
    lowered: &'a Lowered<'a>,
    branches: &'a Branches,
    /// The longest way from each gate down to an input.
    depths: Vec<usize>,
    seen: Vec<bool>,
    steps: Vec<Step>,
    tables: Tables,
}

impl List<'_> {
    fn add(&mut self, action: Action, work: usize, pattern: impl FnOnce(&mut Writer) -> Expr) {
        let mut writer = Writer::new(&self.lowered.graph.nodes);
        let pattern = pattern(&mut writer);
        self.steps.push(Step::new(action, pattern, writer, work));
    }

    /// Adds some steps that may be done in any order in which each has its operands.
    fn group(&mut self, add: impl FnOnce(&mut Self)) {
        let start = self.steps.len();
        add(self);
        let added = self.steps.split_off(start);
        self.steps.extend(grouped(added));
    }

    /// Adds the gates that `root` needs and that are not there yet. The deepest operand comes first, which keeps few
    /// values alive, and keeps the turns of a chain apart.
    fn compute(&mut self, root: TermId) {
        let nodes = &self.lowered.graph.nodes;
        let operands = |id: TermId| {
            let gate = &nodes[id.index()].gate;
            let mut operands = gate.operands();
            let fixed = usize::from(matches!(gate, Gate::Ite(condition, ..) if self.branches.tests(condition.term())));
            operands[fixed..].sort_by_key(|operand| Reverse(self.depths[operand.index()]));
            operands
        };
        for id in walk([root], &mut self.seen, operands) {
            if Operand::of(nodes, id) == Operand::Gate(id) {
                let mut writer = Writer::new(nodes);
                let (pattern, kind) = writer.gate(id, &mut self.tables);
                let (guard, work) = (self.branches.guard(id).to_vec(), nodes[id.index()].gate.work());
                self.steps.push(Step { gate: Some(id), guard, ..Step::new(Action::Keep(kind), pattern, writer, work) });
            }
        }
    }

    fn store(&mut self, position: usize, value: Value) {
        let kind = self.lowered.interface.fields[position].kind;
        self.add(Action::Store, 1, |writer| {
            writer.operand(Operand::Field(position), kind);
            match value {
                Value::Int(id) => writer.value(id, kind),
                Value::Bool(lit) => writer.flag(lit),
            }
        });
    }
}
