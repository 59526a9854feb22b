//! Integer values. A long sum is added up only when a gate needs it, so a chain of n additions costs n and not n².

use super::{Elaborator, KEPT, Meaning, Operand};
use crate::error::Result;
use num_bigint::BigInt;
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::limits::Limit;
use pfns_terms::{IntExt, LinearExt};
use std::collections::BTreeMap;

/// A sum is added up at once if its parts have at most this many terms on average.
const EAGER_TERMS: usize = 16;
/// Work charged for each word of a constant that is kept.
const KEPT_WORD: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SumId(u32);

pub(super) enum Sum {
    Flat(Linear),
    /// Multiples of earlier sums.
    Deferred(Vec<(Int, SumId)>),
}

fn kept_cost(sum: &Linear) -> u64 {
    KEPT * (sum.terms.len() as u64 + 1) + KEPT_WORD * sum.words()
}

impl Elaborator<'_> {
    fn push_sum(&mut self, sum: Sum) -> Meaning {
        self.sums.push(sum);
        Meaning::Int(SumId(self.sums.len() as u32 - 1))
    }

    fn flat(&self, id: SumId) -> Option<&Linear> {
        if let Sum::Flat(sum) = &self.sums[id.0 as usize] { Some(sum) } else { None }
    }

    pub fn sum_id(&self, operand: &Operand) -> Result<SumId> {
        if let Meaning::Int(id) = operand.meaning { Ok(id) } else { Err(self.wrong_sort(operand)) }
    }

    /// Refuses a number of `bits` bits if it is sure to have too many digits; 0.30102 < log₁₀ 2.
    fn check_bits(&self, bits: u64) -> Result<()> {
        self.check(Limit::Digits, bits.saturating_sub(1).saturating_mul(30_102) / 100_000 + 1)
    }

    pub fn check_digits(&self, value: &Int) -> Result<()> {
        self.check_bits(value.small().map_or_else(|| value.big().bits(), |n| (n.unsigned_abs() | 1).ilog2() as u64 + 1))
    }

    fn admit(&mut self, sum: &Linear) -> Result<()> {
        sum.terms.iter().try_for_each(|entry| self.check_digits(&entry.1))?;
        self.check_digits(&sum.constant)?;
        self.spend(kept_cost(sum))
    }

    pub fn keep(&mut self, sum: Linear) -> Result<Meaning> {
        self.admit(&sum)?;
        Ok(self.push_sum(Sum::Flat(sum)))
    }

    /// The number that some ASCII digits spell.
    pub fn number(&mut self, digits: &str, negative: bool) -> Result<Meaning> {
        self.check(Limit::Digits, digits.len() as u64)?;
        let value = match digits.parse() {
            Ok(small) => Int::new(small),
            Err(_) => {
                self.spend((digits.len() as u64 / 16).pow(2))?;
                digits.parse::<BigInt>().map_err(|_| self.source.blame(self.at, "is not a number"))?.into()
            }
        };
        self.keep(Linear::constant(if negative { -&value } else { value }))
    }

    pub fn product(&mut self, a: &Int, b: &Int) -> Result<Int> {
        self.spend((a.words() + KEPT_WORD) * (b.words() + 1))?;
        let product = a * b;
        self.check_digits(&product).map(|()| product)
    }

    /// `base` to a power that is not negative.
    pub fn power(&mut self, base: &Int, exponent: &Int) -> Result<Int> {
        let two = Int::new(2);
        if base.abs() < two && *exponent > two {
            return Ok(if exponent.mod_floor(&two).is_one() { base.clone() } else { base.abs() });
        }
        let exponent = exponent.small().map_or(u64::MAX, i64::unsigned_abs);
        self.check_bits(base.big().bits().saturating_sub(1).saturating_mul(exponent))?;
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Int::ONE, |power, bit| {
            let square = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.product(&square, base) } else { Ok(square) }
        })
    }

    /// Σ factor · part.
    pub fn combine(&mut self, parts: Vec<(Int, SumId)>) -> Result<Meaning> {
        let length = |id| self.flat(id).map(|sum| sum.terms.len());
        match parts.iter().map(|part| length(part.1)).sum::<Option<usize>>() {
            Some(terms) if terms <= EAGER_TERMS * parts.len() => {
                let sum = self.add_up(&parts)?;
                self.keep(sum)
            }
            _ => {
                self.spend(parts.iter().map(|part| KEPT + KEPT_WORD * part.0.words()).sum())?;
                Ok(self.push_sum(Sum::Deferred(parts)))
            }
        }
    }

    /// Σ factor · part, over parts that are flat.
    fn add_up(&mut self, parts: &[(Int, SumId)]) -> Result<Linear> {
        let words =
            |(factor, id): &(Int, SumId)| (factor.words() + KEPT_WORD) * self.flat(*id).map_or(0, Linear::words);
        let spread =
            |(factor, id): &(Int, SumId)| factor.words() * self.flat(*id).map_or(0, |sum| sum.terms.len() as u64);
        self.spend(parts.iter().map(|part| words(part) + 4 * KEPT_WORD * spread(part)).fold(0, u64::saturating_add))?;
        let parts: Vec<_> = parts.iter().filter_map(|(factor, id)| Some((factor, self.flat(*id)?))).collect();
        Ok(Linear::sum(&parts, Int::ZERO))
    }

    /// Adds up a deferred sum. Later sums hand their factors down to earlier ones, so each is visited once.
    fn flatten(&mut self, root: SumId) -> Result<()> {
        let (mut pending, mut leaves) = (BTreeMap::from([(root, Int::ONE)]), Vec::new());
        while let Some((id, factor)) = pending.pop_last() {
            let Sum::Deferred(parts) = &self.sums[id.0 as usize] else {
                leaves.push((factor, id));
                continue;
            };
            for (inner, part) in parts.clone() {
                self.spend(KEPT / 2 + KEPT_WORD * factor.words())?;
                let (share, total) = (self.product(&factor, &inner)?, pending.entry(part).or_insert(Int::ZERO));
                *total = &*total + &share;
            }
        }
        let sum = self.add_up(&leaves)?;
        self.admit(&sum)?;
        self.sums[root.0 as usize] = Sum::Flat(sum);
        Ok(())
    }

    fn resolve(&mut self, operand: &Operand) -> Result<&Linear> {
        let id = self.sum_id(operand)?;
        if self.flat(id).is_none() {
            self.flatten(id)?;
        }
        Ok(self.flat(id).expect("the sum was just flattened"))
    }

    /// An integer operand as a linear form, paid for as the operand of a gate.
    pub fn linear(&mut self, operand: &Operand) -> Result<Linear> {
        let sum = self.resolve(operand)?.clone();
        self.spend(kept_cost(&sum)).map(|()| sum)
    }

    /// The position of an integer operand. A variable costs nothing, since calls pass many.
    pub fn term(&mut self, operand: &Operand) -> Result<TermId> {
        match self.resolve(operand)? {
            Linear { terms, constant } if terms.len() == 1 && terms[0].1.is_one() && constant.is_zero() => {
                Ok(terms[0].0)
            }
            _ => self.linear(operand).map(|sum| self.builder.int(sum)),
        }
    }

    /// a − b, paid for as the operand of a gate that divides it by the gcd of its coefficients.
    pub fn difference(&mut self, a: &Operand, b: &Operand) -> Result<Linear> {
        self.resolve(a)?;
        self.resolve(b)?;
        let flat = |operand| self.sum_id(operand).map(|id| self.flat(id).expect("both sums are resolved"));
        let (a, b) = (flat(a)?, flat(b)?);
        let (difference, visited) = (a.minus(b), a.words() + b.words());
        self.spend(KEPT_WORD * visited + kept_cost(&difference))?;
        self.pay_for_gcd(&difference, None).map(|()| difference)
    }

    /// Pays for the gcd of the coefficients and a divisor. It never exceeds the first coefficient, and is quadratic.
    pub fn pay_for_gcd(&mut self, sum: &Linear, divisor: Option<&Int>) -> Result<()> {
        let first = sum.terms.first().map_or(1, |entry| entry.1.words());
        let rounds = (sum.terms.len() + usize::from(divisor.is_some())).saturating_sub(1) as u64;
        let gcds = (rounds * (first - 1)).saturating_mul(128 * (first + KEPT_WORD));
        self.spend(gcds.saturating_add(sum.words().saturating_mul(first + divisor.map_or(0, Int::words))))
    }

    /// The value of an integer operand, if it is constant. A deferred sum is looked into only if `thorough`.
    pub fn constant(&mut self, operand: &Operand, thorough: bool) -> Result<Option<Int>> {
        if !thorough && self.flat(self.sum_id(operand)?).is_none() {
            return Ok(None);
        }
        Ok(self.resolve(operand)?.as_constant().cloned())
    }
}
