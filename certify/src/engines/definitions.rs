//! Outputs that the formula defines, by y = t, b ⇔ p, b or ¬b among its conjuncts. They need no search.

use super::lemmas::substitute;
use super::restate::{CostLink, Restatement};
use super::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::DEFINITION_ROUNDS;
use crate::tuning::SHARERS;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::Substitution;
use pfns_prover::logic::{below, conjuncts};
use pfns_prover::{Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Instant;

struct Definition {
    output: TermId,
    value: Value,
    /// The conjuncts that state it.
    sources: [Lit; 2],
}

pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    round(proof, problem, router, DEFINITION_ROUNDS)
}

fn round(proof: &mut Proof, problem: &Problem, router: &dyn Router, rounds: usize) -> Result<Option<Solution>> {
    let start = Instant::now();
    let all = conjuncts(&proof.terms, problem.formula);
    let candidates = if rounds == 0 { Vec::new() } else { candidates(&mut proof.terms, &all, &problem.outputs) };
    let definitions = acyclic(&proof.terms, candidates, &problem.outputs);
    if definitions.is_empty() {
        return Ok(None);
    }
    let sources: FxHashSet<Lit> = definitions.iter().flat_map(|definition| definition.sources).collect();
    let defined: FxHashSet<TermId> = definitions.iter().map(|definition| definition.output).collect();
    let mut substitution = Substitution::default();
    for definition in &definitions {
        let value = substitution.value(&mut proof.terms, definition.value);
        substitution.insert(definition.output, value);
    }
    let others = proof.terms.and(all.into_iter().filter(|lit| !sources.contains(lit)).collect());
    let formula = substitution.lit(&mut proof.terms, others);
    let outputs = problem.outputs.iter().copied().filter(|output| !defined.contains(output)).collect();
    let costs = substitute(&mut proof.terms, &mut substitution, &problem.costs);
    proof.meter.solved("definitions", definitions.len(), 1, start);
    let inner = Problem { context: problem.context, formula, outputs, costs };
    let solution = match round(proof, &inner, router, rounds - 1)? {
        Some(solution) => solution,
        None => router.solve(proof, &inner)?,
    };

    let equations: Vec<_> = definitions.iter().map(|d| proof.equation(d.output, d.value)).collect();
    let known: Vec<Lit> = literals(&equations).chain([formula]).collect();
    let backward = Some(substitution.transfer(proof, &known, problem.formula)?);
    let mut restatement = Restatement { equations, backward, ..Restatement::default() };
    if proof.terms.as_constant(solution.realizable) != Some(true) || !inner.costs.is_empty() {
        restatement.forward = Some(substitution.transfer(proof, &[problem.formula], formula)?);
    }
    for (cost, image) in problem.costs.iter().zip(&inner.costs) {
        let mut link = CostLink::default();
        if cost != image {
            let [down, up] = [image.minus(cost), cost.minus(image)].map(|gap| proof.terms.atom(gap));
            link.forward = Some(substitution.transfer(proof, &[problem.formula], down)?);
            link.backward = Some(substitution.transfer(proof, &known, up)?);
        }
        restatement.costs.push(link);
    }
    restatement.lift(proof, problem, &inner, solution).map(Some)
}

/// Every way to read one or two conjuncts as a definition.
fn candidates(terms: &mut Builder, conjuncts: &[Lit], outputs: &[TermId]) -> Vec<Definition> {
    let outputs: FxHashSet<TermId> = outputs.iter().copied().collect();
    let (mut inequalities, mut exclusions) = (FxHashMap::<Linear, Lit>::default(), FxHashMap::default());
    let mut found = Vec::new();
    for &lit in conjuncts {
        match terms[lit.term()] {
            Term::Variable(_) if outputs.contains(&lit.term()) => {
                let value = Value::Bool(terms.constant(!lit.is_negated()));
                found.push(Definition { output: lit.term(), value, sources: [lit, lit] });
            }
            Term::And(ref pair) if pair.len() == 2 => {
                // ¬(a ∧ b) and ¬(¬a ∧ ¬b) say a ⇔ ¬b.
                let (a, b) = (pair[0], pair[1]);
                exclusions.insert((a, b), lit);
                let Some(&twin) = exclusions.get(&(!a, !b)) else { continue };
                for (y, other) in [(a, b), (b, a)].into_iter().filter(|(y, _)| outputs.contains(&y.term())) {
                    let value = Value::Bool(other.xor(!y.is_negated()));
                    found.push(Definition { output: y.term(), value, sources: [lit, twin] });
                }
            }
            Term::Le(_) => {
                let sum = terms.as_inequality(lit).expect("it is an inequality");
                if let Some(&twin) = inequalities.get(&sum.negated()).filter(|_| !shares_a_total(&sum, &outputs)) {
                    for (y, c) in sum.terms.iter().filter(|(y, c)| outputs.contains(y) && c.abs().is_one()) {
                        let value = Value::Int(terms.int(sum.without(*y).times(&-c)));
                        found.push(Definition { output: *y, value, sources: [lit, twin] });
                    }
                }
                inequalities.insert(sum, lit);
            }
            _ => {}
        }
    }
    found
}

/// Whether several outputs add up in `sum`. To solve it for one of them would hide that they are alike.
fn shares_a_total(sum: &Linear, outputs: &FxHashSet<TermId>) -> bool {
    let weights: Vec<&Int> =
        sum.terms.iter().filter(|entry| outputs.contains(&entry.0)).map(|entry| &entry.1).collect();
    weights.len() >= SHARERS && weights.iter().all(|&weight| weight == weights[0])
}

/// Picks at most one definition for each output, each reading only undefined outputs and those defined before it.
fn acyclic(terms: &Builder, candidates: Vec<Definition>, outputs: &[TermId]) -> Vec<Definition> {
    let mut open: FxHashSet<TermId> = outputs.iter().copied().collect();
    let (mut readers, mut waiting) = (FxHashMap::<TermId, Vec<usize>>::default(), Vec::new());
    for (index, candidate) in candidates.iter().enumerate() {
        let reads = below(terms, [candidate.value.term().0]).into_iter().filter(|id| open.contains(id));
        waiting.push(reads.map(|output| readers.entry(output).or_default().push(index)).count());
    }
    let mut ready: Vec<usize> = (0..candidates.len()).rev().filter(|&index| waiting[index] == 0).collect();
    // When nothing is ready, an output is left undefined: first those without a candidate, then the last declared.
    let definable: FxHashSet<TermId> = candidates.iter().map(|candidate| candidate.output).collect();
    let mut spare = outputs.to_vec();
    spare.sort_by_key(|output| !definable.contains(output));
    let mut candidates: Vec<Option<Definition>> = candidates.into_iter().map(Some).collect();
    let mut chosen = Vec::new();
    loop {
        let definition = ready.pop().and_then(|index| candidates[index].take());
        let Some(output) = definition.as_ref().map(|d| d.output).or_else(|| spare.pop()) else { return chosen };
        if open.remove(&output) {
            chosen.extend(definition);
            for &index in readers.get(&output).into_iter().flatten() {
                waiting[index] -= 1;
                ready.extend((waiting[index] == 0).then_some(index));
            }
        }
    }
}
