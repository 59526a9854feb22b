//! Lexicographic optimization: parametric integer programming with a proof.
//!
//! Every objective becomes a cost to minimize. Independent parts of the formula are optimized on their own, since the
//! least sum is the sum of the least summands. [`cases`] covers a part with linear systems, [`program`] reduces each
//! system, and [`tree`] solves it for all inputs with the dual simplex of [`tableau`].

mod assemble;
mod cases;
mod piece;
mod program;
mod steps;
mod tableau;
mod tree;

use super::{Problem, Solution, parts};
use crate::Method;
use crate::conclude::{problem, variables};
use crate::error::{Error, Result};
use crate::logic::{Model, Partition, Substitution, below};
use crate::proof::{Lemma, Proof, literals};
use pfns_check::assignment::Assignment;
use pfns_check::terms::{Builder, LinearExt};
use pfns_kernel::{Int, Linear, Lit, Optimum, Role, Statement, TermId};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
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
    let tasks = split(&mut proof.terms, &whole);
    let (solution, found) = match solve_each(proof, &whole, &tasks, method)? {
        Ok(solved) => solved,
        // One part alone does not show that there are outputs at those inputs.
        Err(_) if tasks.len() > 1 => match cases::solve(proof, &whole)? {
            Ok(best) => (best.solution.clone(), vec![best]),
            Err(unbounded) => return Err(unbounded.error(&proof.terms, statement)),
        },
        Err(unbounded) => return Err(unbounded.error(&proof.terms, statement)),
    };

    let equations: Vec<_> = found.iter().flat_map(|best| best.solution.equations.iter().copied()).collect();
    let mut substitution = Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)));
    let least = substitute(&mut proof.terms, &mut substitution, &whole.costs);
    let known: Vec<Lit> = literals(&equations).collect();
    let opaque = steps::summands(&proof.terms, equations.iter().map(|equation| equation.value));
    let mut attained = Shallow::new(proof, opaque, &[], &known);
    attained.sweep(proof, &substitution)?;

    let mut rival = vec![statement.assumptions, statement.requirements];
    let sums = found.iter().flat_map(|best| &best.least).chain(&whole.costs);
    let opaque = sums.flat_map(|sum| &sum.terms).map(|entry| entry.0).chain(rival.iter().map(|lit| lit.term()));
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

/// The solution of the whole, and the best of each task that has costs.
fn solve_each(
    proof: &mut Proof,
    whole: &Task,
    tasks: &[Task],
    method: Method,
) -> Result<Result<(Solution, Vec<Best>), Unbounded>> {
    let (mut solutions, mut found) = (Vec::new(), Vec::new());
    for task in tasks {
        if task.costs.iter().all(|cost| cost.terms.is_empty()) {
            solutions.push(super::solve(proof, &task.problem, method)?);
            continue;
        }
        match cases::solve(proof, task)? {
            Ok(best) => {
                solutions.push(best.solution.clone());
                found.push(best);
            }
            Err(unbounded) => return Ok(Err(unbounded)),
        }
    }
    let problems: Vec<Problem> = tasks.iter().map(|task| task.problem.clone()).collect();
    Ok(Ok((parts::join(proof, &whole.problem, &problems, solutions)?, found)))
}

/// Tasks that share no output, each with its summands of the costs. All that no cost depends on is one task.
fn split(terms: &mut Builder, Task { problem, costs }: &Task) -> Vec<Task> {
    let (mut parts, unused) = parts::split(terms, problem);
    parts.extend(unused.into_iter().map(|y| Problem { formula: terms.constant(true), outputs: vec![y], ..*problem }));
    let part_of: FxHashMap<TermId, usize> =
        (0..).zip(&parts).flat_map(|(index, part)| part.outputs.iter().map(move |&y| (y, index))).collect();
    let (mut groups, mut owners) = (Partition::new(parts.len()), BTreeMap::new());
    for &(summand, _) in costs.iter().flat_map(|cost| &cost.terms) {
        for &part in below(terms, [summand]).iter().filter_map(|id| part_of.get(id)) {
            groups.join(*owners.entry(summand).or_insert(part), part);
        }
    }
    owners.values_mut().for_each(|part| *part = groups.find(*part));
    let mut members: BTreeMap<Option<usize>, Vec<&Problem>> = BTreeMap::new();
    for (index, part) in parts.iter().enumerate() {
        let group = groups.find(index);
        members.entry(owners.values().any(|&owner| owner == group).then_some(group)).or_default().push(part);
    }
    let alone = members.len() == 1;
    let task = |(group, parts): (Option<usize>, Vec<&Problem>)| {
        let formula = if alone { problem.formula } else { terms.and(parts.iter().map(|part| part.formula).collect()) };
        let mut outputs: Vec<TermId> = parts.iter().flat_map(|part| part.outputs.iter().copied()).collect();
        outputs.sort_unstable();
        let owned = |entry: &&(TermId, Int)| group.is_some() && owners.get(&entry.0) == group.as_ref();
        let share =
            |cost: &Linear| Linear { terms: cost.terms.iter().filter(owned).cloned().collect(), constant: Int::ZERO };
        Task { problem: Problem { formula, outputs, ..*problem }, costs: costs.iter().map(share).collect() }
    };
    members.into_iter().map(task).collect()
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
