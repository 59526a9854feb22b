//! Operations on bits, in two's complement.
//!
//! A sum of choices between constants, no two of which can set the same bit, has no carries. So its bits are plain to
//! see, and a word that is built from bits stays a row of Booleans.

use super::choices::Fork;
use super::context::Symbolic;
use super::number::Number;
use super::range::{Range, narrow};
use crate::c::tree::Operator;
use crate::c::types::Integer;
use pfns_kernel::{Int, Linear, Lit};

/// Enough for the values of every type, with a sign.
const WIDEST: u32 = 65;

impl Symbolic<'_> {
    /// The summands of a form without carries, the constant among them.
    fn fields(&self, form: &Linear) -> Option<Vec<Fork>> {
        let mut taken = narrow(&form.constant)?;
        let mut fields = vec![Fork { condition: self.builder.constant(true), then: taken, otherwise: taken }];
        for (term, factor) in &form.terms {
            let field = self.fork(*term, factor, &Int::ZERO)?;
            if taken & (field.then | field.otherwise) != 0 {
                return None;
            }
            taken |= field.then | field.otherwise;
            fields.push(field);
        }
        Some(fields)
    }

    /// That a form without carries has one of the bits of `mask`.
    fn has_any(&mut self, fields: &[Fork], mask: i128) -> Lit {
        let mut ways = Vec::new();
        for field in fields.iter().filter(|field| (field.then | field.otherwise) & mask != 0) {
            let [then, otherwise] = [field.then, field.otherwise].map(|value| self.builder.constant(value & mask != 0));
            ways.push(self.builder.choose(field.condition, then, otherwise));
        }
        self.builder.or(ways)
    }

    /// That a form is not zero, if it has no carries.
    pub(super) fn has_a_bit(&mut self, form: &Linear) -> Option<Lit> {
        self.fields(form).map(|fields| self.has_any(&fields, -1))
    }

    /// The lowest bits of a form without carries.
    pub(super) fn plain_bits(&mut self, form: &Linear, count: u32) -> Option<Vec<Lit>> {
        let fields = self.fields(form)?;
        self.guesses.work.set(self.guesses.work.get() + 64 * u64::from(count));
        Some((0..count).map(|bit| self.has_any(&fields, 1 << bit)).collect())
    }

    /// The same, or those of a choice among constants.
    fn known_bits(&mut self, form: &Linear, count: u32) -> Option<Vec<Lit>> {
        self.plain_bits(form, count).or_else(|| {
            let cases = self.constants(form)?;
            let with = |bit: u32| cases.iter().filter(|case| case.value >> bit & 1 == 1).map(|case| case.lit).collect();
            Some((0..count).map(|bit| self.builder.or(with(bit))).collect())
        })
    }

    /// The lowest bits of any number.
    fn bits(&mut self, number: &Number, count: u32) -> Vec<Lit> {
        self.known_bits(&number.form, count).unwrap_or_else(|| {
            let bit = |position: u32| {
                let (here, above) = (self.floor(number, 1 << position), self.floor(number, 2 << position));
                self.builder.le(&Linear::constant(Int::ONE), &here.minus(&above.times(2)).form)
            };
            (0..count).map(bit).collect()
        })
    }

    /// The number with these bits. If it is signed, the last one is the sign.
    pub(super) fn word(&mut self, mut bits: &[Lit], is_signed: bool) -> Number {
        while is_signed && matches!(bits, [.., below, sign] if below == sign) {
            bits = &bits[..bits.len() - 1];
        }
        let mut word = Number::constant(0);
        for (position, &bit) in bits.iter().enumerate() {
            let weight: i128 = if is_signed && position + 1 == bits.len() { -1 << position } else { 1 << position };
            word = word.plus(&self.indicator(bit).times(weight));
        }
        Number { is_word: true, ..word }
    }

    /// A choice, bit by bit.
    pub(super) fn choose_bits(&mut self, condition: Lit, a: &Number, b: &Number) -> Option<Number> {
        let is_narrow = |value: i128| matches!(value >> (WIDEST - 1), 0 | -1);
        let fields = self.fields(&a.form)?.into_iter().chain(self.fields(&b.form)?);
        fields.flat_map(|field| [field.then, field.otherwise]).all(is_narrow).then_some(())?;
        let (a, b) = (self.plain_bits(&a.form, WIDEST)?, self.plain_bits(&b.form, WIDEST)?);
        let bits: Vec<Lit> = a.into_iter().zip(b).map(|(a, b)| self.builder.choose(condition, a, b)).collect();
        Some(self.word(&bits, true))
    }

    /// `&`, `|` or `^` on two values of the type `within`.
    pub(super) fn bitwise(&mut self, operator: Operator, a: &Number, b: &Number, within: Integer) -> Number {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            let value = match operator {
                Operator::And => a & b,
                Operator::Or => a | b,
                _ => a ^ b,
            };
            return Number { is_word: true, ..Number::constant(value) };
        }
        if let Some(left) = self.known_bits(&a.form, within.bits())
            && let Some(right) = self.known_bits(&b.form, within.bits())
        {
            return self.combine(operator, left, right, within.is_signed);
        }
        let common = match (a.as_constant(), b.as_constant()) {
            (Some(mask), _) => self.masked(b, mask, within),
            (_, Some(mask)) => self.masked(a, mask, within),
            _ if self.is_below(a, b) || self.is_below(b, a) => Number::constant(0),
            _ => return self.bit_by_bit(operator, a, b, within),
        };
        let hull = self.guess(a).hull(self.guess(b));
        let result = match operator {
            Operator::And => common,
            Operator::Or => a.plus(b).minus(&common),
            _ => a.plus(b).minus(&common.times(2)),
        };
        result.inside(Range::from(within).meet(enclosing(hull).1))
    }

    fn combine(&mut self, operator: Operator, a: Vec<Lit>, b: Vec<Lit>, is_signed: bool) -> Number {
        let gate = |(a, b): (Lit, Lit)| match operator {
            Operator::And => self.builder.and(vec![a, b]),
            Operator::Or => self.builder.or(vec![a, b]),
            _ if a == b => self.builder.constant(false),
            _ => !self.builder.iff(a, b),
        };
        let bits: Vec<Lit> = a.into_iter().zip(b).map(gate).collect();
        self.word(&bits, is_signed)
    }

    /// Only as many bits as the operands seem to have are looked at.
    fn bit_by_bit(&mut self, operator: Operator, a: &Number, b: &Number, within: Integer) -> Number {
        let (count, range) = enclosing(Range::from(within).meet(self.guess(a).hull(self.guess(b))));
        self.presume_between(a, range);
        self.presume_between(b, range);
        let (left, right) = (self.bits(a, count), self.bits(b, count));
        self.combine(operator, left, right, range.low < 0)
    }

    /// Whether `low` has only bits below the lowest that `high` can have.
    fn is_below(&mut self, low: &Number, high: &Number) -> bool {
        let parts = high.form.terms.iter().map(|(_, factor)| factor).chain([&high.form.constant]);
        let zeros = parts.map(|part| narrow(part).map_or(0, i128::trailing_zeros)).min().unwrap_or(0).min(WIDEST);
        self.within(low, Range::new(0, (1 << zeros) - 1)).is_some()
    }

    /// `number & mask`. The run of bits from i up to j gives (number mod 2ʲ) − (number mod 2ⁱ).
    fn masked(&mut self, number: &Number, mask: i128, within: Integer) -> Number {
        let is_set = |position: u32| position < within.bits() && mask >> position & 1 == 1;
        let (mut sum, mut start) = (Number::constant(0), 0);
        for end in 0..=within.bits() {
            if is_set(end) {
                continue;
            }
            if start < end {
                // A run that takes in the type's top bit goes on for ever.
                let upper = if end == within.bits() { number.clone() } else { self.modulo(number, 1 << end) };
                let run = upper.minus(&self.modulo(number, 1 << start));
                sum = sum.plus(&run.inside(upper.range.over(1 << start).times(1 << start)));
            }
            start = end + 1;
        }
        sum
    }
}

/// The fewest bits that hold a range, with a sign if it needs one, and all the values that they hold.
fn enclosing(range: Range) -> (u32, Range) {
    let magnitude = (128 - (range.high.max(!range.low).max(0)).leading_zeros()).min(WIDEST);
    let top = 1 << magnitude;
    if range.low < 0 { (magnitude + 1, Range::new(-top, top - 1)) } else { (magnitude, Range::new(0, top - 1)) }
}
