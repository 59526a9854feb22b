//! Gates whose values all fit 64 bits, each with its range.

use pfns_kernel::{Int, Linear, Lit, TermId};
use std::rc::Rc;

/// The least and the greatest value of something. True is 1 and false is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub low: Int,
    pub high: Int,
}

impl Range {
    pub const WORD: Range = Range::new(i64::MIN, i64::MAX);
    pub const FLAG: Range = Range::new(0, 1);

    pub const fn new(low: i64, high: i64) -> Range {
        Range { low: Int::new(low), high: Int::new(high) }
    }

    pub fn point(value: &Int) -> Range {
        Range { low: value.clone(), high: value.clone() }
    }

    /// The least range that holds all of `values`, of which there is at least one.
    pub fn around(values: impl IntoIterator<Item = Int>) -> Range {
        values.into_iter().map(|value| Range::point(&value)).reduce(|a, b| a.hull(&b)).expect("there is a value")
    }

    pub fn hull(&self, other: &Range) -> Range {
        Range { low: (&self.low).min(&other.low).clone(), high: (&self.high).max(&other.high).clone() }
    }

    /// The part between two bounds, if there is any.
    pub fn between(&self, low: Option<&Int>, high: Option<&Int>) -> Option<Range> {
        let low = low.map_or(&self.low, |low| low.max(&self.low)).clone();
        let high = high.map_or(&self.high, |high| high.min(&self.high)).clone();
        (low <= high).then_some(Range { low, high })
    }

    pub fn within(&self, other: &Range) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn plus(&self, other: &Range) -> Range {
        Range { low: &self.low + &other.low, high: &self.high + &other.high }
    }

    pub fn times(&self, factor: &Int) -> Range {
        Range::around([&self.low * factor, &self.high * factor])
    }

    /// The greatest value less the least.
    pub fn width(&self) -> Int {
        &self.high - &self.low
    }
}

/// How a value is computed. Divisors are positive, and quotients are rounded down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// The field of the interface at this position.
    Field(usize),
    /// A sum that fits. Without terms, it is a constant.
    Sum(Linear),
    /// A sum modulo 2⁶⁴, with a sign.
    Wrapped(Linear),
    Max(TermId, TermId),
    Min(TermId, TermId),
    Abs(TermId),
    Div(TermId, Int),
    Mod(TermId, Int),
    Ite(Lit, TermId, TermId),
    /// Whether the sum is at most 0. The sum need not fit.
    Le(Linear),
    And(Vec<Lit>),
    /// The entry of a table at an index.
    Lookup(Rc<[Int]>, TermId),
    /// An entry of a table times a value.
    Product(TermId, TermId),
    /// A value that is not negative, divided by an entry of a table.
    Quotient(TermId, TermId),
}

impl Gate {
    pub fn operands(&self) -> Vec<TermId> {
        match self {
            Gate::Field(_) => Vec::new(),
            Gate::Sum(sum) | Gate::Wrapped(sum) | Gate::Le(sum) => sum.terms.iter().map(|entry| entry.0).collect(),
            Gate::Max(a, b) | Gate::Min(a, b) | Gate::Product(a, b) | Gate::Quotient(a, b) => vec![*a, *b],
            Gate::Abs(a) | Gate::Div(a, _) | Gate::Mod(a, _) | Gate::Lookup(_, a) => vec![*a],
            Gate::Ite(condition, a, b) => vec![condition.term(), *a, *b],
            Gate::And(lits) => lits.iter().map(|lit| lit.term()).collect(),
        }
    }

    /// About how many machine operations it takes.
    pub fn work(&self) -> usize {
        let operations = |sum: &Linear| {
            let products = sum.terms.iter().filter(|entry| !matches!(entry.1.small(), Some(1 | -1))).count();
            (sum.terms.len() + products + usize::from(sum.constant != Int::ZERO)).saturating_sub(1)
        };
        match self {
            Gate::Field(_) => 0,
            Gate::Sum(sum) | Gate::Wrapped(sum) => operations(sum),
            Gate::Le(sum) => operations(sum).max(1),
            Gate::And(lits) => lits.len(),
            Gate::Product(..) => 1,
            Gate::Max(..) | Gate::Min(..) | Gate::Abs(_) | Gate::Ite(..) | Gate::Lookup(..) => 2,
            Gate::Div(..) | Gate::Mod(..) | Gate::Quotient(..) => 4,
        }
    }
}

/// A gate, and a range that holds its value at every input that passes the range tests.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub gate: Gate,
    pub range: Range,
}

/// The range of a sum, from those of its terms alone.
pub(super) fn interval(nodes: &[Node], sum: &Linear) -> Range {
    let parts = sum.terms.iter().map(|(id, factor)| nodes[id.index()].range.times(factor));
    parts.fold(Range::point(&sum.constant), |total, part| total.plus(&part))
}

/// The gates at and below `roots`, each after its operands, which are visited in the order that `operands` gives.
///
/// It leaves out those that are marked in `seen`, and marks the others.
pub(super) fn walk(
    roots: impl IntoIterator<Item = TermId>,
    seen: &mut [bool],
    operands: impl Fn(TermId) -> Vec<TermId>,
) -> Vec<TermId> {
    let mut order = Vec::new();
    for root in roots {
        let mut pending = vec![(root, false)];
        while let Some((id, is_ready)) = pending.pop() {
            if is_ready {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id.index()], true) {
                pending.push((id, true));
                pending.extend(operands(id).into_iter().rev().map(|operand| (operand, false)));
            }
        }
    }
    order
}

/// The gates that `roots` need, each after its operands.
pub(super) fn needed(nodes: &[Node], roots: &[TermId]) -> Vec<TermId> {
    walk(roots.iter().copied(), &mut vec![false; nodes.len()], |id| nodes[id.index()].gate.operands())
}
