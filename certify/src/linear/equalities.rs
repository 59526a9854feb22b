//! Equalities, and pairs of rows that leave as little choice, are solved by unimodular steps.
//!
//! Euclid's algorithm on the columns leaves a row with one unknown, whose coefficient g is the gcd of all that it had.
//! If the row takes at most g consecutive values, that unknown can have only one: a quotient of the rest by g.

use super::{Row, System};
use pfns_kernel::{Int, Linear, TermId};
use pfns_prover::lattice::nearest;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Two rows that bound one sum from both sides.
pub(crate) struct Band {
    pub row: usize,
    pub opposite: usize,
    /// How far below 0 either row can be. For an equality it is 0.
    pub width: Int,
}

impl System {
    /// A band for each row with unknowns that has an opposite, with the tightest of those.
    pub fn bands(&self) -> Vec<Band> {
        let mut tightest = FxHashMap::default();
        for (at, row) in self.rows.iter().enumerate() {
            let best = tightest.entry((&row.left.terms, &row.rest.terms)).or_insert(at);
            if row.rest.constant > self.rows[*best].rest.constant {
                *best = at;
            }
        }
        let band = |(at, row): (usize, &Row)| {
            let mirrored = row.has_unknowns().then(|| row.negated())?;
            let opposite = *tightest.get(&(&mirrored.left.terms, &mirrored.rest.terms))?;
            Some(Band { row: at, opposite, width: &mirrored.rest.constant - &self.rows[opposite].rest.constant })
        };
        self.rows.iter().enumerate().filter_map(band).collect()
    }

    /// An equality, with coefficients as small and as few as possible.
    pub fn equality(&self) -> Option<Band> {
        self.bands().into_iter().filter(|band| band.width.is_zero()).min_by_key(|band| self.difficulty(band))
    }

    /// The narrowest band that fixes an unknown. Equalities come first.
    pub fn narrow_band(&self) -> Option<Band> {
        let narrow = self.bands().into_iter().filter(|band| band.width < self.rows[band.row].left.content());
        narrow.min_by_key(|band| (band.width.clone(), self.difficulty(band)))
    }

    /// Adds a narrow band that follows from a band and the unknowns' constant bounds, if there is one.
    ///
    /// Where the light summands of a band vary by less than the gcd of the heavy ones, the heavy ones are a quotient of
    /// the rest. A shear would hide that, since it turns bounds into longer rows.
    pub fn imply_band(&mut self) -> Option<Band> {
        let bands = self.bands();
        let mut ranges = FxHashMap::default();
        for band in &bands {
            let Row { left, rest } = &self.rows[band.row];
            if let ([(unknown, coefficient)], Some(constant)) = (&left.terms[..], rest.as_constant())
                && coefficient.is_one()
            {
                ranges.insert(*unknown, (&-constant - &band.width, band.width.clone()));
            }
        }
        let (upper, width) = bands.iter().find_map(|band| heavy_part(&self.rows[band.row], &band.width, &ranges))?;
        let lower = upper.negated();
        self.rows.extend([upper, Row { rest: lower.rest.offset(&-&width), ..lower }]);
        Some(Band { row: self.rows.len() - 2, opposite: self.rows.len() - 1, width })
    }

    fn difficulty(&self, band: &Band) -> (Option<Int>, usize) {
        let summands = &self.rows[band.row].left.terms;
        (summands.iter().map(|(_, coefficient)| coefficient.abs()).min(), summands.len())
    }

    /// Takes out one unknown, by a band whose width is below the gcd of its coefficients.
    ///
    /// The band's rows stay, without unknowns: they say whether there is a solution at all.
    pub fn solve_band(&mut self, terms: &mut Builder, band: &Band) {
        let everything = self.unknowns().collect();
        let unknown = self.isolate(|system| &system.rows[band.row], &everything).expect("a band has unknowns");
        let is_upper = self.rows[band.row].left.coefficient(unknown).is_positive();
        let upper = &self.rows[if is_upper { band.row } else { band.opposite }];
        let value = upper.limit(terms, unknown, &upper.rest);
        self.assign(unknown, value);
    }

    /// Gives the value 0 to every direction that changes no row and no cost.
    pub fn drop_lines(&mut self) {
        let mut echelon = self.clone();
        let mut free: BTreeSet<TermId> = self.unknowns().collect();
        // Short rows go first: a bound on one unknown takes no step.
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_by_key(|&at| self.rows[at].left.terms.len());
        for at in order {
            if let Some(unknown) = echelon.isolate(|system| &system.rows[at], &free) {
                free.remove(&unknown);
            }
        }
        for at in 0..self.costs.len() {
            if let Some(unknown) = echelon.isolate(|system| &system.costs[at], &free) {
                free.remove(&unknown);
            }
        }
        if !free.is_empty() {
            free.into_iter().for_each(|line| echelon.assign(line, Linear::constant(Int::ZERO)));
            *self = echelon;
        }
    }

    /// Shears the `free` unknowns until the chosen row has at most one of them, and gives that one.
    fn isolate(&mut self, chosen: impl Fn(&System) -> &Row, free: &BTreeSet<TermId>) -> Option<TermId> {
        loop {
            let mut summands = chosen(self).left.terms.clone();
            summands.retain(|(unknown, _)| free.contains(unknown));
            // Gates come after variables, so a tie leaves the outputs for last.
            let (least, pivot) = summands.iter().rev().min_by_key(|(_, coefficient)| coefficient.abs())?;
            if summands.len() == 1 {
                return Some(*least);
            }
            for (other, coefficient) in summands.iter().filter(|(other, _)| other != least) {
                self.shear(*least, nearest(coefficient, pivot), *other);
            }
        }
    }
}

/// A row of a band without as many light summands as leave it narrow, and the width that it then has.
///
/// `ranges` has an unknown's least value, and how much greater it can be.
fn heavy_part(row: &Row, width: &Int, ranges: &FxHashMap<TermId, (Int, Int)>) -> Option<(Row, Int)> {
    let mut summands = row.left.terms.clone();
    summands.sort_by_key(|(_, coefficient)| coefficient.abs());
    let (mut heavy, mut width, mut found) = (row.clone(), width.clone(), None);
    for (unknown, coefficient) in &summands {
        let Some((least, span)) = ranges.get(unknown) else { break };
        let end = if coefficient.is_positive() { least.clone() } else { least + span };
        heavy = Row { left: heavy.left.without(*unknown), rest: heavy.rest.offset(&(coefficient * &end)) };
        width = &width + &(&coefficient.abs() * span);
        if width < heavy.left.content() {
            found = Some((heavy.clone(), width.clone()));
        }
    }
    found
}
