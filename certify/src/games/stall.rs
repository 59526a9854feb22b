//! Whether a controller can win by leaving the environment no inputs within the assumptions.
//!
//! That is a game of its own: one player picks inputs and outputs within the spec, and wins at a state without inputs.

use super::arena::Arena;
use super::descent::End;
use super::search::{Decision, decide};
use crate::Method;
use crate::engines::{self, Problem};
use crate::error::{Error, Result};
use crate::points::satisfy;
use crate::tuning::STALL_WORK;
use pfns_prover::Proof;
use pfns_prover::logic::dependents;
use std::fmt;

/// The assumptions can become impossible. Nothing is asked of a controller from there on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stall {
    /// No inputs meet them in the initial state.
    AtOnce,
    /// No inputs meet them after so many steps of some run.
    After(usize),
    /// They depend on the state, and the search did not settle whether some run makes them impossible.
    Perhaps,
}

pub(super) fn find(search: &mut Proof, arena: &mut Arena) -> Result<Option<Stall>> {
    match search.within(STALL_WORK, |search| settle(search, arena)) {
        Ok(Some(found)) => Ok(found),
        Ok(None) | Err(Error::Limit(_)) => Ok(Some(Stall::Perhaps)),
        Err(error) => Err(error),
    }
}

fn settle(search: &mut Proof, arena: &mut Arena) -> Result<Option<Stall>> {
    let state: Vec<_> = arena.memories.iter().map(|memory| memory.variable).collect();
    if dependents(&search.terms, arena.assumptions.term(), &state).is_empty() {
        return Ok(satisfy(search, arena.assumptions)?.is_none().then_some(Stall::AtOnce));
    }
    let always = search.terms.constant(true);
    let has_inputs =
        engines::solve(search, &Problem::new(always, arena.assumptions, arena.inputs.clone()), Method::Auto)?
            .realizable;
    if !arena.start(&search.terms).holds(&search.terms, has_inputs) {
        return Ok(Some(Stall::AtOnce));
    }
    let met = search.terms.and(vec![arena.assumptions, arena.requirements]);
    let goes_on = arena.after(&mut search.terms, has_inputs);
    let mut chosen = [&arena.inputs[..], &arena.outputs].concat();
    chosen.sort_unstable();
    let solitaire = &mut Arena::new(arena.memories.clone(), chosen, Vec::new(), met, goes_on);
    match decide(search, solitaire, false)? {
        Decision::Exact(End::Lost, descent) => Ok(Some(Stall::After(descent.rounds.len()))),
        _ => Ok(None),
    }
}

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stall::AtOnce => {
                write!(f, "no inputs meet the assumptions at the first step, so any controller meets this spec")
            }
            Stall::After(steps) => {
                let steps = if *steps == 1 { "1 step".into() } else { format!("{steps} steps") };
                write!(f, "after {steps} the assumptions can be impossible, and a controller may win by making them so")
            }
            Stall::Perhaps => {
                write!(f, "a controller may be able to win by making the assumptions impossible; that was not settled")
            }
        }
    }
}
