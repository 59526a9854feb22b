//! The boundary of a monotone test on one integer: an m at which it holds, while it fails at m + 1.

use crate::analysis::polarity::{Claim, Polarity};
use crate::analysis::trend::Trend;
use crate::engines::query::{Query, surface};
use crate::engines::transport::Transport;
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, TermId, Value};
use pfns_prover::{Lemma, Proof, Substitution};
use pfns_terms::{Builder, IntExt, LinearExt};

/// The values of an integer, read upward or downward. A *position* is the value, or else its negation.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    pub polarity: &'a Polarity,
    pub variable: TermId,
    pub upward: bool,
}

/// A literal that stays true when the position falls.
#[derive(Clone, Copy)]
pub(super) struct Test<'a> {
    pub axis: Axis<'a>,
    pub lit: Lit,
}

/// The positions from `low` up to but not including `low` + `width`.
pub(super) struct Bracket {
    pub low: Linear,
    pub width: Int,
}

/// The last position of a bracket at which a test holds.
pub(super) struct Boundary {
    pub last: Linear,
    /// context ∧ test(low) ⇒ test(last).
    pub holds: Lemma,
    /// context ∧ test(last + 1) ⇒ low + width ≤ last + 1.
    pub fails: Lemma,
    /// low ≤ last.
    pub above: Lemma,
}

impl<'a> Axis<'a> {
    pub fn reversed(self) -> Axis<'a> {
        Axis { upward: !self.upward, ..self }
    }

    /// The value at a position, or the position of a value.
    pub fn orient(&self, sum: &Linear) -> Linear {
        if self.upward { sum.clone() } else { sum.negated() }
    }

    /// The position of the variable itself.
    pub fn position(&self) -> Linear {
        self.orient(&Linear::term(self.variable))
    }

    /// The greater of two positions. Its gate is over the values, so that the output needs no negation.
    pub fn further(&self, terms: &mut Builder, a: Linear, b: Linear) -> Linear {
        if self.upward { terms.max(a, b) } else { terms.min(a.negated(), b.negated()).negated() }
    }

    pub fn at(&self, terms: &mut Builder, lit: Lit, position: &Linear) -> Lit {
        match terms.int(self.orient(position)) {
            value if value == self.variable => lit,
            value => Substitution::new([(self.variable, Value::Int(value))]).lit(terms, lit),
        }
    }

    /// Whether the claims hold, by polarity alone, when the position falls.
    pub fn survive_fall(&self, terms: &Builder, claims: &[Claim]) -> bool {
        self.polarity.follows(terms, claims, !self.upward)
    }

    pub fn transport(&self, proof: &mut Proof, positions: [&Linear; 2], premises: &[Lit]) -> Transport<'a> {
        let [before, after] = positions.map(|position| self.orient(position));
        Transport::of(proof, self.polarity, self.variable, [&before, &after], premises)
    }

    /// The t for which an inequality that is linear in the variable says t ≤ position, if it is such a bound.
    pub fn threshold(&self, terms: &mut Builder, row: &Linear) -> Option<Linear> {
        let (coefficient, rest) = (row.coefficient(self.variable), row.without(self.variable));
        let is_linear = !rest.terms.iter().any(|entry| self.polarity.is_open(entry.0));
        let is_lower = !coefficient.is_zero() && coefficient.is_negative() == self.upward;
        let pace = coefficient.abs();
        // Either way the value itself is a plain quotient.
        (is_linear && is_lower).then(|| match self.upward {
            true => terms.div(&rest.offset(&(&pace - &Int::ONE)), &pace),
            false => terms.div(&rest.negated(), &pace).negated(),
        })
    }
}

impl<'a> Test<'a> {
    /// The test `trend.part` ≤ 0 and a narrow bracket around its boundary, by one division, if the test is monotone.
    pub fn estimate(terms: &mut Builder, axis: Axis<'a>, trend: &Trend) -> Option<(Test<'a>, Bracket)> {
        let Trend { part, scale, line, spread, slope, .. } = trend;
        let (test, pace) = (Test { axis, lit: terms.nonpositive(part.clone()) }, slope.abs());
        let is_monotone = *spread <= pace || axis.survive_fall(terms, &[Claim::Keeps(test.lit)]);
        (!slope.is_zero() && slope.is_positive() == axis.upward && is_monotone).then(|| {
            // The test holds where line + spread < scale, and fails where line > 0.
            let room = line.without(axis.variable).negated().offset(&(&(scale - &Int::ONE) - spread));
            let width = &(&(spread + &pace) - scale).div_floor(&pace).max(Int::ZERO) + &Int::ONE;
            (test, Bracket { low: terms.div(&room, &pace), width })
        })
    }

    pub fn at(&self, terms: &mut Builder, position: &Linear) -> Lit {
        self.axis.at(terms, self.lit, position)
    }

    /// The lemma context ∧ test(`high`) ∧ `low` ≤ `high` ⇒ test(`low`).
    pub fn falls(&self, proof: &mut Proof, high: &Linear, low: &Linear) -> Result<Lemma> {
        let below = proof.terms.le(low, high);
        if self.axis.survive_fall(&proof.terms, &[Claim::Keeps(self.lit)]) {
            return self.axis.transport(proof, [high, low], &[below]).keeps(proof, self.lit);
        }
        // A nearly linear test: one step outweighs all its rounding, so only equal positions need transport.
        let above = proof.terms.le(high, low);
        let equal = self.axis.transport(proof, [high, low], &[below, above]).keeps(proof, self.lit)?;
        let [from, to] = [high, low].map(|position| self.at(&mut proof.terms, position));
        let context = self.axis.polarity.context;
        let mut opaque = surface(&proof.terms, [], [high, low]);
        opaque.push(context.term());
        Ok(proof.entail(&[&equal], &[context, below, from], to, &opaque)?)
    }

    /// Halves the bracket until one position is left. That takes one copy of the test for each bit of its width.
    pub fn bisect(&self, proof: &mut Proof, bracket: &Bracket) -> Result<Boundary> {
        let mut widths = vec![Int::ONE];
        while widths[widths.len() - 1] < bracket.width {
            widths.push(&widths[widths.len() - 1] * &Int::new(2));
        }
        widths.reverse();
        let mut lows = vec![bracket.low.clone()];
        for half in &widths[1..] {
            let low = lows[lows.len() - 1].clone();
            let probe = low.clone().offset(half);
            let passes = self.at(&mut proof.terms, &probe);
            lows.push(proof.terms.ite(passes, probe, low));
        }
        let last = lows[lows.len() - 1].clone();
        let next = last.clone().offset(&Int::ONE);
        let [at_low, at_last, at_next] = [&bracket.low, &last, &next].map(|at| self.at(&mut proof.terms, at));
        let (context, top) = (self.axis.polarity.context, bracket.low.clone().offset(&widths[0]));

        // If the test failed at `last`, every low end would stay below it. If it held at `next`, every bracket would
        // reach past it. Both are absurd of the last bracket.
        let (mut stays, mut reaches) = (vec![self.falls(proof, &bracket.low, &last)?], Vec::new());
        let (mut below, mut within) = (proof.terms.lt(&bracket.low, &last), proof.terms.lt(&next, &top));
        let mut above = proof.truth();
        for (pair, half) in lows.windows(2).zip(&widths[1..]) {
            let (low, probe) = (&pair[1], pair[0].clone().offset(half));
            let passes = self.at(&mut proof.terms, &probe);
            let query = Query::new([]).open([low]).hide([context, passes, at_last, at_next]);
            let goal = proof.terms.le(&bracket.low, low);
            above = query.clone().with([&above]).prove(proof, &[], goal)?;
            let (lemma, goal) = (self.falls(proof, &probe, &last)?, proof.terms.lt(low, &last));
            stays.push(query.clone().with([&lemma]).prove(proof, &[context, !at_last, below], goal)?);
            below = goal;
            let (lemma, goal) = (self.falls(proof, &next, &probe)?, proof.terms.lt(&next, &low.clone().offset(half)));
            reaches.push(query.with([&lemma]).prove(proof, &[context, at_next, within], goal)?);
            within = goal;
        }
        let hidden = [context, at_low, at_last, at_next];
        let holds = Query::new(&stays).hide(hidden).prove(proof, &[context, at_low], at_last)?;
        let beyond = proof.terms.le(&bracket.top(), &next);
        let fails = Query::new(&reaches).hide(hidden).prove(proof, &[context, at_next], beyond)?;
        Ok(Boundary { last, holds, fails, above })
    }

    /// The boundary within a bracket from [`Test::estimate`], whose two lemmas need no premise: the test holds at
    /// `last`, and fails after it.
    pub fn correct(&self, proof: &mut Proof, bracket: &Bracket) -> Result<Boundary> {
        let Boundary { last, holds, fails, above } = self.bisect(proof, bracket)?;
        let (context, next, top) = (self.axis.polarity.context, last.clone().offset(&Int::ONE), bracket.top());
        let [at_low, at_last, at_next, at_top] =
            [&bracket.low, &last, &next, &top].map(|at| self.at(&mut proof.terms, at));
        let given = operands_of(&proof.terms, self);
        let ends = [proof.entail(&[], &[], at_low, &given)?, proof.entail(&[], &[], !at_top, &given)?];
        let falls = self.falls(proof, &next, &top)?;
        let query = Query::new(&ends).with([&holds, &fails, &falls]).hide([context]);
        Ok(Boundary {
            holds: query.prove(proof, &[context], at_last)?,
            fails: query.prove(proof, &[context], !at_next)?,
            last,
            above,
        })
    }
}

impl Bracket {
    /// The first position after it.
    pub fn top(&self) -> Linear {
        self.low.clone().offset(&self.width)
    }
}

/// The summands of a test's inequality that do not move.
fn operands_of(terms: &Builder, test: &Test) -> Vec<TermId> {
    let mut given = surface(terms, [test.lit], []);
    given.retain(|&id| !test.axis.polarity.is_open(id));
    given
}
