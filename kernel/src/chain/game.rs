//! Runs of any length, from links about one step.
//!
//! A region is copied three times: with the memories as they are now, at the next step, and at the first. No other
//! variable has an image there, so a region depends on the state alone.

use super::links::{Joiner, variables};
use super::table::{Bounds, Images, exactly, negation};
use crate::{Cause, Lit, Memory, Region, Value, context::require};

/// Checks a game's regions, and gives the position of its circuit's link if it is won.
pub(super) fn check(joiner: &mut Joiner, images: &Images, memories: &[Memory]) -> Result<Option<usize>, Cause> {
    let (chain, statement) = (joiner.chain, &joiner.chain.question.statement);
    let (mut goal, mut inputs) = (joiner.goal(images, statement)?, variables(statement, true));
    let [mut initial, mut now, mut next] = [(); 3].map(|()| vec![None; joiner.variables.len()]);
    for memory in memories {
        let (at, sorts) = (memory.variable.index(), [memory.initial, memory.next].map(|value| value.term().1));
        let fits = inputs.binary_search(&memory.variable).is_ok() && sorts == [joiner.table.terms[at].sort(); 2];
        require(fits && now[at].is_none(), Cause::Malformed("a memory is repeated, no input, or of another sort"))?;
        initial[at] = Some(exactly(joiner.table.exact(images, memory.initial)?));
        next[at] = Some(exactly(joiner.table.exact(images, memory.next)?));
        now[at] = joiner.variables[at];
    }
    inputs.retain(|input| now[input.index()].is_none());

    // A region implies ∃ inputs. A ∧ ¬∃ outputs. R ∧ (the next state avoids the region before it).
    let (mut avoided, outputs) = (joiner.table.and(Vec::new())?, variables(statement, false));
    for region in &chain.lost {
        let reply = joiner.table.conjoin(&[goal.requirements, exactly(avoided)])?;
        let answered = joiner.exists(&outputs, reply, 1)?;
        let trap = joiner.table.conjoin(&[exactly(goal.assumptions), negation(answered)])?;
        let forced = joiner.exists(&inputs, trap, 1)?.lower;
        require(within(joiner, region, &now)? == forced, Cause::Malformed("those before it show another region"))?;
        avoided = !within(joiner, region, &next)?;
    }
    let region = chain.invariant.as_ref().or(chain.lost.last()).ok_or(Cause::Malformed("the game has no region"))?;
    let starts = within(joiner, region, &initial)?;
    joiner.implies(Vec::new(), starts)?;
    let Some(invariant) = &chain.invariant else { return Ok(None) };

    // In the invariant, the circuit meets the requirements and stays there: so it does at every step.
    // Outputs that can be kept up for ever enter no lost region: so the circuit is as good as any of them.
    let (holds, stays) = (within(joiner, invariant, &now)?, within(joiner, invariant, &next)?);
    let safe = Bounds { lower: stays, upper: if goal.objectives.is_empty() { stays } else { avoided } };
    goal.requirements = joiner.table.conjoin(&[goal.requirements, safe])?;
    goal.assumptions = joiner.table.and(vec![goal.assumptions, holds])?;
    joiner.circuit(&goal, true).map(Some)
}

/// That the state is in the region, when the memories have these values.
fn within(joiner: &mut Joiner, region: &Region, memories: &Images) -> Result<Lit, Cause> {
    let images = joiner.table.import(&region.terms, memories)?;
    joiner.table.exact(&images, Value::Bool(region.holds))
}
