//! Finds a smaller term that agrees with a gate at every sample where the gate matters.

use super::graph::Graph;
use super::samples::{Mask, Samples};
use crate::minimize::plan::{Images, integer_operands, like};
use crate::tuning::{GAIN_VALUES, OWN_PARTS, STAND_IN_VALUES, STAND_INS};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::operands;
use pfns_terms::{Builder, IntExt, LinearExt};

/// What a new gate may be made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::minimize) enum Reach {
    /// The terms that the old gate is made of. Such suggestions are mostly right.
    Own,
    /// Any terms in use. That finds more, and takes more samples to get right.
    All,
}

pub(super) struct Suggester<'a> {
    pub terms: &'a mut Builder,
    pub graph: &'a mut Graph,
    pub samples: &'a mut Samples,
    pub target: TermId,
    /// The samples where the target matters.
    pub cared: Mask,
}

impl<'a> Suggester<'a> {
    pub fn new(
        terms: &'a mut Builder,
        graph: &'a mut Graph,
        samples: &'a mut Samples,
        target: TermId,
        cared: Mask,
    ) -> Self {
        Suggester { terms, graph, samples, target, cared }
    }

    /// The first of these that there is: a constant, a term in use, one gate in place of several, and the same gate
    /// with one operand simpler.
    pub fn suggest(&mut self, reach: Reach) -> Option<Value> {
        let target = self.target;
        let found = match self.terms[target].sort() {
            Sort::Bool => {
                let same = self.same_literal(target.lit(), self.cared).map(Value::Bool);
                same.or_else(|| self.threshold(reach)).or_else(|| self.conjunction(reach))
            }
            Sort::Int if matches!(self.terms[target], Term::Div(..)) => {
                self.same_integer().or_else(|| self.one_quotient())
            }
            Sort::Int => self.same_integer().or_else(|| self.extreme(reach)).or_else(|| self.other_condition()),
        };
        found.or_else(|| self.bypass())
    }

    /// The terms in use that are worth a look, the shallowest first.
    fn stand_ins(&mut self, sort: Sort) -> Vec<TermId> {
        let mut found: Vec<TermId> = self.graph.stand_ins(sort, self.target).take(STAND_INS).collect();
        if found.len() == STAND_INS {
            let operands = self.terms[self.target].operands().map(|operand| operand.term());
            found.extend(operands.filter(|operand| operand.1 == sort).map(|operand| operand.0));
        }
        self.samples.work += STAND_IN_VALUES * found.len();
        found
    }

    pub fn if_smaller(&mut self, other: Value) -> Option<Value> {
        self.samples.work += GAIN_VALUES;
        self.graph.would_gain(self.terms, self.target, other.term().0).then_some(other)
    }

    /// Whether nothing but its one user keeps a gate in the circuit.
    pub fn is_private(&self, id: TermId) -> bool {
        self.graph[id].users == 1
    }

    /// Whether replacing the target would free more than the target itself.
    pub fn has_private_operand(&self) -> bool {
        operands(self.terms, self.target).any(|id| self.is_private(id) && self.graph[id].depth > 0)
    }

    /// The terms of a sort that the target reads, directly or through gates that only it needs; the shallowest first.
    fn private_cone(&self, sort: Sort) -> Vec<TermId> {
        let (mut found, mut next): (Vec<TermId>, _) = (operands(self.terms, self.target).collect(), 0);
        while let Some(&id) = found.get(next).filter(|_| found.len() < OWN_PARTS) {
            found.extend(operands(self.terms, id).take(if self.is_private(id) { usize::MAX } else { 0 }));
            next += 1;
        }
        found.retain(|&id| self.terms[id].sort() == sort);
        found.sort_by_key(|&id| (self.graph[id].depth, id));
        found.dedup();
        found
    }

    /// The terms of a sort that a new gate may be made of.
    pub fn material(&mut self, reach: Reach, sort: Sort) -> Vec<TermId> {
        match reach {
            Reach::Own => self.private_cone(sort),
            Reach::All => self.stand_ins(sort),
        }
    }

    /// A constant or another literal in use that agrees with `lit` at the `cared` samples.
    fn same_literal(&mut self, lit: Lit, cared: Mask) -> Option<Lit> {
        let (wanted, truth) = (self.samples.holds(lit) & cared, self.terms.constant(true));
        let constant = [!truth, truth].into_iter().zip([Mask::default(), cared]).find(|(_, holds)| *holds == wanted);
        if let Some((constant, _)) = constant {
            return self.if_smaller(Value::Bool(constant)).map(|_| constant);
        }
        let others = self.stand_ins(Sort::Bool).into_iter().filter(|&id| id != lit.term());
        let mut literals = others.flat_map(|id| [id.lit(), !id.lit()]);
        literals.find(|&other| self.samples.holds(other) & cared == wanted)
    }

    /// A constant, or else ± a term in use plus a constant.
    fn same_integer(&mut self) -> Option<Value> {
        let (cared, others) = (self.cared.members(), self.stand_ins(Sort::Int));
        let own = &self.samples.column(self.target).values;
        let offset = |other: &dyn Fn(usize) -> i64| {
            let mut gaps = cared.iter().map(|&sample| own[sample].wrapping_sub(other(sample)));
            let first = gaps.next().unwrap_or(0);
            gaps.all(|gap| gap == first).then_some(Int::new(first))
        };
        let mut found: Vec<Linear> = offset(&|_| 0).map(Linear::constant).into_iter().collect();
        for other in others.into_iter().take_while(|_| found.is_empty()).collect::<Vec<_>>() {
            let values = &self.samples.column(other).values;
            for sign in [1, -1] {
                let gap = offset(&|sample| values[sample].wrapping_mul(sign));
                found.extend(gap.map(|gap| self.terms.form(other).times(&Int::new(sign)).offset(&gap)));
            }
        }
        found.dedup();
        let mut found: Vec<TermId> = found.into_iter().map(|sum| self.terms.int(sum)).collect();
        found.sort_by_key(|&id| !self.graph.is_in_use(id));
        found.into_iter().find_map(|id| self.if_smaller(Value::Int(id)))
    }

    /// The comparison of one term with a constant.
    fn threshold(&mut self, reach: Reach) -> Option<Value> {
        if !self.has_private_operand() {
            return None;
        }
        let holds = self.samples.holds(self.target.lit());
        let sides = [holds, !holds].map(|side| (side & self.cared).members());
        for other in self.material(reach, Sort::Int) {
            let values = &self.samples.column(other).values;
            let Some((low, limit)) =
                [0, 1].into_iter().find_map(|low| Some((low, split(values, &sides[low], &sides[1 - low])?)))
            else {
                continue;
            };
            let is_low = self.terms.le(&self.terms.form(other), &Linear::constant(Int::new(limit)));
            if let Some(found) = self.if_smaller(Value::Bool(is_low.xor(low == 1))) {
                return Some(found);
            }
        }
        None
    }

    /// ⌊(⌊a / k⌋ + b) / m⌋ is ⌊(a + k·b) / (k·m)⌋, and −⌊a / k⌋ is ⌊(k − 1 − a) / k⌋.
    fn one_quotient(&mut self) -> Option<Value> {
        let Term::Div(dividend, outer) = self.terms[self.target].clone() else { return None };
        let sum = self.terms.form(dividend);
        sum.terms.iter().filter(|entry| entry.1.abs().is_one()).find_map(|(quotient, sign)| {
            let Term::Div(inner, k) = self.terms[*quotient].clone() else { return None };
            let rounding = if sign.is_one() { Int::ZERO } else { &k - &Int::ONE };
            let whole = self.terms.form(inner).times(sign).offset(&rounding).add_scaled(&k, &sum.without(*quotient));
            let merged = self.terms.div(&whole, &(&k * &outer));
            let merged = self.terms.int(merged);
            self.if_smaller(Value::Int(merged))
        })
    }

    /// An if-then-else on a condition in use, which need agree with the old one only where the branches differ.
    fn other_condition(&mut self) -> Option<Value> {
        let Term::Ite(condition, a, b) = self.terms[self.target] else { return None };
        if !self.is_private(condition.term()) {
            return None;
        }
        let cared = self.cared & !self.samples.where_equal(a, b);
        let other = self.same_literal(condition, cared).or_else(|| self.fewer_conjuncts(condition, cared))?;
        let choice = self.terms.ite(other, self.terms.form(a), self.terms.form(b));
        let choice = self.terms.int(choice);
        self.if_smaller(Value::Int(choice))
    }

    /// The target with one branch in place of a gate that only it reads: max(x, 0) ≤ y is x ≤ y where y ≥ 0.
    fn bypass(&mut self) -> Option<Value> {
        let sums = match &self.terms[self.target] {
            Term::Le(sum) => vec![sum.clone()],
            gate @ (Term::Max(..) | Term::Min(..) | Term::Div(..)) => {
                integer_operands(gate).map(|operand| self.terms.form(operand)).collect()
            }
            _ => return None,
        };
        for (at, sum) in sums.iter().enumerate() {
            for (inner, coefficient) in &sum.terms {
                let (Term::Max(a, b) | Term::Min(a, b) | Term::Ite(_, a, b)) = self.terms[*inner] else { continue };
                for branch in [a, b].into_iter().take(if self.is_private(*inner) { 2 } else { 0 }) {
                    let mut sums = sums.clone();
                    sums[at] = sum.without(*inner).add_scaled(coefficient, &self.terms.form(branch));
                    let other = self.over(sums);
                    if self.agrees(other) && self.if_smaller(other).is_some() {
                        return Some(other);
                    }
                }
            }
        }
        None
    }

    /// A gate like the target over other sums.
    fn over(&mut self, sums: Vec<Linear>) -> Value {
        if self.terms[self.target].sort() == Sort::Bool {
            return Value::Bool(self.terms.nonpositive(sums.into_iter().next().expect("it compares one sum")));
        }
        let gate = like(self.terms, self.target, &Images::default(), sums, false);
        Value::Int(self.terms.int(gate))
    }

    fn agrees(&mut self, other: Value) -> bool {
        let tracked = self.samples.tracked();
        self.samples.track(self.terms, [other.term().0]);
        let agrees = match other {
            Value::Bool(lit) => {
                self.samples.holds(lit) & self.cared == self.samples.holds(self.target.lit()) & self.cared
            }
            Value::Int(id) => (self.cared & !self.samples.where_equal(id, self.target)).is_empty(),
        };
        self.samples.forget(tracked);
        agrees
    }
}

/// The greatest of the `values` at the `low` samples, if those at the `high` samples are all greater.
fn split(values: &[i64], low: &[usize], high: &[usize]) -> Option<i64> {
    let (mut limit, mut beyond) = (values[*low.first()?], values[*high.first()?]);
    for at in 0..low.len().max(high.len()) {
        limit = low.get(at).map_or(limit, |&sample| limit.max(values[sample]));
        beyond = high.get(at).map_or(beyond, |&sample| beyond.min(values[sample]));
        if limit >= beyond {
            return None;
        }
    }
    Some(limit)
}
