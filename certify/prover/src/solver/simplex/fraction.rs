//! The values of the simplex. Most are integers, so they are not kept in lowest terms.

use crate::define::Side;
use crate::lattice::nearest;
use pfns_kernel::Int;
use pfns_terms::IntExt;

/// A quotient by a positive divisor, rounded either way, and the remainder that it leaves.
#[inline(always)]
pub fn divide(dividend: &Int, divisor: &Int) -> (Int, Int) {
    // Dividing 32 bits takes a fraction of the time for 64.
    let narrow = |value: &Int| i32::try_from(value.small()?).ok();
    if let Some((a, b)) = narrow(dividend).zip(narrow(divisor)) {
        return (Int::new((a / b).into()), Int::new((a % b).into()));
    }
    divide_wide(dividend, divisor)
}

fn divide_wide(dividend: &Int, divisor: &Int) -> (Int, Int) {
    if let Some((a, b)) = dividend.small().zip(divisor.small()) {
        return (Int::new(a / b), Int::new(a % b));
    }
    let quotient = dividend.div_floor(divisor);
    let rest = dividend - &(&quotient * divisor);
    (quotient, rest)
}

/// The denominator is positive.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub numerator: Int,
    pub denominator: Int,
}

impl Fraction {
    pub const ZERO: Fraction = Fraction::whole(Int::ZERO);

    #[inline]
    pub const fn whole(numerator: Int) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
    }

    /// The quotient, with the denominator 1 if it is an integer.
    #[inline]
    pub fn new(numerator: Int, denominator: &Int) -> Fraction {
        if denominator.is_one() {
            return Fraction::whole(numerator);
        }
        match divide(&numerator, denominator) {
            (quotient, rest) if rest.is_zero() => Fraction::whole(quotient),
            _ => Fraction { numerator, denominator: denominator.clone() },
        }
    }

    /// Adds `factor` times `other`.
    #[inline]
    pub fn add(&mut self, factor: &Int, other: &Fraction) {
        let product = factor * &other.numerator;
        if other.denominator == self.denominator {
            self.numerator = &self.numerator + &product;
        } else if other.denominator.is_one() {
            self.numerator = &self.numerator + &(&product * &self.denominator);
        } else {
            let common = if self.denominator.is_one() { Int::ONE } else { self.denominator.gcd(&other.denominator) };
            let (mine, theirs) = (other.denominator.div_floor(&common), self.denominator.div_floor(&common));
            self.numerator = &(&self.numerator * &mine) + &(&product * &theirs);
            self.denominator = &self.denominator * &mine;
        }
    }

    pub fn floor(&self) -> Int {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn nearest(&self) -> Int {
        nearest(&self.numerator, &self.denominator)
    }

    pub fn is_integral(&self) -> bool {
        self.denominator.is_one() || divide(&self.numerator, &self.denominator).1.is_zero()
    }

    /// Whether this lies strictly beyond `limit` on `side`.
    #[inline]
    pub fn exceeds(&self, side: Side, limit: &Int) -> bool {
        side.beyond(&self.numerator, &(limit * &self.denominator))
    }
}
