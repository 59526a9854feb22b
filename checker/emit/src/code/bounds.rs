//! Bounds on sums of gates that see how the gates are related, under conditions that are known to hold.
//!
//! A sum's last term is replaced by its range, by its definition, or by what a condition says of it, and the best
//! result counts. The effort is divided among these, which also bounds the recursion.

use super::gates::{Gate, Node, Range};
use super::tuning::FACTS;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};

/// The gates, and what is known to hold.
#[derive(Clone)]
pub(super) struct Bounds<'a> {
    nodes: &'a [Node],
    holding: Vec<Lit>,
    /// Each of these is at most 0.
    facts: Vec<Linear>,
}

impl<'a> Bounds<'a> {
    pub fn new(nodes: &'a [Node]) -> Bounds<'a> {
        Bounds { nodes, holding: Vec::new(), facts: Vec::new() }
    }

    /// The same, where `lit` holds.
    pub fn given(&self, lit: Lit) -> Bounds<'a> {
        let (mut known, mut pending) = (self.clone(), vec![lit]);
        while let Some(lit) = pending.pop().filter(|_| known.holding.len() < FACTS) {
            known.holding.push(lit);
            match &self.nodes[lit.term().index()].gate {
                Gate::Le(sum) => known.facts.push(inequality(sum, lit)),
                Gate::And(lits) if !lit.is_negated() => pending.extend(lits),
                _ => {}
            }
        }
        known
    }

    pub fn range(&self, sum: &Linear, effort: usize) -> Range {
        Range { low: -&self.upper(&sum.negated(), effort), high: self.upper(sum, effort) }
    }

    /// Whether `lit` is shown to be false.
    pub fn refutes(&self, lit: Lit, effort: usize) -> bool {
        match &self.nodes[lit.term().index()].gate {
            _ if self.holding.contains(&!lit) => true,
            Gate::Le(sum) => self.upper(&inequality(sum, lit).negated(), effort).is_negative(),
            Gate::And(lits) if effort >= 2 * lits.len() => {
                let share = effort / lits.len().max(2);
                if lit.is_negated() {
                    lits.iter().all(|&conjunct| self.refutes(!conjunct, share))
                } else {
                    let known = self.given(lit);
                    lits.iter().any(|&conjunct| known.refutes(conjunct, share))
                }
            }
            _ => false,
        }
    }

    /// An upper bound on `factor` times one gate.
    fn end(&self, id: TermId, factor: &Int) -> Int {
        let stated = self.facts.iter().filter_map(|fact| match &fact.terms[..] {
            [(only, own)] if *only == id && own.is_positive() == factor.is_positive() => {
                Some(&(-&fact.constant).div_floor(&own.abs()) * &factor.abs())
            }
            _ => None,
        });
        let range = &self.nodes[id.index()].range;
        stated.fold(factor * if factor.is_positive() { &range.high } else { &range.low }, Int::min)
    }

    fn upper(&self, sum: &Linear, effort: usize) -> Int {
        let plain = sum.terms.iter().fold(sum.constant.clone(), |total, (id, factor)| &total + &self.end(*id, factor));
        let Some((id, factor)) = sum.terms.last() else { return plain };
        if effort < sum.terms.len().max(2) || sum.terms.len() == 1 && self.facts.is_empty() {
            return plain;
        }
        let rest = sum.without(*id);
        let bounds_it = |fact: &&Linear| {
            let last = fact.terms.last().filter(|_| fact.terms.len() > 1);
            last.is_some_and(|last| last.0 == *id && last.1.is_positive() == factor.is_positive())
        };
        let facts: Vec<&Linear> = self.facts.iter().filter(bounds_it).collect();
        let is_leaf = matches!(self.nodes[id.index()].gate, Gate::Field(_));
        let share = (effort - 1) / (facts.len() + if is_leaf { 1 } else { 2 });
        let by_range = &self.upper(&rest, share) + &self.end(*id, factor);
        let by_facts = facts.into_iter().map(|fact| self.upper_by(sum, *id, fact, share));
        by_facts.chain(self.by_definition(sum, *id, share)).fold(plain.min(by_range), Int::min)
    }

    /// An upper bound from `fact` ≤ 0, in which `id` has the same sign as in `sum`.
    fn upper_by(&self, sum: &Linear, id: TermId, fact: &Linear, effort: usize) -> Int {
        let scale = fact.coefficient(id).abs();
        self.upper(&sum.times(&scale).add_scaled(&-&sum.coefficient(id).abs(), fact), effort).div_floor(&scale)
    }

    fn by_definition(&self, sum: &Linear, id: TermId, effort: usize) -> Option<Int> {
        let factor = sum.coefficient(id);
        let with = |value: &Linear| sum.without(id).add_scaled(&factor, value);
        // The gate is the greater of two values, or the lesser.
        let extreme = |a: Linear, b: Linear, is_max: bool| {
            let (a, b) = (self.upper(&with(&a), effort / 2), self.upper(&with(&b), effort / 2));
            if is_max == factor.is_positive() { a.max(b) } else { a.min(b) }
        };
        Some(match &self.nodes[id.index()].gate {
            Gate::Sum(inner) => self.upper(&with(inner), effort),
            Gate::Wrapped(inner) if self.range(inner, effort / 2).within(&Range::WORD) => {
                self.upper(&with(inner), effort / 2)
            }
            Gate::Max(a, b) => extreme(self.form(*a), self.form(*b), true),
            Gate::Min(a, b) => extreme(self.form(*a), self.form(*b), false),
            Gate::Abs(a) => extreme(self.form(*a), self.form(*a).negated(), true),
            Gate::Div(a, divisor) => {
                // The remainder is from 0 to the divisor less 1.
                let remainder = self.form(*a).add_scaled(&-divisor, &Linear::term(id));
                let fact =
                    if factor.is_positive() { remainder.negated() } else { remainder.offset(&(&Int::ONE - divisor)) };
                self.upper_by(sum, id, &fact, effort)
            }
            Gate::Ite(condition, a, b) => {
                let arm = |lit: Lit, value: TermId| self.given(lit).upper(&with(&self.form(value)), effort / 2);
                arm(*condition, *a).max(arm(!*condition, *b))
            }
            _ => return None,
        })
    }

    fn form(&self, id: TermId) -> Linear {
        if let Gate::Sum(sum) = &self.nodes[id.index()].gate { sum.clone() } else { Linear::term(id) }
    }
}

/// The t for which a literal of the gate `sum` ≤ 0 means t ≤ 0.
fn inequality(sum: &Linear, lit: Lit) -> Linear {
    if lit.is_negated() { sum.negated().offset(&Int::ONE) } else { sum.clone() }
}
