//! Builds gates. Equal gates share a position, and what the ranges decide is folded away.

use super::bounds::Bounds;
use super::gates::{Gate, Node, Range};
use super::tuning::{CONJUNCTS, EFFORT, EFFORT_PER_BOUND};
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The empty conjunction, which is the first gate.
pub(super) const TRUE: Lit = Lit(0);
pub(super) const FALSE: Lit = Lit(1);

/// Later passes may put another gate of the same value in a gate's place, so operands need not come first.
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    known: FxHashMap<Gate, TermId>,
    ranges: FxHashMap<Linear, Range>,
    /// The effort for one bound.
    pub effort: usize,
}

impl Graph {
    /// A graph for a circuit of about this many gates.
    pub fn new(gates: usize) -> Graph {
        let effort = (EFFORT / gates.max(1)).min(EFFORT_PER_BOUND);
        let mut graph = Graph { nodes: Vec::new(), known: FxHashMap::default(), ranges: FxHashMap::default(), effort };
        graph.push(Gate::And(Vec::new()), Range::new(1, 1));
        graph
    }

    pub fn gate(&self, id: TermId) -> &Gate {
        &self.nodes[id.index()].gate
    }

    pub fn bounds(&self) -> Bounds<'_> {
        Bounds::new(&self.nodes)
    }

    /// The position of exactly this gate, whose value lies in `range`.
    pub fn push(&mut self, gate: Gate, range: Range) -> TermId {
        *self.known.entry(gate).or_insert_with_key(|gate| {
            self.nodes.push(Node { gate: gate.clone(), range });
            TermId(self.nodes.len() as u32 - 1)
        })
    }

    /// A position for a gate that is shared with no other.
    pub fn fresh(&mut self, gate: Gate, range: Range) -> TermId {
        self.nodes.push(Node { gate, range });
        TermId(self.nodes.len() as u32 - 1)
    }

    /// A gate as a sum, which is a constant if the range has one value.
    pub fn term(&mut self, gate: Gate, range: Range) -> Linear {
        if range.low == range.high { Linear::constant(range.low) } else { Linear::term(self.push(gate, range)) }
    }

    pub fn range(&mut self, sum: &Linear) -> Range {
        let (bounds, effort) = (Bounds::new(&self.nodes), self.effort);
        self.ranges.entry(sum.clone()).or_insert_with(|| bounds.range(sum, effort)).clone()
    }

    pub fn fits(&mut self, sum: &Linear) -> bool {
        self.range(sum).within(&Range::WORD)
    }

    /// A gate that is `sum` wherever that fits 64 bits.
    pub fn word(&mut self, sum: &Linear) -> TermId {
        let range = self.range(sum);
        match &sum.terms[..] {
            [(id, factor)] if factor.is_one() && sum.constant.is_zero() => *id,
            [] if !range.within(&Range::WORD) => self.word(&Linear::constant(Int::ZERO)),
            _ if !range.within(&Range::WORD) => self.push(Gate::Wrapped(sum.clone()), Range::WORD),
            _ if range.low == range.high => self.push(Gate::Sum(Linear::constant(range.low.clone())), range),
            _ => self.push(Gate::Sum(sum.clone()), range),
        }
    }

    /// `sum` ≤ 0, divided by the gcd of its coefficients, of which the last is made positive.
    pub fn nonpositive(&mut self, sum: &Linear) -> Lit {
        let range = self.range(sum);
        if !range.high.is_positive() || range.low.is_positive() {
            return TRUE.xor(range.low.is_positive());
        }
        let content = sum.content();
        let terms = sum.terms.iter().map(|(id, factor)| (*id, factor.div_floor(&content))).collect();
        let sum = Linear { terms, constant: sum.constant.div_ceil(&content) };
        let flip = sum.terms.last().is_some_and(|last| last.1.is_negative());
        let sum = if flip { sum.negated().offset(&Int::ONE) } else { sum };
        self.push(Gate::Le(sum), Range::FLAG).lit().xor(flip)
    }

    pub fn and(&mut self, mut lits: Vec<Lit>) -> Lit {
        loop {
            lits.retain(|&lit| lit != TRUE);
            lits.sort_unstable();
            lits.dedup();
            match lits[..] {
                [] => return TRUE,
                [only] | [only @ FALSE, ..] => return only,
                _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => return FALSE,
                _ => {}
            }
            let gate = |chunk: &[Lit]| match chunk {
                [only] => *only,
                _ => self.push(Gate::And(chunk.to_vec()), Range::FLAG).lit(),
            };
            lits = lits.chunks(CONJUNCTS).map(gate).collect();
        }
    }

    pub fn or(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(lits.into_iter().map(|lit| !lit).collect())
    }

    /// `a` if the condition holds and else `b`, wherever the one that is chosen fits.
    pub fn ite(&mut self, condition: Lit, a: &Linear, b: &Linear) -> Linear {
        if condition.is_negated() {
            return self.ite(!condition, b, a);
        }
        if condition == TRUE || a == b {
            return a.clone();
        }
        let [a, b] = [a, b].map(|arm| self.word(arm));
        let arm = |lit: Lit, id: TermId| {
            // Where the condition cannot hold, its bounds may be anything.
            let (own, found) = (&self.nodes[id.index()].range, self.bounds().given(lit));
            let found = found.range(&Linear::term(id), self.effort);
            own.between(Some(&found.low), Some(&found.high)).unwrap_or_else(|| Range::point(&own.low))
        };
        let range = arm(condition, a).hull(&arm(!condition, b));
        self.term(Gate::Ite(condition, a, b), range)
    }

    /// The greater or the lesser of two sums that fit.
    pub fn extreme(&mut self, a: &Linear, b: &Linear, is_max: bool) -> Linear {
        let difference = self.range(&a.minus(b));
        if !difference.high.is_positive() || !difference.low.is_negative() {
            return if difference.high.is_positive() == is_max { a.clone() } else { b.clone() };
        }
        let (first, second) = (self.range(a), self.range(b));
        let pick = if is_max { Int::max } else { Int::min };
        let mut range = Range { low: pick(first.low, second.low), high: pick(first.high, second.high) };
        let is_abs = is_max && *a == b.negated();
        let [a, b] = [a, b].map(|operand| self.word(operand));
        if is_abs {
            range.low = range.low.max(Int::ZERO);
            return self.term(Gate::Abs(a.min(b)), range);
        }
        self.term(if is_max { Gate::Max(a.min(b), a.max(b)) } else { Gate::Min(a.min(b), a.max(b)) }, range)
    }
}
