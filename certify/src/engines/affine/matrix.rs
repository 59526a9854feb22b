//! Exact linear algebra over the rationals.

use crate::error::Result;
use crate::tuning::RATIONAL_WORK;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use pfns_kernel::Int;
use pfns_prover::Meter;

pub(super) type Vector = Vec<BigRational>;

pub(super) fn rational(value: &Int) -> BigRational {
    value.big().into()
}

pub(super) fn dot(a: &[BigRational], b: &[BigRational]) -> BigRational {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}

/// a + factor · b.
pub(super) fn add_scaled(a: &[BigRational], factor: &BigRational, b: &[BigRational]) -> Vector {
    a.iter().zip(b).map(|(a, b)| if b.is_zero() || factor.is_zero() { a.clone() } else { a + factor * b }).collect()
}

pub(super) fn is_zero(vector: &[BigRational]) -> bool {
    vector.iter().all(Zero::is_zero)
}

pub(super) fn unit(length: usize, index: usize) -> Vector {
    (0..length).map(|at| if at == index { One::one() } else { Zero::zero() }).collect()
}

/// The least common denominator.
pub(super) fn denominator<'a>(entries: impl IntoIterator<Item = &'a BigRational>) -> BigInt {
    entries.into_iter().fold(BigInt::one(), |common, entry| common.lcm(entry.denom()))
}

/// The shortest integer vector in the direction of one that is not 0.
pub(super) fn primitive(vector: &[BigRational]) -> Vector {
    let content = vector.iter().fold(BigInt::zero(), |content, entry| content.gcd(entry.numer()));
    let factor = BigRational::new(denominator(vector), content);
    vector.iter().map(|entry| entry * &factor).collect()
}

/// Gauss–Jordan elimination of independent rows, one at a time.
#[derive(Clone)]
pub(super) struct Elimination {
    /// A basis of the vectors that all the rows send to 0.
    pub null_space: Vec<Vector>,
    /// For each row, a vector that it sends to 1 and the others send to 0: the columns of an inverse.
    pub inverse: Vec<Vector>,
}

impl Elimination {
    pub fn new(columns: usize) -> Elimination {
        Elimination { null_space: (0..columns).map(|index| unit(columns, index)).collect(), inverse: Vec::new() }
    }

    /// Adds a row if it is independent of those so far, and says whether it is.
    pub fn add(&mut self, row: &[BigRational], meter: &mut Meter) -> Result<bool> {
        meter.spend(RATIONAL_WORK * row.len() * self.null_space.len())?;
        let Some(at) = self.null_space.iter().position(|vector| !dot(row, vector).is_zero()) else { return Ok(false) };
        let pivot = self.null_space.remove(at);
        let scale = dot(row, &pivot);
        let pivot: Vector = pivot.iter().map(|entry| entry / &scale).collect();
        for vector in self.null_space.iter_mut().chain(&mut self.inverse) {
            *vector = add_scaled(vector, &-dot(row, vector), &pivot);
        }
        self.inverse.push(pivot);
        Ok(true)
    }
}
