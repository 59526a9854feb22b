//! Outputs that no cost reads are solved first, with the others given. Their realizable condition takes their place.

use crate::analysis::connectives::spine;
use crate::analysis::mentions::Mentions;
use crate::engines::restate::{CostLink, Restatement};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use pfns_kernel::{Lit, TermId};
use pfns_prover::logic::{below, conjuncts};
use pfns_prover::{Proof, literals};
use pfns_terms::Builder;

/// The outputs that a cost reads, and the others.
fn split(terms: &Builder, problem: &Problem) -> (Vec<TermId>, Vec<TermId>) {
    let read = below(terms, problem.summands());
    problem.outputs.iter().partition(|output| read.binary_search(output).is_ok())
}

/// With one output to project, the optimizer does as well.
pub(in crate::engines) fn applies(terms: &Builder, problem: &Problem) -> bool {
    let (costly, free) = split(terms, problem);
    !costly.is_empty() && free.len() > costly.len()
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (costly, free) = split(&proof.terms, problem);
    let mut mentions = Mentions::new(&free);
    let (apart, joint): (Vec<Lit>, _) = conjuncts(&proof.terms, problem.formula)
        .into_iter()
        .partition(|lit| mentions.of(&proof.terms, lit.term()).is_empty());
    let (apart, joint) = (proof.terms.and(apart), proof.terms.and(joint));
    let inner = Problem::new(proof.terms.and(vec![problem.context, apart]), joint, free);
    let projected = router.solve(proof, &inner)?;
    let outer =
        Problem { formula: proof.terms.and(vec![apart, projected.realizable]), outputs: costly, ..problem.clone() };
    let solution = router.solve(proof, &outer)?;

    let gates = [spine(&proof.terms, problem.formula), vec![apart, joint, inner.context, outer.formula]].concat();
    let forward = proof.through(&gates, &[&projected.complete], &[problem.context, problem.formula], outer.formula)?;
    let premises: Vec<Lit> = literals(&projected.equations).chain([problem.context, outer.formula]).collect();
    let backward = proof.through(&gates, &[&projected.sound], &premises, problem.formula)?;
    let costs = problem.costs.iter().map(|_| CostLink::default()).collect();
    let restatement =
        Restatement { equations: projected.equations, forward: Some(forward), backward: Some(backward), costs };
    restatement.lift(proof, problem, &outer, solution).map(Some)
}
