//! Passes over formulas that the prover and the engines share. None of them recurses over terms.

mod model;
mod partition;
mod rounding;

pub use model::Model;
pub use partition::Partition;
pub use rounding::{ceiling, floor};

use crate::tuning::SPARSE_WALK;
use pfns_kernel::{Lit, Term, TermId, Value};
use pfns_terms::Builder;
use rustc_hash::FxHashSet;
use std::collections::BinaryHeap;

/// The terms at and below `roots`, operands first.
///
/// Terms that are `done` are left out with all below them. Nothing is listed below a `leaf`.
pub fn postorder(
    terms: &Builder,
    roots: impl IntoIterator<Item = TermId>,
    done: impl Fn(TermId) -> bool,
    leaf: impl Fn(TermId) -> bool,
) -> Vec<TermId> {
    // Operands come before their gates, so it is enough to take the latest pending term each time.
    let (mut pending, mut order): (BinaryHeap<TermId>, Vec<TermId>) = (roots.into_iter().collect(), Vec::new());
    let mut last = None;
    while let Some(&id) = pending.peek().filter(|id| (order.len() + pending.len()) * SPARSE_WALK < id.index()) {
        pending.pop();
        if last.replace(id) != Some(id) && !done(id) {
            order.push(id);
            if !leaf(id) {
                operands(terms, id).for_each(|operand| pending.push(operand));
            }
        }
    }
    // What is left is dense enough for a bit each.
    let mut words = vec![0u64; pending.peek().map_or(0, |id| id.index() / 64 + 1)];
    let mark = |words: &mut [u64], id: TermId| words[id.index() / 64] |= 1 << (id.0 % 64);
    pending.into_iter().filter(|&id| Some(id) != last).for_each(|id| mark(&mut words, id));
    for at in (0..words.len()).rev() {
        while let Some(bit) = words[at].checked_ilog2() {
            words[at] ^= 1 << bit;
            let id = TermId(64 * at as u32 + bit);
            if !done(id) {
                order.push(id);
                if !leaf(id) {
                    operands(terms, id).for_each(|operand| mark(&mut words, operand));
                }
            }
        }
    }
    order.reverse();
    order
}

/// All the terms at and below `roots`, operands first.
pub fn below(terms: &Builder, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
    postorder(terms, roots, |_| false, |_| false)
}

/// The terms that a gate reads.
pub fn operands(terms: &Builder, id: TermId) -> impl Iterator<Item = TermId> + '_ {
    terms[id].operands().map(|operand| operand.term().0)
}

/// The terms at and below `root` that mention one of `variables`.
pub fn dependents(terms: &Builder, root: TermId, variables: &[TermId]) -> FxHashSet<TermId> {
    let mut found: FxHashSet<TermId> = variables.iter().copied().collect();
    for id in below(terms, [root]) {
        if operands(terms, id).any(|operand| found.contains(&operand)) {
            found.insert(id);
        }
    }
    found
}

/// The operands of nested conjunctions, in order and each once. An equality gives its two halves.
pub fn conjuncts(terms: &Builder, formula: Lit) -> Vec<Lit> {
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        match &terms[lit.term()] {
            _ if !seen.insert(lit) => {}
            Term::And(operands) if !lit.is_negated() => pending.extend(operands.iter().rev()),
            _ => found.push(lit),
        }
    }
    found
}

/// If-then-else on two values of one sort.
pub fn ite(terms: &mut Builder, condition: Lit, then: Value, otherwise: Value) -> Value {
    if let (Value::Bool(a), Value::Bool(b)) = (then, otherwise) {
        return Value::Bool(terms.choose(condition, a, b));
    }
    let sum = terms.ite(condition, terms.form(then.term().0), terms.form(otherwise.term().0));
    Value::Int(terms.int(sum))
}
