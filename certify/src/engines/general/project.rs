//! Solves a linear system for its unknowns, as terms over the inputs that work at a given model.
//!
//! Equalities go first. Then unknowns go one at a time: exactly if one side has only unit coefficients, else through
//! the dark shadow if the model lies in it. Only as a last resort is a row pinned to its value in the model.

use super::implicant::Implicant;
use crate::engines::default_value;
use crate::error::Result;
use crate::linear::{Bound, Bounds, Row, System};
use crate::tuning::{PROJECTION_EXTRA_ROWS, PROJECTION_WORD_WORK};
use pfns_kernel::{Int, Linear, Lit, Sort, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::Model;
use std::collections::BTreeMap;

/// Values for `outputs` that make `formula` true at the model's inputs.
pub(crate) fn witness(proof: &mut Proof, formula: Lit, outputs: &[TermId], model: &mut Model) -> Result<Vec<Value>> {
    let implicant = Implicant::new(&proof.terms, formula, outputs, model);
    let system = System::new(&implicant.unknowns, &implicant.rows, &[]);
    let mut values = Projection { system, proof, model }.solve()?;
    let terms = &mut proof.terms;
    let value = |&output: &TermId| match (terms[output].sort(), values.remove(&output)) {
        (Sort::Bool, _) => implicant.boolean(terms, output),
        (Sort::Int, Some(sum)) => Value::Int(terms.int(sum)),
        (Sort::Int, None) => default_value(terms, output),
    };
    Ok(outputs.iter().map(value).collect())
}

struct Projection<'a> {
    system: System,
    proof: &'a mut Proof,
    /// Satisfies the system after every step.
    model: &'a mut Model,
}

impl Projection<'_> {
    fn solve(mut self) -> Result<BTreeMap<TermId, Linear>> {
        loop {
            self.system.rows.retain(Row::has_unknowns);
            self.proof.meter.spend(PROJECTION_WORD_WORK * self.system.words())?;
            if self.system.rows.is_empty() {
                return Ok(self.system.unwind(&mut self.proof.terms, BTreeMap::new()));
            }
            if let Some(band) = self.system.imply_band().or_else(|| self.system.equality()) {
                self.system.solve_band(&mut self.proof.terms, &band);
            } else if !self.system.tighten(&mut self.proof.terms) {
                self.system.merge(&mut self.proof.terms);
                self.advance();
            }
        }
    }

    /// Takes the first step that applies to a system without equalities.
    fn advance(&mut self) {
        let all_bounds = self.system.bounds();
        let exact = all_bounds.iter().rev().filter(|bounds| bounds.is_exact());
        if let Some(bounds) = exact.min_by_key(|bounds| bounds.pairs()) {
            self.eliminate(bounds);
        } else if self.system.rows.iter().all(|row| row.rest.terms.is_empty()) {
            self.take_model(&all_bounds);
        } else if !self.system.shorten_column(&all_bounds) {
            self.shadow_or_pin(all_bounds);
        }
    }

    /// Where no row mentions an input, the model's own values work everywhere.
    fn take_model(&mut self, all_bounds: &[Bounds]) {
        for bounds in all_bounds {
            let value = self.model.sum(&self.proof.terms, self.system.meaning(bounds.unknown));
            self.system.assign(bounds.unknown, Linear::constant(value));
        }
    }

    /// Eliminates an unknown whose dark shadow holds the model. If there is none, makes an equality of one row.
    fn shadow_or_pin(&mut self, mut all_bounds: Vec<Bounds>) {
        let slacks: Vec<Int> = (0..self.system.rows.len()).map(|row| self.slack(row)).collect();
        all_bounds.sort_by_cached_key(|bounds| bounds.all().map(|bound| bound.size.clone()).max());
        let mut culprits = Vec::new();
        for bounds in &all_bounds {
            match outside_shadow(bounds, &slacks) {
                Some(culprit) => culprits.push(culprit),
                None => return self.eliminate(bounds),
            }
        }
        let Bound { row, .. } = *culprits.into_iter().min_by_key(|bound| &bound.size).expect("there is an unknown");
        let rows = &mut self.system.rows;
        rows[row].rest.constant = &rows[row].rest.constant + &slacks[row];
        rows.push(rows[row].negated());
    }

    /// Pairs all of an unknown's bounds if that adds few rows. Else the model picks the tightest one.
    fn eliminate(&mut self, bounds: &Bounds) {
        let (near, far) = bounds.near_and_far();
        let is_crowded = bounds.pairs() > near.len() + far.len() + PROJECTION_EXTRA_ROWS;
        let tightest = match is_crowded && Bound::all_unit(near) {
            true => near.iter().min_by_key(|bound| self.slack(bound.row)),
            false => None,
        };
        self.system.eliminate(bounds, tightest);
    }

    /// How far below 0 a row is at the model.
    fn slack(&mut self, row: usize) -> Int {
        -&self.model.sum(&self.proof.terms, &self.system.restated(&self.system.rows[row]))
    }
}

/// Among the pairs whose dark shadow misses the model, the bound with the least coefficient.
///
/// Each row of such a pair has less slack than its coefficient, so pinning it can come up in only that many ways.
fn outside_shadow<'a>(bounds: &'a Bounds, slacks: &[Int]) -> Option<&'a Bound> {
    let mut culprits = Vec::new();
    for lower in &bounds.lower {
        for upper in &bounds.upper {
            let room = &(&upper.size * &slacks[lower.row]) + &(&lower.size * &slacks[upper.row]);
            if room < lower.margin(upper) {
                culprits.extend([lower, upper]);
            }
        }
    }
    culprits.into_iter().min_by_key(|bound| &bound.size)
}
