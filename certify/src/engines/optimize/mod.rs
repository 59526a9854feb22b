//! Lexicographic optimization: parametric integer programming with a proof.
//!
//! [`cases`] covers a problem with linear systems, and [`assemble`] takes the best of their optima. [`parametric`]
//! finds one system's optimum: [`program`] reduces it, [`tree`] splits the inputs into regions with the dual simplex of
//! [`tableau`], and [`decision`] writes the terms and their proof.

mod assemble;
mod cases;
mod choice;
mod cuts;
mod decision;
mod dictionary;
mod last;
mod parametric;
mod piece;
mod program;
mod proposal;
mod region;
mod selector;
mod tableau;
mod tree;

use super::lemmas::{Shallow, substitute, summands, unbeaten};
use super::{Least, Level, Problem, Solution, variables};
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit, Role, Statement};
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, Substitution, literals};
use pfns_terms::Builder;
use pfns_terms::assignment::Assignment;

/// An optimal solution of a problem, but for its optima.
struct Best {
    /// Each equation reads only inputs.
    solution: Solution,
    /// context ∧ formula ⇒ the costs are [`unbeaten`] at the solution.
    bound: Lemma,
    /// The costs at the solution.
    least: Vec<Linear>,
}

/// Inputs at which the cost with this number has no least value, although those before it have.
struct Unbounded {
    cost: usize,
    inputs: Model,
}

/// Solves any problem with costs. Its [`Error::Unbounded`] does not say where: [`decide`] does.
pub(super) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    match cases::solve(proof, problem)? {
        Ok(best) => best.with_optima(proof, problem),
        Err(Unbounded { cost, .. }) => {
            Err(Error::Unbounded { objective: cost, inputs: Vec::new(), message: "a cost is unbounded".into() })
        }
    }
}

/// Solves the problem of a whole statement, or says where an objective is unbounded.
pub(super) fn decide(proof: &mut Proof, problem: &Problem, statement: &Statement) -> Result<Solution> {
    cases::solve(proof, problem)?
        .map_err(|unbounded| unbounded.error(&proof.terms, statement))?
        .with_optima(proof, problem)
}

impl Best {
    fn with_optima(self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        let Best { mut solution, bound, least } = self;
        let equations = &solution.equations;
        let mut substitution = Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)));
        substitute(&mut proof.terms, &mut substitution, &problem.costs);
        let known: Vec<Lit> = literals(equations).collect();
        let opaque = summands(&proof.terms, equations.iter().map(|equation| equation.value));
        let mut attained = Shallow::new(proof, opaque, &[], &known);
        attained.sweep(proof, &substitution)?;

        let mut rival = vec![problem.context, problem.formula];
        let sums = least.iter().chain(&problem.costs);
        let opaque = sums
            .flat_map(|sum| &sum.terms)
            .map(|entry| entry.0)
            .chain([problem.context.term(), problem.formula.term()]);
        let mut bounds = Shallow::new(proof, opaque.collect(), &[&bound], &[]);
        for (cost, least) in problem.costs.iter().zip(least) {
            let level = Level::new(&mut proof.terms, cost, least);
            let (attained, bound) =
                (attained.prove(proof, &[], level.as_good)?, bounds.prove(proof, &rival, level.no_better)?);
            rival.push(level.as_good);
            solution.optima.push(Least { level, attained, bound });
        }
        Ok(solution)
    }
}

impl Unbounded {
    fn error(mut self, terms: &Builder, statement: &Statement) -> Error {
        let values: Vec<Int> = variables(statement, true).into_iter().map(|x| self.inputs.term(terms, x)).collect();
        let inputs = Assignment::new(statement, terms.terms(), Role::Input, &values).equations().join(", ");
        let name = match statement.objectives.len() {
            1 => "the objective".into(),
            _ => format!("objective {}", self.cost + 1),
        };
        let (side, end) =
            if statement.objectives[self.cost].maximize { ("an upper", "greatest") } else { ("a lower", "least") };
        let place = if inputs.is_empty() { inputs } else { format!(" at {inputs}") };
        let message = format!("{name} is unbounded{place}: it has no {end} value\n  help: require {side} bound on it");
        Error::Unbounded { objective: self.cost, inputs: values, message }
    }
}
