//! Specs in PSyNF, whose outputs are solved one at a time by interval networks.
//!
//! Each output is computed from the inputs and the earlier outputs, with the later ones quantified locally. The first
//! output's networks say where the spec is realizable. That each later output then has a value is the PSyNF condition,
//! which the certificate proves level by level.

use super::interval::{self, Aim, Networks};
use super::lemmas::discharge;
use super::recorder::record;
use super::{Problem, Solution, parts};
use crate::engines::psynf_order::{Failure, levels, quantification, search};
use crate::error::{Error, Result};
use crate::tuning::{ORDER_MAX_GUESSES, ORDER_QUICK_GUESSES};
use pfns_kernel::{Lit, Sort, Step, TermId};
use pfns_prover::{Lemma, Proof, literals};

/// Solves a problem in the declared order, or else in any that meets the condition. If none does, why the first fails.
pub(crate) fn solve(proof: &mut Proof, problem: &Problem, aim: Aim) -> Result<Result<Solution, Failure>> {
    if problem.outputs.is_empty() {
        return parts::condition(proof, problem).map(Ok);
    }
    let failure = match in_order(proof, problem, &problem.outputs, aim)? {
        Err(failure) => failure,
        solved => return Ok(solved),
    };
    let guesses = if aim == Aim::Smallest { ORDER_QUICK_GUESSES } else { ORDER_MAX_GUESSES };
    let Some(order) = search(proof, problem, guesses)? else { return Ok(Err(failure)) };
    in_order(proof, problem, &order, aim)?.map(Ok).map_err(|_| Error::Internal("an order that was found fails".into()))
}

fn in_order(proof: &mut Proof, problem: &Problem, order: &[TermId], aim: Aim) -> Result<Result<Solution, Failure>> {
    let levels = levels(proof, problem, order)?;
    let mut later = Vec::new();
    for (level, part) in levels.iter().enumerate().skip(1) {
        let mut solution = interval::solve(proof, part, aim)?;
        if let Some(model) = solution.counterexample.take() {
            return Ok(Err(Failure { level, model }));
        }
        later.push(solution);
    }
    let mut local = None;
    if let Some(rule) = quantification(&proof.terms, problem.formula, &order[1..]) {
        let (clause, gates) = record(&mut proof.terms, |gates| rule.build(gates))?;
        local = Some(proof.derive(Step::Local(rule, gates), clause.into()));
    }
    let complete = |proof: &mut Proof, first: &Solution| {
        let lemmas: Vec<&Lemma> = local.iter().chain([&first.complete]).collect();
        let opaque = [problem.context, problem.formula, levels[0].formula, first.realizable].map(Lit::term);
        proof.deduce(&lemmas, &[problem.context, problem.formula], first.realizable, &opaque)
    };
    let first = if proof.terms[order[0]].sort() == Sort::Bool || later.is_empty() {
        interval::solve(proof, &levels[0], aim)?
    } else {
        let mut networks = Networks::build(proof, levels[0].formula, order[0])?;
        let whole = complete(proof, &networks.solution)?;
        networks.solution.complete = extend(proof, problem, &levels, &later, whole, networks.solution.realizable)?;
        networks.settle(proof, &levels[0], aim)?
    };
    let complete = complete(proof, &first)?;
    let all = || std::iter::once(&first).chain(&later);
    let equations: Vec<_> = all().flat_map(|solution| solution.equations.iter().copied()).collect();
    let premises: Vec<Lit> = [problem.context, first.realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(&all().map(|level| &level.sound).collect::<Vec<_>>(), &premises, problem.formula, &[])?;
    Ok(Ok(Solution { equations, sound, complete, ..first }))
}

/// From the lemma that φ implies `goal`, the lemma that φ₁ does: each solution of φ₁ extends to one of φ.
fn extend(
    proof: &mut Proof,
    problem: &Problem,
    levels: &[Problem],
    later: &[Solution],
    mut lemma: Lemma,
    goal: Lit,
) -> Result<Lemma> {
    for (index, (level, solution)) in levels[1..].iter().zip(later).enumerate().rev() {
        // Only the last level has to look into its context, to find the conjuncts of φ there.
        let opaque = [goal.term(), if index + 1 == later.len() { problem.context } else { level.context }.term()];
        lemma = discharge(proof, &[&solution.sound, &lemma], &[level.context], solution.equations[0], goal, &opaque)?;
    }
    Ok(proof.deduce(&[&lemma], &[levels[0].context, levels[0].formula], goal, &[goal.term()])?)
}
