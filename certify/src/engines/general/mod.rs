//! The general engine, complete for every formula.
//!
//! Find a point that satisfies the formula and that no case covers. Find terms for the outputs that work at its
//! inputs: a guess from the formula's shape, or else a projection guided by the point. The new case's guard is the
//! formula with those terms put in, which is the weakest guard there is. Only finitely many terms can come up, so the
//! search ends, and its last refutation shows that the guards cover all realizable inputs.

mod constants;
mod cover;
mod guess;
pub(crate) mod implicant;
pub(crate) mod project;
pub(crate) mod selectors;
mod shorten;
mod witness;

pub(crate) use cover::{Cover, cover};

use super::select::{Case, first_of};
use super::{Problem, Solution, default_value};
use crate::error::{Error, Result};
use crate::tuning::{CONSTANTS_WORK, COVER_CROWD, COVER_FIRST_TURN};
use cover::{ByCubes, ByGuards};
pub(crate) use guess::Guesses;
use pfns_kernel::{Equation, Lit, TermId, Value};
use pfns_prover::Prover;
use pfns_prover::logic::Model;
use pfns_prover::{Proof, literals};
use std::time::Instant;
pub(crate) use witness::Witness;

pub(crate) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    let (start, work) = (Instant::now(), proof.meter.work);
    let (cover, witnesses) = race(proof, problem)?;
    let effort = proof.meter.work - work;
    let mut kept = 0;
    let solution = assemble(proof, problem, cover, effort, |proof, index| {
        kept += 1;
        prove(proof, problem, &witnesses[index])
    })?;
    proof.meter.solved("general", problem.outputs.len(), kept, start);
    Ok(solution)
}

/// Runs the searches in turns of counted work. The one by guards nearly always ends within its first.
fn race(proof: &mut Proof, problem: &Problem) -> Result<(Cover, Vec<Witness>)> {
    let guesses = Guesses::new(&mut proof.terms, problem);
    let (mut by_guards, mut by_cubes, mut witnesses) = (ByGuards::new(proof, problem), None, Vec::new());
    let mut resume = |proof: &mut Proof, witnesses: &mut Vec<Witness>, work: u64| {
        let case = |proof: &mut Proof, model: &mut Model| {
            let witness = Witness::new(proof, problem, &guesses, model)?;
            witnesses.push(shorten::shorten(proof, problem, witness, model)?);
            Ok(witnesses[witnesses.len() - 1].guard)
        };
        proof.within(work, |proof| by_guards.run(proof, case))
    };
    if let Some(cover) = resume(proof, &mut witnesses, CONSTANTS_WORK)? {
        return Ok((cover, witnesses));
    }
    if let Some(found) = proof.within(CONSTANTS_WORK, |proof| constants::search(proof, problem))? {
        return Ok(found);
    }
    let mut turn = COVER_FIRST_TURN;
    loop {
        let crowding = if by_cubes.is_some() { 1 + witnesses.len() / COVER_CROWD } else { 1 };
        if let Some(cover) = resume(proof, &mut witnesses, turn / crowding as u64)? {
            return Ok((cover, witnesses));
        }
        let by_cubes = by_cubes.get_or_insert_with(|| ByCubes::new(proof, problem));
        if let Some(found) = proof.within(turn, |proof| by_cubes.run(proof))? {
            return Ok(found);
        }
        turn += turn / 2;
    }
}

/// The case in which the outputs take a witness's values.
pub(crate) fn prove(proof: &mut Proof, problem: &Problem, witness: &Witness) -> Result<Case> {
    let equations = equations(proof, &problem.outputs, &witness.values);
    let known: Vec<Lit> = literals(&equations).chain([witness.guard]).collect();
    Ok(Case { guard: witness.guard, lemma: witness.substitution.transfer(proof, &known, problem.formula)?, equations })
}

fn equations(proof: &mut Proof, outputs: &[TermId], values: &[Value]) -> Vec<Equation> {
    outputs.iter().zip(values).map(|(&output, &value)| proof.equation(output, value)).collect()
}

/// Makes one circuit of the cases of a cover. `case` proves the one with a given number, if it is needed.
///
/// `effort` is the counted work that the cover took; making the circuit small may take about as much.
pub(crate) fn assemble(
    proof: &mut Proof,
    problem: &Problem,
    cover: Cover,
    effort: u64,
    mut case: impl FnMut(&mut Proof, usize) -> Result<Case>,
) -> Result<Solution> {
    let Cover { guards, lemma, counterexample } = cover;
    let covered = proof.terms.or(guards.clone());
    let realizable = if counterexample.is_some() { covered } else { proof.terms.constant(true) };
    let mut opaque: Vec<TermId> =
        guards.iter().chain([&problem.context, &problem.formula]).map(|lit| lit.term()).collect();
    let complete = proof.deduce(&[&lemma], &[problem.context, problem.formula], realizable, &opaque)?;

    let (equations, mut lemmas) = if guards.is_empty() {
        let values: Vec<Value> = problem.outputs.iter().map(|&y| default_value(&mut proof.terms, y)).collect();
        (equations(proof, &problem.outputs, &values), vec![])
    } else if guards.len() == 1 {
        let only = case(proof, 0)?;
        (only.equations, vec![only.lemma])
    } else {
        let mut prover = Prover::assuming(proof, &[problem.context, covered]);
        let selectors = selectors::choose(proof, &mut prover, &guards, effort)?;
        let cases = selectors.into_iter().map(|(index, selector)| Ok((selector, case(proof, index)?)));
        let cases = cases.collect::<Result<_>>()?;
        let joined = first_of(proof, problem.formula, cases)?;
        let reached = prover.prove(proof, &[], joined.guard)?;
        opaque.push(joined.guard.term());
        (joined.equations, vec![reached.ok_or(Error::Internal("the selectors miss a case".into()))?, joined.lemma])
    };
    lemmas.extend(counterexample.is_none().then_some(lemma));
    let premises: Vec<Lit> = [problem.context, realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(&lemmas.iter().collect::<Vec<_>>(), &premises, problem.formula, &opaque)?;
    Ok(Solution { equations, realizable, sound, complete, counterexample, optima: Vec::new() })
}
