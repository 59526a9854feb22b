//! A set of states as few and wide cubes.
//!
//! Each cube drops the literals that it can without leaving the set, and each cube that the others cover goes. A test
//! that fails leaves a point, so it is made again only once that point has joined the set.

use crate::error::Result;
use pfns_kernel::Lit;
use pfns_prover::logic::Model;
use pfns_prover::{Proof, Prover};
use pfns_terms::Builder;

#[derive(Clone, Default)]
pub(super) struct Cover {
    cubes: Vec<Cube>,
}

#[derive(Clone)]
struct Cube {
    literals: Vec<Needed>,
    /// A state that no other cube has.
    own: Option<Model>,
}

#[derive(Clone)]
struct Needed {
    lit: Lit,
    /// A state outside the set that only this literal keeps out of the cube.
    outside: Option<Model>,
}

impl Cube {
    fn lits(&self) -> Vec<Lit> {
        self.literals.iter().map(|needed| needed.lit).collect()
    }

    /// `outside` has the hypothesis that the state is not in the set. Only the `fresh` states are new to the set.
    fn widen(&mut self, proof: &mut Proof, outside: &mut Prover, fresh: Lit) -> Result<()> {
        let mut at = 0;
        while let Some(Needed { lit, outside: point }) = self.literals.get_mut(at) {
            let lit = *lit;
            if point.as_mut().is_none_or(|point| holds(&proof.terms, point, fresh)) {
                let rest: Vec<Lit> = self.lits().into_iter().filter(|&other| other != lit).collect();
                if outside.refute(proof, &rest)?.is_some() {
                    self.literals.remove(at);
                    continue;
                }
                self.literals[at].outside = Some(outside.model(proof));
            }
            at += 1;
        }
        Ok(())
    }
}

/// Evaluates without keeping the values of gates, which would pile up over the rounds.
fn holds(terms: &Builder, point: &Model, formula: Lit) -> bool {
    point.clone().holds(terms, formula)
}

impl Cover {
    pub fn cubes(&self) -> impl Iterator<Item = Vec<Lit>> + '_ {
        self.cubes.iter().map(Cube::lits)
    }

    /// That the state is in no cube.
    pub fn outside(&self, terms: &mut Builder) -> Lit {
        let clauses = self.cubes().map(|cube| !terms.and(cube)).collect();
        terms.and(clauses)
    }

    /// The union with some more cubes. It may differ from that union outside `care`.
    pub fn with(&self, proof: &mut Proof, care: Lit, more: &[Vec<Lit>]) -> Result<Cover> {
        let cube = |lits: &Vec<Lit>| Cube {
            literals: lits.iter().map(|&lit| Needed { lit, outside: None }).collect(),
            own: None,
        };
        let mut union = Cover { cubes: self.cubes.iter().cloned().chain(more.iter().map(cube)).collect() };
        let fresh = more.iter().map(|lits| proof.terms.and(lits.clone())).collect();
        let (fresh, outside) = (proof.terms.or(fresh), union.outside(&mut proof.terms));
        let mut outside = Prover::assuming(proof, &[care, outside]);
        let mut grown = Vec::new();
        for cube in &mut union.cubes {
            let before = cube.literals.len();
            cube.widen(proof, &mut outside, fresh)?;
            if cube.own.is_none() || cube.literals.len() < before {
                grown.push(proof.terms.and(cube.lits()));
            }
        }
        union.drop_covered(proof, care, &grown)?;
        Ok(union)
    }

    /// The cubes with the most literals go first, and of those the oldest. Only the `grown` ones cover anything new.
    fn drop_covered(&mut self, proof: &mut Proof, care: Lit, grown: &[Lit]) -> Result<()> {
        let whole: Vec<Lit> = self.cubes().map(|cube| proof.terms.and(cube)).collect();
        let mut order: Vec<usize> = (0..whole.len()).collect();
        order.sort_by_key(|&at| std::cmp::Reverse(self.cubes[at].literals.len()));
        let (mut prover, mut is_kept) = (Prover::assuming(proof, &[care]), vec![true; whole.len()]);
        for at in order {
            let mut own = self.cubes[at].own.clone();
            let is_shared =
                |own: &mut Model| grown.iter().any(|&cube| cube != whole[at] && own.holds(&proof.terms, cube));
            if own.as_mut().is_none_or(is_shared) {
                let others = (0..whole.len()).filter(|&other| other != at && is_kept[other]).map(|other| !whole[other]);
                let alone: Vec<Lit> = self.cubes[at].lits().into_iter().chain(others).collect();
                is_kept[at] = prover.refute(proof, &alone)?.is_none();
                self.cubes[at].own = is_kept[at].then(|| prover.model(proof));
            }
        }
        let mut is_kept = is_kept.into_iter();
        self.cubes.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }
}
