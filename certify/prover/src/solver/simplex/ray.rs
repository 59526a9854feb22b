//! The primal simplex, which finds how far a variable can go.

use super::{Column, Fraction, Simplex};
use crate::define::Side;
use crate::error::Result;
use crate::meter::Meter;
use pfns_kernel::Int;
use pfns_terms::IntExt;

/// A bound that stops a move.
struct Obstacle {
    /// How far the moving variable gets.
    distance: Fraction,
    column: Column,
    limit: Int,
}

impl Obstacle {
    /// Ties go to the least column, which is Bland's rule.
    fn comes_before(&self, other: &Obstacle) -> bool {
        let mine = &self.distance.numerator * &other.distance.denominator;
        (mine, self.column) < (&other.distance.numerator * &self.distance.denominator, other.column)
    }
}

impl Simplex {
    /// Moves a variable as far towards `side` as the bounds allow, from values within them.
    ///
    /// If it is unbounded, gives it with the bounded variables that change along a ray; else none.
    pub fn push_to(&mut self, target: Column, side: Side, meter: &mut Meter) -> Result<Vec<Column>> {
        loop {
            meter.spend(1 + std::mem::take(&mut self.tableau.work))?;
            let row = self.tableau.row(target);
            let mut moves = row.entries.iter().map(|(column, c)| (*column, side.flip_if(c.is_negative())));
            let Some((entering, towards)) = moves.find(|&(column, to)| self.has_room(column, to)) else {
                return Ok(Vec::new());
            };
            let rates = self.rates(entering);
            let obstacles = rates.iter().filter_map(|(column, rate)| self.obstacle(*column, rate, towards));
            match obstacles.reduce(|first, other| if other.comes_before(&first) { other } else { first }) {
                None => return Ok(rates.into_iter().map(|entry| entry.0).chain([target]).collect()),
                Some(Obstacle { column, limit, .. }) if column == entering => self.tableau.shift(column, limit),
                Some(Obstacle { column, limit, .. }) => {
                    let row = self.tableau.row(column);
                    self.tableau.pivot(column, row, entering, limit);
                }
            }
            self.tableau.moved.clear();
        }
    }

    /// The unknowns and the bounded sums that change when `entering` grows by 1, and by how much.
    fn rates(&mut self, entering: Column) -> Vec<(Column, Fraction)> {
        let mut columns: Vec<Column> = self.tableau.uses(entering).iter().map(|&basic| basic as Column).collect();
        columns.push(entering);
        let sums = columns.iter().flat_map(|&unknown| &self.watchers[unknown]).map(|&sum| sum as Column);
        columns.extend(sums.collect::<Vec<_>>());
        columns.sort_unstable();
        columns.dedup();
        let mut rates = Vec::new();
        for column in columns {
            let (own, mut rate) = (vec![(column, Int::ONE)], Fraction::ZERO);
            let entries = self.tableau.definition(column).unwrap_or(&own);
            entries.iter().for_each(|(unknown, factor)| rate.add(factor, &self.tableau.rate(*unknown, entering)));
            self.tableau.work += 4 * entries.len() * rate.denominator.words() as usize;
            rates.extend((!rate.numerator.is_zero()).then_some((column, rate)));
        }
        rates
    }

    fn obstacle(&self, column: Column, rate: &Fraction, towards: Side) -> Option<Obstacle> {
        let limit = self.bounds.get(column, towards.flip_if(rate.numerator.is_negative()))?.limit.clone();
        let value = self.value(column);
        let gap = (&(&limit * &value.denominator) - &value.numerator).abs();
        let distance =
            Fraction { numerator: &gap * &rate.denominator, denominator: &value.denominator * &rate.numerator.abs() };
        Some(Obstacle { distance, column, limit })
    }
}
