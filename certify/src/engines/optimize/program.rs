//! A linear system as an integer program in as few unknowns and rows as possible.
//!
//! A unimodular change of unknowns solves the equalities, and drops the directions that nothing mentions. Each row is
//! divided by the gcd of its unknowns' coefficients, and parallel rows become one, with a max gate over the inputs.

use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use pfns_kernel::{Int, Linear, TermId};
use pfns_prover::Proof;
use pfns_prover::lattice::Lattice;
use pfns_prover::logic::{ceiling, floor};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A combination of a program's unknowns, plus a sum over the inputs.
#[derive(Clone)]
pub(super) struct Affine {
    pub coefficients: Vec<Int>,
    pub rest: Linear,
}

impl Affine {
    /// The sum with these terms for the unknowns.
    pub fn at(&self, values: &[Linear]) -> Linear {
        self.coefficients.iter().zip(values).fold(self.rest.clone(), |sum, (c, value)| sum.add_scaled(c, value))
    }
}

/// Minimize `costs` lexicographically, where each row is at most 0.
pub(super) struct Program {
    /// Each unknown as a combination of the system's.
    pub unknowns: Vec<Linear>,
    /// Each of the system's unknowns as a combination of these.
    pub sources: Vec<Affine>,
    pub rows: Vec<Affine>,
    pub costs: Vec<Affine>,
}

impl Program {
    pub fn new(proof: &mut Proof, system: &Implicant, costs: &[Linear]) -> Result<Program> {
        let sums: Vec<&Linear> = costs.iter().chain(&system.rows).collect();
        let column = |&id: &TermId| sums.iter().map(|sum| sum.coefficient(id)).collect();
        let mut lattice = Lattice::new(system.unknowns.iter().map(column).collect());
        let rest = |sum: &&Linear| {
            let terms = sum.terms.iter().filter(|entry| system.unknowns.binary_search(&entry.0).is_err());
            Linear { terms: terms.cloned().collect(), constant: sum.constant.clone() }
        };
        let mut rests: Vec<Linear> = sums.iter().map(rest).collect();
        let mut offsets = vec![Linear::constant(Int::ZERO); system.unknowns.len()];

        // A row that takes fewer values than the gcd of its free unknowns' coefficients fixes one of them.
        let (mut bands, mut free) = (bands(&system.rows, costs.len()), system.unknowns.len());
        while let Some(at) = bands.iter().position(|(width, row)| {
            let content = lattice.columns[..free].iter().fold(Int::ZERO, |gcd, column| gcd.gcd(&column[*row]));
            *width < content
        }) {
            let (_, row) = bands.remove(at);
            free = lattice.isolate(row, free, &mut proof.meter)?;
            let pivot = &lattice.columns[free][row];
            let value = floor(&mut proof.terms, &rests[row].negated(), &pivot.abs());
            let value = if pivot.is_negative() { value.negated() } else { value };
            let fixed = rests.iter_mut().zip(&lattice.columns[free]);
            for (sum, coefficient) in fixed.chain(offsets.iter_mut().zip(&lattice.images[free])) {
                *sum = sum.add_scaled(coefficient, &value);
            }
        }
        let mut idle = free;
        for row in 0..sums.len() {
            idle = lattice.isolate(row, idle, &mut proof.meter)?;
        }

        let affine = |vectors: &[Vec<Int>], (index, rest): (usize, Linear)| Affine {
            coefficients: vectors[idle..free].iter().map(|vector| vector[index].clone()).collect(),
            rest,
        };
        let unknown = |form: &Vec<Int>| {
            let terms = system.unknowns.iter().copied().zip(form.iter().cloned()).filter(|entry| !entry.1.is_zero());
            Linear { terms: terms.collect(), constant: Int::ZERO }
        };
        let mut all = rests.into_iter().enumerate().map(|entry| affine(&lattice.columns, entry));
        Ok(Program {
            unknowns: lattice.forms[idle..free].iter().map(unknown).collect(),
            sources: offsets.into_iter().enumerate().map(|entry| affine(&lattice.images, entry)).collect(),
            costs: all.by_ref().take(costs.len()).collect(),
            rows: tighten(&mut proof.terms, all),
        })
    }
}

/// For rows that another bounds from below: by how much they can be negative, and their number counted from `first`.
fn bands(rows: &[Linear], first: usize) -> Vec<(Int, usize)> {
    let mut tightest: FxHashMap<&[(TermId, Int)], &Int> = FxHashMap::default();
    for row in rows {
        let constant = tightest.entry(&row.terms).or_insert(&row.constant);
        *constant = (*constant).max(&row.constant);
    }
    let width = |row: &Linear| Some(-&(&row.constant + tightest.get(&row.negated().terms[..])?));
    let mut bands: Vec<_> = rows.iter().zip(first..).filter_map(|(row, number)| Some((width(row)?, number))).collect();
    bands.sort_unstable();
    bands
}

/// Rows with the same integer solutions. Those with unknowns have coprime coefficients, and no two have the same.
fn tighten(terms: &mut Builder, rows: impl Iterator<Item = Affine>) -> Vec<Affine> {
    let mut groups: BTreeMap<Vec<Int>, BTreeMap<_, Int>> = BTreeMap::new();
    for Affine { mut coefficients, mut rest } in rows {
        let content = coefficients.iter().fold(Int::ZERO, |gcd, c| gcd.gcd(c));
        if content > Int::ONE {
            coefficients.iter_mut().for_each(|c| *c = c.div_floor(&content));
            rest = ceiling(terms, &rest, &content);
        }
        let constant = groups.entry(coefficients).or_default().entry(rest.terms).or_insert(rest.constant.clone());
        *constant = rest.constant.max(constant.clone());
    }
    let mut tight = Vec::new();
    for (coefficients, rests) in groups {
        let rests = rests.into_iter().map(|(terms, constant)| Linear { terms, constant });
        let rests: Vec<Linear> = match coefficients.iter().all(Int::is_zero) {
            true => rests.filter(|rest| rest.as_constant().is_none_or(Int::is_positive)).collect(),
            false => rests.reduce(|a, b| terms.max(a, b)).into_iter().collect(),
        };
        tight.extend(rests.into_iter().map(|rest| Affine { coefficients: coefficients.clone(), rest }));
    }
    tight
}
