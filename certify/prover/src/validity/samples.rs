//! The values of terms at some points of a context. They only suggest, so arithmetic may wrap around.

use super::facts::Facts;
use crate::define::Side;
use crate::logic::{Model, below, postorder};
use crate::tuning::{DRAWS_PER_POINT, MOST_POINTS};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// A variable, and the values to draw it from.
struct Variable {
    term: TermId,
    low: Option<i128>,
    high: Option<i128>,
}

pub(super) struct Samples {
    variables: Vec<Variable>,
    /// The variables, and then gates after their operands.
    order: Vec<TermId>,
    /// Each term's value at each point. True is 1 and false is 0.
    columns: FxHashMap<TermId, Vec<i128>>,
    points: usize,
    random: u64,
    /// The counted work since this was last taken.
    pub work: usize,
}

fn machine(value: &Int) -> i128 {
    value.small().map_or_else(|| value.big().try_into().unwrap_or(i128::MAX), i128::from)
}

impl Samples {
    /// Up to `count` points of the context, for the variables below it and below `root`.
    pub fn draw(terms: &Builder, facts: &Facts, root: Lit, count: usize) -> Samples {
        let mut ids = below(terms, [facts.context.term(), root.term()]);
        ids.retain(|&id| matches!(terms[id], Term::Variable(_)));
        let variable = |&term: &TermId| {
            let [low, high] = match terms[term].sort() {
                Sort::Int => [Side::Lower, Side::Upper].map(|side| facts.limit(term, side).as_ref().map(machine)),
                Sort::Bool => [term.lit(), !term.lit()]
                    .map(|lit| Some(i128::from(facts.lemma(lit).is_some() != lit.is_negated()))),
            };
            Variable { term, low, high }
        };
        let (variables, columns) = (ids.iter().map(variable).collect(), ids.iter().map(|&id| (id, vec![])).collect());
        let mut samples = Samples { variables, order: ids, columns, points: 0, random: 0, work: 0 };
        for _ in 0..count * DRAWS_PER_POINT {
            let point = samples.draw_point();
            samples.push(&point);
        }
        let within: Vec<usize> = samples.where_true(terms, facts.context).take(count).collect();
        samples.columns.values_mut().for_each(|column| *column = within.iter().map(|&at| column[at]).collect());
        samples.points = within.len();
        samples
    }

    pub fn count(&self) -> usize {
        self.points
    }

    /// The values of a term that has been tracked.
    pub fn column(&self, id: TermId) -> &[i128] {
        &self.columns[&id]
    }

    /// Gives a column to each term at and below `root`.
    pub fn track(&mut self, terms: &Builder, root: TermId) {
        for id in postorder(terms, [root], |id| self.columns.contains_key(&id), |_| false) {
            let column = self.evaluate(&terms[id], 0);
            self.order.push(id);
            self.columns.insert(id, column);
        }
    }

    /// The points at which a literal holds.
    pub fn where_true(&mut self, terms: &Builder, lit: Lit) -> impl Iterator<Item = usize> + '_ {
        self.track(terms, lit.term());
        let column = self.column(lit.term());
        (0..column.len()).filter(move |&at| (column[at] == 0) == lit.is_negated())
    }

    /// A point at which a literal truly holds.
    pub fn witness(&mut self, terms: &Builder, lit: Lit) -> Option<Model> {
        let at = self.where_true(terms, lit).next()?;
        let value = |id: TermId| Int::from(num_bigint::BigInt::from(self.column(id)[at]));
        let mut model = Model::new(self.variables.iter().map(|variable| (variable.term, value(variable.term))));
        model.holds(terms, lit).then_some(model)
    }

    /// Adds a model of the context. Says whether there was room.
    pub fn add(&mut self, terms: &Builder, mut model: Model) -> bool {
        if self.points == MOST_POINTS {
            return false;
        }
        let point: Vec<i128> = self.variables.iter().map(|v| machine(&model.term(terms, v.term))).collect();
        self.push(&point);
        for at in self.variables.len()..self.order.len() {
            let id = self.order[at];
            let value = self.evaluate(&terms[id], self.points - 1);
            self.columns.entry(id).or_default().extend(value);
        }
        true
    }

    fn push(&mut self, point: &[i128]) {
        for (variable, &value) in self.variables.iter().zip(point) {
            self.columns.entry(variable.term).or_default().push(value);
        }
        self.points += 1;
        self.work += 2 * point.len();
    }

    /// A gate's values at the points from `first` on.
    fn evaluate(&mut self, term: &Term, first: usize) -> Vec<i128> {
        let count = self.points - first;
        self.work += (4 + count / 6) * (1 + term.operands().count());
        let of = |id: TermId| self.columns[&id][first..].iter().copied();
        let holds = |lit: Lit| of(lit.term()).map(move |value| (value == 0) == lit.is_negated());
        let add_up = |sum: &Linear| {
            let mut totals = vec![machine(&sum.constant); count];
            for (id, factor) in sum.terms.iter().map(|(id, factor)| (*id, machine(factor))) {
                totals
                    .iter_mut()
                    .zip(of(id))
                    .for_each(|(total, t)| *total = total.wrapping_add(factor.wrapping_mul(t)));
            }
            totals
        };
        match *term {
            Term::Variable(_) => vec![0; count],
            Term::Linear(ref sum) => add_up(sum),
            Term::Le(ref sum) => add_up(sum).into_iter().map(|total| i128::from(total <= 0)).collect(),
            Term::Max(a, b) => of(a).zip(of(b)).map(|(a, b)| a.max(b)).collect(),
            Term::Min(a, b) => of(a).zip(of(b)).map(|(a, b)| a.min(b)).collect(),
            Term::Div(a, ref divisor) => {
                of(a).zip(std::iter::repeat(machine(divisor))).map(|(a, k)| a.div_euclid(k)).collect()
            }
            Term::Ite(c, a, b) => holds(c).zip(of(a).zip(of(b))).map(|(c, (a, b))| if c { a } else { b }).collect(),
            Term::And(ref lits) => {
                let mut all = vec![1; count];
                for &lit in lits {
                    all.iter_mut().zip(holds(lit)).for_each(|(all, one)| *all &= i128::from(one));
                }
                all
            }
        }
    }

    /// A number below `bound`, from the SplitMix64 sequence.
    fn below(&mut self, bound: u128) -> i128 {
        self.random = self.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.random ^ self.random >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((u128::from(mixed ^ mixed >> 31) * bound.min(1 << 64)) >> 64) as i128
    }

    /// Each point has a habit of its own: spread out, near 0, near the ends of the ranges, or with many ties.
    fn draw_point(&mut self) -> Vec<i128> {
        let (habit, reach, mut point) = (self.below(8), 2 << self.below(14), Vec::<i128>::new());
        for at in 0..self.variables.len() {
            let (low, high) = match (self.variables[at].low, self.variables[at].high) {
                (Some(low), Some(high)) => (low, high.max(low)),
                (Some(low), None) => (low, low.saturating_add(reach)),
                (None, Some(high)) => (high.saturating_sub(reach), high),
                (None, None) => (-reach, reach),
            };
            let (offset, is_usual) = (self.below(high.abs_diff(low).saturating_add(1)), self.below(5) == 0);
            let value = match habit {
                _ if is_usual => low.saturating_add(offset),
                0 => low.saturating_add(offset >> (1 + self.below(6))),
                1 => high.saturating_sub(offset >> (1 + self.below(6))),
                2 => [low, high][self.below(2) as usize],
                3 if at > 0 => point[self.below(at as u128) as usize].saturating_add(self.below(3) - 1),
                4 if high.abs_diff(low) > 1 => self.below(2 * reach as u128) - if low < 0 { reach } else { 0 },
                _ => low.saturating_add(offset),
            };
            point.push(value.clamp(low, high));
        }
        point
    }
}
