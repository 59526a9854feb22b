//! Rewrites a solution so that no output reads another. Solutions can then be joined whatever their orders were.

use super::{Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Lit, Term};
use pfns_prover::{Proof, Substitution, literals};
use rustc_hash::FxHashMap;

/// The same solution, with its equations in the order of the problem's outputs, each over given variables alone.
pub(super) fn inline(proof: &mut Proof, problem: &Problem, mut solution: Solution) -> Result<Solution> {
    let (mut substitution, mut closed) = (Substitution::default(), FxHashMap::default());
    for &Equation { variable, value, .. } in &solution.equations {
        let value = substitution.value(&mut proof.terms, value);
        substitution.insert(variable, value);
        closed.insert(variable, proof.equation(variable, value));
    }
    let is_closed = solution.equations.iter().all(|equation| closed[&equation.variable] == *equation);
    let stated = literals(&solution.equations).collect();
    solution.equations = problem.outputs.iter().map(|output| closed[output]).collect();
    if is_closed {
        return Ok(solution);
    }
    let stated = proof.terms.raw(Term::And(stated)).lit();
    let image = substitution.lit(&mut proof.terms, stated);
    let known: Vec<Lit> = literals(&solution.equations).chain([image]).collect();
    let restored = substitution.transfer(proof, &known, stated)?;
    let premises = solution.premises(problem.context);
    solution.sound = proof.through(&[stated], &[&restored, &solution.sound], &premises, problem.formula)?;
    for least in &mut solution.optima {
        least.attained = proof.through(&[stated], &[&restored, &least.attained], &premises, least.level.as_good)?;
    }
    Ok(solution)
}
