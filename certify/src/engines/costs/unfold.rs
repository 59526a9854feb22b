//! A bound on a `max` is a bound on each operand. Where that leaves the outputs less entangled, say so.

use crate::analysis::connectives::spine;
use crate::analysis::convex::convex_operands;
use crate::analysis::mentions::{Mentions, Sorted};
use crate::engines::query::Query;
use crate::engines::restate::{CostLink, Restatement};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::MOST_UNFOLDED;
use pfns_kernel::{Linear, Lit, TermId};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, LinearExt};

/// The inequalities that make up one.
#[derive(Default)]
struct Unfolded {
    rows: Vec<Linear>,
    /// The gates that were opened.
    gates: Vec<TermId>,
    /// Whether no row mentions two outputs.
    is_separated: bool,
}

fn unfold(terms: &Builder, mentions: &mut Mentions, conjunct: Lit) -> Option<Unfolded> {
    let mut pending = vec![terms.as_inequality(conjunct)?];
    let mut found = Unfolded { is_separated: true, ..Unfolded::default() };
    while let Some(row) = pending.pop() {
        let open = mentions.open_part(terms, &row);
        if let [(gate, factor)] = &open.terms[..]
            && mentions.of(terms, *gate).len() > 1
            && let Some(operands) = convex_operands(terms, *gate, factor)
            && found.gates.len() < MOST_UNFOLDED
        {
            pending.extend(operands.map(|operand| row.without(*gate).add_scaled(factor, &operand)));
            found.gates.push(*gate);
            continue;
        }
        let outputs: Vec<TermId> = open.terms.iter().flat_map(|entry| mentions.of(terms, entry.0).to_vec()).collect();
        found.is_separated &= outputs.windows(2).all(|pair| pair[0] == pair[1]);
        found.rows.push(row);
    }
    (!found.gates.is_empty()).then_some(found)
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    if problem.outputs.len() < 2 {
        return Ok(None);
    }
    let mut mentions = Mentions::new(&problem.outputs);
    let shared = Sorted::new(&proof.terms, &mut mentions, problem.formula).shared;
    let (mut kept, mut lemmas) = (conjuncts(&proof.terms, problem.formula), Vec::new());
    let mut gates = spine(&proof.terms, problem.formula);
    for &conjunct in &shared {
        let Some(found) = unfold(&proof.terms, &mut mentions, conjunct) else { continue };
        if found.is_separated || shared.len() == 1 {
            let rows = found.rows.into_iter().map(|row| proof.terms.nonpositive(row)).collect();
            let (all, query) = (proof.terms.and(rows), Query::new([]).open_gates(found.gates));
            lemmas.extend([query.prove(proof, &[conjunct], all)?, query.prove(proof, &[all], conjunct)?]);
            kept.retain(|&lit| lit != conjunct);
            kept.push(all);
        }
    }
    if lemmas.is_empty() {
        return Ok(None);
    }
    let inner = Problem { formula: proof.terms.and(kept), ..problem.clone() };
    let solution = router.solve(proof, &inner)?;
    gates.push(inner.formula);
    let lemmas: Vec<&Lemma> = lemmas.iter().collect();
    let restatement = Restatement {
        equations: Vec::new(),
        forward: Some(proof.through(&gates, &lemmas, &[problem.formula], inner.formula)?),
        backward: Some(proof.through(&gates, &lemmas, &[inner.formula], problem.formula)?),
        costs: problem.costs.iter().map(|_| CostLink::default()).collect(),
    };
    restatement.lift(proof, problem, &inner, solution).map(Some)
}
