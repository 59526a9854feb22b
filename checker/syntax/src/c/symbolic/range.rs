//! Intervals of integers. As guesses they need not be right, so what overflows becomes [`Range::ALL`].

use crate::c::types::Integer;
use pfns_kernel::{Int, Linear};
use pfns_terms::LinearExt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::c) struct Range {
    pub low: i128,
    pub high: i128,
}

pub(super) fn int(value: i128) -> Int {
    i64::try_from(value).map_or_else(|_| num_bigint::BigInt::from(value).into(), Int::new)
}

pub(in crate::c) fn narrow(value: &Int) -> Option<i128> {
    value.small().map(i128::from).or_else(|| i128::try_from(value.big()).ok())
}

pub(super) fn constant(value: i128) -> Linear {
    Linear::constant(int(value))
}

pub(super) fn as_constant(form: &Linear) -> Option<i128> {
    form.as_constant().and_then(narrow)
}

impl From<Integer> for Range {
    fn from(integer: Integer) -> Range {
        Range::new(integer.min(), integer.max())
    }
}

impl Range {
    /// Its ends stand for no bound.
    pub const ALL: Range = Range::new(i128::MIN, i128::MAX);
    pub const NONNEGATIVE: Range = Range::new(0, i128::MAX);

    pub const fn new(low: i128, high: i128) -> Range {
        Range { low, high }
    }

    pub const fn point(value: i128) -> Range {
        Range::new(value, value)
    }

    pub fn of(value: &Int) -> Range {
        narrow(value).map_or(Range::ALL, Range::point)
    }

    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn covers(self, other: Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn width(self) -> i128 {
        self.high.saturating_sub(self.low)
    }

    pub fn hull(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The common part. If there is none, the nearest end of this, since no execution gets there.
    pub fn meet(self, other: Range) -> Range {
        let clamp = |value: i128| value.max(self.low).min(self.high);
        Range::new(clamp(other.low), clamp(other.high.max(other.low)))
    }

    pub fn max(self, other: Range) -> Range {
        Range::new(self.low.max(other.low), self.high.max(other.high))
    }

    pub fn min(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.min(other.high))
    }

    pub fn plus(self, other: Range) -> Range {
        let ends = self.low.checked_add(other.low).zip(self.high.checked_add(other.high));
        ends.map_or(Range::ALL, |(low, high)| Range::new(low, high))
    }

    pub fn times(self, factor: i128) -> Range {
        let ends = self.low.checked_mul(factor).zip(self.high.checked_mul(factor));
        ends.map_or(Range::ALL, |(a, b)| Range::new(a.min(b), a.max(b)))
    }

    pub fn scaled(self, factor: &Int) -> Range {
        narrow(factor).map_or(Range::ALL, |factor| self.times(factor))
    }

    /// Rounded down. The divisor is positive.
    pub fn over(self, divisor: i128) -> Range {
        // An end this far out may stand for no bound, and then so must its quotient.
        let end = |end: i128| if end.unsigned_abs() >> 124 == 0 { end.div_euclid(divisor) } else { end };
        Range::new(end(self.low), end(self.high))
    }
}
