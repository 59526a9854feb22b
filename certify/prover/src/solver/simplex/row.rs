//! One row of the tableau, with integer coefficients and one denominator.

use super::fraction::divide;
use super::{Column, Entries};
use crate::tuning::BIG_WORK;
use pfns_kernel::Int;
use pfns_terms::IntExt;

/// A basic variable is (Σ coefficient · nonbasic) / denominator. The entries are sorted, and the denominator is positive.
#[derive(Clone)]
pub struct Row {
    pub denominator: Int,
    pub entries: Entries,
    /// The sum's value.
    pub total: Int,
}

/// What happens to a column's entry in a row.
pub enum Change {
    Appears,
    Vanishes,
}

impl Row {
    fn position(&self, column: Column) -> usize {
        self.entries.partition_point(|entry| entry.0 < column)
    }

    pub fn coefficient(&self, column: Column) -> &Int {
        let entry = &self.entries[self.position(column)];
        debug_assert_eq!(entry.0, column, "the row uses the column");
        &entry.1
    }

    /// Takes out the summand of a nonbasic variable that has this `value`, and gives its coefficient.
    pub fn remove(&mut self, column: Column, value: &Int) -> Int {
        let (removed, coefficient) = self.entries.remove(self.position(column));
        debug_assert_eq!(removed, column, "the row uses the column");
        self.total = &self.total - &(&coefficient * value);
        coefficient
    }

    /// Turns the row of `leaving`, which takes `value`, into that of the variable that was removed with `coefficient`.
    pub fn invert(&mut self, coefficient: &Int, leaving: Column, value: &Int) {
        self.total = &self.total - &(&self.denominator * value);
        self.entries.insert(self.position(leaving), (leaving, -&self.denominator));
        if coefficient.is_positive() {
            self.entries.iter_mut().for_each(|entry| entry.1 = -&entry.1);
            self.total = -&self.total;
        }
        self.denominator = coefficient.abs();
    }

    /// Adds `factor` times the variable that `source` defines to the sum. `scratch` is empty before and after.
    pub fn add(&mut self, factor: &Int, source: &Row, scratch: &mut Entries, mut note: impl FnMut(Column, Change)) {
        let common = if source.denominator.is_one() { Int::ONE } else { factor.gcd(&source.denominator) };
        let (factor, scale) = match common.is_one() {
            true => (factor.clone(), source.denominator.clone()),
            false => (divide(factor, &common).0, divide(&source.denominator, &common).0),
        };
        if !scale.is_one() {
            self.entries.iter_mut().for_each(|entry| entry.1 = &entry.1 * &scale);
            (self.denominator, self.total) = (&self.denominator * &scale, &self.total * &scale);
        }
        self.total = &self.total + &(&factor * &source.total);
        scratch.reserve(self.entries.len() + source.entries.len());
        let mut mine = self.entries.drain(..);
        for (column, coefficient) in &source.entries {
            while mine.as_slice().first().is_some_and(|entry| entry.0 < *column) {
                scratch.extend(mine.next());
            }
            let mut sum = &factor * coefficient;
            match mine.as_slice().first() {
                Some(entry) if entry.0 == *column => {
                    sum = &sum + &entry.1;
                    mine.next();
                }
                _ => note(*column, Change::Appears),
            }
            if sum.is_zero() { note(*column, Change::Vanishes) } else { scratch.push((*column, sum)) }
        }
        scratch.extend(mine);
        std::mem::swap(&mut self.entries, scratch);
        self.reduce();
    }

    /// Brings the row to lowest terms.
    pub fn reduce(&mut self) {
        let mut common = self.denominator.clone();
        for (_, coefficient) in &self.entries {
            if common.is_one() {
                return;
            }
            let (_, rest) = divide(coefficient, &common);
            if !rest.is_zero() {
                common = common.gcd(&rest);
            }
        }
        if !common.is_one() {
            self.entries.iter_mut().for_each(|entry| entry.1 = divide(&entry.1, &common).0);
            (self.denominator, self.total) = (divide(&self.denominator, &common).0, divide(&self.total, &common).0);
        }
    }

    /// The counted work of one pass over the row. Its numbers are taken to be as wide as its denominator or its first.
    pub fn work(&self) -> usize {
        let sample = self.entries.first().map_or(1, |entry| entry.1.words());
        let each = match self.denominator.words().max(sample) as usize {
            1 if self.denominator.is_one() => 1,
            1 => 2,
            words => BIG_WORK * words * words,
        };
        each * (self.entries.len() + 2)
    }
}
