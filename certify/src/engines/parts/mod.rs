//! Splits a conjunction into parts that share no output, solves them on all cores, and joins their solutions.
//!
//! The work is about linear in the number of parts: each gets only the assumptions near it, and each lemma of the
//! join cites only the parts that it is about.

mod assumptions;
mod conjunction;
mod optima;
mod split;

use super::clauses::resolve;
use super::lemmas::farkas;
use super::{Least, Problem, Router, Solution, default_value};
use crate::error::Result;
use crate::tuning::MANY_COSTS;
use conjunction::Conjunction;
use pfns_kernel::{Int, Lit, Value};
use pfns_prover::{Lemma, Positions, Proof, Prover, Relocate};
use split::Part;

pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (mut parts, unused) = split::split(&mut proof.terms, problem);
    if let [Part { problem: only, .. }] = &parts[..]
        && !only.outputs.is_empty()
        && unused.is_empty()
        && only.costs == problem.costs
    {
        return Ok(None);
    }
    assumptions::narrow(proof, problem.context, &mut parts)?;
    let Some(solutions) = proof.each(&parts, |proof, part| solve(proof, &part.problem, router).map(Some))? else {
        return Ok(None);
    };
    let solutions = solutions.into_iter().map(|solution| respell(proof, solution)).collect::<Result<Vec<_>>>()?;
    let mut solution = join(proof, problem, &parts, &solutions)?;
    for output in unused {
        let value = default_value(&mut proof.terms, output);
        solution.equations.push(proof.equation(output, value));
    }
    Ok(Some(solution))
}

/// The same, for a problem with very many costs.
pub(super) fn of_many_costs(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    if problem.costs.len() > MANY_COSTS { step(proof, problem, router) } else { Ok(None) }
}

fn solve(proof: &mut Proof, part: &Problem, router: &dyn Router) -> Result<Solution> {
    let solution = if part.outputs.is_empty() { condition(proof, part)? } else { router.solve(proof, part)? };
    // A model also remembers the values of gates, whose positions are about to change.
    let counterexample = solution.counterexample.map(|model| model.with(&proof.terms, []));
    Ok(Solution { counterexample, ..solution })
}

/// Solves a problem without outputs: it is realizable where its formula holds.
pub(crate) fn condition(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    let mut prover = Prover::assuming(proof, &[problem.context, !problem.formula]);
    let (realizable, sound, complete, counterexample) = match prover.refute(proof, &[])? {
        Some(core) => (proof.terms.constant(true), prover.lemma(proof, &core), proof.truth(), None),
        None => {
            let either = proof.excluded_middle(problem.formula);
            (problem.formula, either.clone(), either, Some(prover.model(proof)))
        }
    };
    Ok(Solution { equations: Vec::new(), realizable, sound, complete, counterexample, optima: Vec::new() })
}

/// A counterexample must have values for variables only.
impl Relocate for Solution {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.equations.relocate(to);
        self.realizable.relocate(to);
        self.sound.relocate(to);
        self.complete.relocate(to);
        for Least { level, attained, bound } in &mut self.optima {
            level.value.relocate(to);
            [&mut level.as_good, &mut level.no_better].into_iter().for_each(|lit| lit.relocate(to));
            [attained, bound].into_iter().for_each(|lemma| lemma.relocate(to));
        }
    }
}

/// Gives each equation the literals of [`Proof::equation`] again. Moving terms can reorder a sum, and so change those.
fn respell(proof: &mut Proof, mut solution: Solution) -> Result<Solution> {
    for equation in solution.equations.iter_mut().filter(|equation| matches!(equation.value, Value::Int(_))) {
        let moved = std::mem::replace(equation, proof.equation(equation.variable, equation.value));
        for (old, new) in moved.literals.into_iter().zip(equation.literals).filter(|(old, new)| old != new) {
            let same = farkas(proof, vec![(new, Int::ONE)], (old, Int::ONE));
            let attained = solution.optima.iter_mut().map(|least| &mut least.attained);
            for lemma in attained.chain([&mut solution.sound]).filter(|lemma| lemma.clause.contains(&!old)) {
                let clause: Vec<Lit> = lemma.clause.iter().map(|&lit| if lit == !old { !new } else { lit }).collect();
                *lemma = chain(proof, &[&same, lemma], &clause)?;
            }
        }
    }
    Ok(solution)
}

/// Proves `clause`, or a part of it, by unit propagation.
fn chain(proof: &mut Proof, lemmas: &[&Lemma], clause: &[Lit]) -> Result<Lemma> {
    proof.meter.spend(clause.len() + lemmas.iter().map(|lemma| lemma.clause.len()).sum::<usize>())?;
    resolve(proof, lemmas, clause)
}

/// The solution of a conjunction, from those of its `parts`.
fn join(proof: &mut Proof, problem: &Problem, parts: &[Part], solutions: &[Solution]) -> Result<Solution> {
    let realizable = proof.terms.and(solutions.iter().map(|solution| solution.realizable).collect());
    let equations = solutions.iter().flat_map(|solution| solution.equations.iter().copied()).collect();
    let counterexample = assumptions::counterexample(proof, problem.context, parts, solutions)?;
    let mut context = Conjunction::new(&proof.terms, problem.context);
    let mut formula = Conjunction::new(&proof.terms, problem.formula);
    let mut all_realizable = Conjunction::new(&proof.terms, realizable);
    let mut premises = Vec::new();
    for (Part { problem: part, .. }, solution) in parts.iter().zip(solutions) {
        let context = context.implies(proof, part.context)?;
        let formula = formula.implies(proof, part.formula)?;
        premises.push(optima::Premises {
            context,
            formula,
            realizable: all_realizable.implies(proof, solution.realizable)?,
        });
    }

    let truth = proof.truth();
    let mut joined =
        Solution { equations, realizable, sound: truth.clone(), complete: truth, counterexample, optima: Vec::new() };
    let given = || premises.iter().zip(solutions);
    let lemmas = given().flat_map(|(given, solution)| [&given.context, &given.realizable, &solution.sound]);
    let opaque: Vec<_> = formula.leaves().chain([problem.context, realizable]).map(Lit::term).collect();
    joined.sound =
        proof.deduce(&Vec::from_iter(lemmas), &joined.premises(problem.context), problem.formula, &opaque)?;
    let lemmas = given().flat_map(|(given, solution)| [&given.context, &given.formula, &solution.complete]);
    let opaque: Vec<_> = all_realizable.leaves().chain([problem.context, problem.formula]).map(Lit::term).collect();
    joined.complete =
        proof.deduce(&Vec::from_iter(lemmas), &[problem.context, problem.formula], realizable, &opaque)?;
    joined.optima = optima::join(proof, problem, realizable, parts, solutions, &premises)?;
    Ok(joined)
}
