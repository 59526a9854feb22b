//! Turns min, max and if-then-else over the outputs into connectives, so that the atoms left are linear in them.
//!
//! max(a, b) ≤ t is a ≤ t ∧ b ≤ t, and max(a, b) ≥ t is a ≥ t ∨ b ≥ t. Each round takes one gate out of every atom.

use super::interval::reshape::{Direction, Reshaped};
use super::{Problem, Solution};
use crate::analysis::connectives::nodes;
use crate::error::Result;
use crate::tuning::{LIFT_GROWTH, LIFT_ROUNDS};
use pfns_kernel::{Lit, Term, TermId};
use pfns_prover::logic::{dependents, operands};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// An atom, the gate that is taken out of it, and the formula that results.
struct Unfolding {
    atom: Lit,
    gate: TermId,
    image: Lit,
}

/// A problem with its gates lifted, as far as that is cheap.
pub(super) struct Lifted {
    pub problem: Problem,
    rounds: Vec<(Reshaped, Vec<Unfolding>)>,
}

impl Lifted {
    /// The problem must have an output.
    pub fn new(proof: &mut Proof, problem: &Problem) -> Result<Lifted> {
        let (mut formula, mut rounds, mut limit) = (problem.formula, Vec::new(), None);
        while rounds.len() < LIFT_ROUNDS {
            let open = dependents(&proof.terms, formula.term(), &problem.outputs);
            proof.meter.spend(open.len())?;
            let terms = &mut proof.terms;
            let all = nodes(terms, formula, &open);
            let unfoldings: Vec<Unfolding> = all.into_iter().filter_map(|atom| unfold(terms, atom, &open)).collect();
            if unfoldings.is_empty() || open.len() > *limit.get_or_insert(LIFT_GROWTH * open.len()) {
                break;
            }
            let replaced = unfoldings.iter().map(|unfolding| (unfolding.atom, unfolding.image)).collect();
            let reshaped = Reshaped::new(terms, formula, problem.outputs[0], &open, &replaced);
            formula = reshaped.image;
            rounds.push((reshaped, unfoldings));
        }
        Ok(Lifted { problem: Problem { formula, ..problem.clone() }, rounds })
    }

    /// The solution of the original problem, from one of the lifted problem.
    pub fn restore(&self, proof: &mut Proof, mut solution: Solution) -> Result<Solution> {
        let (context, realizable) = (self.problem.context, solution.realizable);
        let premises: Vec<Lit> = literals(&solution.equations).chain([context, realizable]).collect();
        for (reshaped, unfoldings) in self.rounds.iter().rev() {
            let opaque = [context, realizable, reshaped.source, reshaped.image].map(Lit::term);
            let backward = prove(proof, reshaped, unfoldings, Direction::Backward)?;
            solution.sound = proof.deduce(&[&solution.sound, &backward], &premises, reshaped.source, &opaque)?;
            if proof.terms.as_constant(realizable) != Some(true) {
                let forward = prove(proof, reshaped, unfoldings, Direction::Forward)?;
                let lemmas = [&forward, &solution.complete];
                solution.complete = proof.deduce(&lemmas, &[context, reshaped.source], realizable, &opaque)?;
            }
        }
        Ok(solution)
    }
}

/// Takes the last `open` min, max or if-then-else gate out of an inequality.
fn unfold(terms: &mut Builder, atom: Lit, open: &FxHashSet<TermId>) -> Option<Unfolding> {
    let sum = terms.as_inequality(atom)?;
    let (gate, factor, a, b) = sum.terms.iter().rev().find_map(|(id, factor)| match terms[*id] {
        Term::Max(a, b) | Term::Min(a, b) | Term::Ite(_, a, b) if open.contains(id) => Some((*id, factor, a, b)),
        _ => None,
    })?;
    let [a, b] = [a, b].map(|operand| terms.nonpositive(sum.without(gate).add_scaled(factor, &terms.form(operand))));
    let image = match (&terms[gate], factor.is_positive()) {
        (&Term::Ite(condition, ..), _) => terms.choose(condition, a, b),
        (Term::Max(..), true) | (Term::Min(..), false) => terms.and(vec![a, b]),
        _ => terms.or(vec![a, b]),
    };
    Some(Unfolding { atom, gate, image })
}

fn prove(proof: &mut Proof, reshaped: &Reshaped, unfoldings: &[Unfolding], direction: Direction) -> Result<Lemma> {
    let mut lemmas = Vec::new();
    for &Unfolding { atom, gate, image } in unfoldings {
        let terms = &proof.terms;
        let inputs = operands(terms, gate).flat_map(|operand| terms.form(operand).terms).map(|entry| entry.0);
        let opaque: Vec<TermId> = operands(terms, atom.term()).filter(|&id| id != gate).chain(inputs).collect();
        let (premise, goal) = direction.orient(atom, image);
        lemmas.push(proof.entail(&[], &[premise], goal, &opaque)?);
    }
    reshaped.prove(proof, &lemmas, &[], direction)
}
