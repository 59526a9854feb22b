//! Each gate as an expression in the narrowest type that its ranges allow, with its operands kept apart.
//!
//! Gates that differ in their operands alone get equal patterns, which is how loops are found.

use super::gates::{Gate, Node, Range};
use super::sums::{Sides, addends, span};
use super::syntax::{Expr, Operator, Tables, Type};
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::IntExt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Constant(Int),
    /// The field of the interface at this position.
    Field(usize),
    Gate(TermId),
}

impl Operand {
    /// Where a gate's value is. Constants and fields need no statement.
    pub fn of(nodes: &[Node], id: TermId) -> Operand {
        match &nodes[id.index()].gate {
            Gate::Field(position) => Operand::Field(*position),
            Gate::Sum(sum) if sum.terms.is_empty() => Operand::Constant(sum.constant.clone()),
            Gate::And(lits) if lits.is_empty() => Operand::Constant(Int::ONE),
            _ => Operand::Gate(id),
        }
    }
}

/// Collects the operands of one pattern, each with the type as which it is read.
pub(super) struct Writer<'a> {
    nodes: &'a [Node],
    pub operands: Vec<(Operand, Type)>,
}

impl<'a> Writer<'a> {
    pub fn new(nodes: &'a [Node]) -> Writer<'a> {
        Writer { nodes, operands: Vec::new() }
    }

    pub fn operand(&mut self, operand: Operand, kind: Type) -> Expr {
        self.operands.push((operand, kind));
        Expr::Operand(self.operands.len() - 1, kind)
    }

    pub fn value(&mut self, id: TermId, kind: Type) -> Expr {
        self.operand(Operand::of(self.nodes, id), kind)
    }

    pub fn flag(&mut self, lit: Lit) -> Expr {
        match Operand::of(self.nodes, lit.term()) {
            Operand::Constant(_) => self.constant(Int::new((!lit.is_negated()).into()), Type::Bool),
            operand => self.operand(operand, Type::Bool).negated_if(lit.is_negated()),
        }
    }

    pub fn constant(&mut self, value: Int, kind: Type) -> Expr {
        self.operand(Operand::Constant(value), kind)
    }

    fn range(&self, id: TermId) -> &'a Range {
        &self.nodes[id.index()].range
    }

    /// The pattern of a gate, and its type.
    pub fn gate(&mut self, id: TermId, tables: &mut Tables) -> (Expr, Type) {
        let Node { gate, range } = &self.nodes[id.index()];
        let holding =
            |ids: &[TermId]| Type::computing(&ids.iter().fold(range.clone(), |r, id| r.hull(self.range(*id))));
        match gate {
            Gate::Field(_) => unreachable!("a field is an operand"),
            Gate::Sum(sum) => {
                let kind = Type::computing(&span(self.nodes, sum).hull(range));
                (self.sum(sum, kind), kind)
            }
            Gate::Wrapped(sum) => (self.sum(sum, Type::U64), Type::U64),
            Gate::Le(sum) => {
                let sides = Sides::of(sum);
                let kind = Type::computing(&sides.span(self.nodes));
                let operator = if sides.is_strict { Operator::Less } else { Operator::AtMost };
                (self.sum(&sides.left, kind).with(operator, kind, self.sum(&sides.right, kind)), Type::Bool)
            }
            Gate::And(lits) => {
                let all = lits.iter().map(|&lit| self.flag(lit)).reduce(|a, b| a.with(Operator::Both, Type::Bool, b));
                (all.expect("true is an operand"), Type::Bool)
            }
            Gate::Max(a, b) => self.extreme(Operator::Greater, [*a, *b], holding(&[*a, *b])),
            Gate::Min(a, b) => self.extreme(Operator::Less, [*a, *b], holding(&[*a, *b])),
            Gate::Abs(a) => {
                let kind = Type::computing(&self.range(*a).hull(&self.range(*a).times(&Int::MINUS_ONE)));
                let value = self.value(*a, kind);
                (is_negative(value.clone(), kind).choose(Expr::Negate(Box::new(value.clone())), value), kind)
            }
            Gate::Ite(condition, a, b) => {
                let kind = holding(&[*a, *b]);
                (self.select(*condition, *a, *b, kind), kind)
            }
            Gate::Div(a, divisor) => self.division(Operator::Divide, *a, divisor),
            Gate::Mod(a, divisor) => self.division(Operator::Remainder, *a, divisor),
            Gate::Lookup(rows, index) => {
                let kind = holding(&[]);
                (tables.entry(rows.clone(), self.value(*index, Type::I32), kind), kind)
            }
            Gate::Product(a, b) => {
                let kind = holding(&[*a, *b]);
                (self.value(*a, kind).with(Operator::Multiply, kind, self.value(*b, kind)), kind)
            }
            Gate::Quotient(a, b) => {
                let kind = unsigned(&self.range(*a).hull(self.range(*b)));
                (self.value(*a, kind).with(Operator::Divide, kind, self.value(*b, kind)), kind)
            }
        }
    }

    fn sum(&mut self, sum: &Linear, kind: Type) -> Expr {
        let mut total: Option<Expr> = None;
        for (id, factor) in addends(sum) {
            let operator = if factor.is_negative() { Operator::Subtract } else { Operator::Add };
            let written = if total.is_none() { factor } else { factor.abs() };
            let part = match id {
                None => self.constant(written, kind),
                Some(id) if written.is_one() => self.value(id, kind),
                Some(id) => self.value(id, kind).with(Operator::Multiply, kind, self.constant(written, kind)),
            };
            total = Some(if let Some(total) = total { total.with(operator, kind, part) } else { part });
        }
        total.expect("a sum has a part")
    }

    fn extreme(&mut self, wins: Operator, mut ids: [TermId; 2], kind: Type) -> (Expr, Type) {
        ids.sort_by_key(|&id| matches!(Operand::of(self.nodes, id), Operand::Constant(_)));
        let [a, b] = ids.map(|id| self.value(id, kind));
        (a.clone().with(wins, kind, b.clone()).choose(a, b), kind)
    }

    /// A choice with constants is a product with the condition. Compilers turn a run of `?:` on related conditions into
    /// branches, and copy the code between them.
    fn select(&mut self, condition: Lit, a: TermId, b: TermId, kind: Type) -> Expr {
        let scaled = |writer: &mut Writer, lit: Lit, factor: Operand| {
            let bit = writer.flag(lit).cast(Type::Bool, kind);
            if factor == Operand::Constant(Int::ONE) {
                bit
            } else {
                bit.with(Operator::Multiply, kind, writer.operand(factor, kind))
            }
        };
        match (Operand::of(self.nodes, a), Operand::of(self.nodes, b)) {
            (value, Operand::Constant(zero)) if zero.is_zero() => scaled(self, condition, value),
            (Operand::Constant(zero), value) if zero.is_zero() => scaled(self, !condition, value),
            (Operand::Constant(a), Operand::Constant(b)) if (&a - &b).abs() <= kind.range().high => {
                let step = scaled(self, condition.xor(a < b), Operand::Constant((&a - &b).abs()));
                step.with(Operator::Add, kind, self.constant(a.min(b), kind))
            }
            _ => self.flag(condition).choose(self.value(a, kind), self.value(b, kind)),
        }
    }

    /// A quotient that is rounded down, or its remainder. The divisor stays in the pattern, for the compiler to see.
    fn division(&mut self, operator: Operator, id: TermId, divisor: &Int) -> (Expr, Type) {
        let range = self.range(id).hull(&Range::point(divisor));
        let shift = divisor.small().filter(|divisor| divisor.count_ones() == 1).map(|power| power.ilog2().into());
        let is_mask = shift.is_some() && operator == Operator::Remainder;
        if range.low.is_negative() && !is_mask {
            let kind = Type::computing(&range);
            let (value, divisor) = (self.value(id, kind), Expr::Number(divisor.clone(), kind));
            let is_inexact = is_negative(value.clone().with(Operator::Remainder, kind, divisor.clone()), kind);
            let (sign, correction) = match operator {
                Operator::Divide => (Operator::Subtract, Expr::Number(Int::ONE, kind)),
                _ => (Operator::Add, divisor.clone()),
            };
            let correction = is_inexact.choose(correction, Expr::Number(Int::ZERO, kind));
            return (value.with(operator, kind, divisor).with(sign, kind, correction), kind);
        }
        let kind = unsigned(&range);
        let (operator, right) = match shift {
            Some(_) if is_mask => (Operator::Mask, divisor - &Int::ONE),
            Some(bits) => (Operator::ShiftRight, Int::new(bits)),
            None => (operator, divisor.clone()),
        };
        (self.value(id, kind).with(operator, kind, Expr::Number(right, kind)), kind)
    }
}

fn is_negative(value: Expr, kind: Type) -> Expr {
    value.with(Operator::Less, kind, Expr::Number(Int::ZERO, kind))
}

/// The type for a division without signs, which is the quicker.
fn unsigned(range: &Range) -> Type {
    if range.within(&Type::U32.range()) { Type::U32 } else { Type::U64 }
}
