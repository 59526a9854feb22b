//! Solves a linear system for its unknowns, as terms over the inputs that work at a given model.
//!
//! Equalities go by unimodular steps. Then unknowns go one at a time, as in the Omega test: exactly if one side has
//! only unit coefficients, else through the dark shadow if the model lies in it. Only as a last resort is a row pinned
//! to its value in the model. Rounding of terms over the inputs stays symbolic, so no modulus is ever enumerated there.

use super::guess::extreme;
use super::implicant::Implicant;
use crate::engines::default_value;
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Sort, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::lattice::nearest;
use pfns_prover::logic::{Model, ceiling, floor};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// All pairs of bounds are combined if that adds at most this many rows; else the model picks the tightest bound.
const EXTRA_ROWS: usize = 8;

/// Values for `outputs` that make `formula` true at the model's inputs.
pub(crate) fn witness(proof: &mut Proof, formula: Lit, outputs: &[TermId], model: &mut Model) -> Result<Vec<Value>> {
    let implicant = Implicant::new(&proof.terms, formula, outputs, model);
    let row = |sum: &Linear| {
        let (left, rest) = sum.terms.iter().cloned().partition(|(id, _)| implicant.unknowns.binary_search(id).is_ok());
        Row {
            left: Linear { terms: left, constant: Int::ZERO },
            rest: Linear { terms: rest, constant: sum.constant.clone() },
        }
    };
    let point = implicant.unknowns.iter().map(|&id| (id, model.term(&proof.terms, id))).collect();
    let system = System { rows: implicant.rows.iter().map(row).collect(), point, trail: Vec::new(), proof, model };
    let mut values = system.solve()?;
    let terms = &mut proof.terms;
    let value = |&output: &TermId| match (terms[output].sort(), values.remove(&output)) {
        (Sort::Bool, _) => implicant.boolean(terms, output),
        (Sort::Int, Some(sum)) => Value::Int(terms.int(sum)),
        (Sort::Int, None) => default_value(terms, output),
    };
    Ok(outputs.iter().map(value).collect())
}

/// left + rest ≤ 0, with the unknowns on the left.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    left: Linear,
    rest: Linear,
}

impl Row {
    /// a·self + b·other.
    fn combine(&self, a: &Int, b: &Int, other: &Row) -> Row {
        Row { left: self.left.times(a).add_scaled(b, &other.left), rest: self.rest.times(a).add_scaled(b, &other.rest) }
    }

    fn negated(&self) -> Row {
        Row { left: self.left.negated(), rest: self.rest.negated() }
    }
}

/// How to get an unknown back from those that were left.
enum Move {
    /// The old first unknown is the new one less the factor times the second.
    Shear(TermId, Int, TermId),
    /// The unknown takes the tightest of these bounds, which are all on one side.
    Tightest(TermId, Vec<Row>),
}

type Summands = Vec<(TermId, Int)>;

/// An unknown's lower and upper bounds: the number of each row, and the size of the unknown's coefficient in it.
type Bounds = [Vec<(usize, Int)>; 2];

fn all_unit(side: &[(usize, Int)]) -> bool {
    side.iter().all(|bound| bound.1.is_one())
}

struct System<'a> {
    rows: Vec<Row>,
    /// The unknowns' values, which satisfy the rows at the model's inputs.
    point: FxHashMap<TermId, Int>,
    trail: Vec<Move>,
    proof: &'a mut Proof,
    model: &'a mut Model,
}

impl System<'_> {
    fn solve(mut self) -> Result<FxHashMap<TermId, Linear>> {
        loop {
            self.rows.retain(|row| !row.left.terms.is_empty());
            self.proof
                .meter
                .spend(self.rows.iter().map(|row| 10 * (row.left.words() + row.rest.words()) as usize).sum())?;
            if self.rows.is_empty() {
                return Ok(self.unwind());
            } else if let Some(equality) = self.equality() {
                self.solve_equality(equality);
            } else if !self.divide() {
                self.merge();
                self.eliminate_one();
            }
        }
    }

    /// A row whose opposite is there too, with coefficients as small as possible.
    fn equality(&self) -> Option<usize> {
        let all: FxHashSet<&Row> = self.rows.iter().collect();
        let equalities = (0..self.rows.len()).filter(|&at| all.contains(&self.rows[at].negated()));
        let left = |at: usize| &self.rows[at].left.terms;
        equalities.min_by_key(|&at| (left(at).iter().map(|entry| entry.1.abs()).min(), left(at).len()))
    }

    fn solve_equality(&mut self, at: usize) {
        loop {
            let entries = self.rows[at].left.terms.clone();
            // Gates come after variables, so a tie leaves the outputs for last.
            let (least, pivot) = entries.iter().rev().min_by_key(|entry| entry.1.abs()).expect("a row has unknowns");
            if entries.len() == 1 {
                let bound = if pivot.is_positive() { self.rows[at].clone() } else { self.rows[at].negated() };
                let value = floor(&mut self.proof.terms, &bound.rest.negated(), &pivot.abs());
                return self.assign(*least, value);
            }
            for (other, coefficient) in entries.iter().filter(|entry| entry.0 != *least) {
                self.shear(*least, nearest(coefficient, pivot), *other);
            }
        }
    }

    fn assign(&mut self, unknown: TermId, value: Linear) {
        for row in &mut self.rows {
            let coefficient = row.left.coefficient(unknown);
            if !coefficient.is_zero() {
                *row = Row { left: row.left.without(unknown), rest: row.rest.add_scaled(&coefficient, &value) };
            }
        }
        self.trail.push(Move::Tightest(unknown, vec![Row { left: Linear::term(unknown), rest: value.negated() }]));
    }

    /// Takes `factor` times the column of `source` from that of `target`.
    fn shear(&mut self, source: TermId, factor: Int, target: TermId) {
        for row in &mut self.rows {
            let change = &row.left.coefficient(source) * &factor;
            if !change.is_zero() {
                row.left = row.left.add_scaled(&-&change, &Linear::term(target));
            }
        }
        self.point.insert(source, &self.point[&source] + &(&factor * &self.point[&target]));
        self.trail.push(Move::Shear(source, factor, target));
    }

    /// Divides each row by the gcd of its unknowns' coefficients, rounding the rest. Says whether any changed.
    fn divide(&mut self) -> bool {
        let mut changed = false;
        for row in &mut self.rows {
            let content = row.left.content();
            if !content.is_one() {
                row.left.terms.iter_mut().for_each(|entry| entry.1 = entry.1.div_floor(&content));
                row.rest = ceiling(&mut self.proof.terms, &row.rest, &content);
                changed = true;
            }
        }
        changed
    }

    /// Makes one row of all that have the same left side.
    fn merge(&mut self) {
        let mut groups: BTreeMap<Summands, BTreeMap<Summands, Int>> = BTreeMap::new();
        for Row { left, rest } in self.rows.drain(..) {
            let constant = groups.entry(left.terms).or_default().entry(rest.terms).or_insert(rest.constant.clone());
            *constant = rest.constant.max(constant.clone());
        }
        for (left, rests) in groups {
            let rests = rests.into_iter().map(|(terms, constant)| Linear { terms, constant }).collect();
            let rest = extreme(&mut self.proof.terms, rests, true);
            self.rows.push(Row { left: Linear { terms: left, constant: Int::ZERO }, rest });
        }
    }

    /// How far below 0 a row is at the model.
    fn slack(&mut self, row: &Row) -> Int {
        -&(&row.left.value(|id| self.point[&id].clone()) + &self.model.sum(&self.proof.terms, &row.rest))
    }

    fn eliminate_one(&mut self) {
        let mut bounds: BTreeMap<TermId, Bounds> = BTreeMap::new();
        for (at, row) in self.rows.iter().enumerate() {
            for (id, coefficient) in &row.left.terms {
                bounds.entry(*id).or_default()[usize::from(coefficient.is_positive())].push((at, coefficient.abs()));
            }
        }
        let exact = bounds.iter().rev().filter(|(_, [lower, upper])| all_unit(lower) || all_unit(upper));
        if let Some((&unknown, sides)) = exact.min_by_key(|(_, [lower, upper])| lower.len() * upper.len()) {
            return self.eliminate(unknown, sides);
        }
        if self.rows.iter().all(|row| row.rest.terms.is_empty()) {
            return bounds.into_keys().for_each(|id| self.assign(id, Linear::constant(self.point[&id].clone())));
        }
        if self.reduce(&bounds) {
            return;
        }
        let slacks: Vec<Int> = self.rows.clone().iter().map(|row| self.slack(row)).collect();
        // Where a pair's dark shadow fails, each of its rows has less slack than its coefficient: few values can come up.
        let failing = |[lower, upper]: &'_ Bounds| {
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
            let thin = pairs.filter(|((l, a), (u, b))| &(b * &slacks[*l]) + &(a * &slacks[*u]) < shadow_margin(a, b));
            thin.flat_map(|(low, high)| [low.clone(), high.clone()]).min_by_key(|bound| bound.1.clone())
        };
        let mut order: Vec<_> = bounds.iter().collect();
        order.sort_by_cached_key(|(_, sides)| sides.iter().flatten().map(|bound| bound.1.clone()).max());
        if let Some(&(&unknown, sides)) = order.iter().find(|(_, sides)| failing(sides).is_none()) {
            return self.eliminate(unknown, sides);
        }
        let (at, _) =
            order.iter().filter_map(|(_, sides)| failing(sides)).min_by_key(|bound| bound.1.clone()).expect("all fail");
        self.rows[at].rest.constant = &self.rows[at].rest.constant + &slacks[at];
        self.rows.push(self.rows[at].negated());
    }

    /// Shortens a column by a multiple of another, if any can be. Says whether it did.
    fn reduce(&mut self, bounds: &BTreeMap<TermId, Bounds>) -> bool {
        for (&source, sides) in bounds {
            let mut products = Linear::constant(Int::ZERO);
            for (at, _) in sides.iter().flatten() {
                products = products.add_scaled(&self.rows[*at].left.coefficient(source), &self.rows[*at].left);
            }
            let norm = products.coefficient(source);
            if let Some((target, product)) = products.terms.iter().find(|(id, p)| *id != source && (p + p).abs() > norm)
            {
                self.shear(source, nearest(product, &norm), *target);
                return true;
            }
        }
        false
    }

    /// Replaces an unknown's rows by their dark shadow, which the model must satisfy.
    fn eliminate(&mut self, unknown: TermId, sides: &Bounds) {
        let cost = |side: &[(usize, Int)]| (side.is_empty(), !all_unit(side), side.len());
        let [near, far] =
            if cost(&sides[0]) <= cost(&sides[1]) { [&sides[0], &sides[1]] } else { [&sides[1], &sides[0]] };
        let rows = std::mem::take(&mut self.rows);
        let mut representatives: Vec<&(usize, Int)> = near.iter().collect();
        if near.len() * far.len() > near.len() + far.len() + EXTRA_ROWS && all_unit(near) {
            let tightest = near.iter().min_by_key(|bound| self.slack(&rows[bound.0])).expect("the side has bounds");
            self.rows
                .extend(near.iter().map(|other| rows[other.0].combine(&Int::ONE, &Int::MINUS_ONE, &rows[tightest.0])));
            representatives = vec![tightest];
        }
        for (one, a) in representatives {
            for (other, b) in far {
                let Row { left, rest } = rows[*one].combine(b, a, &rows[*other]);
                self.rows.push(Row { left, rest: rest.offset(&shadow_margin(a, b)) });
            }
        }
        self.trail.push(Move::Tightest(unknown, near.iter().map(|bound| rows[bound.0].clone()).collect()));
        self.rows.extend(rows.into_iter().filter(|row| row.left.coefficient(unknown).is_zero()));
    }

    /// Undoes the trail. An unknown that no row is left to constrain is 0.
    fn unwind(self) -> FxHashMap<TermId, Linear> {
        let (terms, mut values) = (&mut self.proof.terms, FxHashMap::<TermId, Linear>::default());
        let zero = Linear::constant(Int::ZERO);
        for step in self.trail.into_iter().rev() {
            let of = |id: &TermId| values.get(id).unwrap_or(&zero);
            let (unknown, value) = match step {
                Move::Shear(unknown, factor, other) => (unknown, of(&unknown).add_scaled(&-&factor, of(&other))),
                Move::Tightest(unknown, rows) => {
                    let upper = rows[0].left.coefficient(unknown).is_positive();
                    let limit = |row: &Row| {
                        let others = row.left.terms.iter().filter(|entry| entry.0 != unknown);
                        let rest = others.fold(row.rest.clone(), |sum, (id, c)| sum.add_scaled(c, of(id)));
                        let size = row.left.coefficient(unknown).abs();
                        if upper { floor(terms, &rest.negated(), &size) } else { ceiling(terms, &rest, &size) }
                    };
                    let limits = rows.iter().map(limit).collect();
                    (unknown, extreme(terms, limits, !upper))
                }
            };
            values.insert(unknown, value);
        }
        values
    }
}

/// L ≤ a·y and b·y ≤ U have an integer solution if a·U − b·L is at least this.
fn shadow_margin(a: &Int, b: &Int) -> Int {
    &(a - &Int::ONE) * &(b - &Int::ONE)
}
