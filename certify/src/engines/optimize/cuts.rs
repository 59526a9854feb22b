//! Chvátal–Gomory cuts: which one to make, and its proof.
//!
//! Take weights fⱼ ≥ 0 for the columns such that d divides every unknown's coefficient in Σ fⱼ·sⱼ. That sum is
//! d·w + r, with w over the unknowns and r over the inputs, and is not negative. So neither is w + ⌊r / d⌋. The entries
//! of any row, or of a multiple of it, are such weights modulo its denominator.

use super::region::Knowledge;
use super::tableau::{Constraint, Row, Slack, Tableau};
use crate::engines::chain::{Fact, chain};
use crate::engines::lemmas::farkas;
use crate::error::Result;
use crate::tuning::{CUT_MULTIPLES, CUT_RANK_RATIO, CUT_TIE_SHARE};
use pfns_kernel::{Int, Linear};
use pfns_prover::Proof;
use pfns_prover::logic::floor;
use pfns_terms::{IntExt, LinearExt};
use std::rc::Rc;

/// A multiple of an ordered row.
pub(super) struct Source {
    pub row: usize,
    pub multiple: i64,
}

impl Tableau {
    /// Among the multiples of the rows that are fractional at the sample, the one whose cut raises the costs most.
    ///
    /// Gomory's own choice lowers the denominators step by step, and each step nests one more division. The deepest
    /// cut lowers them as Euclid's algorithm does. Floats only rank the choices.
    pub fn deepest_cut(&self, proof: &mut Proof) -> Result<Option<Source>> {
        let prices: Vec<f64> = (0..self.columns.len()).map(|column| self.price(column)).collect();
        let mut best: Option<(f64, Source)> = None;
        for (at, row) in self.ordered.iter().enumerate().filter(|(_, row)| !row.is_integral()) {
            let Some(Residues { modulus, value, entries }) = Residues::new(row) else {
                best.get_or_insert((0.0, Source { row: at, multiple: 1 }));
                continue;
            };
            let multiples = multiples(modulus, &entries);
            proof.meter.spend(multiples.len() * entries.len())?;
            for multiple in multiples {
                let scaled = |residue: i64| (i128::from(residue) * i128::from(multiple) % i128::from(modulus)) as f64;
                if scaled(value) == 0.0 {
                    continue;
                }
                let (mut cheapest, mut total) = (f64::INFINITY, 0.0);
                for (&entry, price) in entries.iter().zip(&prices) {
                    let weight = scaled(entry);
                    cheapest = if weight > 0.0 { cheapest.min(price / weight) } else { cheapest };
                    total += weight;
                }
                // Between cuts that are as deep, the one with the smaller weights is the stronger.
                let depth = cheapest * (modulus as f64 - CUT_TIE_SHARE * total);
                if best.as_ref().is_none_or(|(deepest, _)| depth > *deepest) {
                    best = Some((depth, Source { row: at, multiple }));
                }
            }
        }
        Ok(best.map(|(_, source)| source))
    }

    /// What one unit of a column adds to the ordered rows, where each counts far more than the next.
    fn price(&self, column: usize) -> f64 {
        let leader = self.leader(column);
        let float = |number: &Int| number.small().map_or(f64::from(f32::MAX), |number| number as f64);
        let rise = float(&self.ordered[leader].entries[column]) / float(&self.ordered[leader].denominator);
        (0..leader).fold(rise, |price, _| price / CUT_RANK_RATIO)
    }

    /// Adds a cut as the last constraint.
    pub fn cut(&mut self, proof: &mut Proof, knowledge: &mut Knowledge, source: Source) -> Result<()> {
        let Row { denominator, value, entries } = &self.ordered[source.row];
        let common = denominator.gcd(&Int::new(source.multiple));
        let (divisor, multiple) = (denominator.div_floor(&common), Int::new(source.multiple).div_floor(&common));
        let weights: Vec<Int> = entries.iter().map(|entry| (entry * &multiple).mod_floor(&divisor)).collect();

        let lefts: Vec<_> = weights.iter().zip(&self.columns).map(|(weight, slack)| (weight, &slack.left)).collect();
        let left = proof.terms.div(&Linear::sum(&lefts, Int::ZERO), &divisor);
        let coefficient = |unknown: usize| {
            let products =
                weights.iter().zip(&self.columns).map(|(weight, slack)| weight * &slack.coefficients[unknown]);
            products.fold(Int::ZERO, |sum, product| &sum + &product).div_floor(&divisor)
        };
        let coefficients = (0..self.columns.len()).map(coefficient).collect();
        let dividend = self.rests(&weights);
        let rest = floor(&mut proof.terms, &dividend, &divisor);
        let lit = proof.terms.atom(left.plus(&rest).negated());

        let overshoot = dividend.add_scaled(&-&divisor, &rest).offset(&(&Int::ONE - &divisor));
        let rounding = rounding(proof, knowledge, overshoot)?;
        let columns = self.columns.iter().map(|slack| slack.fact.lit).zip(weights.iter().cloned());
        let premises = columns.chain(rounding.iter().map(|(fact, factor)| (fact.lit, factor.clone())));
        let step = farkas(proof, premises.collect(), (lit, divisor.clone()));
        let facts = self.columns.iter().map(|slack| &slack.fact).chain(rounding.iter().map(|(fact, _)| fact));
        let fact = Fact::new(lit, chain(proof, facts, &step));

        let value = -&(&-value * &multiple).mod_floor(&divisor);
        let slack = Rc::new(Slack { left, coefficients, rest, is_cut: true, fact });
        self.constraints.push(Constraint {
            slack,
            row: Row { denominator: divisor, value, entries: weights },
            is_settled: false,
        });
        self.cuts += 1;
        Ok(())
    }
}

/// A fact whose multiple gives `overshoot` ≤ 0, which says that a remainder is below its divisor. A constant needs none.
fn rounding(proof: &mut Proof, knowledge: &mut Knowledge, overshoot: Linear) -> Result<Option<(Fact, Int)>> {
    let Some((quotient, coefficient)) = overshoot.terms.last() else { return Ok(None) };
    for fact in knowledge.define(proof, *quotient) {
        let stated = proof.terms.as_inequality(fact.lit).expect("a definition is an inequality");
        let factor = coefficient.abs().div_floor(&stated.coefficient(*quotient).abs());
        if overshoot.add_scaled(&-&factor, &stated).as_constant().is_some_and(|spare| !spare.is_positive()) {
            return Ok(Some((fact, factor)));
        }
    }
    // Two divisions have become one gate.
    let lit = proof.terms.atom(overshoot);
    Ok(Some((Fact::new(lit, proof.entail(&[], &[], lit, &[])?), Int::ONE)))
}

/// A row modulo its denominator.
struct Residues {
    modulus: i64,
    value: i64,
    entries: Vec<i64>,
}

impl Residues {
    fn new(row: &Row) -> Option<Residues> {
        let residue = |number: &Int| number.mod_floor(&row.denominator).small();
        let entries = row.entries.iter().map(residue).collect::<Option<_>>()?;
        Some(Residues { modulus: row.denominator.small()?, value: residue(&row.value)?, entries })
    }
}

/// The multiples to try: the first few, and for a larger modulus those that make some entry small.
fn multiples(modulus: i64, entries: &[i64]) -> Vec<i64> {
    let mut found: Vec<i64> = (1..modulus.min(CUT_MULTIPLES)).collect();
    for &entry in entries.iter().filter(|_| modulus > CUT_MULTIPLES) {
        // Euclid's algorithm, with factor · entry ≡ remainder in each pair.
        let (mut previous, mut current) = ((modulus, 0), (entry, 1));
        while current.0 > 0 {
            let quotient = previous.0 / current.0;
            found.extend([current.1, previous.1 - (quotient - 1) * current.1].map(|f: i64| f.rem_euclid(modulus)));
            (previous, current) = (current, (previous.0 % current.0, previous.1 - quotient * current.1));
        }
    }
    found
}
