//! The values of terms at a few hundred inputs. They only suggest, so arithmetic may wrap around.

use crate::analysis::ranges::{Range, Ranges};
use crate::tuning::{FIRST_SAMPLES, NEIGHBOURS};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::{Model, postorder};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::ops::{BitAnd, BitOr, Not};

const WORDS: usize = 4;
const CAPACITY: usize = 64 * WORDS;

/// A set of samples.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Mask([u64; WORDS]);

impl Mask {
    pub fn is_empty(self) -> bool {
        self == Mask::default()
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn has(self, sample: usize) -> bool {
        self.0[sample / 64] >> (sample % 64) & 1 == 1
    }

    pub fn set(&mut self, sample: usize, member: bool) {
        let word = &mut self.0[sample / 64];
        *word = *word & !(1 << (sample % 64)) | u64::from(member) << (sample % 64);
    }

    pub fn members(self) -> Vec<usize> {
        (0..CAPACITY).filter(|&sample| self.has(sample)).collect()
    }
}

impl Not for Mask {
    type Output = Mask;
    fn not(self) -> Mask {
        Mask(self.0.map(|word| !word))
    }
}

impl BitAnd for Mask {
    type Output = Mask;
    fn bitand(self, other: Mask) -> Mask {
        Mask(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl BitOr for Mask {
    type Output = Mask;
    fn bitor(self, other: Mask) -> Mask {
        !(!self & !other)
    }
}

/// A term's value at each sample.
#[derive(Default)]
pub(super) struct Column {
    /// Where a Boolean term holds.
    pub holds: Mask,
    /// The values of an integer term.
    pub values: Vec<i64>,
}

/// A variable, and the values to draw it from.
struct Variable {
    term: TermId,
    low: Option<i64>,
    high: Option<i64>,
}

#[derive(Default)]
pub(in crate::minimize) struct Samples {
    variables: Vec<Variable>,
    /// The variables, and then gates after their operands.
    order: Vec<TermId>,
    columns: Vec<Column>,
    positions: FxHashMap<TermId, usize>,
    /// How many samples have been added. Beyond the capacity, a new one takes the place of the oldest.
    added: usize,
    random: u64,
    /// The values computed since this was last taken.
    pub(super) work: usize,
}

/// The low 64 bits, roughly.
fn machine(value: &Int) -> i64 {
    value.small().unwrap_or_else(|| value.big().iter_u64_digits().next().unwrap_or(0) as i64 | 1)
}

impl Samples {
    /// Starts on the terms below `roots`. The samples of an earlier start stay; its roots had all these variables.
    pub(super) fn start(&mut self, terms: &Builder, context: Lit, roots: &[TermId]) {
        if self.added == 0 {
            let mut ranges = Ranges::new(terms, &[context]);
            for &term in roots.iter().filter(|&&id| matches!(terms[id], Term::Variable(_))) {
                let Range { low, high } = ranges.term(terms, term);
                let [low, high] = [low, high].map(|end| end.and_then(|end| end.small()));
                self.variables.push(Variable { term, low, high });
                self.push(term);
            }
            for _ in 0..FIRST_SAMPLES {
                let point = self.draw_point();
                self.put(terms, &point);
            }
        }
        self.forget(self.variables.len());
        self.track(terms, roots.iter().copied());
    }

    fn len(&self) -> usize {
        self.added.min(CAPACITY)
    }

    /// The samples that exist.
    pub(super) fn all(&self) -> Mask {
        let ones = |at: usize| u64::MAX.checked_shr(64 - self.len().saturating_sub(64 * at).min(64) as u32);
        Mask(std::array::from_fn(|at| ones(at).unwrap_or(0)))
    }

    /// The terms that have a column. [`Samples::forget`] returns to such a count.
    pub(super) fn tracked(&self) -> usize {
        self.order.len()
    }

    pub(super) fn forget(&mut self, kept: usize) {
        self.order.drain(kept..).for_each(|id| _ = self.positions.remove(&id));
        self.columns.truncate(kept);
    }

    pub(super) fn column(&self, id: TermId) -> &Column {
        &self.columns[self.positions[&id]]
    }

    pub(super) fn holds(&self, lit: Lit) -> Mask {
        let holds = self.column(lit.term()).holds;
        if lit.is_negated() { !holds } else { holds }
    }

    /// The samples at which two integer terms have the same value.
    pub(super) fn where_equal(&self, a: TermId, b: TermId) -> Mask {
        let (mut equal, pairs) = (Mask::default(), self.column(a).values.iter().zip(&self.column(b).values));
        pairs.enumerate().for_each(|(sample, (a, b))| equal.0[sample / 64] |= u64::from(a == b) << (sample % 64));
        equal
    }

    fn push(&mut self, id: TermId) {
        self.positions.insert(id, self.order.len());
        self.order.push(id);
        self.columns.push(Column::default());
    }

    /// Gives a column to each term at and below `roots`.
    pub(super) fn track(&mut self, terms: &Builder, roots: impl IntoIterator<Item = TermId>) {
        for id in postorder(terms, roots, |id| self.positions.contains_key(&id), |_| false) {
            self.push(id);
            self.evaluate(terms, self.order.len() - 1, 0..self.len());
        }
    }

    /// Adds the input of a model, and a few that differ from it in one variable.
    pub(super) fn add(&mut self, terms: &Builder, mut model: Model) {
        let point: Vec<i64> =
            self.variables.iter().map(|variable| machine(&model.term(terms, variable.term))).collect();
        let first = self.put(terms, &point);
        for _ in 0..NEIGHBOURS {
            let (mut near, at) = (point.clone(), self.below(point.len() as u64) as usize);
            if let Some(value) = near.get_mut(at) {
                let (far, step) = (self.below(2) == 0, self.below(2) as i64 * 2 - 1);
                *value = if far { self.draw(at, 0, *value) } else { value.wrapping_add(step) };
            }
            self.put(terms, &near);
        }
        for position in self.variables.len()..self.order.len() {
            self.evaluate(terms, position, first..first + 1 + NEIGHBOURS);
        }
    }

    /// Gives the variables one more sample, and says which it is.
    fn put(&mut self, terms: &Builder, point: &[i64]) -> usize {
        let sample = self.added % CAPACITY;
        self.added += 1;
        let len = self.len();
        for ((variable, column), &value) in self.variables.iter().zip(&mut self.columns).zip(point) {
            if terms[variable.term].sort() == Sort::Bool {
                column.holds.set(sample, value & 1 == 1);
            } else {
                column.values.resize(len, 0);
                column.values[sample] = value;
            }
        }
        self.work += 4 * point.len();
        sample
    }

    /// A number below `bound`, from the SplitMix64 sequence.
    fn below(&mut self, bound: u64) -> u64 {
        self.random = self.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.random ^ self.random >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((u128::from(mixed ^ mixed >> 31) * u128::from(bound)) >> 64) as u64
    }

    /// Each point has a habit of its own, so that some have mostly low values, some high ones, and some many ties.
    fn draw_point(&mut self) -> Vec<i64> {
        let (habit, mut point) = (self.below(16), Vec::new());
        for at in 0..self.variables.len() {
            point.push(self.draw(at, habit, point.last().copied().unwrap_or(0)));
        }
        point
    }

    fn draw(&mut self, at: usize, habit: u64, neighbour: i64) -> i64 {
        let reach = 2 << (habit % 4 * 3 + self.below(4));
        let (low, high) = match (self.variables[at].low, self.variables[at].high) {
            (Some(low), Some(high)) => (low, high.max(low)),
            (Some(low), None) => (low, low.saturating_add(reach)),
            (None, Some(high)) => (high.saturating_sub(reach), high),
            (None, None) => (-reach, reach),
        };
        let span = high.abs_diff(low).saturating_add(1);
        let (offset, is_usual) = (self.below(span), self.below(4) == 0);
        match habit / 4 {
            1 if !is_usual => low.saturating_add_unsigned(offset >> (1 + self.below(6))),
            2 if !is_usual && habit.is_multiple_of(2) => high.saturating_sub_unsigned(offset >> (1 + self.below(6))),
            2 if !is_usual => neighbour.clamp(low, high),
            _ => low.saturating_add_unsigned(offset),
        }
    }

    /// Computes a gate's column at some samples.
    fn evaluate(&mut self, terms: &Builder, position: usize, samples: std::ops::Range<usize>) {
        let (mut column, term) = (std::mem::take(&mut self.columns[position]), &terms[self.order[position]]);
        let of = |id: TermId| &self.column(id).values[samples.clone()];
        if term.sort() == Sort::Int {
            column.values.resize(self.len(), 0);
        }
        let mut fill = |value: &dyn Fn(usize) -> i64| {
            column.values[samples.clone()].iter_mut().enumerate().for_each(|(at, slot)| *slot = value(at));
        };
        match *term {
            Term::Variable(_) => {}
            Term::Linear(ref sum) => self.add_up(sum, samples.start, &mut column.values[samples.clone()]),
            Term::Max(a, b) | Term::Min(a, b) => {
                let (a, b, is_max) = (of(a), of(b), matches!(term, Term::Max(..)));
                fill(&|at| if (a[at] > b[at]) == is_max { a[at] } else { b[at] });
            }
            Term::Div(dividend, ref divisor) => {
                let (dividend, divisor) = (of(dividend), divisor.small().unwrap_or(i64::MAX));
                fill(&|at| dividend[at].div_euclid(divisor));
            }
            Term::Ite(condition, a, b) => {
                let (holds, a, b) = (self.holds(condition), of(a), of(b));
                fill(&|at| if holds.has(samples.start + at) { a[at] } else { b[at] });
            }
            Term::Le(ref sum) => {
                let mut totals = vec![0; samples.len()];
                self.add_up(sum, samples.start, &mut totals);
                samples.clone().zip(totals).for_each(|(sample, total)| column.holds.set(sample, total <= 0));
            }
            Term::And(ref lits) => column.holds = lits.iter().fold(!Mask::default(), |all, &lit| all & self.holds(lit)),
        }
        let per_operand = if matches!(term, Term::And(_)) { 8 } else { 8 + samples.len() };
        self.work += per_operand * (1 + term.operands().count());
        self.columns[position] = column;
    }

    fn add_up(&self, sum: &Linear, first: usize, totals: &mut [i64]) {
        totals.fill(machine(&sum.constant));
        for (id, coefficient) in &sum.terms {
            let (factor, values) = (machine(coefficient), &self.column(*id).values[first..]);
            totals
                .iter_mut()
                .zip(values)
                .for_each(|(total, value)| *total = total.wrapping_add(factor.wrapping_mul(*value)));
        }
    }
}
