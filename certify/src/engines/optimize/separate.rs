//! Keeps from the optimizer what it need not see: outputs that are defined, and parts that no cost depends on.
//!
//! Parts that share no output are optimized on their own, since the least sum is the sum of the least summands.

use super::{Best, Task, Unbounded, cases};
use crate::Method;
use crate::engines::{self, Problem, Solution, definitions, parts};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Statement, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::{Partition, below};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::collections::BTreeMap;

/// The solution of a statement's task, and the best of each part that has costs.
pub(super) fn solve(
    proof: &mut Proof,
    statement: &Statement,
    Task { problem, costs }: &Task,
    method: Method,
) -> Result<(Solution, Vec<Best>)> {
    let read = below(&proof.terms, costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0));
    let (costly, outputs): (Vec<TermId>, _) = problem.outputs.iter().partition(|y| read.binary_search(y).is_ok());
    let found = Cell::new(Vec::new());
    let solution = definitions::solve(proof, &Problem { outputs, ..*problem }, &|proof, rest| {
        let mut outputs = [&costly[..], &rest.outputs].concat();
        outputs.sort_unstable();
        let solved = solve_parts(proof, &Task { problem: Problem { outputs, ..*rest }, costs: costs.clone() }, method)?;
        let (solution, parts) = solved.map_err(|unbounded| unbounded.error(&proof.terms, statement))?;
        found.set(parts);
        Ok(solution)
    })?;
    Ok((solution, found.take()))
}

fn solve_parts(proof: &mut Proof, whole: &Task, method: Method) -> Result<Result<(Solution, Vec<Best>), Unbounded>> {
    let tasks = split(&mut proof.terms, whole);
    let (mut solutions, mut found) = (Vec::new(), Vec::new());
    for task in &tasks {
        if task.costs.iter().all(|cost| cost.terms.is_empty()) {
            solutions.push(engines::solve(proof, &task.problem, method)?);
            continue;
        }
        match cases::solve(proof, task)? {
            Ok(best) => {
                solutions.push(best.solution.clone());
                found.push(best);
            }
            Err(unbounded) if tasks.len() == 1 => return Ok(Err(unbounded)),
            // One part alone does not show that there are outputs at those inputs.
            Err(_) => return Ok(cases::solve(proof, whole)?.map(|best| (best.solution.clone(), vec![best]))),
        }
    }
    let problems: Vec<Problem> = tasks.into_iter().map(|task| task.problem).collect();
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
