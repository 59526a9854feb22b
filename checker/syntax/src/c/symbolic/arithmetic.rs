//! C's operators and conversions on integers (C99 6.3.1 and 6.5), with GCC's choices where the standard leaves one.

use super::context::Symbolic;
use super::number::{Number, Origin};
use super::range::{Range, constant, int};
use crate::c::fault::Result;
use crate::c::tree::Operator;
use crate::c::types::{Integer, Rank};
use pfns_terms::LinearExt;
use std::rc::Rc;

const OVERFLOW: &str = "signed overflow";
const FEW_VALUES: &str = "must be a constant, a table's entry, or have at most 256 values";
const PLAIN_CHAR: &str = "a plain `char` is read as signed, but is unsigned on some targets; that can matter here";

/// Beyond this, leaving a wrap-around for later gains nothing.
const LARGEST_ORIGIN: Range = Range::new(-1 << 100, 1 << 100);

impl Symbolic<'_> {
    pub fn convert(&mut self, number: Number, from: Integer, to: Integer) -> Number {
        if to == Integer::BOOL {
            let lit = self.is_nonzero(&number);
            return self.indicator(lit);
        }
        if to.rank == Rank::PlainChar && from != to {
            self.check_plain_char(&number);
        }
        if to.covers(from) { number } else { self.wrap(number.unwrapped(to.bits()), to) }
    }

    /// Warns unless the value is the same with either sign.
    pub fn check_plain_char(&mut self, number: &Number) {
        if self.within(number, Range::new(0, 127)).is_none()
            && !self.warnings.iter().any(|old| &*old.cause == PLAIN_CHAR)
        {
            self.warnings.push(self.at.fault(PLAIN_CHAR));
        }
    }

    /// The value of the type `into` that is congruent to `number`.
    fn wrap(&mut self, number: &Number, into: Integer) -> Number {
        let (range, modulus) = (Range::from(into), 1 << into.bits());
        if let Some(value) = number.as_constant() {
            let wrapped = (value.rem_euclid(modulus) - range.low) % modulus + range.low;
            return Number { is_word: number.is_word, ..Number::constant(wrapped) };
        }
        if number.is_word
            && let Some(bits) = self.plain_bits(&number.form, into.bits())
        {
            return self.word(&bits, into.is_signed);
        }
        if let Some(same) = self.within(number, range) {
            return same;
        }
        let (guess, exact) = (self.guess(number), &number.form);
        let mut form = exact.clone();
        let near = Range::new(range.low - modulus, range.high + modulus);
        if near.covers(guess) {
            // One turn at most, and only at the ends that it seems to pass.
            let (may_fall, may_rise) = (guess.low < range.low, guess.high > range.high);
            let low = if may_fall { near.low } else { range.low };
            self.presume_between(number, Range::new(low, if may_rise { near.high } else { range.high }));
            if may_fall {
                let falls = self.builder.lt(exact, &constant(range.low));
                form = self.builder.ite(falls, exact.plus(&constant(modulus)), form);
            }
            if may_rise {
                let rises = self.builder.lt(&constant(range.high), exact);
                form = self.builder.ite(rises, exact.minus(&constant(modulus)), form);
            }
        } else {
            let fits = self.between(number, range);
            let remainder = self.builder.modulo(&exact.minus(&constant(range.low)), &int(modulus));
            form = self.builder.ite(fits, form, remainder.plus(&constant(range.low)));
        }
        let origin = Origin { number: Number::new(exact.clone(), guess), into };
        Number { origin: LARGEST_ORIGIN.covers(guess).then(|| Rc::new(origin)), ..Number::new(form, range) }
    }

    /// An exact result as a value of the type `within`.
    fn fit(&mut self, exact: Number, within: Integer) -> Number {
        if within.is_signed { self.require_between(exact, within.into(), OVERFLOW) } else { self.wrap(&exact, within) }
    }

    pub fn abs(&mut self, number: &Number, within: Integer) -> Number {
        let (negated, range) = (number.times(-1), self.guess(number));
        let range = range.max(range.times(-1)).max(Range::point(0));
        let magnitude = Number::new(self.builder.max(number.form.clone(), negated.form), range);
        self.fit(magnitude, within)
    }

    /// Both operands have the type `within`, except for the amount of a shift.
    pub fn operate(&mut self, operator: Operator, a: &Number, b: &Number, within: Integer) -> Result<Number> {
        use Operator::*;
        self.spend(16 * (a.form.words() + b.form.words()) as usize)?;
        // Unsigned sums and products are modular, so one wrap-around at the end serves for all.
        let (x, y) = if within.is_signed { (a, b) } else { (a.unwrapped(within.bits()), b.unwrapped(within.bits())) };
        let lit = match operator {
            Add => return Ok(self.fit(x.plus(y), within)),
            Subtract => return Ok(self.fit(x.minus(y), within)),
            Multiply => return self.product([a, b], [x, y]).map(|product| self.fit(product, within)),
            Divide | Remainder => return self.divide(operator, a, b, within),
            ShiftLeft => return self.shift_left(x, b, within),
            ShiftRight => return self.shift_right(a, b, within),
            And | Or | Xor => return Ok(self.bitwise(operator, a, b, within)),
            AtMost => self.at_most(a, b),
            AtLeast => self.at_most(b, a),
            Less => !self.at_most(b, a),
            Greater => !self.at_most(a, b),
            Equal => self.equal(a, b),
            Unequal => !self.equal(a, b),
        };
        Ok(self.indicator(lit))
    }

    fn nonlinear(&mut self, operation: &str, operand: &str) -> Result<Number> {
        self.is_nonlinear = true;
        self.at.refuse(format_args!("this {operation} is not linear: {operand} {FEW_VALUES}"))
    }

    /// Each value of the operand that has fewer, times what stands for the other.
    fn product(&mut self, operands: [&Number; 2], congruent: [&Number; 2]) -> Result<Number> {
        let side = match operands.iter().position(|operand| operand.as_constant().is_some()) {
            Some(side) => side,
            None => match operands.map(|operand| self.count(operand)) {
                [None, None] => return self.nonlinear("product", "one operand"),
                [first, second] => usize::from(first.unwrap_or(i128::MAX) > second.unwrap_or(i128::MAX)),
            },
        };
        self.by_cases(operands[side], Range::ALL, |_, factor| congruent[1 - side].times(factor))
    }

    /// The quotient is rounded toward zero.
    fn divide(&mut self, operator: Operator, a: &Number, b: &Number, within: Integer) -> Result<Number> {
        let is_zero = self.between(b, Range::point(0));
        self.require(!is_zero, "division by zero");
        if within.is_signed {
            let both = vec![self.between(b, Range::point(-1)), self.between(a, Range::point(within.min()))];
            let overflows = self.builder.and(both);
            self.require(!overflows, OVERFLOW);
        }
        if self.is_dead() {
            return Ok(Number::constant(0));
        }
        if self.count(b).is_none() {
            return self.nonlinear("division", "the divisor");
        }
        let nonnegative = if within.is_signed { self.within(a, Range::NONNEGATIVE) } else { Some(a.clone()) };
        let result = self.by_cases(b, within.into(), |symbolic, divisor| {
            let size = divisor.abs().max(1);
            let quotient = match &nonnegative {
                Some(a) => symbolic.floor(a, size),
                None => {
                    let (down, up) = (symbolic.floor(a, size), symbolic.floor(&a.times(-1), size).times(-1));
                    let is_negative = symbolic.builder.lt(&a.form, &constant(0));
                    symbolic.choose(is_negative, &up, &down)
                }
            };
            let least = if nonnegative.is_some() { 0 } else { 1 - size };
            match operator {
                Operator::Divide => quotient.times(divisor.signum()),
                _ => a.minus(&quotient.times(size)).inside(Range::new(least, size - 1)),
            }
        })?;
        Ok(result.inside(within.into()))
    }

    /// The amounts by which the type `within` can be shifted. Any other is undefined.
    fn amounts(&mut self, amount: &Number, within: Integer) -> Range {
        let allowed = Range::new(0, i128::from(within.bits()) - 1);
        self.require_between(amount.clone(), allowed, "bad shift: the amount is negative, or not below the width");
        allowed
    }

    fn shift_left(&mut self, number: &Number, amount: &Number, within: Integer) -> Result<Number> {
        let allowed = self.amounts(amount, within);
        let exact = self.by_cases(amount, allowed, |_, amount| number.times(1 << amount))?;
        if !within.is_signed {
            return Ok(self.wrap(&exact, within));
        }
        Ok(self.require_between(exact, Range::new(0, within.max()), "bad shift: the value is negative, or overflows"))
    }

    /// A negative number keeps its sign.
    fn shift_right(&mut self, number: &Number, amount: &Number, within: Integer) -> Result<Number> {
        let allowed = self.amounts(amount, within);
        let bits = if number.is_word { self.plain_bits(&number.form, within.bits()) } else { None };
        self.by_cases(amount, allowed, |symbolic, amount| match &bits {
            Some(bits) => symbolic.word(&bits[amount as usize..], within.is_signed),
            None => symbolic.floor(number, 1 << amount),
        })
    }
}
