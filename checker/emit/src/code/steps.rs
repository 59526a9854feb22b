//! The function as a list of steps: the range tests, then each exit and each store after the gates that it needs.

use super::branches::Branches;
use super::gates::{Gate, needed, walk};
use super::interface::Field;
use super::lower::Lowered;
use super::patterns::{Operand, Writer};
use super::syntax::{Expr, Operator, Record, Refusal, Tables, Type};
use pfns_kernel::{Lit, TermId, Value};
use std::cmp::Reverse;

/// What a step does with the value of its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Keeps it, in a variable of this type.
    Keep(Type),
    /// Stores it in the field that is the first operand.
    Store,
    /// Ends the call if it holds.
    Exit(Refusal),
}

pub(super) struct Step {
    pub action: Action,
    pub pattern: Expr,
    pub operands: Vec<(Operand, Type)>,
    /// The gate whose value is kept.
    pub gate: Option<TermId>,
    /// The conditions under which it is done, the outermost first.
    pub guard: Vec<Lit>,
    /// About how many machine operations it takes.
    pub work: usize,
}

/// The steps of a function, and the tables that they read.
pub(super) fn steps(lowered: &Lowered, branches: &Branches) -> (Vec<Step>, Tables) {
    let (nodes, fields) = (&lowered.graph.nodes, &lowered.interface.fields);
    let mut depths = vec![0; nodes.len()];
    for id in needed(nodes, &lowered.roots()) {
        depths[id.index()] = nodes[id.index()].gate.operands().iter().map(|o| depths[o.index()] + 1).max().unwrap_or(0);
    }
    let seen = vec![false; nodes.len()];
    let mut list = List { lowered, branches, depths, seen, steps: Vec::new(), tables: Tables::default() };
    fields.iter().enumerate().filter(|(_, f)| f.record != Record::Outputs).for_each(|(at, f)| list.test_range(at, f));
    for &(condition, refusal) in &lowered.exits {
        list.compute(condition.term());
        list.add(Action::Exit(refusal), 2, |writer| writer.flag(condition));
    }
    // The shallowest first, so that a chain is followed link by link. An array's elements are stored as they come,
    // so that a loop can do it. Memories are stored last, when all have been read.
    let mut stores: Vec<&(usize, Value)> = lowered.stores.iter().collect();
    stores.sort_by_key(|store| list.depths[store.1.term().0.index()]);
    let early: bool = std::env::var("EARLY").is_ok();
    let is_early = |position: usize| fields[position].record == Record::Outputs && (early || fields[position].index.is_some());
    for &(position, value) in stores {
        list.compute(value.term().0);
        if is_early(position) {
            list.store(position, value);
        }
    }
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
        self.steps.push(Step { action, pattern, operands: writer.operands, gate: None, guard: Vec::new(), work });
    }

    /// Refuses the values of a field's type that are outside its range.
    fn test_range(&mut self, position: usize, field: &Field) {
        let (all, kind) = (field.kind.range(), Type::computing(&field.kind.range()));
        let exit = Action::Exit(Refusal::OutsideAssumptions);
        let range = all.between(Some(&field.range.low), Some(&field.range.high)).expect("the type meets the range");
        let mut ends = vec![(Operator::Less, range.low, all.low), (Operator::Greater, range.high, all.high)];
        ends.retain(|(_, end, last)| end != last);
        if !ends.is_empty() {
            self.add(exit, 3, |writer| {
                let value = writer.operand(Operand::Field(position), kind);
                let tests = ends.into_iter().map(|(is, end, _)| value.clone().with(is, kind, writer.constant(end, kind)));
                tests.reduce(|a, b| a.with(Operator::Or, Type::Bool, b)).expect("there is an end")
            });
        }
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
                let (action, operands) = (Action::Keep(kind), writer.operands);
                self.steps.push(Step { action, pattern, operands, gate: Some(id), guard, work });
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
