//! Conversions to a tame formula and to PSyNF.

use super::congruences::{Congruence, Progression};
use super::rewrite::{Depth, Image, Rewriter};
use super::shape::{Shape, conjuncts};
use crate::Method;
use crate::analysis::connectives::disjuncts;
use crate::engines::psynf_order::quantify;
use crate::engines::{self, Problem};
use crate::error::Result;
use pfns_kernel::{Int, Lit, TermId};
use pfns_prover::Proof;
use pfns_terms::{Builder, IntExt};

/// An equivalent formula that is tame in each output. The rewriter's levels must be those of `order`.
pub(super) fn tame(proof: &mut Proof, rewriter: &mut Rewriter, formula: Lit, order: &[TermId]) -> Result<Lit> {
    let flat = rewriter.flatten(proof, formula, Depth::Outputs)?;
    let mut parts = disjuncts(&proof.terms, flat);
    for part in &mut parts {
        // Last first: a congruence then never gets a later output back.
        for (index, &output) in order.iter().enumerate().rev() {
            *part = unify_moduli(proof, rewriter, *part, output, index + 1)?;
        }
    }
    Ok(proof.terms.or(parts))
}

/// The congruence that a flat atom states or denies, if it mentions `output`, and whether it states it.
fn congruence_of(shape: &Shape, output: TermId) -> Option<(Congruence, bool)> {
    let (congruence, holds) = match shape {
        Shape::Congruence(congruence) => (congruence.clone(), true),
        Shape::Residues { start, .. } => (start.offset(&Int::ONE), false),
        _ => return None,
    };
    (!congruence.sum.coefficient(output).is_zero()).then_some((congruence, holds))
}

/// Replaces each congruence ψ(y) by ⋁ (y ≡ r (mod M) ∧ ψ(r)), where M is the least period of them all.
fn unify_moduli(proof: &mut Proof, rewriter: &mut Rewriter, formula: Lit, output: TermId, level: usize) -> Result<Lit> {
    let subformulas = rewriter.levels.subformulas(&proof.terms, formula, level);
    proof.meter.spend(subformulas.len())?;
    let found: Vec<_> = subformulas.iter().filter_map(|(_, shape)| congruence_of(shape, output)).collect();
    if found.is_empty() {
        return Ok(formula);
    }
    let modulus = found.iter().fold(Int::ONE, |modulus, (congruence, _)| modulus.lcm(&congruence.period(output)));
    let Some(allowed) = allowed_residues(&proof.terms, formula, output, &modulus) else {
        return Ok(proof.terms.constant(false));
    };
    let residues = |congruence: &Congruence, holds: bool| match holds {
        true => congruence.values(output, &allowed),
        false => allowed.clone(),
    };
    let added = found.iter().map(|(congruence, holds)| &residues(congruence, *holds).count - &Int::ONE);
    rewriter.budget.spend(&added.fold(Int::ZERO, |sum, count| &(&sum + &count) + &count))?;
    rewriter.rewrite(proof, formula, level, |_, terms, lit, shape| {
        let Some((congruence, holds)) = congruence_of(&shape, output) else { return Ok(Image::Final(lit)) };
        let case = |r: Int| {
            let rest = congruence.at(output, &r).lit(terms).xor(!holds);
            let residue = Congruence::residue(output, &r, &modulus).lit(terms);
            terms.and(vec![residue, rest])
        };
        let cases = residues(&congruence, holds).iter().map(case).collect();
        Ok(Image::Final(terms.or(cases)))
    })
}

/// One value of each residue that the conjuncts over `output` alone leave it. `None` if they leave none.
fn allowed_residues(terms: &Builder, formula: Lit, output: TermId, modulus: &Int) -> Option<Progression> {
    let shapes: Vec<Shape> = conjuncts(terms, formula).into_iter().map(|lit| Shape::of(terms, lit)).collect();
    let bounds = shapes.iter().filter_map(|shape| if let Shape::Inequality(sum) = shape { Some(sum) } else { None });
    let mut allowed = Progression::residues(output, bounds, modulus);
    for (congruence, holds) in shapes.iter().filter_map(|shape| congruence_of(shape, output)) {
        if holds && congruence.sum.terms.len() == 1 {
            allowed = congruence.values(output, &allowed);
        }
    }
    allowed.count.is_positive().then_some(allowed)
}

/// A formula in PSyNF for the order of the problem's outputs, equivalent to the problem's within its context.
///
/// From the last level to the first, it conjoins the exact projection of the next output to each maximal conjunction.
/// Local quantification keeps that projection, and so becomes exact. Where it is exact already, nothing is added.
/// Taming comes last, so that the projections never list residues. It makes no local quantification weaker.
pub(super) fn conjoin_projections(proof: &mut Proof, rewriter: &mut Rewriter, problem: &Problem) -> Result<Lit> {
    let order = &problem.outputs;
    let mut formula = problem.formula;
    for kept in (1..order.len()).rev() {
        let terms = &mut proof.terms;
        let (next, local) = (quantify(terms, formula, &order[kept + 1..]), quantify(terms, formula, &order[kept..]));
        let mut about_next = conjuncts(terms, next);
        about_next.retain(|lit| rewriter.levels.of(terms, lit.term()) > kept);
        let (context, about_next) = (terms.and(vec![problem.context, local]), terms.and(about_next));
        let step = Problem::new(context, about_next, vec![order[kept]]);
        let projection = engines::solve(proof, &step, Method::General)?.realizable;
        proof.steps.clear();
        if proof.terms.as_constant(projection) != Some(true) {
            let terms = &mut proof.terms;
            let parts = disjuncts(terms, formula).into_iter().map(|part| conjoin(terms, part, projection)).collect();
            formula = terms.or(parts);
        }
    }
    tame(proof, rewriter, formula, order)
}

/// Adds a conjunct at the top of a conjunction, so that it prints as a requirement of its own.
fn conjoin(terms: &mut Builder, formula: Lit, conjunct: Lit) -> Lit {
    let mut operands = if let Shape::All(operands) = Shape::of(terms, formula) { operands } else { vec![formula] };
    operands.push(conjunct);
    terms.and(operands)
}
