//! Splits a conjunction into parts that share no output, and joins their solutions.

use super::{Engine, Problem, Solution, default_value};
use crate::error::Result;
use pfns_kernel::{Lit, TermId};
use pfns_prover::Prover;
use pfns_prover::logic::{Partition, below, conjuncts, operands};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(crate) fn solve(proof: &mut Proof, problem: &Problem, engine: Engine) -> Result<Solution> {
    let (parts, unused) = split(&mut proof.terms, problem);
    let mut solutions = Vec::new();
    for part in &parts {
        solutions.push(if part.outputs.is_empty() { condition(proof, part)? } else { engine(proof, part)? });
    }
    let mut solution = join(proof, problem, &parts, solutions)?;
    for output in unused {
        let value = default_value(&mut proof.terms, output);
        solution.equations.push(proof.equation(output, value));
    }
    Ok(solution)
}

/// The parts, and the outputs that the formula does not mention. Conjuncts without outputs make one part.
pub(crate) fn split(terms: &mut Builder, problem: &Problem) -> (Vec<Problem>, Vec<TermId>) {
    let mut groups = Partition::new(problem.outputs.len());
    // For each term that mentions outputs, one of them.
    let mut mentions: FxHashMap<TermId, usize> = problem.outputs.iter().copied().zip(0..).collect();
    let all = conjuncts(terms, problem.formula);
    for id in below(terms, all.iter().map(|lit| lit.term())) {
        let mut found = operands(terms, id).filter_map(|operand| mentions.get(&operand).copied());
        if let Some(first) = found.next() {
            found.for_each(|other| groups.join(first, other));
            mentions.insert(id, first);
        }
    }
    let mut parts: BTreeMap<Option<usize>, (Vec<Lit>, Vec<TermId>)> = BTreeMap::new();
    for lit in all {
        parts.entry(mentions.get(&lit.term()).map(|&output| groups.find(output))).or_default().0.push(lit);
    }
    let mut unused = Vec::new();
    for (index, &output) in problem.outputs.iter().enumerate() {
        parts.get_mut(&Some(groups.find(index))).map_or(&mut unused, |part| &mut part.1).push(output);
    }
    let whole = parts.len() == 1;
    let part = |(lits, outputs)| Problem {
        context: problem.context,
        formula: if whole { problem.formula } else { terms.and(lits) },
        outputs,
    };
    (parts.into_values().map(part).collect(), unused)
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
    Ok(Solution { equations: Vec::new(), realizable, sound, complete, counterexample })
}

/// The solution of a conjunction, from those of its `parts`.
pub(crate) fn join(
    proof: &mut Proof,
    problem: &Problem,
    parts: &[Problem],
    mut solutions: Vec<Solution>,
) -> Result<Solution> {
    if parts.len() == 1 && parts[0].formula == problem.formula {
        return Ok(solutions.remove(0));
    }
    let realizable = proof.terms.and(solutions.iter().map(|solution| solution.realizable).collect());
    let equations: Vec<_> = solutions.iter().flat_map(|solution| solution.equations.iter().copied()).collect();
    let mut opaque: Vec<TermId> =
        parts.iter().flat_map(|part| conjuncts(&proof.terms, part.formula)).map(Lit::term).collect();
    opaque.extend(solutions.iter().map(|solution| solution.realizable.term()).chain([problem.context.term()]));

    let lemmas: Vec<&Lemma> = solutions.iter().map(|solution| &solution.sound).collect();
    let premises: Vec<Lit> = [problem.context, realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(&lemmas, &premises, problem.formula, &opaque)?;
    let lemmas: Vec<&Lemma> = solutions.iter().map(|solution| &solution.complete).collect();
    let complete = proof.deduce(&lemmas, &[problem.context, problem.formula], realizable, &opaque)?;
    let counterexample = solutions.into_iter().find_map(|solution| solution.counterexample);
    Ok(Solution { equations, realizable, sound, complete, counterexample })
}
