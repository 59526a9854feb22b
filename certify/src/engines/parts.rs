//! Splits a conjunction into parts that share no output, and joins their solutions.

use super::lemmas::Shallow;
use super::{Least, Level, Problem, Router, Solution, default_value};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::logic::{Partition, below, conjuncts, operands};
use pfns_prover::{Lemma, Proof, Prover, literals};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A part, whose costs are its summands of the whole problem's.
struct Part {
    problem: Problem,
    /// For each of its costs, the position of the whole cost.
    shares: Vec<usize>,
}

/// What goes into one part.
#[derive(Default)]
struct Group {
    conjuncts: Vec<Lit>,
    outputs: Vec<TermId>,
    costs: BTreeMap<usize, Vec<(TermId, Int)>>,
}

pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (parts, unused) = split(&mut proof.terms, problem);
    if let [Part { problem: only, .. }] = &parts[..]
        && !only.outputs.is_empty()
        && unused.is_empty()
        && only.costs == problem.costs
    {
        return Ok(None);
    }
    let mut solutions = Vec::new();
    for Part { problem: part, .. } in &parts {
        solutions.push(if part.outputs.is_empty() { condition(proof, part)? } else { router.solve(proof, part)? });
    }
    let mut solution = join(proof, problem, &parts, &solutions)?;
    solution.optima = join_optima(proof, problem, &parts, &solutions, &solution)?;
    for output in unused {
        let value = default_value(&mut proof.terms, output);
        solution.equations.push(proof.equation(output, value));
    }
    Ok(Some(solution))
}

/// The parts, and the outputs that nothing mentions. Conjuncts without outputs make one part.
fn split(terms: &mut Builder, problem: &Problem) -> (Vec<Part>, Vec<TermId>) {
    let mut linked = Partition::new(problem.outputs.len());
    // For each term that mentions outputs, one of them.
    let mut mentions: FxHashMap<TermId, usize> = problem.outputs.iter().copied().zip(0..).collect();
    let all = conjuncts(terms, problem.formula);
    for id in below(terms, all.iter().map(|lit| lit.term()).chain(problem.summands())) {
        let mut found = operands(terms, id).filter_map(|operand| mentions.get(&operand).copied());
        if let Some(first) = found.next() {
            found.for_each(|other| linked.join(first, other));
            mentions.insert(id, first);
        }
    }
    let mut group_of = |id: TermId| mentions.get(&id).map(|&output| linked.find(output));
    let mut groups: BTreeMap<Option<usize>, Group> = BTreeMap::new();
    for lit in all {
        groups.entry(group_of(lit.term())).or_default().conjuncts.push(lit);
    }
    for (at, cost) in problem.costs.iter().enumerate() {
        for summand in &cost.terms {
            if let Some(group) = group_of(summand.0) {
                groups.entry(Some(group)).or_default().costs.entry(at).or_default().push(summand.clone());
            }
        }
    }
    let mut unused = Vec::new();
    for &output in &problem.outputs {
        groups.get_mut(&group_of(output)).map_or(&mut unused, |group| &mut group.outputs).push(output);
    }
    let whole = groups.len() == 1;
    let part = |group: Group| {
        let formula = if whole { problem.formula } else { terms.and(group.conjuncts) };
        let shares = group.costs.keys().copied().collect();
        let costs = group.costs.into_values().map(|terms| Linear { terms, constant: Int::ZERO }).collect();
        Part { problem: Problem { context: problem.context, formula, outputs: group.outputs, costs }, shares }
    };
    (groups.into_values().map(part).collect(), unused)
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

/// The solution of a conjunction, from those of its `parts`.
fn join(proof: &mut Proof, problem: &Problem, parts: &[Part], solutions: &[Solution]) -> Result<Solution> {
    if parts.len() == 1 && parts[0].problem.formula == problem.formula {
        return Ok(solutions[0].clone());
    }
    let realizable = proof.terms.and(solutions.iter().map(|solution| solution.realizable).collect());
    let equations: Vec<_> = solutions.iter().flat_map(|solution| solution.equations.iter().copied()).collect();
    let mut opaque: Vec<TermId> =
        parts.iter().flat_map(|part| conjuncts(&proof.terms, part.problem.formula)).map(Lit::term).collect();
    opaque.extend(solutions.iter().map(|solution| solution.realizable.term()).chain([problem.context.term()]));

    let lemmas: Vec<&Lemma> = solutions.iter().map(|solution| &solution.sound).collect();
    let premises: Vec<Lit> = [problem.context, realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(&lemmas, &premises, problem.formula, &opaque)?;
    let lemmas: Vec<&Lemma> = solutions.iter().map(|solution| &solution.complete).collect();
    let complete = proof.deduce(&lemmas, &[problem.context, problem.formula], realizable, &opaque)?;
    let counterexample = solutions.iter().find_map(|solution| solution.counterexample.clone());
    Ok(Solution { equations, realizable, sound, complete, counterexample, optima: Vec::new() })
}

/// The optima of a conjunction: the least sum is the sum of the least summands.
fn join_optima(
    proof: &mut Proof,
    problem: &Problem,
    parts: &[Part],
    solutions: &[Solution],
    joined: &Solution,
) -> Result<Vec<Least>> {
    if problem.costs.is_empty() {
        return Ok(Vec::new());
    }
    let (plus, minus) = (Int::ONE, Int::MINUS_ONE);
    let mut summands: Vec<Vec<(&Int, &Linear)>> = problem.costs.iter().map(|cost| vec![(&plus, cost)]).collect();
    let mut opaque = vec![problem.context.term()];
    for (part, solution) in parts.iter().zip(solutions) {
        for ((&at, share), least) in part.shares.iter().zip(&part.problem.costs).zip(&solution.optima) {
            summands[at].extend([(&minus, share), (&plus, &least.level.value)]);
        }
        opaque.extend(
            conjuncts(&proof.terms, part.problem.formula).into_iter().chain([solution.realizable]).map(Lit::term),
        );
    }
    opaque.extend(summands.iter().flatten().flat_map(|summand| &summand.1.terms).map(|entry| entry.0));
    let all = || solutions.iter().flat_map(|solution| &solution.optima);
    let lemmas: Vec<&Lemma> = all().map(|least| &least.attained).collect();
    let mut attained = Shallow::new(proof, opaque.clone(), &lemmas, &joined.premises(problem.context));
    let lemmas: Vec<&Lemma> = all().map(|least| &least.bound).collect();
    let mut rival = vec![problem.context, problem.formula];
    let mut bounds = Shallow::new(proof, opaque, &lemmas, &[]);
    let mut optima = Vec::new();
    for (cost, summands) in problem.costs.iter().zip(&summands) {
        let level = Level::new(&mut proof.terms, cost, Linear::sum(summands, Int::ZERO));
        let (attained, bound) =
            (attained.prove(proof, &[], level.as_good)?, bounds.prove(proof, &rival, level.no_better)?);
        rival.push(level.as_good);
        optima.push(Least { level, attained, bound });
    }
    Ok(optima)
}
