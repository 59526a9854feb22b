//! A budget as a cost: some outputs keep a sum within a bound exactly if those with the least sum do.
//!
//! Cofactors of a sum of measured amounts never meet again, while those of a cost do, since its addends move aside.

use crate::analysis::connectives::spine;
use crate::analysis::mentions::{Mentions, Sorted};
use crate::engines::lemmas::{add_up, nonpositive};
use crate::engines::{Problem, Router, Solution};
use crate::error::{Error, Result};
use pfns_kernel::{Linear, Lit, Term};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, LinearExt};

/// A conjunct that bounds a sum of amounts which the outputs switch, and which are not constants.
pub(super) fn budget(terms: &Builder, problem: &Problem) -> Option<(Lit, Linear)> {
    let mut mentions = Mentions::new(&problem.outputs);
    let shared = Sorted::new(terms, &mut mentions, problem.formula).shared;
    let mut budgets = shared.into_iter().filter_map(|lit| Some((lit, terms.as_inequality(lit)?))).filter(|(_, row)| {
        let open = mentions.open_part(terms, row);
        let is_measured = |id| match terms[id] {
            Term::Ite(condition, a, b) => {
                let gap = terms.form(a).minus(&terms.form(b));
                let is_given = mentions.open_part(terms, &gap).terms.is_empty();
                is_given && !gap.terms.is_empty() && !mentions.of(terms, condition.term()).is_empty()
            }
            _ => false,
        };
        open.terms.iter().map(|entry| entry.0).map(is_measured).filter(|&is| is).count() > 1
    });
    budgets.next().filter(|_| budgets.next().is_none())
}

/// Applies if there are no costs, or the first is that sum already.
pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    if problem.outputs.len() < 2 {
        return Ok(None);
    }
    let Some((conjunct, row)) = budget(&proof.terms, problem) else { return Ok(None) };
    let mut mentions = Mentions::new(&problem.outputs);
    let spent = mentions.open_part(&proof.terms, &row);
    if problem.costs.first().is_some_and(|cost| mentions.open_part(&proof.terms, cost) != spent) {
        return Ok(None);
    }
    let mut others = conjuncts(&proof.terms, problem.formula);
    others.retain(|&lit| lit != conjunct);
    let costs = if problem.costs.is_empty() { vec![spent] } else { problem.costs.clone() };
    let inner = Problem { formula: proof.terms.and(others), costs, ..problem.clone() };
    let mut solution = match router.solve(proof, &inner) {
        Err(Error::Unbounded { .. }) => return Ok(None),
        solution => solution?,
    };

    let least = solution.optima[0].clone();
    let fits = nonpositive(&mut proof.terms, row.minus(&inner.costs[0]).plus(&least.level.value));
    solution.realizable = proof.terms.and(vec![solution.realizable, fits]);
    let gates = [spine(&proof.terms, problem.formula), vec![inner.formula, solution.realizable]].concat();
    let (premises, mut rival) = (solution.premises(problem.context), vec![problem.context, problem.formula]);
    let sum = add_up(proof, &[least.level.as_good, fits], conjunct);
    let lemmas: Vec<&Lemma> = sum.iter().chain([&solution.sound, &least.attained]).collect();
    solution.sound = proof.through(&gates, &lemmas, &premises, problem.formula)?;
    let sum = add_up(proof, &[least.level.no_better, conjunct], fits);
    let lemmas: Vec<&Lemma> = sum.iter().chain([&solution.complete, &least.bound]).collect();
    solution.complete = proof.through(&gates, &lemmas, &rival, solution.realizable)?;
    solution.optima.truncate(problem.costs.len());
    for least in &mut solution.optima {
        least.attained = proof.through(&gates, &[&least.attained], &premises, least.level.as_good)?;
        least.bound = proof.through(&gates, &[&least.bound], &rival, least.level.no_better)?;
        rival.push(least.level.as_good);
    }
    Ok(Some(solution))
}
