//! The optimum of one linear system, for all inputs.

use super::program::Program;
use super::tableau::Tableau;
use super::tree::{self, Node};
use super::{decision, last, proposal};
use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use pfns_kernel::{Linear, Lit, TermId};
use pfns_prover::logic::{Model, below};
use pfns_prover::{Lemma, Proof, Prover};
use std::collections::BTreeMap;

/// A program whose costs are bounded, with a first tableau for each block.
pub(super) struct Bounded {
    program: Program,
    tableaux: Vec<Tableau>,
}

pub(super) struct Parametric {
    /// A term over the inputs for each of the implicant's unknowns.
    pub values: BTreeMap<TermId, Linear>,
    /// In the context, they show that if the implicant has a solution then the values are one, and none beats them.
    pub lemmas: Vec<Lemma>,
    /// The gates that the lemmas describe, so that no proof need look inside them.
    pub gates: Vec<TermId>,
    pub pieces: usize,
    /// Inputs at which the implicant has no solution.
    pub counterexamples: Vec<Model>,
}

impl Bounded {
    /// The program, or else the position of the first cost that falls without end wherever it has a solution.
    pub fn new(
        proof: &mut Proof,
        implicant: &Implicant,
        costs: &[Linear],
        sample: &mut Model,
    ) -> Result<Result<Bounded, usize>> {
        let program = Program::new(proof, implicant, costs)?;
        let (mut tableaux, mut falling) = (Vec::new(), Vec::new());
        for block in &program.blocks {
            let preferred = proposal::tight_rows(&proof.terms, block, sample);
            match Tableau::new(proof, block, &preferred)? {
                Ok(tableau) => tableaux.push(tableau),
                Err(cost) => falling.push(block.ranks[cost]),
            }
        }
        Ok(falling.into_iter().min().map_or(Ok(Bounded { program, tableaux }), Err))
    }

    /// `sample` must meet the context and the implicant.
    pub fn solve(self, proof: &mut Proof, implicant: &Implicant, context: Lit, sample: &Model) -> Result<Parametric> {
        let Bounded { program, tableaux } = self;
        let (mut lemmas, mut counterexamples) = (Vec::new(), Vec::new());
        let (mut values, mut gates, mut pieces) = (BTreeMap::new(), Vec::new(), 0);
        let rows: Vec<Lit> = implicant.rows.iter().map(|row| proof.terms.atom(row.clone())).collect();
        let mut reduction = Prover::new(implicant.unknowns.iter().copied());
        rows.iter().for_each(|&row| reduction.assume(proof, row));
        for (block, tableau) in program.blocks.iter().zip(tableaux) {
            lemmas.push(match reduction.prove(proof, &[], block.system)? {
                Some(lemma) => lemma,
                None => proof.entail(&[], &rows, block.system, &[])?,
            });
            let tree = tree::grow(proof, block, tableau, context, sample.clone())?;
            let optimum = decision::prove(proof, block, &tree.nodes)?;
            pieces += tree.nodes.iter().filter(|node| matches!(node, Node::Piece(_))).count();
            counterexamples.extend(tree.counterexample);

            let given = below(&proof.terms, block.parameters());
            let summands = optimum.values.iter().flat_map(|value| &value.terms).map(|(id, _)| *id);
            gates.extend(summands.filter(|id| given.binary_search(id).is_err()));
            let shortest = last::shorten(&mut proof.terms, block, &optimum.values);
            values.extend(block.names.iter().copied().zip(shortest));
            lemmas.extend(optimum.lemmas);
        }
        Ok(Parametric {
            values: program.system.unwind(&mut proof.terms, values),
            lemmas,
            gates,
            pieces,
            counterexamples,
        })
    }
}
