//! From steps to statements: it names the values, nests the branches and rolls the loops.

use super::flow::{Flow, Loop, Source, progression};
use super::gates::Node;
use super::interface::Field;
use super::patterns::Operand;
use super::steps::{Action, Step};
use super::syntax::{Expr, Operator, Record, Statement, Tables, Type, Variable};
use pfns_kernel::{Int, Lit};
use pfns_terms::IntExt;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The statements of a function.
pub(super) struct Body {
    pub statements: Vec<Statement>,
    pub tables: Tables,
}

impl Body {
    pub fn new(flow: &Flow, loops: &[Loop], nodes: &[Node], fields: &[Field], tables: Tables) -> Body {
        let places = FxHashMap::default();
        let (copies, rows) = (FxHashMap::default(), BTreeMap::new());
        let mut writer = Writer { flow, nodes, fields, tables, places, copies, rows, variables: 0 };
        loops.iter().for_each(|found| writer.find_rows(found));
        let (mut statements, mut next) = (Vec::new(), 0);
        for found in loops {
            writer.straight(next..found.start, &mut statements);
            writer.roll(found, &mut statements);
            next = found.end();
        }
        writer.straight(next..flow.steps.len(), &mut statements);
        writer.copy_memories(&mut statements);
        writer.copy_rows(&mut statements);
        Body { statements, tables: writer.tables }
    }
}

struct Writer<'a> {
    flow: &'a Flow<'a>,
    nodes: &'a [Node],
    fields: &'a [Field],
    tables: Tables,
    /// Where the value of each step so far is, and its type.
    places: FxHashMap<usize, (Expr, Type)>,
    /// The memories that are stored elsewhere as they are. They are copied first, since they may be overwritten before.
    copies: FxHashMap<usize, Variable>,
    /// The array for each row of single members that a loop indexes, by the position of its first field.
    rows: BTreeMap<usize, Variable>,
    variables: usize,
}

impl Writer<'_> {
    fn variable(&mut self, kind: Type, length: Option<usize>) -> Variable {
        self.variables += 1;
        Variable { number: self.variables - 1, kind, length }
    }

    fn find_rows(&mut self, found: &Loop) {
        for Field { row, kind, .. } in self.flow.all_copied(found) {
            if !self.rows.contains_key(&row.start) {
                let array = self.variable(*kind, Some(row.len()));
                self.rows.insert(row.start, array);
            }
        }
    }

    /// Fills the arrays of inputs at the start, and empties those of outputs at the end.
    fn copy_rows(&self, statements: &mut Vec<Statement>) {
        for (&start, &array) in &self.rows {
            let row = self.fields[start].row.clone();
            if self.fields[start].record == Record::Outputs {
                statements.insert(0, Statement::Declare(array, None));
                statements.extend(row.map(|at| Statement::Assign(self.fields[at].place(), self.field(at))));
            } else {
                statements.insert(0, Statement::Constant(array, self.fields[row].iter().map(Field::place).collect()));
            }
        }
    }

    /// The array that holds a field.
    fn row(&self, field: &Field) -> Expr {
        self.rows
            .get(&field.row.start)
            .map_or_else(|| Expr::Member(field.record, field.stem.clone()), |a| Expr::Variable(*a))
    }

    /// Where a field is read or stored.
    fn field(&self, position: usize) -> Expr {
        let field = &self.fields[position];
        if field.record == Record::Outputs && self.rows.contains_key(&field.row.start) {
            return self.row(field).at(Expr::Number(Int::new((position - field.row.start) as i64), Type::I32));
        }
        field.place()
    }

    fn read(&self, operand: &Operand, kind: Type) -> Expr {
        let (place, own) = match operand {
            Operand::Constant(value) => return Expr::Number(value.clone(), kind),
            Operand::Field(position) => (self.field(*position), self.fields[*position].kind),
            Operand::Gate(id) => self.places[&self.flow.positions[id]].clone(),
        };
        place.cast(own, kind)
    }

    fn operands(&mut self, step: &Step) -> Vec<Expr> {
        let mut operands: Vec<Expr> = step.operands.iter().map(|(operand, kind)| self.read(operand, *kind)).collect();
        if let (Action::Store, [_, (Operand::Field(source), kind)]) = (step.action, &step.operands[..])
            && self.fields[*source].record == Record::State
        {
            let own = self.fields[*source].kind;
            let copy = self.copies.get(source).copied().unwrap_or_else(|| self.variable(own, None));
            self.copies.insert(*source, copy);
            operands[1] = Expr::Variable(copy).cast(own, *kind);
        }
        operands
    }

    fn copy_memories(&self, statements: &mut Vec<Statement>) {
        let mut copies: Vec<(&usize, &Variable)> = self.copies.iter().collect();
        copies.sort_by_key(|copy| copy.0);
        statements.splice(
            ..0,
            copies.into_iter().map(|(at, copy)| Statement::Constant(*copy, vec![self.fields[*at].place()])),
        );
    }

    /// The statement of a step. Its value is kept in a new constant.
    fn statement(&mut self, at: usize, operands: &[Expr]) -> Statement {
        let step = &self.flow.steps[at];
        let value = step.pattern.filled(&|position, _| operands[position].clone());
        match step.action {
            Action::Keep(kind) => {
                let variable = self.variable(kind, None);
                self.places.insert(at, (Expr::Variable(variable), kind));
                Statement::Constant(variable, vec![value])
            }
            Action::Store => Statement::Assign(operands[0].clone(), value),
            Action::Exit(refusal) if matches!(value, Expr::Number(..)) => Statement::Refuse(refusal),
            Action::Exit(refusal) => Statement::If(value, vec![Statement::Refuse(refusal)]),
        }
    }

    /// Steps that are in no loop.
    fn straight(&mut self, range: std::ops::Range<usize>, statements: &mut Vec<Statement>) {
        let mut before = Vec::new();
        let block = self.block(range, 0, &mut before);
        statements.extend(before.into_iter().chain(block));
    }

    /// Steps whose guards agree up to `depth`. A value that outlives its branch is declared in `before`.
    fn block(&mut self, range: std::ops::Range<usize>, depth: usize, before: &mut Vec<Statement>) -> Vec<Statement> {
        let steps = self.flow.steps;
        let (mut statements, mut at) = (Vec::new(), range.start);
        while at < range.end {
            let condition = steps[at].guard.get(depth);
            let length = steps[at..range.end].iter().take_while(|step| step.guard.get(depth) == condition).count();
            if let Some(&condition) = condition {
                let inner = self.block(at..at + length, depth + 1, before);
                if depth == 0 {
                    statements.append(before);
                }
                statements.push(Statement::If(self.flag(condition), inner));
            }
            for at in (at..at + length).filter(|_| condition.is_none()) {
                let operands = self.operands(&steps[at]);
                statements.push(match self.statement(at, &operands) {
                    Statement::Constant(variable, mut value) if depth > 0 && self.flow.last_uses[at] >= range.end => {
                        before.push(Statement::Declare(variable, Some(Expr::Number(Int::ZERO, variable.kind))));
                        Statement::Assign(Expr::Variable(variable), value.remove(0))
                    }
                    statement => statement,
                });
            }
            at += length;
        }
        statements
    }

    fn flag(&self, lit: Lit) -> Expr {
        self.read(&Operand::of(self.nodes, lit.term()), Type::Bool).negated_if(lit.is_negated())
    }

    /// A loop, after the variables that it needs.
    fn roll(&mut self, found: &Loop, before: &mut Vec<Statement>) {
        let (mut body, mut carried) = (Vec::new(), Vec::new());
        for (step, sources) in found.sources.iter().enumerate() {
            let mut operands = Vec::new();
            for (operand, (first, kind)) in self.flow.steps[found.start + step].operands.iter().enumerate() {
                operands.push(match sources[operand] {
                    Source::Same | Source::Local(_) => self.read(first, *kind),
                    Source::Carried(source) => self.carry(Carry { source, first, kind: *kind }, &mut carried, before),
                    Source::Constants => self.by_turn(self.flow.numbers(found, step, operand), *kind),
                    Source::Elements => {
                        let Operand::Field(position) = first else { unreachable!("an element is a field") };
                        let field = &self.fields[*position];
                        let index = self.by_turn(self.flow.numbers(found, step, operand), Type::I32);
                        self.row(field).at(index).cast(field.kind, *kind)
                    }
                    Source::Gathered => {
                        let values =
                            self.flow.column(found, step, operand).map(|value| self.read(value, *kind)).collect();
                        let array = self.variable(*kind, Some(found.positions(step).len()));
                        before.push(Statement::Constant(array, values));
                        Expr::Variable(array).at(Expr::Turn)
                    }
                });
            }
            body.push(self.statement(found.start + step, &operands));
        }
        let mut rest = body.split_off(found.last_steps());
        let is_short = !rest.is_empty();
        for (Carry { source, kind, .. }, variable) in carried {
            let (value, own) = self.places[&(found.start + source)].clone();
            rest.push(Statement::Assign(Expr::Variable(variable), value.cast(own, kind)));
        }
        for step in 0..found.period {
            let part = if step < found.last_steps() { &mut body } else { &mut rest };
            part.extend(self.keep(found, step, before));
        }
        if is_short {
            let last = Expr::Number(Int::new(found.turns() as i64 - 1), Type::I32);
            rest = vec![Statement::If(Expr::Turn.with(Operator::Less, Type::I32, last), rest)];
        }
        body.append(&mut rest);
        before.push(Statement::Repeat(found.turns(), body));
    }

    /// The variable that hands a value from one turn to the next.
    fn carry<'a>(
        &mut self,
        carry: Carry<'a>,
        all: &mut Vec<(Carry<'a>, Variable)>,
        before: &mut Vec<Statement>,
    ) -> Expr {
        if let Some((_, variable)) = all.iter().find(|known| known.0 == carry) {
            return Expr::Variable(*variable);
        }
        let variable = self.variable(carry.kind, None);
        before.push(Statement::Declare(variable, Some(self.read(carry.first, carry.kind))));
        all.push((carry, variable));
        Expr::Variable(variable)
    }

    /// Keeps those values of a step that are read after the loop: in a variable for the last turn, or else in an array.
    fn keep(&mut self, found: &Loop, step: usize, before: &mut Vec<Statement>) -> Option<Statement> {
        let turns = found.positions(step).len();
        let is_last_only = *self.flow.escapes(found, step).first()? == turns - 1;
        let (value, kind) = self.places[&(found.start + step)].clone();
        let variable = self.variable(kind, (!is_last_only).then_some(turns));
        before.push(Statement::Declare(variable, is_last_only.then_some(Expr::Number(Int::ZERO, kind))));
        let place =
            |turn: Expr| if is_last_only { Expr::Variable(variable) } else { Expr::Variable(variable).at(turn) };
        for (turn, at) in (0..).zip(found.positions(step)) {
            self.places.insert(at, (place(Expr::Number(Int::new(turn), Type::I32)), kind));
        }
        Some(Statement::Assign(place(Expr::Turn), value))
    }

    /// One of some numbers in each turn: computed if they are evenly spaced, and else from a table.
    fn by_turn(&mut self, numbers: Vec<Int>, kind: Type) -> Expr {
        let Some((first, difference)) = progression(&numbers) else {
            return self.tables.entry(numbers.into(), Expr::Turn, kind);
        };
        let mut value = Expr::Turn.cast(Type::I32, kind);
        if !difference.abs().is_one() {
            value = value.with(Operator::Multiply, kind, Expr::Number(difference.abs(), kind));
        }
        match Expr::Number(first.clone(), kind) {
            start if difference.is_negative() => start.with(Operator::Subtract, kind, value),
            _ if first.is_zero() => value,
            start => value.with(Operator::Add, kind, start),
        }
    }
}

/// A value that one turn reads from the turn before.
#[derive(PartialEq)]
struct Carry<'a> {
    /// The step of the body that gives it.
    source: usize,
    first: &'a Operand,
    kind: Type,
}
