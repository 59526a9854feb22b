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
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, floor};
use pfns_terms::{IntExt, LinearExt};
use std::rc::Rc;

/// A multiple of an ordered row.
pub(super) struct Source {
    pub row: usize,
    pub multiple: i64,
}

/// The weights f, the part r over the inputs, and the divisor d.
pub(super) struct Cut {
    weights: Vec<Int>,
    pub dividend: Linear,
    pub divisor: Int,
}

/// A term that equals ⌊r / d⌋ in the region at hand.
pub(super) struct Quotient {
    pub term: Linear,
    /// An inequality whose multiple says that the term is no less, unless that is plain.
    pub premise: Option<(Lit, Int)>,
    /// They give the premise.
    pub facts: Vec<Fact>,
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

    /// The cut of a source.
    pub fn weigh(&self, source: Source) -> Cut {
        let Row { denominator, entries, .. } = &self.ordered[source.row];
        let common = denominator.gcd(&Int::new(source.multiple));
        let (divisor, multiple) = (denominator.div_floor(&common), Int::new(source.multiple).div_floor(&common));
        let weights: Vec<Int> = entries.iter().map(|entry| (entry * &multiple).mod_floor(&divisor)).collect();
        Cut { dividend: self.rests(&weights), weights, divisor }
    }

    /// Adds a cut as the last constraint.
    pub fn add_cut(&mut self, proof: &mut Proof, cut: Cut, quotient: Quotient, sample: &mut Model) {
        let (Cut { weights, dividend, divisor }, Quotient { term: rest, premise, facts }) = (cut, quotient);
        let lefts: Vec<_> = weights.iter().zip(&self.columns).map(|(weight, slack)| (weight, &slack.left)).collect();
        let left = proof.terms.div(&Linear::sum(&lefts, Int::ZERO), &divisor);
        let coefficient = |unknown: usize| {
            let products =
                weights.iter().zip(&self.columns).map(|(weight, slack)| weight * &slack.coefficients[unknown]);
            products.fold(Int::ZERO, |sum, product| &sum + &product).div_floor(&divisor)
        };
        let coefficients = (0..self.columns.len()).map(coefficient).collect();
        let lit = proof.terms.atom(left.plus(&rest).negated());

        let columns = self.columns.iter().map(|slack| slack.fact.lit).zip(weights.iter().cloned());
        let step = farkas(proof, columns.chain(premise).collect(), (lit, divisor.clone()));
        let fact = Fact::new(lit, chain(proof, self.columns.iter().map(|slack| &slack.fact).chain(&facts), &step));

        let value = -&sample.sum(&proof.terms, &dividend).mod_floor(&divisor);
        let slack = Rc::new(Slack { left, coefficients, rest, is_cut: true, fact });
        self.constraints.push(Constraint {
            slack,
            row: Row { denominator: divisor, value, entries: weights },
            is_settled: false,
        });
        self.cuts += 1;
    }
}

impl Cut {
    /// A sum that is at most 0 just where the quotient is at most `limit`.
    pub fn excess_over(&self, limit: &Linear) -> Linear {
        self.dividend.add_scaled(&-&self.divisor, limit).offset(&(&Int::ONE - &self.divisor))
    }

    /// The quotient as a division, which holds at all inputs.
    pub fn division(&self, proof: &mut Proof, knowledge: &mut Knowledge) -> Result<Quotient> {
        let term = floor(&mut proof.terms, &self.dividend, &self.divisor);
        let excess = self.excess_over(&term);
        let Some((gate, coefficient)) = excess.terms.last() else {
            return Ok(Quotient { term, premise: None, facts: Vec::new() });
        };
        for fact in knowledge.define(proof, *gate) {
            let stated = proof.terms.as_inequality(fact.lit).expect("a definition is an inequality");
            let factor = coefficient.abs().div_floor(&stated.coefficient(*gate).abs());
            if excess.add_scaled(&-&factor, &stated).as_constant().is_some_and(|spare| !spare.is_positive()) {
                return Ok(Quotient { term, premise: Some((fact.lit, factor)), facts: vec![fact] });
            }
        }
        // Two divisions have become one gate.
        let lit = proof.terms.atom(excess);
        let fact = Fact::new(lit, proof.entail(&[], &[], lit, &[])?);
        Ok(Quotient { term, premise: Some((lit, Int::ONE)), facts: vec![fact] })
    }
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
