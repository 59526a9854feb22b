//! Conversion to PSySyNF: a disjunction of cases, each a conjunction with one affine map for each output.
//!
//! The prover finds conjunctions of atoms that cover the formula. In each, the outputs go from last to first, as in
//! Cooper's elimination: if y has a solution with residue s modulo L, then it has one that lies within L of one of its
//! lower bounds. So a case chooses s, the bound, and the distance from it. Cases without a solution are dropped.

use super::bounds::{Bounds, substituted};
use super::congruences::{Congruence, Congruences, Progression, solutions};
use super::rewrite::{Depth, Rewriter};
use super::shape::Shape;
use crate::engines::{Problem, general};
use crate::error::Result;
use crate::tuning::PRUNING_WORK;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::Proof;
use pfns_prover::Prover;
use pfns_prover::logic::Model;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

#[derive(Clone)]
struct Case {
    /// The number of outputs, from the first, that have yet to get their map.
    open: usize,
    /// Over the inputs and the open outputs.
    bounds: Bounds,
    congruences: Congruences,
    /// The other conjuncts, except for those in `annotated`.
    stated: Vec<Lit>,
    /// The atoms of the last output that has a map. The maps are written next to these.
    annotated: Vec<Lit>,
    /// The equations of the maps, last output first.
    maps: Vec<Lit>,
    /// Whether some map is not among the conjuncts already.
    has_new_map: bool,
    /// The product of the numbers of choices that led here.
    branches: Int,
}

/// A formula in PSySyNF, equivalent to the problem's within its context.
///
/// The outputs must come after the inputs in the array of terms, and in their order.
pub(super) fn convert(proof: &mut Proof, rewriter: &mut Rewriter, problem: &Problem) -> Result<Lit> {
    let formula = rewriter.flatten(proof, problem.formula, Depth::Variables)?;
    let mut finished = Vec::new();
    general::cover(proof, &Problem { formula, ..problem.clone() }, |proof, model| {
        let first = Case::around(&proof.terms, rewriter, formula, problem.outputs.len(), model);
        let conjuncts = first.conjuncts(&mut proof.terms);
        let mut pending = vec![first];
        while let Some(mut case) = pending.pop() {
            match case.next_output(&problem.outputs) {
                None => finished.push(case.finish(&mut proof.terms)),
                Some((output, bounds, congruence)) => {
                    let step = Elimination { case, output, bounds, congruence };
                    pending.extend(step.cases(proof, rewriter, problem.context)?.into_iter().rev());
                }
            }
        }
        Ok(proof.terms.and(conjuncts))
    })?;
    Ok(proof.terms.or(finished))
}

impl Case {
    /// Atoms that hold at the model and imply a flat formula. Subformulas without outputs stay whole.
    fn around(terms: &Builder, rewriter: &mut Rewriter, formula: Lit, open: usize, model: &mut Model) -> Case {
        let mut case = Case {
            open,
            bounds: Bounds::default(),
            congruences: Congruences::new(),
            stated: Vec::new(),
            annotated: Vec::new(),
            maps: Vec::new(),
            has_new_map: false,
            branches: Int::ONE,
        };
        let (mut pending, mut seen) = (vec![formula], FxHashSet::default());
        while let Some(lit) = pending.pop() {
            match Shape::of(terms, lit) {
                _ if !seen.insert(lit) => {}
                _ if rewriter.levels.of(terms, lit.term()) == 0 => case.stated.push(lit),
                Shape::All(operands) => pending.extend(operands),
                Shape::Any(operands) => {
                    case.branches = &case.branches * &Int::new(operands.len() as i64);
                    let holding = operands.into_iter().filter(|&operand| model.holds(terms, operand));
                    pending.extend(holding.min_by_key(|operand| rewriter.levels.of(terms, operand.term())));
                }
                Shape::Inequality(sum) => case.bounds.add(&sum),
                Shape::Congruence(congruence) => case.congruences.add(&congruence),
                Shape::Variable => case.stated.push(lit),
                Shape::Residues { .. } => unreachable!("a flat formula has one residue in an atom"),
            }
        }
        case
    }

    /// Takes out the atoms of the last open output that has any.
    fn next_output(&mut self, outputs: &[TermId]) -> Option<(TermId, Vec<Linear>, Congruence)> {
        while self.open > 0 {
            self.open -= 1;
            let output = outputs[self.open];
            let (bounds, congruence) = (self.bounds.take(output), self.congruences.take(output));
            if !bounds.is_empty() || !congruence.sum.terms.is_empty() {
                return Some((output, bounds, congruence));
            }
        }
        None
    }

    /// All but the annotated atoms.
    fn conjuncts(&self, terms: &mut Builder) -> Vec<Lit> {
        let mut lits = self.stated.clone();
        lits.extend(self.bounds.iter().map(|sum| terms.nonpositive(sum)));
        lits.extend(self.congruences.iter().map(|congruence| congruence.lit(terms)));
        lits
    }

    /// The conjunction, with ψ ∨ ⋁ᵢ "the outputs after level i follow their maps" for each annotated atom ψ.
    fn finish(self, terms: &mut Builder) -> Lit {
        let mut lits = self.conjuncts(terms);
        let mut levels: Vec<Lit> = Vec::new();
        for &map in self.maps.iter().filter(|_| self.has_new_map) {
            levels.push(terms.and(levels.last().into_iter().copied().chain([map]).collect()));
        }
        let follows_maps = terms.or(levels);
        lits.extend(self.annotated.iter().map(|&atom| terms.or(vec![atom, follows_maps])));
        terms.and(lits)
    }
}

/// A case, and the atoms of its last open output.
struct Elimination {
    case: Case,
    output: TermId,
    bounds: Vec<Linear>,
    congruence: Congruence,
}

impl Elimination {
    /// One case for each map of the output that can work.
    fn cases(&self, proof: &mut Proof, rewriter: &mut Rewriter, context: Lit) -> Result<Vec<Case>> {
        let modulus = self.congruence.period(self.output);
        let residues =
            self.congruence.values(self.output, &Progression::residues(self.output, self.bounds.iter(), &modulus));
        let branches = &self.case.branches * &residues.count;
        let atoms = self.case.stated.len() + self.case.bounds.iter().len() + 2 * self.bounds.len() + 2;
        rewriter.budget.spend_on_branch(&residues.count, &self.case.branches)?;
        let mut cases = Vec::new();
        for residue in residues.iter() {
            let anchors = self.anchors(&residue, &modulus);
            let count = total(&anchors);
            rewriter.budget.spend_on_branch(&(&count * &Int::new(atoms as i64)), &branches)?;
            for (anchor, distances) in &anchors {
                for distance in distances.iter() {
                    proof.meter.spend(atoms)?;
                    let mut case = self.case(&mut proof.terms, &residue, &modulus, anchor.clone().offset(&distance));
                    case.branches = &branches * &count;
                    if is_possible(proof, &case, context)? {
                        cases.push(case);
                    }
                }
            }
        }
        Ok(cases)
    }

    fn is_equation(&self, bound: &Linear) -> bool {
        self.bounds.contains(bound) && self.bounds.contains(&bound.negated())
    }

    /// Sums b and distances j such that, if the output has a solution with this residue, one of the b + j = 0 is one.
    fn anchors(&self, residue: &Int, modulus: &Int) -> Vec<(Linear, Progression)> {
        let anchor = |bound: &Linear| (bound.clone(), self.distances(bound, residue, modulus));
        if let Some(equation) = self.bounds.iter().find(|bound| self.is_equation(bound)) {
            return vec![anchor(equation)];
        }
        let side = |upper| self.bounds.iter().filter(move |sum| sum.coefficient(self.output).is_positive() == upper);
        let sides = [false, true].map(|upper| side(upper).map(anchor).collect::<Vec<_>>());
        let cheaper = sides.into_iter().filter(|side| !side.is_empty()).min_by_key(|side| total(side));
        cheaper.unwrap_or_else(|| vec![anchor(&Linear::term(self.output).offset(&-residue))])
    }

    /// How far below 0 the bound can be at the nearest output with this residue.
    fn distances(&self, bound: &Linear, residue: &Int, modulus: &Int) -> Progression {
        let coefficient = bound.coefficient(self.output);
        let period = &coefficient.abs() * modulus;
        // A parallel bound on the other side leaves less room than a period.
        let opposite = self.bounds.iter().filter(|sum| (&sum.coefficient(self.output) * &coefficient).is_negative());
        let rooms = opposite.filter_map(|sum| {
            let gap = -substituted(sum, self.output, bound).as_constant()?;
            Some(&gap.div_floor(&sum.coefficient(self.output).abs()) + &Int::ONE)
        });
        let at_residue = bound.without(self.output).offset(&(&coefficient * residue));
        solutions(&Int::ONE, &at_residue, &period, &rooms.fold(period.clone(), Int::min))
    }

    /// The case in which the output has this residue, and the map that makes `equation` 0 works.
    fn case(&self, terms: &mut Builder, residue: &Int, modulus: &Int, equation: Linear) -> Case {
        let (mut case, output) = (self.case.clone(), self.output);
        let has_residue = Congruence::residue(output, residue, modulus).lit(terms);
        let period = &equation.coefficient(output).abs() * modulus;
        case.congruences.add(&self.congruence.at(output, residue));
        case.congruences.add(&Congruence::new(&equation, &period).at(output, residue));
        self.bounds.iter().for_each(|bound| case.bounds.add(&substituted(bound, output, &equation)));
        let mut atoms: Vec<Lit> = self.bounds.iter().map(|bound| terms.nonpositive(bound.clone())).collect();
        if atoms.is_empty() { &mut atoms } else { &mut case.stated }.push(has_residue);
        if case.maps.is_empty() { &mut case.annotated } else { &mut case.stated }.append(&mut atoms);
        case.has_new_map |= !self.is_equation(&equation);
        case.maps.push(terms.eq(&equation, &Linear::constant(Int::ZERO)));
        case
    }
}

fn total(anchors: &[(Linear, Progression)]) -> Int {
    anchors.iter().fold(Int::ZERO, |sum, anchor| &sum + &anchor.1.count)
}

/// False only if the case has no solution in the context.
fn is_possible(proof: &mut Proof, case: &Case, context: Lit) -> Result<bool> {
    if case.congruences.contradictory {
        return Ok(false);
    }
    let mut conjuncts = case.conjuncts(&mut proof.terms);
    conjuncts.push(context);
    let refuted = proof.within(PRUNING_WORK, |proof| Prover::assuming(proof, &conjuncts).refute(proof, &[]))?;
    Ok(refuted.flatten().is_none())
}
