//! z3's constraints on how many Booleans hold, or on their weights.

use super::{Elaborator, Meaning, Operand, Operator, Relation};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Linear};

/// `(_ at-most k)`, `(_ pble k a b …)` and their kin.
#[derive(Clone, Copy)]
pub(crate) struct Cardinality {
    pub relation: Relation,
    /// The numerals in its head: the bound, and then a weight for each Boolean if `is_weighted`.
    pub indices: usize,
    pub is_weighted: bool,
}

impl Cardinality {
    pub fn named(word: &str, indices: usize) -> Option<Cardinality> {
        let relation = match word {
            "at-most" | "pble" => Relation::AtMost,
            "at-least" | "pbge" => Relation::AtLeast,
            "pbeq" => Relation::Equal,
            _ => return None,
        };
        Some(Cardinality { relation, indices, is_weighted: word.starts_with("pb") })
    }
}

impl Elaborator<'_> {
    /// Evaluates the constraint at `span`, whose operands are its indices and then its Booleans.
    pub fn cardinality(&mut self, constraint: Cardinality, operands: &[Operand], span: Span) -> Result<Meaning> {
        let (indices, booleans) = operands.split_at(constraint.indices);
        if booleans.is_empty() || indices.len() != 1 + if constraint.is_weighted { booleans.len() } else { 0 } {
            return Err(self.source.blame(span, "needs one bound, some Booleans, and for `pb…` a weight for each"));
        }
        indices.iter().try_for_each(|index| self.fixed(index, "an index is a constant").map(drop))?;
        let at = |meaning| Operand { meaning, span };
        let (zero, one) = (at(self.keep(Linear::constant(Int::ZERO))?), at(self.keep(Linear::constant(Int::ONE))?));
        let mut summands = Vec::new();
        for (position, &boolean) in booleans.iter().enumerate() {
            let weight = indices.get(position + 1).copied().unwrap_or(one);
            summands.push(at(self.apply(Operator::Ite, &[boolean, weight, zero], span)?));
        }
        let total = at(self.apply(Operator::Add, &summands, span)?);
        self.apply(Operator::Chain(constraint.relation), &[total, indices[0]], span)
    }
}
