//! A summand of a weighted sum, read as a digit: a count from 0 up, times a weight.

use crate::analysis::ranges::Range;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};

/// What a digit counts.
#[derive(Clone)]
pub(super) enum Dial {
    /// An integer output, which is `origin` + `sign` · count.
    Integer { origin: Int, sign: Int },
    /// The count is 1 if this literal of a Boolean output holds, and else 0.
    Switch(Lit),
    /// Any other term.
    Gate,
}

#[derive(Clone)]
pub(super) struct Digit {
    pub term: TermId,
    pub dial: Dial,
    /// Positive.
    pub weight: Int,
    /// `weight` · count: the summand less its least value, if it has one.
    pub portion: Linear,
    /// The greatest count, if the summand is bounded on both sides.
    pub span: Option<Int>,
}

impl Digit {
    /// The summand `coefficient` · `term`, where the term depends on outputs and lies in `range`.
    pub fn new(terms: &Builder, term: TermId, coefficient: &Int, range: &Range) -> Digit {
        let summand = Linear::term(term).times(coefficient);
        if let Term::Ite(condition, a, b) = terms[term]
            && let Term::Variable(_) = terms[condition.term()]
            && let (Some(a), Some(b)) = (terms.form(a).as_constant(), terms.form(b).as_constant())
        {
            let (on, off) = (a * coefficient, b * coefficient);
            let (dial, weight) = (Dial::Switch(condition.xor(on < off)), (&on - &off).abs());
            return Digit { term, dial, weight, portion: summand.offset(&-&on.min(off)), span: Some(Int::ONE) };
        }
        let (sign, first) =
            if coefficient.is_positive() { (Int::ONE, &range.low) } else { (Int::MINUS_ONE, &range.high) };
        let origin = first.clone().unwrap_or(Int::ZERO);
        let portion = summand.offset(&-&(coefficient * &origin));
        let dial = if matches!(terms[term], Term::Variable(_)) { Dial::Integer { origin, sign } } else { Dial::Gate };
        let span = range.high.as_ref().zip(range.low.as_ref()).map(|(high, low)| (high - low).max(Int::ZERO));
        Digit { term, dial, weight: coefficient.abs(), portion, span }
    }

    /// The span of a digit that is known to have one.
    pub fn bounded_span(&self) -> &Int {
        self.span.as_ref().expect("the digit is bounded")
    }

    pub fn switch(&self) -> Option<Lit> {
        if let Dial::Switch(lit) = self.dial { Some(lit) } else { None }
    }

    /// The count, in terms of the digit's output.
    pub fn count(&self, terms: &mut Builder) -> Linear {
        match &self.dial {
            Dial::Switch(lit) => terms.ite(*lit, Linear::constant(Int::ONE), Linear::constant(Int::ZERO)),
            Dial::Integer { origin, sign } => Linear::term(self.term).offset(&-origin).times(sign),
            Dial::Gate => unreachable!("only an output is counted"),
        }
    }

    /// The greatest portion.
    pub fn most(&self) -> Option<Int> {
        self.span.as_ref().map(|span| span * &self.weight)
    }
}

/// 0 ≤ `sum` ≤ `most`.
pub(super) fn within(terms: &mut Builder, sum: &Linear, most: &Int) -> Lit {
    let ends = vec![terms.nonpositive(sum.negated()), terms.nonpositive(sum.clone().offset(&-most))];
    terms.and(ends)
}

/// The sum of the portions.
pub(super) fn total(digits: &[Digit]) -> Linear {
    let one = Int::ONE;
    let parts: Vec<(&Int, &Linear)> = digits.iter().map(|digit| (&one, &digit.portion)).collect();
    Linear::sum(&parts, Int::ZERO)
}
