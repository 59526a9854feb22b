//! Trades a witness for a smaller one that works wherever it does.
//!
//! Projection gives the least or the greatest solution, and often a constant, a bound or one operand of a max will do.

use super::witness::Witness;
use crate::engines::{Problem, select::size};
use crate::error::Result;
use crate::tuning::{SHORTEN_FROZEN_POINTS, SHORTEN_MAX_SIZE, SHORTEN_WORK};
use pfns_kernel::{Int, Linear, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::Prover;
use pfns_prover::Substitution;
use pfns_prover::logic::{Model, below, dependents, floor};
use pfns_terms::{Builder, IntExt, LinearExt};

/// `witness` must work at `model`.
pub(super) fn shorten(proof: &mut Proof, problem: &Problem, mut witness: Witness, model: &Model) -> Result<Witness> {
    if !(1..=SHORTEN_MAX_SIZE).contains(&total_size(proof, &witness.values)) {
        return Ok(witness);
    }
    let prover = Prover::assuming(proof, &[problem.context, witness.guard]);
    let mut trial = Trial { problem, prover, points: vec![model.clone()] };
    proof.within(SHORTEN_WORK, |proof| -> Result<()> {
        for at in 0..SHORTEN_FROZEN_POINTS {
            let Some(point) = trial.points.get_mut(at) else { break };
            let frozen = witness.values.iter().map(|&value| freeze(&mut proof.terms, point, value)).collect();
            if let Some(constants) = trial.accepts(proof, frozen)? {
                witness = constants;
                return Ok(());
            }
        }
        while let Some(smaller) = trial.step(proof, &witness.values)? {
            witness = smaller;
        }
        Ok(())
    })?;
    Ok(witness)
}

fn total_size(proof: &Proof, values: &[Value]) -> usize {
    size(proof, values.iter().map(|value| value.term().0))
}

fn freeze(terms: &mut Builder, point: &mut Model, value: Value) -> Value {
    let constant = point.value(terms, value);
    match value {
        Value::Int(_) => Value::Int(terms.int(Linear::constant(constant))),
        Value::Bool(_) => Value::Bool(terms.constant(constant.is_one())),
    }
}

struct Trial<'a> {
    problem: &'a Problem,
    /// Assumes the first witness's guard.
    prover: Prover,
    /// Models of that guard. Most candidates fail at one of them.
    points: Vec<Model>,
}

impl Trial<'_> {
    /// The smallest neighbour of `values` that works.
    fn step(&mut self, proof: &mut Proof, values: &[Value]) -> Result<Option<Witness>> {
        let current = total_size(proof, values);
        let mut candidates: Vec<(usize, Vec<Value>)> = Vec::new();
        for neighbour in self.neighbours(&mut proof.terms, values) {
            proof.meter.spend(current)?;
            candidates.push((total_size(proof, &neighbour), neighbour));
        }
        candidates.sort();
        candidates.dedup();
        for (_, candidate) in candidates.into_iter().filter(|candidate| candidate.0 < current) {
            if let Some(witness) = self.accepts(proof, candidate)? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// `values` with one output set to a bound or a constant or short of a summand, or with one gate put more simply.
    fn neighbours(&mut self, terms: &mut Builder, values: &[Value]) -> Vec<Vec<Value>> {
        let Problem { formula, ref outputs, .. } = *self.problem;
        let dependent = dependents(terms, formula.term(), outputs);
        let mut changes: Vec<(TermId, Value)> = Vec::new();
        let mut current = Substitution::new(outputs.iter().copied().zip(values.iter().copied()));
        for atom in below(terms, [formula.term()]).into_iter().filter(|id| dependent.contains(id)) {
            for sum in [atom.lit(), !atom.lit()].map(|lit| terms.as_inequality(lit)).into_iter().flatten() {
                for (y, c) in sum.terms.iter().filter(|entry| outputs.contains(&entry.0)) {
                    let rest = terms.int(sum.without(*y));
                    let rest = current.int(terms, rest);
                    let bound = floor(terms, &terms.form(rest).negated(), &c.abs());
                    changes.push((*y, Value::Int(terms.int(if c.is_positive() { bound } else { bound.negated() }))));
                }
            }
        }
        for (&y, &value) in outputs.iter().zip(values) {
            let sum = if let Value::Int(id) = value { terms.form(id) } else { continue };
            changes.extend(sum.terms.iter().map(|summand| (y, Value::Int(terms.int(sum.without(summand.0))))));
        }
        for point in self.points.iter_mut().rev().take(2) {
            changes.extend(outputs.iter().zip(values).map(|(&y, &value)| (y, freeze(terms, point, value))));
        }
        let changed = |(y, new): (TermId, Value)| {
            outputs.iter().zip(values).map(|(o, &old)| if *o == y { new } else { old }).collect()
        };
        let mut found: Vec<Vec<Value>> = changes.into_iter().map(changed).collect();
        for gate in below(terms, values.iter().map(|value| value.term().0)) {
            let stand_ins = match terms[gate] {
                Term::Max(a, b) | Term::Min(a, b) | Term::Ite(_, a, b) => vec![a, b],
                Term::Div(a, ref divisor) => {
                    let mirrored = terms.div(&terms.form(a).negated().offset(&(divisor - &Int::ONE)), &divisor.clone());
                    vec![terms.int(Linear::constant(Int::ZERO)), terms.int(mirrored.negated())]
                }
                _ => Vec::new(),
            };
            for stand_in in stand_ins {
                let mut substitution = Substitution::new([(gate, Value::Int(stand_in))]);
                found.push(values.iter().map(|&value| substitution.value(terms, value)).collect());
            }
        }
        found
    }

    fn accepts(&mut self, proof: &mut Proof, values: Vec<Value>) -> Result<Option<Witness>> {
        let witness = Witness::of(&mut proof.terms, self.problem, self.problem.outputs.iter().copied().zip(values));
        proof.meter.spend(10 * witness.substitution.visited())?;
        if !self.points.iter_mut().all(|point| point.holds(&proof.terms, witness.guard)) {
            return Ok(None);
        }
        if self.prover.refute(proof, &[!witness.guard])?.is_some() {
            return Ok(Some(witness));
        }
        self.points.push(self.prover.model(proof));
        Ok(None)
    }
}
