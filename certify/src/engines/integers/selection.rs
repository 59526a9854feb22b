//! One output that is compared with a few terms, and of which one fixed rank among them always meets the formula.
//!
//! A median is the usual case. A network of `min` and `max` selects it in about half the gates of a count for each term.

use super::only_integer;
use super::sorting::comparands;
use crate::analysis::polarity::Polarity;
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{FEWEST_SELECTED, MOST_SELECTED, SELECTION_WORK};
use pfns_kernel::{Linear, Value};
use pfns_prover::{Proof, Prover, literals};
use pfns_terms::Builder;
use std::time::Instant;

pub(crate) fn step(proof: &mut Proof, problem: &Problem, _: &dyn Router) -> Result<Option<Solution>> {
    let (start, context, formula) = (Instant::now(), problem.context, problem.formula);
    let Some(y) = only_integer(&proof.terms, problem).filter(|_| problem.costs.is_empty()) else { return Ok(None) };
    let polarity = Polarity::new(&proof.terms, context, [formula.term()], &[y]);
    let values = comparands(&proof.terms, &polarity, formula, y);
    if !(FEWEST_SELECTED..=MOST_SELECTED).contains(&values.len()) || values.iter().any(|value| value.terms.is_empty()) {
        return Ok(None);
    }
    // A wrong rank is soon refuted, so the ranks share the work of one proof.
    let mut ranked: Vec<(usize, Linear)> = sorted(&mut proof.terms, values).into_iter().enumerate().collect();
    let middle = ranked.len() / 2;
    ranked.sort_by_key(|entry| entry.0.abs_diff(middle));
    let sound = proof.within(SELECTION_WORK, |proof| -> Result<_> {
        for (_, value) in ranked {
            let value = Value::Int(proof.terms.int(value));
            let equations = vec![proof.equation(y, value)];
            let premises: Vec<_> = literals(&equations).chain([context]).collect();
            if let Some(sound) = Prover::new([]).entail(proof, &[], &premises, formula)? {
                return Ok(Some((equations, sound)));
            }
        }
        Ok(None)
    })?;
    let Some((equations, sound)) = sound.flatten() else { return Ok(None) };
    proof.meter.solved("selection", 1, 1, start);
    let (realizable, complete) = (proof.terms.constant(true), proof.truth());
    Ok(Some(Solution { equations, realizable, sound, complete, counterexample: None, optima: Vec::new() }))
}

/// The values in rising order, by Batcher's odd-even merges. One rank needs only some of the gates.
fn sorted(terms: &mut Builder, mut values: Vec<Linear>) -> Vec<Linear> {
    let count = values.len();
    for run in (0..usize::BITS).map(|bits| 1 << bits).take_while(|&run| run < count) {
        for gap in std::iter::successors(Some(run), |gap| (*gap > 1).then_some(gap / 2)) {
            let is_paired =
                |at: &usize| (at / gap).is_multiple_of(2) == (gap == run) && at / (2 * run) == (at + gap) / (2 * run);
            for at in (0..count - gap).filter(is_paired) {
                let (a, b) = (values[at].clone(), values[at + gap].clone());
                (values[at], values[at + gap]) = (terms.min(a.clone(), b.clone()), terms.max(a, b));
            }
        }
    }
    values
}
