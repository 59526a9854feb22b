//! The general engine, complete for every formula.
//!
//! Find a point that satisfies the formula and that no case covers. Find terms for the outputs that work at its
//! inputs: a guess from the formula's shape, or else a projection guided by the point. The new case's guard is the
//! formula with those terms put in, which is the weakest guard there is. Only finitely many terms can come up, so the
//! search ends, and its last refutation shows that the guards cover all realizable inputs.

mod guess;
pub(crate) mod implicant;
pub(crate) mod project;
pub(crate) mod selectors;

use super::select::{Case, first_of};
use super::{Problem, Solution, default_value};
use crate::error::{Error, Result};
use crate::logic::{Model, Substitution};
use crate::proof::{Lemma, Proof, literals};
use crate::prover::Prover;
use guess::Guesses;
use pfns_kernel::{Equation, Lit, TermId, Value};
use std::time::Instant;

/// Terms for the outputs, and the formula with them put in.
struct Witness {
    values: Vec<Value>,
    substitution: Substitution,
    guard: Lit,
}

/// Guards that together hold wherever the problem is realizable.
pub(crate) struct Cover {
    pub guards: Vec<Lit>,
    /// context ∧ formula ⇒ some guard. Without a counterexample, the context alone implies one.
    pub lemma: Lemma,
    pub counterexample: Option<Model>,
}

pub(crate) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    let (start, work) = (Instant::now(), proof.meter.work);
    let guesses = Guesses::new(&mut proof.terms, problem);
    let mut witnesses = Vec::new();
    let cover = cover(proof, problem, |proof, model| {
        witnesses.push(witness(proof, problem, &guesses, model)?);
        Ok(witnesses[witnesses.len() - 1].guard)
    })?;
    let effort = proof.meter.work - work;
    let mut kept = 0;
    let solution = assemble(proof, problem, cover, effort, |proof, index| {
        let Witness { values, substitution, guard } = &witnesses[index];
        let equations = equations(proof, &problem.outputs, values);
        let known: Vec<Lit> = literals(&equations).chain([*guard]).collect();
        kept += 1;
        Ok(Case { guard: *guard, lemma: substitution.transfer(proof, &known, problem.formula)?, equations })
    })?;
    proof.meter.solved("general", problem.outputs.len(), kept, start);
    Ok(solution)
}

fn equations(proof: &mut Proof, outputs: &[TermId], values: &[Value]) -> Vec<Equation> {
    outputs.iter().zip(values).map(|(&output, &value)| proof.equation(output, value)).collect()
}

/// Collects guards until they cover the problem. `case` gets a model of the formula, and gives a guard that holds there.
pub(crate) fn cover(
    proof: &mut Proof,
    problem: &Problem,
    mut case: impl FnMut(&mut Proof, &mut Model) -> Result<Lit>,
) -> Result<Cover> {
    let (mut prover, mut guards) = (Prover::assuming(proof, &[problem.context]), Vec::new());
    loop {
        // Whether any input is left is an easier question, and its proof is that of totality.
        if let Some(core) = prover.refute(proof, &[])? {
            return Ok(Cover { guards, lemma: prover.lemma(proof, &core), counterexample: None });
        }
        let uncovered = prover.model(proof);
        if let Some(core) = prover.refute(proof, &[problem.formula])? {
            return Ok(Cover { guards, lemma: prover.lemma(proof, &core), counterexample: Some(uncovered) });
        }
        let mut model = prover.model(proof);
        let guard = case(proof, &mut model)?;
        if !model.holds(&proof.terms, guard) {
            return Err(Error::Internal("a case does not cover the point that it was made for".into()));
        }
        proof.meter.count_case();
        prover.assume(proof, !guard);
        guards.push(guard);
    }
}

fn witness(proof: &mut Proof, problem: &Problem, guesses: &Guesses, model: &mut Model) -> Result<Witness> {
    let (mut values, mut model) = guesses.apply(&proof.terms, problem, model);
    let formula = Substitution::new(values.iter().copied()).lit(&mut proof.terms, problem.formula);
    let open: Vec<TermId> = problem.outputs.iter().copied().filter(|y| values.iter().all(|v| v.0 != *y)).collect();
    if !open.is_empty() {
        values.extend(open.iter().copied().zip(project::witness(proof, formula, &open, &mut model)?));
    }
    let mut substitution = Substitution::new(values);
    let values = problem.outputs.iter().map(|&output| substitution.image(&proof.terms, output)).collect();
    Ok(Witness { guard: substitution.lit(&mut proof.terms, problem.formula), values, substitution })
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
    Ok(Solution { equations, realizable, sound, complete, counterexample })
}
