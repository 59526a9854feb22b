//! Takes an unknown out of inequalities, as Pugh's Omega test does.
//!
//! L ≤ a·y and b·y ≤ U have an integer solution y if a·U − b·L ≥ (a − 1)(b − 1). That row is the pair's *dark shadow*.
//! If a or b is 1 the converse holds too, and the shadow is exact.

use super::{Row, System};
use pfns_kernel::{Int, Linear, TermId};
use pfns_prover::lattice::nearest;
use pfns_terms::{IntExt, LinearExt};
use std::collections::BTreeMap;

/// A row, as a bound on one unknown.
#[derive(Clone)]
pub(crate) struct Bound {
    pub row: usize,
    /// The absolute value of the unknown's coefficient.
    pub size: Int,
}

/// All the rows that mention one unknown.
pub(crate) struct Bounds {
    pub unknown: TermId,
    pub lower: Vec<Bound>,
    pub upper: Vec<Bound>,
}

impl Bound {
    /// What the dark shadow of two opposite bounds asks beyond their real shadow.
    pub fn margin(&self, opposite: &Bound) -> Int {
        &(&self.size - &Int::ONE) * &(&opposite.size - &Int::ONE)
    }

    pub fn all_unit(side: &[Bound]) -> bool {
        side.iter().all(|bound| bound.size.is_one())
    }
}

impl Bounds {
    pub fn all(&self) -> impl Iterator<Item = &Bound> {
        self.lower.iter().chain(&self.upper)
    }

    /// The rows of the shadow.
    pub fn pairs(&self) -> usize {
        self.lower.len() * self.upper.len()
    }

    /// Whether the shadow loses no solution.
    pub fn is_exact(&self) -> bool {
        Bound::all_unit(&self.lower) || Bound::all_unit(&self.upper)
    }

    /// The side whose tightest bound is the simpler term, and then the other.
    pub fn near_and_far(&self) -> (&[Bound], &[Bound]) {
        let cost = |side: &[Bound]| (side.is_empty(), !Bound::all_unit(side), side.len());
        if cost(&self.lower) <= cost(&self.upper) { (&self.lower, &self.upper) } else { (&self.upper, &self.lower) }
    }
}

impl System {
    /// The bounds of each unknown that has some, in increasing order of the unknowns.
    pub fn bounds(&self) -> Vec<Bounds> {
        let mut found: BTreeMap<TermId, Bounds> = BTreeMap::new();
        for (row, Row { left, .. }) in self.rows.iter().enumerate() {
            for &(unknown, ref coefficient) in &left.terms {
                let bounds = found.entry(unknown).or_insert(Bounds { unknown, lower: Vec::new(), upper: Vec::new() });
                let side = if coefficient.is_positive() { &mut bounds.upper } else { &mut bounds.lower };
                side.push(Bound { row, size: coefficient.abs() });
            }
        }
        found.into_values().collect()
    }

    /// Replaces the rows of an unknown, which no cost may mention, by their dark shadow.
    ///
    /// With a `tightest` one of the near side's bounds, which must all be unit, only that one is paired, and further
    /// rows say that it is the tightest. That keeps fewer solutions, in fewer rows.
    pub fn eliminate(&mut self, bounds: &Bounds, tightest: Option<&Bound>) {
        let (near, far) = bounds.near_and_far();
        let rows = std::mem::take(&mut self.rows);
        if let Some(tightest) = tightest {
            let no_tighter = |other: &Bound| rows[other.row].combine(&Int::ONE, &Int::MINUS_ONE, &rows[tightest.row]);
            self.rows.extend(near.iter().map(no_tighter));
        }
        for one in tightest.map_or(near, std::slice::from_ref) {
            for other in far {
                let Row { left, rest } = rows[one.row].combine(&other.size, &one.size, &rows[other.row]);
                self.rows.push(Row { left, rest: rest.offset(&one.margin(other)) });
            }
        }
        self.retire(bounds.unknown, near.iter().map(|bound| rows[bound.row].clone()).collect());
        self.rows.extend(rows.into_iter().filter(|row| row.left.coefficient(bounds.unknown).is_zero()));
    }

    /// Shortens a column by a multiple of another, if any can be. Says whether it did.
    pub fn shorten_column(&mut self, all_bounds: &[Bounds]) -> bool {
        for bounds in all_bounds {
            let source = bounds.unknown;
            // The scalar product of this column with each other, as that one's coefficient.
            let mut products = Linear::constant(Int::ZERO);
            for left in bounds.all().map(|bound| &self.rows[bound.row].left) {
                products = products.add_scaled(&left.coefficient(source), left);
            }
            let norm = products.coefficient(source);
            let leans = |(target, product): &&(TermId, Int)| *target != source && (product + product).abs() > norm;
            if let Some((target, product)) = products.terms.iter().find(leans) {
                self.shear(source, nearest(product, &norm), *target);
                return true;
            }
        }
        false
    }
}
