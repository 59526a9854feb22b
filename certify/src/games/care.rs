//! Bounds on the state that hold in every run, whatever the controller does within the requirements.
//!
//! Start from the initial state as a box. Where a step leaves the box, move that side out to the next constant that
//! the spec mentions. The other searches look at no state outside, which often is what makes them end.

use super::arena::Arena;
use crate::error::Result;
use crate::tuning::CARE_WIDENINGS;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::{Model, below};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::BTreeSet;

/// `sum` ≤ `limit`.
struct Side {
    sum: Linear,
    limit: Int,
    widenings: usize,
}

/// Literals whose conjunction holds the initial state, and is kept by each step that meets the spec.
pub(super) fn bounds(proof: &mut Proof, arena: &mut Arena) -> Result<Vec<Lit>> {
    let (mut start, thresholds) = (arena.start(&proof.terms), thresholds(&proof.terms, arena));
    let (mut flags, mut sides) = (Vec::new(), Vec::new());
    for id in arena.memories.iter().map(|memory| memory.variable) {
        match proof.terms[id].sort() {
            Sort::Bool => flags.push(id.lit().xor(!start.holds(&proof.terms, id.lit()))),
            Sort::Int => {
                let side = |sum: Linear| Side { limit: start.sum(&proof.terms, &sum), sum, widenings: 0 };
                sides.extend([Linear::term(id), Linear::term(id).negated()].map(side));
            }
        }
    }
    let mut prover = Prover::assuming(proof, &[arena.assumptions, arena.requirements]);
    loop {
        let terms = &mut proof.terms;
        let limits = sides.iter().map(|side| terms.nonpositive(side.sum.clone().offset(&-&side.limit)));
        let now: Vec<Lit> = limits.chain(flags.iter().copied()).collect();
        let whole = terms.and(now.clone());
        let leaves = !arena.after(terms, whole);
        if prover.refute(proof, &[&now[..], &[leaves]].concat())?.is_some() {
            return Ok(now);
        }
        let next = &mut arena.successor(&proof.terms, &mut prover.model(proof));
        flags.retain(|&flag| next.holds(&proof.terms, flag));
        sides.retain_mut(|side| side.admit(&proof.terms, next, &thresholds));
    }
}

impl Side {
    /// Moves out until it holds the point. Gives whether it is still a bound.
    fn admit(&mut self, terms: &Builder, point: &mut Model, thresholds: &BTreeSet<Int>) -> bool {
        let value = point.sum(terms, &self.sum);
        if value <= self.limit {
            return true;
        }
        self.widenings += 1;
        // Past a few tries the steps double, so that a counter does not visit every constant.
        let skipped = (1usize << self.widenings.saturating_sub(CARE_WIDENINGS).min(16)) - 1;
        let beyond = || thresholds.range(&value..);
        beyond().nth(skipped).or(beyond().next_back()).map(|limit| self.limit = limit.clone()).is_some()
    }
}

/// The constants of the step and their neighbours, with both signs.
fn thresholds(terms: &Builder, arena: &Arena) -> BTreeSet<Int> {
    let next = arena.memories.iter().map(|memory| memory.next.term().0);
    let roots: Vec<TermId> = next.chain([arena.assumptions.term(), arena.requirements.term()]).collect();
    let mut constants = vec![Int::ZERO];
    for id in below(terms, roots) {
        match &terms[id] {
            Term::Le(sum) | Term::Linear(sum) => constants.push(sum.constant.abs()),
            Term::Div(_, divisor) => constants.push(divisor.clone()),
            _ => {}
        }
    }
    let near = constants.iter().flat_map(|constant| [constant - &Int::ONE, constant.clone(), constant + &Int::ONE]);
    near.flat_map(|constant| [-&constant, constant]).collect()
}
