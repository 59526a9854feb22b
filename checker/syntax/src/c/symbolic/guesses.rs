//! Guesses the range of a linear form, from the inputs' ranges and the comparisons on the path.
//!
//! No verdict rests on this file: whatever is done because of a guess becomes an obligation.

use super::path::Step;
use super::range::{Range, int, narrow};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// How many gates a close look opens, one inside the other. Halving an interval takes two.
pub(super) const CLOSE: u32 = 4;
/// How many operands of a condition are searched for comparisons.
const CONJUNCTS: usize = 256;

/// A range that holds on every path that has `whole` at `depth`.
#[derive(PartialEq)]
struct Fact {
    depth: usize,
    whole: Lit,
    range: Range,
}

/// Summands without a common factor, the last one positive.
type Direction = Vec<(TermId, Int)>;

pub(super) struct Guesses {
    /// For each term, a range that holds on every path.
    terms: Vec<Range>,
    facts: FxHashMap<Direction, Vec<Fact>>,
    /// What has been looked at, and is not yet paid for.
    pub work: Cell<u64>,
}

/// The direction of a form that is not constant, and the factor that gives the form's summands.
fn direction(form: &Linear) -> Option<(Direction, i128)> {
    let (content, is_flipped) = (form.content(), form.terms.last()?.1.is_negative());
    let factor = if is_flipped { -&content } else { content.clone() };
    let divide = |own: &Int| if is_flipped { -&own.div_floor(&content) } else { own.div_floor(&content) };
    Some((form.terms.iter().map(|(id, own)| (*id, divide(own))).collect(), narrow(&factor)?))
}

/// The integers whose multiples by a positive `factor` lie in `range`.
fn quotients(range: Range, factor: i128) -> Range {
    let Range { low, high } = Range::new(range.low.saturating_add(factor - 1), range.high).over(factor);
    Range::new(low, high.max(low))
}

impl Guesses {
    pub fn new(variables: usize) -> Guesses {
        Guesses { terms: vec![Range::ALL; variables], facts: FxHashMap::default(), work: Cell::new(0) }
    }

    pub fn bound_input(&mut self, input: TermId, range: Range) {
        self.terms[input.index()] = range;
    }

    /// Finds the ranges of the gates that are new.
    pub fn catch_up(&mut self, builder: &Builder) {
        for term in &builder.terms()[self.terms.len()..] {
            let of = |id: &TermId| self.terms[id.index()];
            let range = match term {
                Term::Linear(sum) => {
                    sum.terms.iter().fold(Range::of(&sum.constant), |r, (id, k)| r.plus(of(id).scaled(k)))
                }
                Term::Max(a, b) => of(a).max(of(b)),
                Term::Min(a, b) => of(a).min(of(b)),
                Term::Ite(_, a, b) => of(a).hull(of(b)),
                Term::Div(a, divisor) => narrow(divisor).map_or(Range::ALL, |divisor| of(a).over(divisor)),
                _ => Range::ALL,
            };
            self.terms.push(range);
        }
    }

    /// Takes note of the comparisons in the last step of a path.
    pub fn learn(&mut self, builder: &Builder, path: &[Step]) {
        let mut conjuncts = vec![path[path.len() - 1].lit];
        for _ in 0..CONJUNCTS {
            let Some(lit) = conjuncts.pop() else { return };
            match (&builder[lit.term()], builder.as_inequality(lit)) {
                (Term::And(operands), _) if !lit.is_negated() => conjuncts.extend(operands.iter().take(CONJUNCTS)),
                (_, Some(form)) => self.note(&form, Range::new(i128::MIN / 2, 0), path),
                _ => {}
            }
        }
    }

    pub fn note(&mut self, form: &Linear, range: Range, path: &[Step]) {
        let Some((direction, factor)) = direction(form) else { return };
        let summands = range.plus(Range::of(&-&form.constant)).times(factor.signum());
        let range = quotients(summands, factor.saturating_abs());
        let fact = Fact { depth: path.len() - 1, whole: path[path.len() - 1].whole, range };
        let known = self.facts.entry(direction).or_default();
        if !known.contains(&fact) {
            known.push(fact);
        }
    }

    fn narrowed(&self, range: Range, direction: &[(TermId, Int)], path: &[Step]) -> Range {
        let facts = self.facts.get(direction).map_or(&[][..], Vec::as_slice);
        self.work.set(self.work.get() + 8 + facts.len() as u64);
        let holds = |fact: &&Fact| path.get(fact.depth).is_some_and(|step| step.whole == fact.whole);
        facts.iter().filter(holds).fold(range, |range, fact| range.meet(fact.range))
    }

    /// With `effort` above 0, it also puts the operands of the form's last gate in the gate's place.
    pub fn range(&self, builder: &Builder, form: &Linear, path: &[Step], effort: u32) -> Range {
        let Some((direction, factor)) = direction(form) else {
            return form.as_constant().map_or(Range::ALL, Range::of);
        };
        let single = |id: TermId| self.narrowed(self.terms[id.index()], &[(id, Int::ONE)], path);
        let mut range = direction.iter().fold(Range::point(0), |sum, (id, own)| sum.plus(single(*id).scaled(own)));
        if direction.len() > 1 {
            range = self.narrowed(range, &direction, path);
        }
        let range = range.times(factor).plus(Range::of(&form.constant));
        if effort == 0 { range } else { range.meet(self.opened(builder, form, path, effort - 1)) }
    }

    fn opened(&self, builder: &Builder, form: &Linear, path: &[Step], effort: u32) -> Range {
        let Some((last, factor)) = form.terms.last() else { return Range::ALL };
        let of = |form: &Linear| self.range(builder, form, path, effort);
        let with = |operand: TermId| of(&form.without(*last).add_scaled(factor, &builder.form(operand)));
        match builder[*last] {
            Term::Ite(condition, ..) => {
                of(&side(builder, form, condition, true)).hull(of(&side(builder, form, condition, false)))
            }
            Term::Max(a, b) if factor.is_positive() => with(a).max(with(b)),
            Term::Min(a, b) if factor.is_negative() => with(a).max(with(b)),
            Term::Max(a, b) | Term::Min(a, b) => with(a).min(with(b)),
            Term::Div(dividend, ref divisor) => narrow(divisor).map_or(Range::ALL, |divisor| {
                // divisor · quotient = dividend − remainder
                let multiple = form.without(*last).times(&int(divisor)).add_scaled(factor, &builder.form(dividend));
                quotients(of(&multiple).plus(Range::new(1 - divisor, 0).scaled(factor)), divisor)
            }),
            _ => Range::ALL,
        }
    }
}

/// The form where `condition` has the given value, as far as its own summands say.
fn side(builder: &Builder, form: &Linear, condition: Lit, holds: bool) -> Linear {
    let operand = |id: TermId| match builder[id] {
        Term::Ite(own, then, otherwise) if own == condition => builder.form(if holds { then } else { otherwise }),
        _ => Linear::term(id),
    };
    let operands: Vec<Linear> = form.terms.iter().map(|(id, _)| operand(*id)).collect();
    let parts: Vec<_> = form.terms.iter().map(|(_, factor)| factor).zip(&operands).collect();
    Linear::sum(&parts, form.constant.clone())
}
