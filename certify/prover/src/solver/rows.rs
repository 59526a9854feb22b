//! Bound propagation: the bounds on all but one variable of s = Σ c·x bound that one, which may settle its atoms.
//!
//! The reason is a `cut` step. Over terms such as `if p then 5 else 0` this is pseudo-Boolean propagation. It works
//! in machine integers and skips a sum that does not fit: the simplex decides, and this only saves conflicts.

use super::Prover;
use super::literal::Literal;
use super::simplex::Column;
use crate::define::Side;
use pfns_kernel::Int;

#[derive(Default)]
pub(super) struct Rows {
    /// How many of the simplex's bounds have been propagated.
    pub seen: usize,
    /// For each column, whether it is in the queue.
    queued: Vec<bool>,
    queue: Vec<Column>,
    summands: Vec<Summand>,
}

/// coefficient · column, in an equation whose summands add up to 0.
#[derive(Clone, Copy)]
struct Summand {
    column: Column,
    coefficient: i64,
    /// Its least value and the true literal that says so, if it has one.
    least: Option<(i128, Literal)>,
}

impl Prover {
    /// Assigns the atoms that new bounds settle through one sum that has a bound itself.
    pub(super) fn propagate_rows(&mut self) {
        let (rows, bounds) = (&mut self.rows, self.simplex.bounds.all());
        rows.queued.resize(self.quantities.len(), false);
        for bound in &bounds[rows.seen..] {
            let own = [bound.column as u32];
            let sums = match self.simplex.definition(bound.column) {
                Some(_) => &own,
                None => self.simplex.bounded_sums(bound.column),
            };
            self.sat.work += sums.len() / 4;
            for sum in sums.iter().map(|&sum| sum as Column) {
                rows.queue.extend((!std::mem::replace(&mut rows.queued[sum], true)).then_some(sum));
            }
        }
        rows.seen = bounds.len();
        while let Some(sum) = self.rows.queue.pop() {
            self.rows.queued[sum] = false;
            for sign in [1, -1] {
                self.propagate_row(sum, sign);
            }
        }
    }

    /// Propagates `sign` · (Σ c·x − `sum`) ≤ 0. Gives `None` where it stops short.
    fn propagate_row(&mut self, sum: Column, sign: i64) -> Option<()> {
        let (summands, own) = (&mut self.rows.summands, (sum, Int::MINUS_ONE));
        summands.clear();
        let (mut total, mut unbounded) = (0i128, None);
        for (column, coefficient) in [&own].into_iter().chain(self.simplex.definition(sum)?) {
            self.sat.work += 1;
            let coefficient = coefficient.small()?.checked_mul(sign)?;
            let least = match self.simplex.bounds.get(*column, Side::Lower.flip_if(coefficient < 0)) {
                Some(bound) => Some((i128::from(coefficient) * i128::from(bound.limit.small()?), Literal(bound.tag))),
                None if unbounded.replace(summands.len()).is_some() => return None,
                None => None,
            };
            total = total.checked_add(least.map_or(0, |least| least.0))?;
            summands.push(Summand { column: *column, coefficient, least });
        }
        if unbounded.is_none() && total > 0 {
            // The simplex is about to find this conflict.
            return None;
        }
        for at in unbounded.map_or(0..summands.len(), |at| at..at + 1) {
            let own = self.rows.summands[at].least.map_or(0, |least| least.0);
            self.cap(at, own.checked_sub(total)?);
        }
        Some(())
    }

    /// Assigns the strongest atom that holds if the summand at `at` is at most `most`.
    fn cap(&mut self, at: usize, most: i128) -> Option<()> {
        let Summand { column, coefficient, .. } = self.rows.summands[at];
        let (side, factor) = (Side::Upper.flip_if(coefficient < 0), coefficient.checked_abs()?);
        let known = self.simplex.bounds.get(column, side).and_then(|bound| bound.limit.small());
        if known.is_some_and(|limit| i128::from(limit) * i128::from(coefficient) <= most) {
            return None;
        }
        self.sat.work += 2;
        let limit = i64::try_from(most).ok()?.div_euclid(factor).checked_mul(coefficient.signum())?;
        let literal = self.quantities[column].implied_by(side, &Int::new(limit))?;
        if self.sat.value(literal).is_none() {
            let part = |summand: &Summand| {
                let weight = Int::new(summand.coefficient);
                let bound = summand.least.filter(|_| summand.column != column);
                (bound.map_or(literal, |least| !least.1), if summand.coefficient < 0 { -&weight } else { weight })
            };
            self.sat.work += self.rows.summands.len();
            self.sat.imply(literal, self.rows.summands.iter().map(part));
        }
        Some(())
    }
}
