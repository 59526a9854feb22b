//! The greatest fixpoint: start with every state, and take out those of one round after another.

use super::arena::Arena;
use super::cover::Cover;
use super::round::{Move, Round};
use crate::error::Result;
use pfns_kernel::{Linear, Lit, Sort};
use pfns_prover::logic::{Model, conjuncts};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, LinearExt};

/// How a descent ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// A round takes nothing out, and the initial state is left.
    Stable,
    /// The initial state is taken out.
    Lost,
}

/// The cube of states to take out for a move that was found at a point, given the states that are left.
pub(super) type Removal<'a> = dyn FnMut(&mut Proof, &Move, &mut Model, Lit) -> Result<Vec<Lit>> + 'a;

pub(super) struct Descent {
    pub care: Lit,
    /// What the finished rounds have taken out.
    pub removed: Cover,
    /// The moves of each finished round.
    pub rounds: Vec<Vec<Move>>,
    /// The states that each of them has left, but for a round that takes out the initial state.
    pub left: Vec<Lit>,
    current: Current,
}

/// The round under way.
struct Current {
    round: Round,
    moves: Vec<Move>,
    cubes: Vec<Vec<Lit>>,
    /// A move that has been found, and whose cube has not.
    pending: Option<(Move, Model)>,
    /// Literals that hold only at the initial state, until the round has tried it.
    focus: Option<Vec<Lit>>,
}

impl Current {
    fn new(proof: &mut Proof, arena: &mut Arena, care: Lit, safe: Lit, before: Option<&mut Round>) -> Current {
        let spare = before.into_iter().flat_map(|round| round.replies.drain(..)).map(|(reply, _)| reply).collect();
        let round = Round::new(proof, arena, care, safe, spare);
        Current { round, moves: Vec::new(), cubes: Vec::new(), pending: None, focus: Some(initially(proof, arena)) }
    }
}

impl Descent {
    /// A descent from the states of `care` that are not `removed`.
    pub fn new(proof: &mut Proof, arena: &mut Arena, care: Lit, removed: Cover) -> Descent {
        let safe = removed.outside(&mut proof.terms);
        let current = Current::new(proof, arena, care, safe, None);
        Descent { care, removed, rounds: Vec::new(), left: Vec::new(), current }
    }

    /// The states that are left.
    pub fn remaining(&self, proof: &mut Proof) -> Lit {
        let clauses = self.removed.cubes().map(|cube| !proof.terms.and(cube));
        let all = clauses.collect::<Vec<_>>().into_iter().chain(conjuncts(&proof.terms, self.care));
        proof.terms.and(all.collect())
    }

    /// The same, without the conjuncts that the others imply.
    pub fn invariant(&self, proof: &mut Proof) -> Result<Lit> {
        let (remaining, mut prover) = (self.remaining(proof), Prover::new([]));
        let mut kept = conjuncts(&proof.terms, remaining);
        for bound in conjuncts(&proof.terms, self.care) {
            let denied: Vec<Lit> = kept.iter().map(|&lit| lit.xor(lit == bound)).collect();
            if prover.refute(proof, &denied)?.is_some() {
                kept.retain(|&lit| lit != bound);
            }
        }
        Ok(proof.terms.and(kept))
    }

    /// Runs one round. It may be resumed after `Spent`.
    pub fn round(&mut self, proof: &mut Proof, arena: &mut Arena, removal: &mut Removal) -> Result<Option<End>> {
        let (remaining, mut start) = (self.remaining(proof), arena.start(&proof.terms));
        let Current { round, moves, cubes, pending, focus } = &mut self.current;
        loop {
            if pending.is_none() {
                *pending = round.next_move(proof, arena, focus.as_deref().unwrap_or_default())?;
            }
            let Some((found, point)) = pending else {
                if focus.take().is_some() {
                    continue;
                }
                break;
            };
            let cube = removal(proof, found, point, remaining)?;
            moves.extend(pending.take().map(|(found, _)| found));
            let states = proof.terms.and(cube.clone());
            if start.holds(&proof.terms, states) {
                self.rounds.push(std::mem::take(moves));
                return Ok(Some(End::Lost));
            }
            round.exclude(proof, states);
            cubes.push(cube);
        }
        if cubes.is_empty() {
            return Ok(Some(End::Stable));
        }
        self.removed = self.removed.with(proof, self.care, cubes)?;
        self.rounds.push(std::mem::take(moves));
        let safe = self.removed.outside(&mut proof.terms);
        self.left.push(safe);
        self.current = Current::new(proof, arena, self.care, safe, Some(round));
        Ok(None)
    }
}

/// Literals that hold together at the initial state only.
pub(super) fn initially(proof: &mut Proof, arena: &Arena) -> Vec<Lit> {
    let (terms, mut literals) = (&mut proof.terms, Vec::new());
    let mut start = arena.start(terms);
    for id in arena.memories.iter().map(|memory| memory.variable) {
        match terms[id].sort() {
            Sort::Bool => literals.push(id.lit().xor(!start.holds(terms, id.lit()))),
            Sort::Int => literals.extend(pinned(terms, Linear::term(id), &mut start)),
        }
    }
    literals
}

/// That a sum is at least and at most its value at a point.
pub(super) fn pinned(terms: &mut Builder, sum: Linear, point: &mut Model) -> [Lit; 2] {
    let value = point.sum(terms, &sum);
    let gap = sum.offset(&-&value);
    [terms.nonpositive(gap.negated()), terms.nonpositive(gap)]
}
