//! `affine`: a solution y = Db + d of a system Ay ≤ b.
//!
//! D and d are integers over one denominator q > 0. Write n for the numerators Db + d, and v for ⌊n / q⌋.
//! If n ≤ q·v then n = q·v. If also An ≤ q·b, then Av ≤ b. So y = v gives Ay ≤ b.

use crate::context::require;
use crate::gates::FORM_WORD;
use crate::{Cause, Gates, Int, Linear, Lit, TermId};
use serde::{Deserialize, Serialize};

/// A system of inequalities with an affine map from its right sides to its unknowns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Affine {
    /// The inequalities. In each, A is the unknowns' coefficients, and −b is the rest.
    pub rows: Vec<Lit>,
    /// For each unknown: its term, its row of D (one entry for each inequality), and its entry of d.
    pub unknowns: Vec<(TermId, Vec<Int>, Int)>,
    /// The denominator of D and d.
    pub denominator: Int,
}

/// The gates of an [`Affine`] step.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// ⌊Db + d⌋, by unknown.
    pub values: Vec<TermId>,
    /// Db + d is integral and meets the system.
    pub guard: Lit,
    /// Each unknown equals its value.
    pub taken: Lit,
    /// The conjunction of the rows.
    pub system: Lit,
}

impl Candidate {
    /// The clause that the step derives.
    pub fn clause(&self) -> [Lit; 3] {
        [!self.guard, !self.taken, self.system]
    }
}

impl Affine {
    /// Builds the candidate and its guard.
    pub fn build(&self, gates: &mut impl Gates) -> Result<Candidate, Cause> {
        let q = &self.denominator;
        require(*q > Int::ZERO, Cause::Divisor)?;
        let square = self.unknowns.iter().all(|(_, row, _)| row.len() == self.rows.len());
        require(square, Cause::Malformed("a row of D is not as long as the system"))?;
        let ys = self.unknowns.iter().map(|y| keep(gates, gates.linear(y.0)?)).collect::<Result<Vec<_>, _>>()?;

        let (mut a, mut b) = (Vec::new(), Vec::new());
        for &row in &self.rows {
            let inequality = gates.inequality(row)?;
            let coefficients = self.unknowns.iter().map(|y| inequality.coefficient(y.0));
            let paid = coefficients.map(|c| gates.spend(FORM_WORD * c.words()).map(|()| c));
            let coefficients = paid.collect::<Result<Vec<Int>, _>>()?;
            b.push(keep(gates, gates.difference(&product(gates, &coefficients, &ys)?, &inequality, 0)?)?);
            a.push(coefficients);
        }

        let (mut numerators, mut values, mut guard, mut taken) = (vec![], vec![], vec![], vec![]);
        for ((_, row, offset), y) in self.unknowns.iter().zip(&ys) {
            let numerator = gates.difference(&product(gates, row, &b)?, &Linear::constant(-offset), 0)?;
            let value = gates.quotient(numerator.clone(), q)?;
            let v = gates.linear(value)?;
            guard.push(gates.at_most(&numerator, &gates.sum(&[(q, &v)], 0)?)?);
            taken.push(gates.equal(y, &v)?);
            numerators.push(keep(gates, numerator)?);
            values.push(value);
        }
        for (a, b) in a.iter().zip(&b) {
            guard.push(gates.at_most(&product(gates, a, &numerators)?, &gates.sum(&[(q, b)], 0)?)?);
        }
        Ok(Candidate {
            values,
            guard: gates.all(guard)?,
            taken: gates.all(taken)?,
            system: gates.all(self.rows.clone())?,
        })
    }
}

/// The scalar product of a row and a column.
fn product(gates: &impl Gates, row: &[Int], column: &[Linear]) -> Result<Linear, Cause> {
    gates.sum(&row.iter().zip(column).collect::<Vec<_>>(), 0)
}

/// Pays for the memory of a form that lasts until the end of the step.
fn keep(gates: &impl Gates, form: Linear) -> Result<Linear, Cause> {
    gates.spend(FORM_WORD * form.words()).map(|()| form)
}
