//! Lifts a solution from one statement of a problem to another.

use super::{Least, Level, Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Lit, TermId};
use pfns_prover::{Lemma, Proof};
use pfns_terms::LinearExt;
use rustc_hash::FxHashMap;

/// Why an *inner* problem stands for an *outer* one with the same context and as many costs.
///
/// A lemma that would be a tautology may be left out.
#[derive(Default)]
pub(crate) struct Restatement {
    /// For the outputs that only the outer problem has. They come after the inner solution's.
    pub equations: Vec<Equation>,
    /// context ∧ outer formula ⇒ inner formula. Not needed if the inner solution is total and has no costs.
    pub forward: Option<Lemma>,
    /// context ∧ equations ∧ inner formula ⇒ outer formula.
    pub backward: Option<Lemma>,
    /// By cost.
    pub costs: Vec<CostLink>,
}

/// How an inner cost stands for an outer one.
#[derive(Default)]
pub(crate) struct CostLink {
    /// context ∧ outer formula ⇒ inner cost ≤ outer cost.
    pub forward: Option<Lemma>,
    /// context ∧ equations ∧ inner formula ⇒ outer cost ≤ inner cost.
    pub backward: Option<Lemma>,
}

impl Restatement {
    /// The solution of `outer`, from one of `inner`.
    pub fn lift(self, proof: &mut Proof, outer: &Problem, inner: &Problem, mut solution: Solution) -> Result<Solution> {
        let opaque = [outer.context, outer.formula, inner.formula, solution.realizable].map(Lit::term);
        solution.equations.extend(&self.equations);
        solution.optima = self.optima(proof, outer, inner, &solution)?;
        let lemmas: Vec<&Lemma> = self.backward.iter().chain([&solution.sound]).collect();
        solution.sound = proof.deduce(&lemmas, &solution.premises(outer.context), outer.formula, &opaque)?;
        let lemmas: Vec<&Lemma> = self.forward.iter().chain([&solution.complete]).collect();
        solution.complete = proof.deduce(&lemmas, &[outer.context, outer.formula], solution.realizable, &opaque)?;
        Ok(solution)
    }

    fn optima(&self, proof: &mut Proof, outer: &Problem, inner: &Problem, solution: &Solution) -> Result<Vec<Least>> {
        let premises = solution.premises(outer.context);
        let mut optima: Vec<Least> = Vec::new();
        // For each inner `as_good`: the outer one, and the lemma that it implies the inner.
        let mut reached: FxHashMap<Lit, (Lit, Lemma)> = FxHashMap::default();
        for (at, (least, link)) in solution.optima.iter().zip(&self.costs).enumerate() {
            let level = Level::new(&mut proof.terms, &outer.costs[at], least.level.value.clone());
            let sums = [&outer.costs[at], &inner.costs[at], &level.value];
            let mut opaque: Vec<TermId> = sums.iter().flat_map(|sum| &sum.terms).map(|entry| entry.0).collect();
            opaque.extend([outer.context, outer.formula, inner.formula, solution.realizable].map(Lit::term));
            let changed = outer.costs[at].minus(&inner.costs[at]).as_constant().is_none();

            let mut lemmas: Vec<&Lemma> = vec![&least.attained];
            lemmas.extend(link.backward.iter().flat_map(|lemma| [lemma, &solution.sound]));
            let attained = match changed {
                true => proof.entail(&lemmas, &premises, level.as_good, &opaque)?,
                false => least.attained.clone(),
            };

            let earlier: Vec<&(Lit, Lemma)> = least.bound.clause.iter().filter_map(|&lit| reached.get(&!lit)).collect();
            let mut rival = vec![outer.context, outer.formula];
            rival.extend(earlier.iter().map(|entry| entry.0));
            let mut lemmas: Vec<&Lemma> = earlier.iter().map(|entry| &entry.1).collect();
            lemmas.extend(self.forward.iter().chain(&link.forward).chain([&least.bound]));
            let bound = proof.entail(&lemmas, &rival, level.no_better, &opaque)?;

            if at + 1 < outer.costs.len() {
                let rival = [outer.context, outer.formula, level.as_good];
                let lemma = proof.entail(&Vec::from_iter(&link.forward), &rival, least.level.as_good, &opaque)?;
                reached.insert(least.level.as_good, (level.as_good, lemma));
            }
            optima.push(Least { level, attained, bound });
        }
        Ok(optima)
    }
}
