//! Convex shapes in one integer: the interval that some conjuncts allow it, and the hinges of a sum.

use super::mentions::Mentions;
use super::ranges::Ranges;
use crate::tuning::MOST_BOUNDS;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::{ceiling, floor};
use pfns_terms::{Builder, IntExt, LinearExt};

/// Builds `min` and `max` gates, except where the ranges say which operand it is.
pub(crate) struct Extremes<'a> {
    pub terms: &'a mut Builder,
    pub ranges: &'a mut Ranges,
}

impl Extremes<'_> {
    /// Whether the ranges show a ≤ b.
    pub fn ordered(&mut self, a: &Linear, b: &Linear) -> bool {
        self.ranges.sum(self.terms, &a.minus(b)).is_nonpositive()
    }

    pub fn min(&mut self, a: Linear, b: Linear) -> Linear {
        match (self.ordered(&a, &b), self.ordered(&b, &a)) {
            (true, _) => a,
            (_, true) => b,
            _ => self.terms.min(a, b),
        }
    }

    pub fn max(&mut self, a: Linear, b: Linear) -> Linear {
        match (self.ordered(&a, &b), self.ordered(&b, &a)) {
            (true, _) => b,
            (_, true) => a,
            _ => self.terms.max(a, b),
        }
    }

    /// The point of `low`..`high` that is nearest to `value`, where that interval is not empty.
    pub fn clamp(&mut self, value: &Linear, low: &Linear, high: &Linear) -> Linear {
        let raised = self.max(value.clone(), low.clone());
        if raised == *low { raised } else { self.min(raised, high.clone()) }
    }
}

/// The integers between two terms. An end that is missing is infinite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interval {
    pub low: Option<Linear>,
    pub high: Option<Linear>,
    /// What else the conjuncts need, of the given variables alone.
    pub conditions: Vec<Lit>,
}

/// The values of `y` that meet `conjuncts`, if each is an inequality that is convex in it.
pub(crate) fn interval(extremes: &mut Extremes, conjuncts: &[Lit], y: TermId) -> Option<Interval> {
    let mut pending = conjuncts.iter().map(|&lit| extremes.terms.as_inequality(lit)).collect::<Option<Vec<_>>>()?;
    let (mut mentions, mut found) = (Mentions::new(&[y]), Interval::default());
    for _ in 0..conjuncts.len() + MOST_BOUNDS {
        let Some(row) = pending.pop() else { break };
        let terms = &mut *extremes.terms;
        if let Some((gate, factor)) = row.terms.iter().find(|(id, _)| *id != y && !mentions.of(terms, *id).is_empty()) {
            let operands = convex_operands(terms, *gate, factor)?;
            pending.extend(operands.map(|operand| row.without(*gate).add_scaled(factor, &operand)));
            continue;
        }
        let (factor, rest) = (row.coefficient(y), row.without(y));
        if factor.is_positive() {
            let bound = floor(terms, &rest.negated(), &factor);
            found.high = found.high.into_iter().chain([bound]).reduce(|a, b| extremes.min(a, b));
        } else if factor.is_negative() {
            let bound = ceiling(terms, &rest, &-&factor);
            found.low = found.low.into_iter().chain([bound]).reduce(|a, b| extremes.max(a, b));
        } else {
            found.conditions.push(terms.nonpositive(rest));
        }
    }
    pending.is_empty().then_some(found)
}

/// The operands of a gate, if `factor` times the gate is the greater of `factor` times each.
pub(crate) fn convex_operands(terms: &Builder, gate: TermId, factor: &Int) -> Option<[Linear; 2]> {
    match terms[gate] {
        Term::Max(a, b) if factor.is_positive() => Some([terms.form(a), terms.form(b)]),
        Term::Min(a, b) if factor.is_negative() => Some([terms.form(a), terms.form(b)]),
        _ => None,
    }
}

/// A convex, piecewise linear function of one integer, up to a term without it.
#[derive(Clone, Debug)]
pub(crate) struct Convex {
    /// In rising order: one more than there are hinges.
    pub slopes: Vec<Int>,
    /// Where the slope changes, in rising order.
    pub hinges: Vec<Linear>,
}

/// `sum` as a function of `y`, if it is convex, its hinges are integers, and the ranges give their order.
pub(crate) fn convex(extremes: &mut Extremes, sum: &Linear, y: TermId) -> Option<Convex> {
    let (mut mentions, mut slope) = (Mentions::new(&[y]), sum.coefficient(y));
    let mut bends: Vec<(Linear, Int)> = Vec::new();
    for (gate, factor) in &sum.terms {
        let terms = &*extremes.terms;
        if *gate == y || mentions.of(terms, *gate).is_empty() {
            continue;
        }
        let mut lines = convex_operands(terms, *gate, factor)?.map(|operand| operand.times(factor));
        if lines.iter().flat_map(|line| &line.terms).any(|(id, _)| *id != y && !mentions.of(terms, *id).is_empty()) {
            return None;
        }
        lines.sort_by_key(|line| line.coefficient(y));
        let rise = &lines[1].coefficient(y) - &lines[0].coefficient(y);
        slope = &slope + &lines[0].coefficient(y);
        if rise.is_zero() {
            continue;
        }
        let gap = lines[0].minus(&lines[1]).without(y);
        if !gap.content().gcd(&gap.constant).mod_floor(&rise).is_zero() {
            return None;
        }
        let hinge = extremes.terms.div(&gap, &rise);
        let after = bends.iter().take_while(|bend| extremes.ordered(&bend.0, &hinge)).count();
        if bends.get(after).is_some_and(|next| !extremes.ordered(&hinge, &next.0)) {
            return None;
        }
        bends.insert(after, (hinge, rise));
    }
    let mut function = Convex { slopes: vec![slope], hinges: Vec::new() };
    for (hinge, rise) in bends {
        function.slopes.push(&function.slopes[function.hinges.len()] + &rise);
        function.hinges.push(hinge);
    }
    Some(function)
}
