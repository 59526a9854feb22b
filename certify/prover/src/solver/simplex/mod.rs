//! An exact simplex with bounds that can be undone, after Dutertre and de Moura.
//!
//! Bounds are integers, and so is the value of a nonbasic variable. Each row has one denominator. So a conflict's
//! Farkas factors are the row's own coefficients.

mod bounds;
mod fraction;
mod ray;
mod row;
mod suspects;
mod tableau;

pub(super) use fraction::Fraction;

use crate::define::Side;
use crate::error::Result;
use crate::lattice::nearest;
use crate::meter::Meter;
use crate::tuning::PIVOTS_BEFORE_BLAND;
use bounds::Bounds;
use pfns_kernel::Int;
use pfns_terms::IntExt;
use row::Row;
use suspects::Suspects;
use tableau::Tableau;

/// A variable of the simplex: an unknown, or a sum of unknowns.
pub(super) type Column = usize;
/// A combination of variables.
pub(super) type Entries = Vec<(Column, Int)>;
/// The tags of bounds that cannot hold together, each with its Farkas factor.
pub(super) type Conflict = Vec<(u32, Int)>;

#[derive(Default)]
pub(super) struct Simplex {
    pub bounds: Bounds,
    tableau: Tableau,
    /// For each unknown, the sums over it that have a bound, in the order in which they got their first.
    watchers: Vec<Vec<u32>>,
    /// Includes every basic variable that is out of its bounds.
    suspects: Suspects,
}

impl Simplex {
    pub fn add_unknown(&mut self) -> Column {
        self.add_column(None)
    }

    /// A new variable equal to a combination of others.
    pub fn add_sum(&mut self, entries: &[(Column, Int)]) -> Column {
        self.add_column(Some(entries))
    }

    fn add_column(&mut self, sum: Option<&[(Column, Int)]>) -> Column {
        self.bounds.add_column();
        self.watchers.push(Vec::new());
        self.suspects.make_room(self.watchers.len());
        self.tableau.add(sum)
    }

    /// A sum in terms of unknowns; `None` for an unknown.
    #[inline]
    pub fn definition(&self, column: Column) -> Option<&Entries> {
        self.tableau.definition(column)
    }

    /// The sums over an unknown that have a bound.
    pub fn bounded_sums(&self, unknown: Column) -> &[u32] {
        &self.watchers[unknown]
    }

    #[inline]
    pub fn value(&self, column: Column) -> Fraction {
        self.tableau.value(column)
    }

    /// A variable less the integer multiples of nonbasic ones that come nearest to its row.
    ///
    /// Its value is as fractional as the variable's, and it varies far less. A split on it is a Gomory cut.
    pub fn steadied(&mut self, column: Column) -> Entries {
        debug_assert!(!self.value(column).is_integral());
        let Row { denominator, entries, .. } = self.tableau.row(column);
        let multiples = entries.into_iter().map(|(other, c)| (other, -&nearest(&c, &denominator)));
        multiples.filter(|entry| !entry.1.is_zero()).chain([(column, Int::ONE)]).collect()
    }

    /// A point to which [`Simplex::undo`] can return.
    pub fn mark(&self) -> usize {
        self.bounds.all().len()
    }

    /// Takes back the bounds since `mark`. The values stay.
    pub fn undo(&mut self, mark: usize) {
        while self.mark() > mark {
            let column = self.bounds.pop();
            if self.bounds.is_free(column) {
                for (unknown, _) in self.tableau.definition(column).into_iter().flatten() {
                    let watcher = self.watchers[*unknown].pop();
                    debug_assert_eq!(watcher, Some(column as u32));
                }
            }
        }
    }

    /// Adds a bound. Only a clash with the opposite bound is found at once.
    pub fn restrict(&mut self, column: Column, side: Side, limit: Int, tag: u32) -> Option<Conflict> {
        if self.bounds.get(column, side).is_some_and(|old| !side.beyond(&old.limit, &limit)) {
            return None;
        }
        if let Some(other) = self.bounds.get(column, side.opposite()).filter(|other| side.beyond(&other.limit, &limit))
        {
            return Some(vec![(tag, Int::ONE), (other.tag, Int::ONE)]);
        }
        if let Some(entries) = self.tableau.definition(column).filter(|_| self.bounds.is_free(column)) {
            entries.iter().for_each(|entry| self.watchers[entry.0].push(column as u32));
            self.tableau.work += entries.len();
        }
        if self.tableau.is_basic(column) {
            self.suspects.insert(column);
        } else if side.beyond(self.tableau.resting(column), &limit) {
            self.tableau.shift(column, limit.clone());
        }
        self.bounds.push(column, side, limit, tag);
        None
    }

    /// Finds values within all bounds, or a conflict.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Option<Conflict>> {
        let mut pivots = 0;
        while let Some((basic, side)) = self.next_violation() {
            meter.spend(std::mem::take(&mut self.tableau.work))?;
            let (row, bound) = (self.tableau.row(basic), self.bounds.get(basic, side).expect("it is violated"));
            let towards = |coefficient: &Int| side.flip_if(coefficient.is_positive());
            let movable = row.entries.iter().filter(|(column, c)| self.has_room(*column, towards(c)));
            let entering = match pivots < PIVOTS_BEFORE_BLAND {
                true => {
                    movable.min_by_key(|(column, c)| (c.abs() != row.denominator, self.tableau.uses(*column).len()))
                }
                false => movable.min_by_key(|entry| entry.0),
            };
            let Some(&(entering, _)) = entering else {
                let blocking = |(column, c): &(Column, Int)| {
                    (self.bounds.get(*column, towards(c)).expect("it has no room").tag, c.abs())
                };
                return Ok(Some(
                    row.entries.iter().map(blocking).chain([(bound.tag, row.denominator.clone())]).collect(),
                ));
            };
            self.tableau.pivot(basic, row, entering, bound.limit.clone());
            self.suspects.insert(entering);
            pivots += 1;
        }
        meter.spend(std::mem::take(&mut self.tableau.work))?;
        Ok(None)
    }

    /// The least basic variable that is out of its bounds, and on which side.
    fn next_violation(&mut self) -> Option<(Column, Side)> {
        for unknown in self.tableau.moved.drain(..) {
            self.suspects.insert(unknown);
            self.watchers[unknown].iter().for_each(|&sum| self.suspects.insert(sum as Column));
            self.tableau.work += 1 + self.watchers[unknown].len() / 4;
        }
        loop {
            let column = self.suspects.least()?;
            if self.tableau.is_basic(column) && !self.bounds.is_free(column) {
                self.tableau.work += self.definition(column).map_or(1, Vec::len);
                let value = self.value(column);
                for side in [Side::Lower, Side::Upper] {
                    if self.bounds.get(column, side).is_some_and(|bound| value.exceeds(side, &bound.limit)) {
                        return Some((column, side));
                    }
                }
            }
            self.suspects.remove(column);
        }
    }

    /// Whether a nonbasic variable can move towards `side`.
    fn has_room(&self, column: Column, side: Side) -> bool {
        self.bounds.get(column, side).is_none_or(|bound| bound.limit != *self.tableau.resting(column))
    }
}
