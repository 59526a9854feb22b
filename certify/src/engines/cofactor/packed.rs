//! A smaller circuit for outputs that take few bits together: it finds one number, whose low bits are the outputs.
//!
//! The cost gains the outputs' [`fields`] as its last digits. Its least value is then the root's key, so the circuit
//! needs no comparison as a Boolean, and no second pass.

use super::decode::{Draft, Packing};
use super::fields;
use super::graph::Graph;
use super::keys::Keys;
use super::plan::Plan;
use crate::engines::select::operations;
use crate::engines::{Problem, Router, Solution, weigh};
use crate::error::Result;
use crate::tuning::{FIELD_BITS, LIGHTEST_PACKED, MOST_PACKED, PACKED_PERCENT, PACKING_WORK_PER_EDGE};
use pfns_kernel::{Int, Linear, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::below;
use pfns_terms::{IntExt, LinearExt};
use std::time::Instant;

/// The `known` solution, or one with its `realizable`, its order of outputs and a much smaller circuit.
pub(in crate::engines) fn improve(
    proof: &mut Proof,
    problem: &Problem,
    known: Solution,
    router: &dyn Router,
) -> Result<Solution> {
    if problem.costs.is_empty() || problem.outputs.len() > FIELD_BITS as usize {
        return Ok(known);
    }
    let known_weight = weight(proof, known.roots());
    if known_weight < LIGHTEST_PACKED {
        return Ok(known);
    }
    let Some((plan, fields)) = fields::lay_out(proof, problem)? else { return Ok(known) };
    let packing = Packing { known: &known, fields, router };
    let solve = |proof: &mut Proof, problem: &Problem| {
        solve(proof, problem, &packing, &plan, known_weight * PACKED_PERCENT / 100)
    };
    let packed = match problem.costs.len() {
        1 => solve(proof, problem)?,
        _ => weigh::with_one_cost(proof, problem, solve)?,
    };
    Ok(packed.unwrap_or(known))
}

/// The terms of a circuit and their operations, since the one counts in a certificate and the other in code.
fn weight(proof: &Proof, roots: impl IntoIterator<Item = TermId>) -> usize {
    below(&proof.terms, roots).into_iter().map(|id| 1 + operations(&proof.terms[id])).sum()
}

/// For a problem with one cost, if its circuit has at `most` this [`weight`].
fn solve(
    proof: &mut Proof,
    problem: &Problem,
    packing: &Packing,
    plan: &Plan,
    most: usize,
) -> Result<Option<Solution>> {
    let (start, unit) = (Instant::now(), packing.unit());
    let cost = packing.fields.iter().fold(problem.costs[0].times(&unit), |sum, f| sum.add_scaled(&f.weight, &f.count));
    let keyed = Problem { costs: vec![cost], ..problem.clone() };
    let Some(graph) = Graph::explore(proof, &keyed, plan, MOST_PACKED.min(most / 2))? else {
        return Ok(None);
    };
    let Some(keys) = Keys::new(&mut proof.terms, problem.context, &graph) else { return Ok(None) };
    let (key, least) = keys.root();
    let lift = &(-least).div_ceil(&unit).max(Int::ZERO) * &unit;
    let key = key.clone().offset(&lift);
    let quotients: Vec<Linear> = packing.weights().map(|weight| proof.terms.div(&key, &weight)).collect();
    let mut equations = Vec::new();
    for (field, pair) in packing.fields.iter().zip(quotients.windows(2)) {
        let value = field.value(&mut proof.terms, &pair[0].add_scaled(&-&field.radix, &pair[1]));
        equations.push(proof.equation(field.output, value));
    }
    let roots = equations.iter().map(|equation| equation.value.term().0).chain([packing.known.realizable.term()]);
    if weight(proof, roots) > most {
        return Ok(None);
    }
    let (work, nodes) = (PACKING_WORK_PER_EDGE * graph.weight as u64, graph.layers.iter().map(Vec::len).sum());
    let draft = Draft { problem: keyed, graph, lift, quotients, equations };
    let solution = proof.within(work, |proof| packing.prove(proof, problem, &draft, keys))?;
    if solution.is_some() {
        proof.meter.solved("packed", packing.fields.len(), nodes, start);
    }
    Ok(solution)
}
