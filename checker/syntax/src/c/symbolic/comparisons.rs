//! Comparisons and truth values. As a number, a truth value is `if lit then 1 else 0`.

use super::context::Symbolic;
use super::guesses::CLOSE;
use super::number::Number;
use super::range::{Range, constant};
use pfns_kernel::Lit;

impl Symbolic<'_> {
    pub fn indicator(&mut self, lit: Lit) -> Number {
        Number::new(self.builder.ite(lit, constant(1), constant(0)), Range::new(0, 1))
    }

    pub fn is_nonzero(&mut self, number: &Number) -> Lit {
        !self.equal(number, &Number::constant(0))
    }

    /// Whether a number is `value`, without a guess or an obligation.
    pub fn is_exactly(&mut self, number: &Number, value: i128) -> Lit {
        let difference = number.minus(&Number::constant(value)).form;
        if let Some(lit) = self.has_a_bit(&difference) {
            return !lit;
        }
        match self.constants(&difference) {
            Some(cases) => self.builder.or(cases.iter().filter(|case| case.value == 0).map(|case| case.lit).collect()),
            None => self.builder.eq(&difference, &constant(0)),
        }
    }

    pub fn equal(&mut self, a: &Number, b: &Number) -> Lit {
        let difference = a.minus(b);
        if let Some(lit) = self.has_a_bit(&difference.form) {
            return !lit;
        }
        let halves = vec![self.at_most(a, b), self.at_most(b, a)];
        self.builder.and(halves)
    }

    pub fn at_most(&mut self, a: &Number, b: &Number) -> Lit {
        if let Some(lit) = self.wraps_to_at_most(a, b) {
            return lit;
        }
        if let Some(lit) = self.wraps_to_at_most(b, &a.minus(&Number::constant(1))) {
            return !lit;
        }
        self.nonpositive(&a.minus(b))
    }

    /// (x mod m) ≤ k is 0 ≤ x ≤ k, if 0 ≤ k < m and k − m < x < m. That is the usual test of a range.
    fn wraps_to_at_most(&mut self, wrapped: &Number, limit: &Number) -> Option<Lit> {
        let origin = wrapped.origin.as_ref().filter(|origin| !origin.into.is_signed)?;
        let (limit, max) = (limit.as_constant()?, origin.into.max());
        Range::new(0, max).contains(limit).then_some(())?;
        let x = self.within(&origin.number, Range::new(limit - max, max))?;
        let halves = vec![self.nonpositive(&x.times(-1)), self.nonpositive(&x.minus(&Number::constant(limit)))];
        Some(self.builder.and(halves))
    }

    fn nonpositive(&mut self, number: &Number) -> Lit {
        if let Some(fork) = self.as_fork(&number.form) {
            let [then, otherwise] = [fork.then, fork.otherwise].map(|value| self.builder.constant(value <= 0));
            return self.builder.choose(fork.condition, then, otherwise);
        }
        let lit = self.builder.nonpositive(number.form.clone());
        if self.builder.as_constant(lit).is_some() {
            return lit;
        }
        let range = if self.is_in_loop_test { self.distance(number) } else { self.guess(number) };
        if range.low <= 0 && 0 < range.high {
            return lit;
        }
        self.presume(lit.xor(range.low > 0));
        self.builder.constant(range.high <= 0)
    }

    /// How far a loop is from its end. Each turn's guess rests on the last, so each is stated for the proof to use.
    fn distance(&mut self, number: &Number) -> Range {
        let (plain, close) = (self.guess(number), self.guess_on(number, None, CLOSE));
        if close != plain {
            self.presume_between(number, close);
        }
        self.guesses.note(&number.form, close, &self.path);
        close
    }
}
