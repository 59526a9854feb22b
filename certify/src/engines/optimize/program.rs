//! A linear system as an integer program in as few unknowns and rows as possible.

use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use crate::linear::{Row, System};
use pfns_kernel::{Int, Linear, TermId};
use pfns_prover::Proof;
use pfns_terms::{Builder, LinearExt};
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
    system: System,
    /// Each unknown as a combination of the implicant's.
    pub unknowns: Vec<Linear>,
    pub rows: Vec<Affine>,
    pub costs: Vec<Affine>,
}

impl Program {
    pub fn new(proof: &mut Proof, implicant: &Implicant, costs: &[Linear]) -> Result<Program> {
        let mut system = System::new(&implicant.unknowns, &implicant.rows, costs);
        while let Some(band) = system.narrow_band() {
            proof.meter.spend(system.words())?;
            system.solve_band(&mut proof.terms, &band);
        }
        system.drop_lines();
        system.tighten(&mut proof.terms);
        system.merge(&mut proof.terms);
        let dense = |row: &Row| Affine {
            coefficients: system.unknowns().map(|unknown| row.left.coefficient(unknown)).collect(),
            rest: row.rest.clone(),
        };
        Ok(Program {
            unknowns: system.unknowns().map(|unknown| system.meaning(unknown).clone()).collect(),
            rows: system.rows.iter().map(dense).collect(),
            costs: system.costs.iter().map(dense).collect(),
            system,
        })
    }

    /// Terms for the implicant's unknowns, from those for the program's.
    pub fn sources(&self, terms: &mut Builder, values: &[Linear]) -> BTreeMap<TermId, Linear> {
        self.system.unwind(terms, self.system.unknowns().zip(values.iter().cloned()).collect())
    }
}
