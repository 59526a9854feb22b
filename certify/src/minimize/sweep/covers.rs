//! Writes a gate as a conjunction, a maximum or a minimum of few terms.
//!
//! Each of them must bound the gate at all samples, and at each sample one of them must meet it: a set cover.

use super::samples::Mask;
use super::suggest::{Reach, Suggester};
use crate::minimize::size::choice;
use crate::tuning::COVER_PARTS;
use pfns_kernel::{Linear, Lit, Sort, Term, TermId, Value};

/// A term that bounds the gate, and the samples at which it decides the gate's value.
struct Part<T> {
    term: T,
    decides: Mask,
}

/// Those of the `parts` that are left when each is dropped, from the last to the first, if the others cover `wanted`.
fn irredundant<T: Copy>(parts: &[Part<T>], wanted: Mask) -> Option<Vec<T>> {
    let mut before = vec![Mask::default()];
    for (at, part) in parts.iter().enumerate() {
        before.push(before[at] | part.decides);
    }
    let (mut kept, mut missing) = (Vec::new(), wanted);
    for (part, &earlier) in parts.iter().zip(&before).rev() {
        if !(missing & !earlier).is_empty() {
            kept.push(part.term);
            missing = missing & !part.decides;
        }
    }
    kept.reverse();
    missing.is_empty().then_some(kept)
}

/// A few of the `parts` that cover `wanted`, each time the one that adds the most. Of equals, the first is taken.
fn greedy<T: Copy>(mut parts: Vec<Part<T>>, wanted: Mask) -> Option<Vec<T>> {
    let (mut chosen, mut missing) = (Vec::new(), wanted);
    while !missing.is_empty() && chosen.len() < COVER_PARTS {
        let best = (0..parts.len()).rev().max_by_key(|&at| (parts[at].decides & missing).count())?;
        missing = missing & !parts[best].decides;
        chosen.push(parts.remove(best));
    }
    irredundant(&chosen, wanted)
}

impl Suggester<'_> {
    /// The target or its negation as a conjunction.
    pub fn conjunction(&mut self, reach: Reach) -> Option<Value> {
        let target = self.target.lit();
        let own = self.fewer_conjuncts(target, self.cared).and_then(|other| self.if_smaller(Value::Bool(other)));
        if own.is_some() || !self.has_private_operand() {
            return own;
        }
        let others = self.material(reach, Sort::Bool);
        [target, !target].into_iter().find_map(|lit| {
            let literals = others.iter().flat_map(|id| [id.lit(), !id.lit()]);
            let conjuncts = greedy(self.implied(lit, self.cared, literals), self.cared & !self.samples.holds(lit))?;
            let other = self.terms.and(conjuncts).xor(lit.is_negated());
            self.if_smaller(Value::Bool(other))
        })
    }

    /// A conjunction or its negation, without the operands that the others make needless at the `cared` samples, and
    /// with those of the conjunctions that only it reads.
    pub fn fewer_conjuncts(&mut self, lit: Lit, cared: Mask) -> Option<Lit> {
        let Term::And(operands) = &self.terms[lit.term()] else { return None };
        let (mut pending, mut conjuncts) = (operands.clone(), Vec::new());
        while let Some(operand) = pending.pop() {
            let is_plain = !operand.is_negated() && choice(self.terms, operand.term()).is_none();
            match &self.terms[operand.term()] {
                Term::And(inner) if is_plain && self.is_private(operand.term()) => pending.extend(inner),
                _ => conjuncts.push(operand),
            }
        }
        conjuncts.sort_by_key(|lit| (self.is_private(lit.term()), self.graph[lit.term()].depth));
        let gate = lit.term().lit();
        let kept = irredundant(&self.implied(gate, cared, conjuncts), cared & !self.samples.holds(gate))?;
        Some(self.terms.and(kept).xor(lit.is_negated())).filter(|&other| other != lit)
    }

    /// Those of some `literals` that hold wherever `lit` does.
    fn implied(&mut self, lit: Lit, cared: Mask, literals: impl IntoIterator<Item = Lit>) -> Vec<Part<Lit>> {
        let holds = self.samples.holds(lit) & cared;
        let parts = literals.into_iter().map(|term| Part { term, decides: !self.samples.holds(term) });
        parts.filter(|part| (part.decides & holds).is_empty()).collect()
    }

    /// The target as a maximum or a minimum.
    pub fn extreme(&mut self, reach: Reach) -> Option<Value> {
        if !self.has_private_operand() {
            return None;
        }
        let others = self.material(reach, Sort::Int);
        [true, false].into_iter().find_map(|is_max| {
            let mut parts = greedy(self.bounds(&others, is_max), self.cared)?;
            parts.sort_by_key(|&id| self.graph[id].depth);
            let forms: Vec<Linear> = parts.into_iter().map(|id| self.terms.form(id)).collect();
            let join = |a, b| if is_max { self.terms.max(a, b) } else { self.terms.min(a, b) };
            let extreme = forms.into_iter().reduce(join)?;
            let extreme = self.terms.int(extreme);
            self.if_smaller(Value::Int(extreme))
        })
    }

    /// Those of the `others` that are never above the target, or else never below it.
    fn bounds(&mut self, others: &[TermId], from_below: bool) -> Vec<Part<TermId>> {
        let (cared, own) = (self.cared.members(), &self.samples.column(self.target).values);
        let is_bound = |id: &&TermId| {
            let values = &self.samples.column(**id).values;
            cared.iter().all(|&at| values[at] == own[at] || (values[at] < own[at]) == from_below)
        };
        let part = |&term: &TermId| Part { term, decides: self.samples.where_equal(term, self.target) };
        let parts: Vec<_> = others.iter().filter(is_bound).map(part).collect();
        self.samples.work += 3 * cared.len() * parts.len();
        parts
    }
}
