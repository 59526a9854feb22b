//! The rows, the changes of unknowns made so far, and the way back.

use super::{Row, extreme};
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::BTreeMap;

/// Constraints on integer unknowns. An unknown keeps its name when a step changes what it stands for.
#[derive(Clone)]
pub(crate) struct System {
    /// Each is at most 0.
    pub rows: Vec<Row>,
    /// Sums that follow every change of unknowns, and constrain nothing.
    pub costs: Vec<Row>,
    /// Each unknown that is left, as a combination of the first ones.
    meanings: BTreeMap<TermId, Linear>,
    trail: Vec<Move>,
}

/// How to get an unknown back from those that were left.
#[derive(Clone)]
enum Move {
    /// The old `source` is the new one less `factor` times `target`.
    Shear { source: TermId, factor: Int, target: TermId },
    /// The unknown takes the tightest of these bounds, which are all on one side.
    Tightest { unknown: TermId, bounds: Vec<Row> },
}

type Summands = Vec<(TermId, Int)>;

impl System {
    /// `unknowns` must be in increasing order.
    pub fn new(unknowns: &[TermId], rows: &[Linear], costs: &[Linear]) -> System {
        let split = |sums: &[Linear]| sums.iter().map(|sum| Row::split(sum, unknowns)).collect();
        let meanings = unknowns.iter().map(|&unknown| (unknown, Linear::term(unknown))).collect();
        System { rows: split(rows), costs: split(costs), meanings, trail: Vec::new() }
    }

    /// The unknowns that are left, in increasing order.
    pub fn unknowns(&self) -> impl Iterator<Item = TermId> + '_ {
        self.meanings.keys().copied()
    }

    /// An unknown that is left, as a combination of the first ones.
    pub fn meaning(&self, unknown: TermId) -> &Linear {
        &self.meanings[&unknown]
    }

    /// A row or a cost as a sum over the first unknowns.
    pub fn restated(&self, row: &Row) -> Linear {
        row.at(|unknown| self.meaning(unknown))
    }

    /// The size of the rows, as a measure of the work of one pass over them.
    pub fn words(&self) -> usize {
        self.rows.iter().map(|row| (row.left.words() + row.rest.words()) as usize).sum()
    }

    /// Gives an unknown a term over the inputs as its value.
    pub fn assign(&mut self, unknown: TermId, value: Linear) {
        for row in self.rows.iter_mut().chain(&mut self.costs) {
            let coefficient = row.left.coefficient(unknown);
            if !coefficient.is_zero() {
                *row = Row { left: row.left.without(unknown), rest: row.rest.add_scaled(&coefficient, &value) };
            }
        }
        self.retire(unknown, vec![Row { left: Linear::term(unknown), rest: value.negated() }]);
    }

    /// Notes that an unknown, which no row mentions any more, takes the tightest of some bounds on one side.
    pub(super) fn retire(&mut self, unknown: TermId, bounds: Vec<Row>) {
        self.meanings.remove(&unknown);
        self.trail.push(Move::Tightest { unknown, bounds });
    }

    /// Takes `factor` times the column of `source` from that of `target`. This change of unknowns is unimodular.
    pub fn shear(&mut self, source: TermId, factor: Int, target: TermId) {
        for row in self.rows.iter_mut().chain(&mut self.costs) {
            let change = &row.left.coefficient(source) * &factor;
            if !change.is_zero() {
                row.left = row.left.add_scaled(&-&change, &Linear::term(target));
            }
        }
        self.meanings.insert(source, self.meanings[&source].add_scaled(&factor, &self.meanings[&target]));
        self.trail.push(Move::Shear { source, factor, target });
    }

    /// Divides each row by the gcd of its unknowns' coefficients, rounding the rest. Says whether any changed.
    pub fn tighten(&mut self, terms: &mut Builder) -> bool {
        let mut changed = false;
        for row in &mut self.rows {
            changed |= row.tighten(terms);
        }
        changed
    }

    /// Makes one row, with a max gate, of all that have the same left side.
    ///
    /// Rows without unknowns stay apart, and those among them that always hold are dropped.
    pub fn merge(&mut self, terms: &mut Builder) {
        let mut groups: BTreeMap<Summands, BTreeMap<Summands, Int>> = BTreeMap::new();
        for Row { left, rest } in self.rows.drain(..) {
            let constant = groups.entry(left.terms).or_default().entry(rest.terms).or_insert(rest.constant.clone());
            *constant = rest.constant.max(constant.clone());
        }
        for (summands, rests) in groups {
            let left = Linear { terms: summands, constant: Int::ZERO };
            let rests = rests.into_iter().map(|(terms, constant)| Linear { terms, constant });
            if left.terms.is_empty() {
                let doubtful = rests.filter(|rest| rest.as_constant().is_none_or(Int::is_positive));
                self.rows.extend(doubtful.map(|rest| Row { left: left.clone(), rest }));
            } else {
                self.rows.push(Row { left, rest: extreme(terms, rests.collect(), true) });
            }
        }
    }

    /// Terms for the first unknowns, from `values` for those that are left. One that has no value there is 0.
    pub fn unwind(&self, terms: &mut Builder, mut values: BTreeMap<TermId, Linear>) -> BTreeMap<TermId, Linear> {
        for unknown in self.unknowns() {
            values.entry(unknown).or_insert(Linear::constant(Int::ZERO));
        }
        for step in self.trail.iter().rev() {
            match step {
                Move::Shear { source, factor, target } => {
                    values.insert(*source, values[source].add_scaled(&-factor, &values[target]));
                }
                Move::Tightest { unknown, bounds } => {
                    values.insert(*unknown, Linear::constant(Int::ZERO));
                    let limit = |row: &Row| row.limit(terms, *unknown, &row.at(|other| &values[&other]));
                    let limits = bounds.iter().map(limit).collect();
                    let are_lower = bounds[0].left.coefficient(*unknown).is_negative();
                    values.insert(*unknown, extreme(terms, limits, are_lower));
                }
            }
        }
        values
    }
}
