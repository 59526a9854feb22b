//! Arithmetic on integers and linear forms that the kernel has no need of.

use num_integer::Integer;
use pfns_kernel::{Int, Linear, TermId};
use std::cmp::Ordering;

/// More operations on [`Int`]. Every divisor must be positive.
pub trait IntExt {
    fn is_zero(&self) -> bool;
    fn is_one(&self) -> bool;
    fn is_negative(&self) -> bool;
    fn is_positive(&self) -> bool;
    fn abs(&self) -> Int;
    /// Never negative; gcd(0, 0) is 0.
    fn gcd(&self, other: &Int) -> Int;
    /// Of two positive integers.
    fn lcm(&self, other: &Int) -> Int;
    fn div_ceil(&self, divisor: &Int) -> Int;
    /// From 0 to `divisor` − 1.
    fn mod_floor(&self, divisor: &Int) -> Int;
}

impl IntExt for Int {
    #[inline]
    fn is_zero(&self) -> bool {
        self.small() == Some(0)
    }

    #[inline]
    fn is_one(&self) -> bool {
        self.small() == Some(1)
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    #[inline]
    fn is_positive(&self) -> bool {
        *self > Int::ZERO
    }

    #[inline]
    fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    fn gcd(&self, other: &Int) -> Int {
        let small = self.small().zip(other.small()).map(|(a, b)| a.unsigned_abs().gcd(&b.unsigned_abs()));
        if let Some(gcd) = small.and_then(|gcd| i64::try_from(gcd).ok()) {
            return Int::new(gcd);
        }
        // One division first: the library's binary gcd is quadratic in the larger operand.
        let (a, b) = (self.abs(), other.abs());
        let (large, small) = if a < b { (b, a) } else { (a, b) };
        if small.is_zero() {
            return large;
        }
        let (a, b) = (small.big(), large.mod_floor(&small).big());
        u128::try_from(&a).ok().zip(u128::try_from(&b).ok()).map_or_else(|| a.gcd(&b), |(a, b)| a.gcd(&b).into()).into()
    }

    fn lcm(&self, other: &Int) -> Int {
        &self.div_floor(&self.gcd(other)) * other
    }

    fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    fn mod_floor(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }
}

/// More operations on [`Linear`].
pub trait LinearExt {
    /// The sum over other terms. They are sorted again, and those that have become one are joined.
    fn over(&self, position: impl Fn(TermId) -> TermId) -> Linear;
    /// self + factor · other.
    fn add_scaled(&self, factor: &Int, other: &Linear) -> Linear;
    fn plus(&self, other: &Linear) -> Linear;
    fn minus(&self, other: &Linear) -> Linear;
    fn times(&self, factor: &Int) -> Linear;
    fn negated(&self) -> Linear;
    /// self + constant.
    fn offset(self, constant: &Int) -> Linear;
    /// The value, if there are no terms.
    fn as_constant(&self) -> Option<&Int>;
    /// The gcd of the coefficients; 0 if there are none.
    fn content(&self) -> Int;
    /// The same without the term `id`.
    fn without(&self, id: TermId) -> Linear;
    /// The value, given that of each term.
    fn value(&self, of: impl FnMut(TermId) -> Int) -> Int;
}

impl LinearExt for Linear {
    fn over(&self, position: impl Fn(TermId) -> TermId) -> Linear {
        let terms = self.terms.iter().map(|(id, coefficient)| (position(*id), coefficient.clone())).collect();
        Linear::sum(&[(&Int::ONE, &Linear { terms, constant: Int::ZERO })], self.constant.clone())
    }

    fn add_scaled(&self, factor: &Int, other: &Linear) -> Linear {
        if factor.is_zero() {
            return self.clone();
        }
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut mine = self.terms.iter().peekable();
        for (id, coefficient) in &other.terms {
            let mut sum = factor * coefficient;
            while let Some(entry) = mine.next_if(|entry| entry.0 <= *id) {
                match entry.0.cmp(id) {
                    Ordering::Equal => sum = &sum + &entry.1,
                    _ => terms.push(entry.clone()),
                }
            }
            if !sum.is_zero() {
                terms.push((*id, sum));
            }
        }
        terms.extend(mine.cloned());
        Linear { terms, constant: &self.constant + &(factor * &other.constant) }
    }

    fn plus(&self, other: &Linear) -> Linear {
        self.add_scaled(&Int::ONE, other)
    }

    fn minus(&self, other: &Linear) -> Linear {
        self.add_scaled(&Int::MINUS_ONE, other)
    }

    fn times(&self, factor: &Int) -> Linear {
        Linear::constant(Int::ZERO).add_scaled(factor, self)
    }

    fn negated(&self) -> Linear {
        self.times(&Int::MINUS_ONE)
    }

    fn offset(mut self, constant: &Int) -> Linear {
        self.constant = &self.constant + constant;
        self
    }

    fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    fn content(&self) -> Int {
        let mut gcd = Int::ZERO;
        for (_, coefficient) in &self.terms {
            gcd = gcd.gcd(coefficient);
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }

    fn without(&self, id: TermId) -> Linear {
        let terms = self.terms.iter().filter(|entry| entry.0 != id).cloned().collect();
        Linear { terms, constant: self.constant.clone() }
    }

    fn value(&self, mut of: impl FnMut(TermId) -> Int) -> Int {
        self.terms.iter().fold(self.constant.clone(), |sum, (id, coefficient)| &sum + &(coefficient * &of(*id)))
    }
}
