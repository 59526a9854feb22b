//! Exact integers that stay in an `i64` until they overflow it.

use num_bigint::BigInt;
use num_integer::Integer;
use serde::{Deserialize, Serialize};
use std::{cmp::Ordering, fmt, ops};

/// An integer of any size.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so equal values have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}

/// The form in a file. `Big` is two's complement, least significant byte first.
#[derive(Serialize, Deserialize)]
enum Stored {
    Small(i64),
    Big(Vec<u8>),
}

impl Int {
    /// 0
    pub const ZERO: Int = Int::new(0);
    /// 1
    pub const ONE: Int = Int::new(1);
    /// −1
    pub const MINUS_ONE: Int = Int::new(-1);

    /// The integer `value`.
    pub const fn new(value: i64) -> Int {
        Int(Repr::Small(value))
    }

    /// The value, if it fits an `i64`.
    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Repr::Small(value) = self.0 { Some(value) } else { None }
    }

    /// The value as a `BigInt`.
    pub fn big(&self) -> BigInt {
        match &self.0 {
            Repr::Small(value) => BigInt::from(*value),
            Repr::Big(value) => (**value).clone(),
        }
    }

    /// The size in 64-bit words, at least 1.
    #[inline]
    pub fn words(&self) -> u64 {
        if let Repr::Big(value) = &self.0 { value.bits() / 64 + 1 } else { 1 }
    }

    /// The quotient, rounded down. Panics unless `divisor` is positive.
    pub fn div_floor(&self, divisor: &Int) -> Int {
        assert!(*divisor > Int::ZERO, "the divisor must be positive");
        self.apply(divisor, i64::checked_div_euclid, |a, b| Integer::div_floor(&a, &b))
    }

    #[inline]
    fn apply(&self, other: &Int, small: fn(i64, i64) -> Option<i64>, big: fn(BigInt, BigInt) -> BigInt) -> Int {
        match self.small().zip(other.small()).and_then(|(a, b)| small(a, b)) {
            Some(value) => Int::new(value),
            None => self.apply_big(other, big),
        }
    }

    #[cold]
    fn apply_big(&self, other: &Int, big: fn(BigInt, BigInt) -> BigInt) -> Int {
        big(self.big(), other.big()).into()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl ops::$name for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                self.apply(other, i64::$checked, ops::$name::$method)
            }
        }
    };
}
operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl ops::Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Small(_)) => (**a).cmp(&BigInt::ZERO),
            (Repr::Small(_), Repr::Big(b)) => BigInt::ZERO.cmp(b),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        i64::try_from(&value).map_or_else(|_| Int(Repr::Big(Box::new(value))), Int::new)
    }
}

impl From<Stored> for Int {
    fn from(stored: Stored) -> Int {
        match stored {
            Stored::Small(value) => Int::new(value),
            Stored::Big(bytes) => BigInt::from_signed_bytes_le(&bytes).into(),
        }
    }
}

impl From<Int> for Stored {
    fn from(value: Int) -> Stored {
        value.small().map_or_else(|| Stored::Big(value.big().to_signed_bytes_le()), Stored::Small)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(value) = self.small() { value.fmt(f) } else { self.big().fmt(f) }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
