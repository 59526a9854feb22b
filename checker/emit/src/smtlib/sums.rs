//! Writes linear forms and comparisons with few operations, by reusing the sums that are already written.

use super::expression::{Expressions, NodeId, Op};
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::budget::Budget;
use pfns_terms::limits::Exceeded;
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How many known forms are tried at one term.
const CANDIDATES: usize = 32;

/// Σ coefficient · node.
type Parts = Vec<(NodeId, Int)>;

/// How a sum is compared with 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Above,
    Equal,
    Distinct,
}

pub struct Sums<'a> {
    pub graph: &'a mut Expressions,
    /// The node of each term that is written.
    pub values: Vec<NodeId>,
    pub budget: &'a Budget,
    /// Forms that have a node, by their last term.
    known: FxHashMap<TermId, Vec<(Linear, NodeId)>>,
}

impl<'a> Sums<'a> {
    pub fn new(graph: &'a mut Expressions, terms: usize, budget: &'a Budget) -> Sums<'a> {
        Sums { graph, values: vec![NodeId::default(); terms], budget, known: FxHashMap::default() }
    }

    /// Records that `node` has the value of `form`.
    pub fn remember(&mut self, form: Linear, node: NodeId) {
        if let Some(&(last, _)) = form.terms.last() {
            let known = self.known.entry(last).or_default();
            if known.iter().rev().take(CANDIDATES).all(|entry| entry.1 != node) {
                known.push((form, node));
            }
        }
    }

    /// A node with the value of `sum`.
    pub fn value(&mut self, sum: &Linear) -> Result<NodeId, Exceeded> {
        let (parts, constant) = self.cover(sum, false)?;
        if parts.is_empty() {
            return Ok(self.graph.integer(&constant));
        }
        let (base, negative) = self.variable_part(sum, parts, &constant);
        let numeral = self.graph.integer(&constant.abs());
        let node = match (negative, constant.is_negative()) {
            (false, _) if constant.is_zero() => base,
            (true, _) if constant.is_zero() => self.graph.apply(Op::Subtract, [base]),
            (false, false) => self.graph.apply(Op::Add, [base, numeral]),
            (false, true) => self.graph.apply(Op::Subtract, [base, numeral]),
            (true, _) => {
                let constant = self.graph.integer(&constant);
                self.graph.apply(Op::Subtract, [constant, base])
            }
        };
        self.remember(sum.clone(), node);
        Ok(node)
    }

    /// A node that says how `sum` relates to 0.
    pub fn compare(&mut self, sum: &Linear, relation: Relation) -> Result<NodeId, Exceeded> {
        let is_order = matches!(relation, Relation::AtMost | Relation::Above);
        let (parts, constant) = self.cover(sum, is_order)?;
        // Each branch gives the sides of `left ≤ right`, or of `left < right` if it is strict.
        let strict = is_order && constant.is_one();
        let (left, right) = if strict || constant.is_zero() {
            let (left, right): (Parts, Parts) = parts.into_iter().partition(|part| part.1.is_positive());
            let right = right.into_iter().map(|(node, coefficient)| (node, -&coefficient)).collect();
            (self.combine(left).0, self.combine(right).0)
        } else if constant.is_positive() {
            let negated = parts.into_iter().map(|(node, coefficient)| (node, -&coefficient)).collect();
            let (base, negative) = self.variable_part(&sum.negated(), negated, &-&constant);
            if negative { (base, self.graph.integer(&-&constant)) } else { (self.graph.integer(&constant), base) }
        } else {
            let (base, negative) = self.variable_part(sum, parts, &constant);
            if negative { (self.graph.integer(&constant), base) } else { (base, self.graph.integer(&-&constant)) }
        };
        Ok(match relation {
            Relation::AtMost => self.graph.apply(if strict { Op::Less } else { Op::AtMost }, [left, right]),
            Relation::Above => self.graph.apply(if strict { Op::AtMost } else { Op::Less }, [right, left]),
            Relation::Equal => self.graph.apply(Op::Equal, [left.min(right), left.max(right)]),
            Relation::Distinct => self.graph.apply(Op::Distinct, [left.min(right), left.max(right)]),
        })
    }

    /// As [`Sums::combine`], for the parts that are `sum` − `constant`. The result is remembered.
    fn variable_part(&mut self, sum: &Linear, parts: Parts, constant: &Int) -> (NodeId, bool) {
        let is_new = parts.len() > 1 || parts.iter().any(|part| !part.1.abs().is_one());
        let (node, negative) = self.combine(parts);
        if is_new {
            let form = sum.clone().offset(&-constant);
            self.remember(if negative { form.negated() } else { form }, node);
        }
        (node, negative)
    }

    /// A node for Σ `parts`, or for its negation if all the coefficients are negative, and which of the two it is.
    /// Parts with one coefficient share the multiplication.
    fn combine(&mut self, parts: Parts) -> (NodeId, bool) {
        let mut groups: BTreeMap<Int, [Vec<NodeId>; 2]> = BTreeMap::new();
        for (node, coefficient) in parts {
            groups.entry(coefficient.abs()).or_default()[usize::from(coefficient.is_negative())].push(node);
        }
        let mut sides = groups.remove(&Int::ONE).unwrap_or_default();
        for (factor, group) in groups {
            let (factor, (sum, negative)) = (self.graph.integer(&factor), self.difference(group));
            sides[usize::from(negative)].push(self.graph.apply(Op::Multiply, [factor, sum]));
        }
        self.difference(sides)
    }

    fn difference(&mut self, [mut added, mut subtracted]: [Vec<NodeId>; 2]) -> (NodeId, bool) {
        added.sort_unstable();
        subtracted.sort_unstable();
        match (added.is_empty(), subtracted.is_empty()) {
            (_, true) => (self.graph.join(Op::Add, added), false),
            (true, false) => (self.graph.join(Op::Add, subtracted), true),
            (false, false) => {
                let sides = [self.graph.join(Op::Add, added), self.graph.join(Op::Add, subtracted)];
                (self.graph.apply(Op::Subtract, sides), false)
            }
        }
    }

    /// Splits `sum` into multiples of known forms, multiples of terms, and a constant. From the last term down, it
    /// takes the known form that saves most. In an order, the constant 1 costs nothing: it makes the order strict.
    fn cover(&self, sum: &Linear, is_order: bool) -> Result<(Parts, Int), Exceeded> {
        let cost = |constant: &Int| isize::from(!(constant.is_zero() || is_order && constant.is_one()));
        let multiplies = |factor: &Int| isize::from(!factor.abs().is_one());
        let position = |id: &TermId| sum.terms.binary_search_by_key(id, |entry| entry.0).ok();
        let mut covered = vec![false; sum.terms.len()];
        let (mut parts, mut constant) = (Vec::new(), sum.constant.clone());
        for (index, (id, coefficient)) in sum.terms.iter().enumerate().rev() {
            if covered[index] {
                continue;
            }
            let mut best = None;
            let mut most = 0;
            for (form, node) in self.known.get(id).into_iter().flatten().rev().take(CANDIDATES) {
                self.budget.spend(form.words().saturating_mul(coefficient.words()))?;
                let leading = &form.terms[form.terms.len() - 1].1;
                let quotient = coefficient.div_floor(&leading.abs());
                let factor = if leading.is_negative() { -&quotient } else { quotient };
                let saved = form.terms.iter().rev().try_fold(0, |saved, (id, part)| {
                    let at = position(id).filter(|&at| !covered[at] && sum.terms[at].1 == &factor * part)?;
                    Some(saved + 1 + multiplies(&sum.terms[at].1))
                });
                let Some(saved) = saved else { continue };
                let rest = &constant - &(&factor * &form.constant);
                let saved = saved - 1 - multiplies(&factor) + cost(&constant) - cost(&rest);
                if saved > most {
                    (most, best) = (saved, Some((form, *node, factor, rest)));
                }
            }
            match best {
                Some((form, node, factor, rest)) => {
                    form.terms.iter().filter_map(|entry| position(&entry.0)).for_each(|at| covered[at] = true);
                    parts.push((node, factor));
                    constant = rest;
                }
                None => parts.push((self.values[id.index()], coefficient.clone())),
            }
        }
        Ok((parts, constant))
    }
}
