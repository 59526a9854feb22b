//! Solves a program for all inputs, by splitting them into regions that each have one optimal tableau.
//!
//! A sample of the region guides the pivots, so the signs of the constants on the way are never asked for. Only where
//! the sample's optimum breaks a constraint is a region split off. Inputs without solutions need no region.

use super::piece::{Piece, join};
use super::program::Program;
use super::tableau::Tableau;
use crate::engines::lemmas::{both_ways, farkas, propagate};
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::Prover;
use pfns_prover::logic::{Model, ceiling};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// Up to this many cuts on a path, one cut follows another until the sample's optimum is an integer point, which saves
/// regions. After that each cut waits until the tableau is feasible on its whole region, so that the vertex rises at
/// all inputs, as the proof that Gomory's method ends requires.
const EAGER_CUTS: usize = 64;

/// Counted work after which the first style counts as stuck.
const PATIENCE: u64 = 500_000;

/// How the eager cuts are made. An unlucky choice nests so many divisions that the prover stalls, and which choice is
/// unlucky differs from program to program. So the styles take turns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Cut on the first fractional row, and forget a cut once it is loose.
    Plain,
    /// Cut on the fractional row with the least denominator.
    SmallDenominators,
    /// Keep loose cuts until the sample's optimum is found.
    KeepCuts,
}

pub(super) struct Tree {
    /// The optimum on all of the context.
    pub root: Piece,
    pub leaves: usize,
    /// Inputs without solutions. If there are none, the root's rows hold without assuming that there is a solution.
    pub counterexample: Option<Model>,
}

/// A region that is being solved. It shrinks as others are split off.
struct Region {
    tableau: Tableau,
    /// Inputs in the region at which the program has a solution.
    sample: Model,
    /// The context, and the inequalities that lead here.
    path: Vec<Lit>,
    /// Assumes the path.
    prover: Prover,
    /// Literals that hold wherever the program has a solution in the region.
    settled: FxHashSet<Lit>,
    /// The optima of the regions that were split off. Each has added one literal to the path.
    exceptions: Vec<Piece>,
}

/// `sample` must meet the context and the program's rows.
pub(super) fn solve(
    proof: &mut Proof,
    program: &Program,
    tableau: Tableau,
    context: Lit,
    sample: Model,
) -> Result<Tree> {
    let mut patience = PATIENCE;
    for &style in [Style::Plain, Style::SmallDenominators, Style::KeepCuts].iter().cycle() {
        let root = Region::new(proof, tableau.clone(), sample.clone(), vec![context], FxHashSet::default());
        if let Some(tree) = grow(proof, program, root, style, patience)? {
            return Ok(tree);
        }
        patience = patience.saturating_add(patience / 2);
    }
    unreachable!("the styles take turns without end")
}

/// The whole tree, unless one region takes `patience` more counted work than all before it.
fn grow(proof: &mut Proof, program: &Program, root: Region, style: Style, patience: u64) -> Result<Option<Tree>> {
    let (mut regions, mut leaves, mut counterexample, start) = (vec![root], 0, None, proof.meter.work);
    while let Some(mut region) = regions.pop() {
        let share = patience.saturating_add(proof.meter.work - start);
        match proof.within(share, |proof| region.advance(proof, style, &mut counterexample))? {
            None => break,
            Some(Some(exception)) => regions.extend([region, exception]),
            Some(None) => {
                leaves += 1;
                proof.meter.count_case();
                let piece = region.finish(proof, program, counterexample.is_none())?;
                match regions.last_mut() {
                    Some(parent) => parent.exceptions.push(piece),
                    None => return Ok(Some(Tree { root: piece, leaves, counterexample })),
                }
            }
        }
    }
    Ok(None)
}

impl Region {
    fn new(proof: &mut Proof, tableau: Tableau, sample: Model, path: Vec<Lit>, settled: FxHashSet<Lit>) -> Region {
        Region { tableau, sample, prover: Prover::assuming(proof, &path), path, settled, exceptions: Vec::new() }
    }

    /// Inputs of the region at which `lit` is false and the program has a solution.
    fn violation(&mut self, proof: &mut Proof, lit: Lit, counterexample: &mut Option<Model>) -> Result<Option<Model>> {
        if proof.terms.as_constant(lit) == Some(true) || self.settled.contains(&lit) {
            return Ok(None);
        }
        let mut anywhere = None;
        if counterexample.is_none() {
            if self.prover.refute(proof, &[!lit])?.is_some() {
                self.settled.insert(lit);
                return Ok(None);
            }
            anywhere = Some(self.prover.model(proof));
        }
        if self.prover.refute(proof, &[self.tableau.system, !lit])?.is_none() {
            return Ok(Some(self.prover.model(proof)));
        }
        self.settled.insert(lit);
        *counterexample = counterexample.take().or(anywhere);
        Ok(None)
    }

    /// Works until the tableau is optimal on the whole region, or until a region is split off.
    fn advance(
        &mut self,
        proof: &mut Proof,
        style: Style,
        counterexample: &mut Option<Model>,
    ) -> Result<Option<Region>> {
        'rounds: loop {
            self.tableau.restore(proof, &mut self.sample)?;
            let eager = self.tableau.cuts < EAGER_CUTS;
            let mut sources: Vec<usize> = (0..self.tableau.ordered.len()).collect();
            if eager && style == Style::SmallDenominators {
                sources.sort_by_key(|&index| &self.tableau.ordered[index].1.denominator);
            }
            if eager && self.tableau.rests_on_cut() {
                if style != Style::KeepCuts {
                    self.tableau.drop_loose_cuts();
                }
                let fractional =
                    |&index: &usize| !self.tableau.ordered[index].1.is_integral(&proof.terms, &mut self.sample);
                if let Some(index) = sources.iter().copied().find(fractional) {
                    self.tableau.cut(proof, index)?;
                    continue;
                }
            }
            for index in (0..self.tableau.constraints.len()).rev() {
                let holds = proof.terms.nonpositive(self.tableau.constraints[index].1.constant.negated());
                if let Some(sample) = self.violation(proof, holds, counterexample)? {
                    let path = self.path.iter().copied().chain([!holds]).collect();
                    let exception = Region::new(proof, self.tableau.clone(), sample, path, self.settled.clone());
                    self.path.push(holds);
                    self.prover.assume(proof, holds);
                    self.settled.insert(holds);
                    return Ok(Some(exception));
                }
            }
            self.tableau.drop_loose_cuts();
            for index in sources {
                let row = &self.tableau.ordered[index].1;
                if row.denominator.is_one() {
                    continue;
                }
                let rounded = ceiling(&mut proof.terms, &row.constant, &row.denominator);
                let exact = proof.terms.le(&rounded.times(&row.denominator), &row.constant);
                if self.sample.holds(&proof.terms, exact) {
                    let Some(sample) = self.violation(proof, exact, counterexample)? else { continue };
                    self.sample = sample;
                }
                self.tableau.cut(proof, index)?;
                continue 'rounds;
            }
            return Ok(None);
        }
    }

    /// Proves an inequality that holds wherever the program has a solution in the region, or in all of it if `total`.
    fn prove(&mut self, proof: &mut Proof, sum: Linear, total: bool) -> Result<(Lit, Lemma)> {
        let constant = sum.terms.is_empty();
        let lit = proof.terms.atom(sum);
        if constant {
            return Ok((lit, farkas(proof, Vec::new(), (lit, Int::ONE))));
        }
        let premises = if total { &[][..] } else { &[self.tableau.system] };
        let lemma = self.prover.prove(proof, premises, lit)?;
        Ok((lit, lemma.ok_or_else(|| Error::Internal("an optimal tableau fails in its region".into()))?))
    }

    /// The optimum on the region as it was at first.
    fn finish(mut self, proof: &mut Proof, program: &Program, total: bool) -> Result<Piece> {
        let unknowns = &self.tableau.ordered[self.tableau.ordered.len() - program.unknowns.len()..];
        let values: Vec<Linear> =
            unknowns.iter().map(|(_, row)| ceiling(&mut proof.terms, &row.constant, &row.denominator)).collect();
        let rows = program.rows.iter().map(|row| Ok(self.prove(proof, row.at(&values), total)?.1));
        let rows = rows.collect::<Result<_>>()?;

        self.path.insert(0, self.tableau.system);
        let (mut as_good, mut least, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
        for (index, cost) in program.costs.iter().enumerate() {
            least.push(cost.at(&values));
            let [own, goal] = both_ways(&mut proof.terms, &cost.at(&program.unknowns), &least[index]);
            let (weights, factors, constant) = self.tableau.combination(index);
            // This is 0, though perhaps only because some remainder is 0 in the region.
            let gap = weights.iter().zip(&least).fold(constant.negated(), |sum, (w, least)| sum.add_scaled(w, least));
            let (closed, closing) = self.prove(proof, gap, total)?;
            let slacks = self.tableau.columns.iter().map(|slack| slack.lit).zip(factors);
            let premises =
                as_good.iter().copied().zip(weights.iter().cloned()).chain(slacks).chain([(closed, Int::ONE)]);
            let step = farkas(proof, premises.collect(), (goal, weights[index].clone()));
            let lemmas = self.tableau.columns.iter().map(|slack| &slack.lemma).chain([&closing, &step]);
            bounds.push(propagate(proof, |lit| self.path.contains(&lit) || as_good.contains(&lit), lemmas, goal)?);
            as_good.push(own);
        }

        let mut piece = Piece { values, rows, bounds };
        while let Some(exception) = self.exceptions.pop() {
            let selector = self.path.pop().expect("each exception has added a literal");
            piece = join(proof, program, &self.path, selector, [&piece, &exception])?;
        }
        Ok(piece)
    }
}
