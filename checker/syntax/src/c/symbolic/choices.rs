//! Numbers that are a choice: between two numbers, or among constants.

use super::context::Symbolic;
use super::number::Number;
use super::path::Step;
use super::range::{Range, as_constant, constant, int};
use crate::c::fault::Result;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::LinearExt;
use std::collections::BTreeMap;

/// The most values of a factor or a divisor that is not a table's entry, as in a spec.
const FEW: i128 = 256;
/// The most forms that are visited to find the constants of a choice.
const VISITS: usize = 4_096;

/// A value that a number has exactly where `lit` holds.
#[derive(Clone, Copy)]
pub(in crate::c) struct Case {
    pub value: i128,
    pub lit: Lit,
}

/// A choice between two constants.
pub(super) struct Fork {
    pub condition: Lit,
    pub then: i128,
    pub otherwise: i128,
}

impl Symbolic<'_> {
    /// `factor` · `term` + `offset`, if that is a choice between two constants.
    pub(super) fn fork(&self, term: TermId, factor: &Int, offset: &Int) -> Option<Fork> {
        let Term::Ite(condition, then, otherwise) = self.builder[term] else { return None };
        let value = |id: TermId| match &self.builder[id] {
            Term::Linear(form) if form.terms.is_empty() => as_constant(&form.times(factor).offset(offset)),
            _ => None,
        };
        Some(Fork { condition, then: value(then)?, otherwise: value(otherwise)? })
    }

    pub(super) fn as_fork(&self, form: &Linear) -> Option<Fork> {
        let [(term, factor)] = &form.terms[..] else { return None };
        self.fork(*term, factor, &form.constant)
    }

    /// The literal of a number that is plainly 0 or 1.
    pub fn as_truth(&self, number: &Number) -> Option<Lit> {
        match (number.as_constant(), self.as_fork(&number.form)) {
            (Some(value @ (0 | 1)), _) => Some(self.builder.constant(value == 1)),
            (_, Some(Fork { condition, then: 1, otherwise: 0 })) => Some(condition),
            (_, Some(Fork { condition, then: 0, otherwise: 1 })) => Some(!condition),
            _ => None,
        }
    }

    /// The same number, with the guess that `path` gives.
    pub fn refined_on(&mut self, number: &Number, path: &[Step]) -> Number {
        let range = self.guess_on(number, Some(path), 0);
        number.clone().inside(range)
    }

    /// `a` if `condition` holds, and else `b`. This is exact on every path.
    pub fn choose(&mut self, condition: Lit, a: &Number, b: &Number) -> Number {
        let range = a.range.hull(b.range);
        match self.builder.as_constant(condition) {
            Some(holds) => return if holds { a.clone() } else { b.clone() },
            None if a.form == b.form => return Number { range, origin: None, ..a.clone() },
            None => {}
        }
        let is_word = a.is_word || b.is_word;
        if let (Some(a), Some(b)) = (self.as_truth(a), self.as_truth(b)) {
            let lit = self.builder.choose(condition, a, b);
            return Number { is_word, ..self.indicator(lit) };
        }
        if is_word && let Some(word) = self.choose_bits(condition, a, b) {
            return word.inside(range);
        }
        let excess = a.form.minus(&b.form);
        let test = self.builder.as_inequality(condition);
        let tests = |form: Linear| test.as_ref().is_some_and(|test| *test == form || *test == form.offset(&Int::ONE));
        let (a, b) = (a.form.clone(), b.form.clone());
        let form = if tests(excess.clone()) {
            self.builder.min(a, b)
        } else if tests(excess.negated()) {
            self.builder.max(a, b)
        } else {
            self.builder.ite(condition, a, b)
        };
        Number::new(form, range)
    }

    /// The option whose literal holds. One must, wherever this place is reached.
    pub fn select(&mut self, mut options: Vec<(Lit, Number)>) -> Number {
        let last = options.pop().map_or(Number::constant(0), |(_, number)| number);
        options.iter().rev().fold(last, |rest, (lit, number)| self.choose(*lit, number, &rest))
    }

    /// All the values of a form that is made of constants, `if`, `min` and `max` alone. This is exact on every path.
    pub(super) fn constants(&mut self, form: &Linear) -> Option<Vec<Case>> {
        // Each form with the conditions that lead to it. The one with the latest gate is opened first.
        let key = |form: Linear| (form.terms.into_iter().rev().collect::<Vec<_>>(), form.constant);
        let mut open = BTreeMap::from([(key(form.clone()), vec![self.builder.constant(true)])]);
        let mut cases = Vec::new();
        for _ in 0..VISITS {
            let Some(((mut terms, constant), ways)) = open.pop_last() else { return Some(cases) };
            self.guesses.work.set(self.guesses.work.get() + 64 * (1 + terms.len() as u64));
            terms.reverse();
            let (last, lit) = (terms.pop(), self.builder.or(ways));
            let rest = Linear { terms, constant };
            let Some((last, factor)) = last else {
                cases.push(Case { value: as_constant(&rest)?, lit });
                continue;
            };
            let (condition, then, otherwise) = match self.builder[last] {
                Term::Ite(condition, then, otherwise) => (condition, then, otherwise),
                Term::Min(a, b) => (self.builder.le(&self.builder.form(a), &self.builder.form(b)), a, b),
                Term::Max(a, b) => (self.builder.le(&self.builder.form(a), &self.builder.form(b)), b, a),
                _ => return None,
            };
            for (condition, operand) in [(condition, then), (!condition, otherwise)] {
                let way = self.builder.and(vec![lit, condition]);
                if self.builder.as_constant(way) != Some(false) {
                    open.entry(key(rest.add_scaled(&factor, &self.builder.form(operand)))).or_default().push(way);
                }
            }
        }
        None
    }

    /// The values of `number` within `allowed`, outside which it is already known not to be.
    pub fn cases(&mut self, number: &Number, allowed: Range) -> Result<Vec<Case>> {
        if let Some(value) = number.as_constant() {
            return Ok(Vec::from_iter(
                allowed.contains(value).then(|| Case { value, lit: self.builder.constant(true) }),
            ));
        }
        let range = allowed.meet(self.guess(number));
        if range != allowed {
            self.presume_between(number, range);
        }
        if let Some(mut cases) = self.constants(&number.form) {
            cases.retain(|case| range.contains(case.value));
            return Ok(cases);
        }
        let mut cases = Vec::new();
        for value in range.low..=range.high {
            self.spend(64 * number.form.terms.len())?;
            // The ends need one comparison each.
            let low = if value == range.low { Range::ALL.low } else { value };
            let high = if value == range.high { Range::ALL.high } else { value };
            cases.push(Case { value, lit: self.between(number, Range::new(low, high)) });
        }
        Ok(cases)
    }

    /// How many values a number has, if they are few enough for a case each.
    pub(super) fn count(&mut self, number: &Number) -> Option<i128> {
        if let Some(cases) = self.constants(&number.form) {
            return Some(cases.len() as i128);
        }
        Some(self.guess(number).width()).filter(|&width| width < FEW).map(|width| width + 1)
    }

    /// What `compute` gives for the value of `choice`, which is known to be within `allowed`.
    pub(super) fn by_cases(
        &mut self,
        choice: &Number,
        allowed: Range,
        mut compute: impl FnMut(&mut Self, i128) -> Number,
    ) -> Result<Number> {
        let mut options = Vec::new();
        for case in self.cases(choice, allowed)? {
            options.push((case.lit, compute(self, case.value)));
            self.spend(256)?;
        }
        Ok(self.select(options))
    }

    /// ⌊`number` / `divisor`⌋. The divisor is positive.
    pub(super) fn floor(&mut self, number: &Number, divisor: i128) -> Number {
        let range = self.guess(number).over(divisor);
        if range.width() == 0 && divisor > 1 {
            let least = Number::constant(range.low).times(divisor);
            self.presume_between(&number.minus(&least), Range::new(0, divisor - 1));
            return Number::new(constant(range.low), range);
        }
        Number::new(self.builder.div(&number.form, &int(divisor)), range)
    }

    /// The remainder of [`Symbolic::floor`].
    pub(super) fn modulo(&mut self, number: &Number, divisor: i128) -> Number {
        number.minus(&self.floor(number, divisor).times(divisor)).inside(Range::new(0, divisor - 1))
    }
}
