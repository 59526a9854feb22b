//! Splits a formula by the residue of its unknown y, into formulas whose only atoms in y are bounds.
//!
//! Where every periodic atom is a congruence of one modulus, there is a class for each residue that they name, and one
//! for all the others, in which every congruence is false. A formula only gains by true congruences, so that class's
//! solutions need not avoid the named residues. Any other periodic atoms take a class for each residue of their period.

use super::reshape::{Direction, Reshaped};
use crate::analysis::connectives::disjuncts;
use crate::analysis::tame::{Survey, Untame};
use crate::error::Result;
use crate::tuning::NETWORK_MAX_PERIOD;
use pfns_kernel::{Int, Linear, Lit, TermId, Value};
use pfns_prover::Substitution;
use pfns_prover::logic::dependents;
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};

/// y = `modulus` · `point` + `residue`.
#[derive(Clone)]
pub(super) struct Grid {
    pub modulus: Int,
    pub residue: Linear,
    pub point: Linear,
    /// That equation.
    pub holds: Lit,
}

impl Grid {
    fn new(terms: &mut Builder, y: TermId, modulus: &Int, residue: Linear) -> Grid {
        // Constant residues share one quotient, which makes it plain that they exclude each other.
        let y = Linear::term(y);
        let point = terms.div(&if residue.terms.is_empty() { y.clone() } else { y.minus(&residue) }, modulus);
        let holds = terms.eq(&y, &residue.add_scaled(modulus, &point));
        Grid { modulus: modulus.clone(), residue, point, holds }
    }
}

/// Some disjuncts of the formula, and the residues that they tell apart.
pub(super) struct Group {
    pub formula: Lit,
    survey: Survey,
    /// Without an obstacle in the survey, the residues that it names. Otherwise all.
    grids: Vec<Grid>,
}

/// A group's formula on one grid.
pub(super) struct Class {
    pub grid: Grid,
    pub formula: Reshaped,
    /// Proved for the grid: the formula implies the group's.
    pub narrower: Option<Lemma>,
    /// What puts y in the class.
    pub premises: Vec<Lit>,
    /// Proved under the premises: the group's formula implies this one.
    pub wider: Lemma,
}

/// The groups of `formula`, and the terms that mention `y`.
pub(super) fn groups(terms: &mut Builder, formula: Lit, y: TermId) -> Result<(Vec<Group>, FxHashSet<TermId>), Untame> {
    let mut open = dependents(terms, formula.term(), &[y]);
    let (mut members, mut places) = (Vec::<Vec<Lit>>::new(), FxHashMap::default());
    for disjunct in disjuncts(terms, formula) {
        let survey = Survey::new(terms, disjunct, y, &open)?;
        let place = *places.entry((survey.obstacle.is_some(), residues(&survey)?)).or_insert(members.len());
        members.resize(places.len(), Vec::new());
        members[place].push(disjunct);
    }
    let (whole, mut groups) = (members.len() == 1, Vec::new());
    for lits in members {
        let is_open = lits.iter().any(|lit| open.contains(&lit.term()));
        let formula = if whole { formula } else { terms.or(lits) };
        open.extend((is_open && terms.as_constant(formula).is_none()).then_some(formula.term()));
        let survey = Survey::new(terms, formula, y, &open)?;
        let (modulus, residues) = residues(&survey)?;
        let grids = residues.into_iter().map(|residue| Grid::new(terms, y, &modulus, residue)).collect();
        groups.push(Group { formula, survey, grids });
    }
    Ok((groups, open))
}

/// The modulus, and the residues that get a class of their own.
fn residues(survey: &Survey) -> Result<(Int, Vec<Linear>), Untame> {
    let Some(obstacle) = &survey.obstacle else {
        let mut seen = FxHashSet::default();
        let named = survey.congruences.iter().map(|congruence| &congruence.residue).filter(|&r| seen.insert(r));
        return Ok((
            survey.congruences.first().map_or(Int::ONE, |first| first.modulus.clone()),
            named.cloned().collect(),
        ));
    };
    let longer =
        |period: i64, (_, other): &(Lit, Int)| Int::new(period).lcm(other).small().filter(|&p| p <= NETWORK_MAX_PERIOD);
    let period = survey.periodic.iter().try_fold(1, longer).ok_or(obstacle.clone())?;
    Ok((Int::new(period), (0..period).map(|residue| Linear::constant(Int::new(residue))).collect()))
}

impl Group {
    /// The classes. Each y is in one of them, by propositional reasoning or else by the lemma.
    pub fn classes(
        &self,
        proof: &mut Proof,
        y: TermId,
        open: &FxHashSet<TermId>,
    ) -> Result<(Vec<Class>, Option<Lemma>)> {
        let mut classes = self.grids.iter().map(|grid| self.named(proof, y, open, grid)).collect::<Result<Vec<_>>>()?;
        let elsewhere: Vec<Lit> = self.grids.iter().map(|grid| !grid.holds).collect();
        if self.survey.obstacle.is_some() {
            let falsity = proof.terms.constant(false);
            return Ok((classes, Some(proof.entail(&[], &elsewhere, falsity, &[])?)));
        }
        classes.push(self.unnamed(proof, y, open, elsewhere)?);
        Ok((classes, None))
    }

    /// On a grid, a periodic atom has the value that it has at the residue.
    fn named(&self, proof: &mut Proof, y: TermId, open: &FxHashSet<TermId>, grid: &Grid) -> Result<Class> {
        let mut substitution = Substitution::new([(y, Value::Int(proof.terms.int(grid.residue.clone())))]);
        let atoms = self.survey.periodic.iter().map(|&(atom, _)| (atom, substitution.lit(&mut proof.terms, atom)));
        let atoms: Vec<(Lit, Lit)> = atoms.collect();
        let formula = Reshaped::new(&mut proof.terms, self.formula, y, open, &atoms.iter().copied().collect());
        let possible = proof.terms.as_constant(formula.image) != Some(false);
        let mut prove = |direction: Direction| {
            let mut lemmas = Vec::new();
            for (premise, goal) in atoms.iter().map(|&(atom, image)| direction.orient(atom, image)) {
                if [!premise, goal].iter().all(|&lit| proof.terms.as_constant(lit) != Some(true)) {
                    lemmas.push(proof.entail(&[], &[grid.holds, premise], goal, &[])?);
                }
            }
            formula.prove(proof, &lemmas, &[grid.holds], direction)
        };
        let (narrower, wider) = (possible.then(|| prove(Direction::Backward)).transpose()?, prove(Direction::Forward)?);
        Ok(Class { grid: grid.clone(), formula, narrower, premises: vec![grid.holds], wider })
    }

    /// Off the named grids, every congruence is false.
    fn unnamed(&self, proof: &mut Proof, y: TermId, open: &FxHashSet<TermId>, premises: Vec<Lit>) -> Result<Class> {
        let grids: FxHashMap<&Linear, Lit> = self.grids.iter().map(|grid| (&grid.residue, grid.holds)).collect();
        let (mut lemmas, mut replaced) = (Vec::new(), FxHashMap::default());
        for congruence in &self.survey.congruences {
            lemmas.push(proof.entail(&[], &congruence.atoms, grids[&congruence.residue], &[])?);
            replaced.insert(congruence.node, proof.terms.constant(false));
        }
        let formula = Reshaped::new(&mut proof.terms, self.formula, y, open, &replaced);
        let possible = proof.terms.as_constant(formula.image) != Some(false);
        let narrower = possible.then(|| formula.prove(proof, &[], &[], Direction::Backward)).transpose()?;
        let wider = formula.prove(proof, &lemmas, &premises, Direction::Forward)?;
        let grid = Grid::new(&mut proof.terms, y, &Int::ONE, Linear::constant(Int::ZERO));
        Ok(Class { grid, formula, narrower, premises, wider })
    }
}
