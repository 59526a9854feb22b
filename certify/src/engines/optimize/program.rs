//! A linear system as integer programs that share no unknown, each with as few unknowns and rows as possible.

use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use crate::linear::{Row, System};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::{Partition, below};
use pfns_terms::{Builder, IntExt};
use std::collections::BTreeMap;

/// A combination of a block's unknowns, plus a sum over the inputs.
#[derive(Clone)]
pub(super) struct Affine {
    pub coefficients: Vec<Int>,
    pub rest: Linear,
}

impl Affine {
    /// The sum with these terms for the unknowns.
    pub fn at(&self, values: &[Linear]) -> Linear {
        let one = Int::ONE;
        let products = self.coefficients.iter().zip(values).filter(|(coefficient, _)| !coefficient.is_zero());
        Linear::sum(&products.chain([(&one, &self.rest)]).collect::<Vec<_>>(), Int::ZERO)
    }
}

pub(super) struct Program {
    pub system: System,
    /// The least sum is the sum of the least summands, so each is solved on its own.
    pub blocks: Vec<Block>,
}

/// Minimize `costs` lexicographically, where each row is at most 0.
pub(super) struct Block {
    /// The unknowns' names in the program's system.
    pub names: Vec<TermId>,
    /// Each unknown as a combination of the implicant's.
    pub unknowns: Vec<Linear>,
    pub rows: Vec<Affine>,
    /// Each row as a literal over the implicant's unknowns.
    pub atoms: Vec<Lit>,
    /// Their conjunction.
    pub system: Lit,
    /// The block's share of each cost, without the inputs. One that the earlier costs determine is left out.
    pub costs: Vec<Affine>,
    /// The position of each among the program's costs.
    pub ranks: Vec<usize>,
}

impl Program {
    pub fn new(proof: &mut Proof, implicant: &Implicant, costs: &[Linear]) -> Result<Program> {
        let mut system = System::new(&implicant.unknowns, &implicant.rows, costs);
        while let Some(band) = system.imply_band().or_else(|| system.narrow_band()) {
            proof.meter.spend(system.words())?;
            system.solve_band(&mut proof.terms, &band);
        }
        system.drop_lines();
        system.tighten(&mut proof.terms);
        system.merge(&mut proof.terms);
        let blocks = groups(&system).into_iter().map(|names| Block::new(&mut proof.terms, &system, names)).collect();
        Ok(Program { system, blocks })
    }
}

/// The unknowns, in the groups that rows connect.
fn groups(system: &System) -> Vec<Vec<TermId>> {
    let unknowns: Vec<TermId> = system.unknowns().collect();
    let position = |unknown: TermId| unknowns.binary_search(&unknown).expect("a row has only these");
    let mut partition = Partition::new(unknowns.len());
    for pair in system.rows.iter().flat_map(|row| row.left.terms.windows(2)) {
        partition.join(position(pair[0].0), position(pair[1].0));
    }
    let mut groups: BTreeMap<usize, Vec<TermId>> = BTreeMap::new();
    for (at, &unknown) in unknowns.iter().enumerate() {
        groups.entry(partition.find(at)).or_default().push(unknown);
    }
    groups.into_values().collect()
}

impl Block {
    fn new(terms: &mut Builder, system: &System, names: Vec<TermId>) -> Block {
        let coefficients = |row: &Row| -> Vec<Int> { names.iter().map(|&name| row.left.coefficient(name)).collect() };
        let is_own = |row: &&Row| row.left.terms.first().is_some_and(|(first, _)| names.binary_search(first).is_ok());
        let read = |row: &Row| below(terms, row.rest.terms.iter().map(|(id, _)| *id));
        let parameters = below(terms, system.rows.iter().filter(is_own).flat_map(|row| &row.rest.terms).map(|t| t.0));
        // A row without unknowns rules out some inputs, which then need no region.
        let matters =
            |row: &&Row| !row.has_unknowns() && read(row).iter().any(|id| parameters.binary_search(id).is_ok());
        let rows = system.rows.iter().filter(|row| matters(row) || is_own(row));
        let rows: Vec<Affine> =
            rows.map(|row| Affine { coefficients: coefficients(row), rest: row.rest.clone() }).collect();

        let shares: Vec<Vec<Int>> = system.costs.iter().map(coefficients).collect();
        let ranks = independent(&shares);
        let cost = |&rank: &usize| Affine { coefficients: shares[rank].clone(), rest: Linear::constant(Int::ZERO) };
        let unknowns: Vec<Linear> = names.iter().map(|&name| system.meaning(name).clone()).collect();
        let atoms: Vec<Lit> = rows.iter().map(|row| terms.atom(row.at(&unknowns))).collect();
        let system = terms.raw(Term::And(atoms.clone())).lit();
        Block { costs: ranks.iter().map(cost).collect(), names, unknowns, rows, atoms, system, ranks }
    }

    /// The terms over the inputs that the rows are sums of.
    pub fn parameters(&self) -> impl Iterator<Item = TermId> + '_ {
        self.rows.iter().flat_map(|row| &row.rest.terms).map(|(id, _)| *id)
    }
}

/// The positions of the vectors that are no combination of earlier ones.
fn independent(vectors: &[Vec<Int>]) -> Vec<usize> {
    // Each kept vector, cleared in the leading places of those before it, with its own leading place.
    let (mut echelon, mut kept) = (Vec::<(usize, Vec<Int>)>::new(), Vec::new());
    for (position, vector) in vectors.iter().enumerate() {
        let mut vector = vector.clone();
        for (place, other) in &echelon {
            let factor = vector[*place].clone();
            if !factor.is_zero() {
                vector.iter_mut().zip(other).for_each(|(a, b)| *a = &(&*a * &other[*place]) - &(b * &factor));
                let content = vector.iter().fold(Int::ZERO, |gcd, entry| gcd.gcd(entry)).max(Int::ONE);
                vector.iter_mut().for_each(|entry| *entry = entry.div_floor(&content));
            }
        }
        if let Some(place) = vector.iter().position(|entry| !entry.is_zero()) {
            echelon.push((place, vector));
            kept.push(position);
        }
    }
    kept
}
