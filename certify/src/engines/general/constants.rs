//! A cover by a few constant witnesses, each at an end of what works.
//!
//! Where outputs of a small range pass through wide gates, as digits through a wrapping counter, projection gives
//! intricate terms. Often the least or the greatest values work wherever any do, and that is easy to prove.

use super::cover::{Cover, cover};
use super::witness::Witness;
use crate::engines::Problem;
use crate::error::{Error, Result};
use crate::tuning::{CONSTANTS_CASES, CONSTANTS_DOUBLINGS};
use pfns_kernel::{Int, Linear, Lit, Sort, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, below};

/// Fails with [`Error::Spent`] if a few constants do not cover the problem.
pub(super) fn search(proof: &mut Proof, problem: &Problem) -> Result<(Cover, Vec<Witness>)> {
    let mut witnesses: Vec<Witness> = Vec::new();
    let size = below(&proof.terms, [problem.formula.term()]).len();
    let found = cover(proof, problem, |proof, model| {
        if witnesses.len() == CONSTANTS_CASES {
            return Err(Error::Spent);
        }
        let step = if witnesses.len().is_multiple_of(2) { Int::MINUS_ONE } else { Int::ONE };
        let mut slider = Slider { formula: problem.formula, size, point: model.clone() };
        let mut values = Vec::new();
        for &output in &problem.outputs {
            values.push((output, slider.slide(proof, output, &step)?));
        }
        witnesses.push(Witness::of(&mut proof.terms, problem, values));
        Ok(witnesses[witnesses.len() - 1].guard)
    })?;
    Ok((found, witnesses))
}

/// Moves outputs while the formula stays true.
struct Slider {
    formula: Lit,
    /// Counted work for one evaluation of it.
    size: usize,
    point: Model,
}

impl Slider {
    /// Moves an integer output in the direction of `step`, by strides that double and then halve. Gives its value.
    fn slide(&mut self, proof: &mut Proof, output: TermId, step: &Int) -> Result<Value> {
        if proof.terms[output].sort() == Sort::Bool {
            return Ok(Value::Bool(proof.terms.constant(self.point.holds(&proof.terms, output.lit()))));
        }
        let mut strides = vec![step.clone()];
        while strides.len() < CONSTANTS_DOUBLINGS && self.advance(proof, output, &strides[strides.len() - 1])? {
            strides.push(&strides[strides.len() - 1] * &Int::new(2));
        }
        for stride in strides.iter().rev().skip(1) {
            self.advance(proof, output, stride)?;
        }
        let value = self.point.term(&proof.terms, output);
        Ok(Value::Int(proof.terms.int(Linear::constant(value))))
    }

    /// Adds `stride` to an output, unless that makes the formula false. Says whether it did.
    fn advance(&mut self, proof: &mut Proof, output: TermId, stride: &Int) -> Result<bool> {
        proof.meter.spend(self.size)?;
        let value = &self.point.term(&proof.terms, output) + stride;
        let mut moved = self.point.with(&proof.terms, [(output, value)]);
        let holds = moved.holds(&proof.terms, self.formula);
        if holds {
            self.point = moved;
        }
        Ok(holds)
    }
}
