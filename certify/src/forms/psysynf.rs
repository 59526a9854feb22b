//! The syntactic normal form PSySyNF, checked in polynomial time and without the prover.
//!
//! Each maximal conjunction must state, for each output y that is the last one of some atom, an equation y = a. The
//! map a is affine in the inputs and the earlier outputs. And with each such atom ψ it must state what makes a work
//! there: ψ[y := a], and that a is an integer. So what is left when y is quantified locally implies that y = a is a
//! solution, and by induction over the outputs the formula is in PSyNF.
//!
//! The paper does not ask that the maps meet the residues, or agree with each other, and then PSyNF does not follow.
//! Here a residue is an atom like any other, and the map of one level is composed with those of the next.

use super::bounds::{Bounds, substituted};
use super::congruences::{Congruence, Congruences};
use super::shape::{Levels, Shape};
use crate::analysis::connectives::disjuncts;
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::Proof;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Why a formula is not in the form.
pub(super) struct Defect {
    pub output: TermId,
    /// An atom whose last output that is.
    pub atom: Lit,
    pub lack: Lack,
}

/// What the atom's conjunction does not state.
#[derive(Clone, Copy)]
pub(super) enum Lack {
    /// An equation for the output.
    Map,
    /// That the map's value is an integer.
    Integrality,
    /// The atom with the map put in.
    Instance,
}

/// A value for one output.
enum Map {
    /// The one that makes this sum 0. Its coefficient there is positive.
    Affine(Linear),
    /// The one that makes this literal true.
    Constant(Lit),
}

/// What must hold for the map to work.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Integrality,
    Instance(Lit),
}

/// A subformula holds at the map's value, given its needs and, unless it is `sure`, its local quantification.
#[derive(Clone, Default)]
struct Outcome {
    sure: bool,
    needs: BTreeSet<Need>,
}

/// The conjuncts over the inputs and the earlier outputs that stand next to an atom.
struct Facts {
    bounds: Bounds,
    congruences: Congruences,
}

/// The first defect of a formula, which must be tame in each output.
pub(super) fn check(proof: &mut Proof, formula: Lit, order: &[TermId]) -> Result<Option<Defect>> {
    let (terms, mut levels) = (&proof.terms, Levels::new(order));
    for conjunction in disjuncts(terms, formula) {
        // An atom that stands alone can always be met by its last output.
        if !matches!(Shape::of(terms, conjunction), Shape::All(_)) {
            continue;
        }
        let subformulas = levels.subformulas(terms, conjunction, 1).into_iter();
        let nodes: Vec<_> = subformulas.map(|(lit, shape)| (lit, shape, levels.of(terms, lit.term()))).collect();
        let atoms = nodes.iter().filter(|node| !matches!(node.1, Shape::All(_) | Shape::Any(_)));
        for number in atoms.clone().map(|node| node.2).collect::<BTreeSet<_>>().into_iter().rev() {
            let level = Level { terms, nodes: &nodes, number, output: order[number - 1] };
            let atom = atoms.clone().find(|node| node.2 == number).expect("the level is that of an atom").0;
            let mut defect = Some(Defect { output: level.output, atom, lack: Lack::Map });
            for map in level.maps() {
                proof.meter.spend(nodes.len())?;
                let (atom, lack) = match level.unmet(&map, &mut levels) {
                    Some(Need::Integrality) => (atom, Lack::Integrality),
                    Some(Need::Instance(atom)) => (atom, Lack::Instance),
                    None => {
                        defect = None;
                        break;
                    }
                };
                defect = Some(Defect { output: level.output, atom, lack });
            }
            if defect.is_some() {
                return Ok(defect);
            }
        }
    }
    Ok(None)
}

/// One output in one maximal conjunction.
struct Level<'a> {
    terms: &'a Builder,
    /// The subformulas with outputs, each with its level. Operands come first, so the conjunction is last.
    nodes: &'a [(Lit, Shape, usize)],
    number: usize,
    output: TermId,
}

impl Level<'_> {
    /// The maps that the conjunction states.
    fn maps(&self) -> Vec<Map> {
        if self.terms[self.output].sort() == Sort::Bool {
            return vec![Map::Constant(self.output.lit()), Map::Constant(!self.output.lit())];
        }
        let sums = self.nodes.iter().filter_map(|node| match node {
            (_, Shape::Inequality(sum), level) if *level == self.number => Some(sum),
            _ => None,
        });
        let all: FxHashSet<&Linear> = sums.clone().collect();
        let is_affine = |sum: &Linear| sum.terms.iter().all(|entry| matches!(self.terms[entry.0], Term::Variable(_)));
        let equations = sums.filter(|sum| sum.coefficient(self.output).is_positive() && all.contains(&sum.negated()));
        equations.filter(|sum| is_affine(sum)).cloned().map(Map::Affine).collect()
    }

    /// A need of the map that the conjunction does not state.
    fn unmet(&self, map: &Map, levels: &mut Levels) -> Option<Need> {
        let mut outcomes: FxHashMap<Lit, Outcome> = FxHashMap::default();
        let earlier = Outcome::default();
        for (lit, shape, level) in self.nodes.iter().filter(|node| node.2 >= self.number) {
            let of = |operand: &Lit| outcomes.get(operand).unwrap_or(&earlier);
            let all_needs =
                |operands: &[Lit]| operands.iter().flat_map(|operand| &of(operand).needs).copied().collect();
            let outcome = match shape {
                Shape::Any(operands) => {
                    let sure = operands.iter().map(of).filter(|one| one.sure).min_by_key(|one| one.needs.len());
                    sure.cloned().unwrap_or_else(|| Outcome { sure: false, needs: all_needs(operands) })
                }
                Shape::All(operands) => {
                    let mut needs: BTreeSet<Need> = all_needs(operands);
                    if !needs.is_empty() {
                        let stated = operands.iter().filter(|lit| levels.of(self.terms, lit.term()) < self.number);
                        let mut facts = self.facts(stated);
                        needs.retain(|&need| !self.follows(need, map, &mut facts));
                    }
                    Outcome { sure: operands.iter().all(|operand| of(operand).sure), needs }
                }
                _ if *level > self.number => Outcome { sure: true, needs: BTreeSet::new() },
                _ => {
                    let mut needs = BTreeSet::from([Need::Integrality, Need::Instance(*lit)]);
                    needs.retain(|&need| !self.follows(need, map, &mut self.facts([].iter())));
                    Outcome { sure: !needs.contains(&Need::Instance(*lit)), needs }
                }
            };
            outcomes.insert(*lit, outcome);
        }
        outcomes[&self.nodes[self.nodes.len() - 1].0].needs.first().copied()
    }

    fn facts<'l>(&self, conjuncts: impl Iterator<Item = &'l Lit>) -> Facts {
        let mut facts = Facts { bounds: Bounds::default(), congruences: Congruences::new() };
        for &conjunct in conjuncts {
            match Shape::of(self.terms, conjunct) {
                Shape::Inequality(sum) => facts.bounds.add(&sum),
                Shape::Congruence(congruence) => facts.congruences.add(&congruence),
                _ => {}
            }
        }
        facts
    }

    /// Whether the facts state the need. An instance may take the map's value to be an integer.
    fn follows(&self, need: Need, map: &Map, facts: &mut Facts) -> bool {
        let equation = match map {
            Map::Constant(lit) => return need == Need::Integrality || need == Need::Instance(*lit),
            Map::Affine(equation) => equation,
        };
        let denominator = equation.coefficient(self.output);
        let Need::Instance(atom) = need else {
            return facts.congruences.implies(&Congruence::new(equation, &denominator));
        };
        let instance = |sum: &Linear| substituted(sum, self.output, equation);
        match Shape::of(self.terms, atom) {
            // The instance is a multiple of the denominator, so it is enough that it stays below that.
            Shape::Inequality(sum) => facts.bounds.implies(&instance(&sum).offset(&(&Int::ONE - &denominator))),
            Shape::Congruence(Congruence { sum, modulus }) => {
                facts.congruences.implies(&Congruence::new(&instance(&sum), &(&modulus * &denominator)))
            }
            _ => false,
        }
    }
}
