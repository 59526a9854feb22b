//! The basis and the values. Only the rows of unknowns are stored.
//!
//! A query has many more sums than unknowns, and few of the sums matter at any time. So a basic sum has no row: its
//! value, and its row when it must leave the basis, are computed from its definition. A pivot then costs no more for
//! the inequalities that are loaded and idle.

use super::row::{Change, Row};
use super::{Column, Entries, Fraction};
use pfns_kernel::Int;
use pfns_terms::IntExt;

struct Variable {
    /// For a sum, its coefficient of each unknown. `None` for an unknown.
    definition: Option<Entries>,
    is_basic: bool,
    /// The row of a basic unknown.
    row: Option<Row>,
    /// The basic unknowns whose rows have this variable.
    uses: Vec<u32>,
}

#[derive(Default)]
pub struct Tableau {
    variables: Vec<Variable>,
    /// By column. A nonbasic variable's is an integer, and a basic sum's is not kept up.
    values: Vec<Fraction>,
    scratch: Entries,
    /// The unknowns whose values have changed since the caller last emptied this.
    pub moved: Vec<Column>,
    /// Entries visited since the meter was last paid.
    pub work: usize,
}

impl Tableau {
    /// A new unknown of value 0, or else a new sum of other variables.
    pub fn add(&mut self, sum: Option<&[(Column, Int)]>) -> Column {
        let definition = sum.map(|sum| self.over_unknowns(sum));
        self.variables.push(Variable { is_basic: definition.is_some(), definition, row: None, uses: Vec::new() });
        self.values.push(Fraction::ZERO);
        self.variables.len() - 1
    }

    fn over_unknowns(&self, sum: &[(Column, Int)]) -> Entries {
        let mut entries = Vec::with_capacity(sum.len());
        for (column, factor) in sum {
            match self.definition(*column) {
                Some(inner) => entries.extend(inner.iter().map(|(unknown, c)| (*unknown, c * factor))),
                None => entries.push((*column, factor.clone())),
            }
        }
        gather(&mut entries);
        entries
    }

    #[inline]
    pub fn definition(&self, column: Column) -> Option<&Entries> {
        self.variables[column].definition.as_ref()
    }

    #[inline]
    pub fn is_basic(&self, column: Column) -> bool {
        self.variables[column].is_basic
    }

    /// The basic unknowns that move with a nonbasic variable.
    #[inline]
    pub fn uses(&self, column: Column) -> &[u32] {
        &self.variables[column].uses
    }

    /// The value of a nonbasic variable.
    #[inline]
    pub fn resting(&self, column: Column) -> &Int {
        debug_assert!(!self.is_basic(column) && self.values[column].denominator.is_one());
        &self.values[column].numerator
    }

    #[inline]
    pub fn value(&self, column: Column) -> Fraction {
        let Variable { definition: Some(entries), is_basic: true, .. } = &self.variables[column] else {
            return self.values[column].clone();
        };
        self.small_value(entries).map(|value| Fraction::whole(Int::new(value))).unwrap_or_else(|| {
            let mut sum = Fraction::ZERO;
            entries.iter().for_each(|(unknown, factor)| sum.add(factor, &self.values[*unknown]));
            sum
        })
    }

    /// The value of a sum, in the usual case that it takes only machine integers.
    #[inline]
    fn small_value(&self, entries: &[(Column, Int)]) -> Option<i64> {
        entries.iter().try_fold(0i64, |sum, (unknown, factor)| {
            let value = Some(&self.values[*unknown]).filter(|value| value.denominator.is_one())?;
            sum.checked_add(factor.small()?.checked_mul(value.numerator.small()?)?)
        })
    }

    /// How much an unknown changes when the nonbasic variable `by` grows by 1.
    pub fn rate(&self, unknown: Column, by: Column) -> Fraction {
        let Some(row) = &self.variables[unknown].row else { return Fraction::whole(Int::new((unknown == by).into())) };
        let found = row.entries.binary_search_by_key(&by, |entry| entry.0);
        found.map_or(Fraction::ZERO, |at| Fraction::new(row.entries[at].1.clone(), &row.denominator))
    }

    /// Any variable in terms of the nonbasic ones.
    pub fn row(&mut self, column: Column) -> Row {
        let own = [(column, Int::ONE)];
        let variable = &self.variables[column];
        let sum = variable.definition.as_deref().filter(|_| variable.is_basic).unwrap_or(&own);
        let mut row = Row { denominator: Int::ONE, entries: Vec::new(), total: Int::ZERO };
        for (other, factor) in sum.iter().filter(|entry| !self.variables[entry.0].is_basic) {
            row.entries.push((*other, factor.clone()));
            row.total = &row.total + &(factor * &self.values[*other].numerator);
        }
        for (other, factor) in sum {
            if let Some(source) = &self.variables[*other].row {
                row.add(&(factor * &row.denominator), source, &mut self.scratch, |_, _| {});
                self.work += row.work();
            }
        }
        self.work += sum.len();
        row
    }

    /// Gives a nonbasic variable a new value.
    pub fn shift(&mut self, column: Column, value: Int) {
        let change = &value - self.resting(column);
        self.values[column] = Fraction::whole(value);
        self.moved.extend(self.definition(column).is_none().then_some(column));
        self.work += 2 * self.uses(column).len();
        for at in 0..self.uses(column).len() {
            let basic = self.uses(column)[at] as Column;
            let row = self.variables[basic].row.as_mut().expect("it is basic");
            row.total = &row.total + &(row.coefficient(column) * &change);
            self.values[basic] = Fraction::new(row.total.clone(), &row.denominator);
            self.moved.push(basic);
        }
    }

    /// Makes `entering` basic in place of `leaving`, which has this `row` and takes `value`.
    pub fn pivot(&mut self, leaving: Column, mut row: Row, entering: Column, value: Int) {
        debug_assert!(self.is_basic(leaving));
        if let Some(old) = self.variables[leaving].row.take() {
            old.entries.iter().for_each(|entry| self.variables[entry.0].forget(leaving));
            self.moved.push(leaving);
        }
        let before = self.resting(entering).clone();
        let coefficient = row.remove(entering, &before);
        row.invert(&coefficient, leaving, &value);
        (self.variables[leaving].is_basic, self.variables[entering].is_basic) = (false, true);
        self.values[leaving] = Fraction::whole(value);
        let mut uses = std::mem::take(&mut self.variables[entering].uses);
        uses.drain(..).for_each(|basic| self.substitute(basic as Column, entering, &before, &row));
        self.variables[entering].uses = uses;
        self.work += row.work();
        if self.definition(entering).is_none() {
            row.entries.iter().for_each(|entry| self.variables[entry.0].uses.push(entering as u32));
            self.set_row(entering, row);
        }
    }

    /// In the row of `basic`, replaces `entering`, whose value was `before`, by its row `source`.
    fn substitute(&mut self, basic: Column, entering: Column, before: &Int, source: &Row) {
        let mut row = self.variables[basic].row.take().expect("it is basic");
        let factor = row.remove(entering, before);
        row.add(&factor, source, &mut self.scratch, |column, change| match change {
            Change::Appears => self.variables[column].uses.push(basic as u32),
            Change::Vanishes => self.variables[column].forget(basic),
        });
        self.work += row.work() + source.entries.len();
        self.set_row(basic, row);
    }

    fn set_row(&mut self, basic: Column, row: Row) {
        debug_assert!(row.entries.is_sorted_by(|a, b| a.0 < b.0) && row.denominator.is_positive());
        debug_assert_eq!(row.total, row.entries.iter().fold(Int::ZERO, |sum, e| &sum + &(&e.1 * self.resting(e.0))));
        self.values[basic] = Fraction::new(row.total.clone(), &row.denominator);
        self.variables[basic].row = Some(row);
        self.moved.push(basic);
    }
}

impl Variable {
    fn forget(&mut self, basic: Column) {
        let at = self.uses.iter().rposition(|&other| other as Column == basic);
        self.uses.swap_remove(at.expect("the row used it"));
    }
}

/// Sorts entries, adds up those of one column, and drops the zeros.
fn gather(entries: &mut Entries) {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 = &kept.1 + &next.1;
        }
        next.0 == kept.0
    });
    entries.retain(|entry| !entry.1.is_zero());
}
