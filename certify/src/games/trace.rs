//! A losing run, in which the controller holds out for as long as it can against the environment's moves.

use super::arena::Arena;
use super::descent::Descent;
use super::losing::Ranked;
use crate::error::{Error, Result};
use crate::points::at_point;
use pfns_prover::logic::Model;
use pfns_prover::{Proof, Prover};

/// The values of state, inputs and outputs at each step. At the last, no outputs meet the requirements.
pub(super) fn play(search: &mut Proof, arena: &mut Arena, descent: &Descent) -> Result<Vec<Model>> {
    let (mut state, mut steps) = (arena.start(&search.terms), Vec::new());
    loop {
        let Ranked { round, found } = earliest(search, descent, &mut state)?;
        let inputs =
            arena.inputs.iter().zip(&found.inputs).map(|(&id, &value)| (id, state.value(&search.terms, value)));
        let inputs: Vec<_> = inputs.collect();
        let mut asked = state.with(&search.terms, inputs);
        let Some(mut step) = defend(search, arena, descent, round, &mut asked)? else {
            steps.push(asked);
            return Ok(steps);
        };
        state = arena.successor(&search.terms, &mut step);
        steps.push(step);
    }
}

/// A move for the state from the round that took it out.
fn earliest<'a>(search: &mut Proof, descent: &'a Descent, state: &mut Model) -> Result<Ranked<'a>> {
    let round = descent.left.partition_point(|&left| state.holds(&search.terms, left));
    let moves = descent.rounds.get(round).into_iter().flatten();
    let found = moves.map(|found| Ranked { round, found }).find(|ranked| ranked.applies(&search.terms, state));
    found.ok_or_else(|| Error::Internal("a losing run has left the lost states".into()))
}

/// The step that leads to the latest of the first `rounds`, if any outputs meet the requirements.
fn defend(
    search: &mut Proof,
    arena: &mut Arena,
    descent: &Descent,
    rounds: usize,
    asked: &mut Model,
) -> Result<Option<Model>> {
    let required = at_point(search, arena.requirements, &arena.outputs, asked)?;
    let (mut prover, mut best) = (Prover::assuming(search, &[required]), None::<(usize, Model)>);
    while best.as_ref().is_none_or(|(round, _)| round + 1 < rounds) && prover.refute(search, &[])?.is_none() {
        let mut outputs = prover.model(search);
        let mut step = asked.with(&search.terms, arena.outputs.iter().map(|&id| (id, outputs.term(&search.terms, id))));
        let Ranked { round, found } = earliest(search, descent, &mut arena.successor(&search.terms, &mut step))?;
        if best.as_ref().is_none_or(|(so_far, _)| *so_far < round) {
            best = Some((round, step));
        }
        let cube = search.terms.and(found.cube.clone());
        let entered = arena.after(&mut search.terms, cube);
        let entered = at_point(search, entered, &arena.outputs, asked)?;
        prover.assume(search, !entered);
    }
    Ok(best.map(|(_, step)| step))
}
