//! Decides a game. The exact descent and the widened ones take turns of counted work.

use super::arena::Arena;
use super::care;
use super::cover::Cover;
use super::descent::{Descent, End};
use super::round::Move;
use super::widen::{self, Detail};
use crate::error::{Error, Result};
use crate::tuning::{GAME_FIRST_TURN, GAME_ROUNDS, GAME_WIDENING_SHARE, GAME_WORK};
use pfns_kernel::Lit;
use pfns_prover::Proof;
use pfns_prover::logic::Model;

/// What is known of a game once it is decided.
pub(super) enum Decision {
    /// These states are won, and the initial one is among them.
    Won(Lit),
    /// The descent has ended: with exactly the states that are won, or with the initial state taken out.
    Exact(End, Box<Descent>),
}

/// With `is_exact`, only the whole winning set will do.
pub(super) fn decide(proof: &mut Proof, arena: &mut Arena, is_exact: bool) -> Result<Decision> {
    let care = care::bounds(proof, arena)?;
    let care = proof.terms.and(care);
    let mut exact = Descent::new(proof, arena, care, Cover::default());
    let (mut turn, last) = (GAME_FIRST_TURN, proof.meter.work.saturating_add(GAME_WORK));
    let mut details = vec![Detail::Spec, Detail::Pairs, Detail::Learned];
    details.retain(|_| !is_exact);
    while proof.meter.work < last {
        if let Some(end) = proof.within(turn, |proof| descend(proof, arena, &mut exact))? {
            return Ok(Decision::Exact(end, Box::new(exact)));
        }
        for detail in details.clone() {
            match proof.within(turn / GAME_WIDENING_SHARE, |proof| widen::invariant(proof, arena, &exact, detail))? {
                Some(Some(invariant)) => return Ok(Decision::Won(invariant)),
                // That attempt would go the same way again.
                Some(None) if detail < Detail::Learned => details.retain(|&other| other != detail),
                _ => {}
            }
        }
        turn = turn.saturating_mul(2).min(last.saturating_sub(proof.meter.work));
    }
    Err(Error::Limit("the search for the winning states has used up its work".into()))
}

fn descend(proof: &mut Proof, arena: &mut Arena, exact: &mut Descent) -> Result<End> {
    let mut own_cube = |_: &mut Proof, found: &Move, _: &mut Model, _: Lit| Ok(found.cube.clone());
    while exact.rounds.len() < GAME_ROUNDS {
        if let Some(end) = exact.round(proof, arena, &mut own_cube)? {
            return Ok(end);
        }
        proof.meter.count_round();
    }
    Err(Error::Limit(format!("the winning states still shrink after {GAME_ROUNDS} rounds")))
}
