//! Lexicographic optimization: parametric integer programming with a proof.
//!
//! Every objective becomes a cost to minimize. [`separate`] finds the parts that have costs, [`cases`] covers a part
//! with linear systems, [`program`] reduces each system, and [`tree`] solves it for all inputs with the dual simplex
//! of [`tableau`].

mod assemble;
mod cases;
mod piece;
mod program;
mod selector;
mod separate;
mod steps;
mod tableau;
mod tree;

use super::{Problem, Solution};
use crate::Method;
use crate::conclude::{problem, variables};
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit, Optimum, Role, Statement};
use pfns_prover::Substitution;
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::assignment::Assignment;
use pfns_terms::{Builder, LinearExt};
use steps::Shallow;

/// A problem whose outputs should also make `costs` lexicographically least.
struct Task {
    problem: Problem,
    costs: Vec<Linear>,
}

/// An optimal solution of a task.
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

/// Solves a statement with its objectives. Each optimum has its best value and its `bound` lemma, and comes with the
/// lemma "the solution's equations ⇒ `as_good`".
pub(crate) fn solve(
    proof: &mut Proof,
    statement: &Statement,
    method: Method,
) -> Result<(Solution, Vec<(Optimum, Lemma)>)> {
    if !matches!(method, Method::Auto | Method::General) {
        let reason = "the method does not apply: it finds some outputs, not the best, and the spec has an objective";
        return Err(Error::NotApplicable(format!("{reason}\n  help: use --method auto or --method general")));
    }
    let sign = |maximize: bool| if maximize { Int::MINUS_ONE } else { Int::ONE };
    let costs = statement.objectives.iter().map(|o| proof.terms.form(o.term).times(&sign(o.maximize))).collect();
    let whole = Task { problem: problem(statement), costs };
    let (solution, found) = separate::solve(proof, statement, &whole, method)?;

    let equations: Vec<_> = found.iter().flat_map(|best| best.solution.equations.iter().copied()).collect();
    let mut substitution = Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)));
    let least = substitute(&mut proof.terms, &mut substitution, &whole.costs);
    let known: Vec<Lit> = literals(&equations).collect();
    let opaque = steps::summands(&proof.terms, equations.iter().map(|equation| equation.value));
    let mut attained = Shallow::new(proof, opaque, &[], &known);
    attained.sweep(proof, &substitution)?;

    let mut rival = vec![statement.assumptions, statement.requirements];
    let sums = found.iter().flat_map(|best| &best.least).chain(&whole.costs);
    let opaque = sums.flat_map(|sum| &sum.terms).map(|entry| entry.0).chain([statement.assumptions.term()]);
    let lemmas: Vec<&Lemma> = found.iter().map(|best| &best.bound).collect();
    let mut bounds = Shallow::new(proof, opaque.collect(), &lemmas, &[]);
    let mut optima = Vec::new();
    for ((objective, cost), least) in statement.objectives.iter().zip(&whole.costs).zip(least) {
        let [as_good, no_better] = steps::both_ways(&mut proof.terms, cost, &least);
        let value = proof.terms.int(least.times(&sign(objective.maximize)));
        let (attained, bound) = (attained.prove(proof, &[], as_good)?, bounds.prove(proof, &rival, no_better)?.id);
        optima.push((Optimum { value, as_good, no_better, attained: attained.id, bound }, attained));
        rival.push(as_good);
    }
    Ok((solution, optima))
}

/// The images of some sums.
fn substitute(terms: &mut Builder, substitution: &mut Substitution, sums: &[Linear]) -> Vec<Linear> {
    let image = |sum: &Linear| {
        let id = terms.int(sum.clone());
        let image = substitution.int(terms, id);
        terms.form(image)
    };
    sums.iter().map(image).collect()
}

/// The literal `least` ≤ `costs`, in the lexicographic order.
fn unbeaten(terms: &mut Builder, least: &[Linear], costs: &[Linear]) -> Lit {
    least.iter().zip(costs).rev().fold(terms.constant(true), |later, (least, cost)| {
        let (no_better, as_good) = (terms.le(least, cost), terms.le(cost, least));
        let tie = terms.implies(as_good, later);
        terms.and(vec![no_better, tie])
    })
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
