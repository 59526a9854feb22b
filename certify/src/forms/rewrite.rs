//! Rewrites the atoms of a formula, and takes `max`, `min`, `if` and `div` out of those that mention outputs.

use super::budget::Budget;
use super::congruences::{Congruence, Progression, solutions};
use super::shape::{Levels, Shape};
use crate::error::Result;
use crate::tuning::REWRITE_VISIT_WORK;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::Proof;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// What replaces an atom.
pub(super) enum Image {
    Final(Lit),
    /// A formula whose atoms are to be rewritten in turn.
    Again(Lit),
}

pub(super) struct Rewriter {
    pub levels: Levels,
    pub budget: Budget,
}

/// How far [`Rewriter::flatten`] goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// Gates over inputs stay, and so do negated congruences.
    Outputs,
    /// Atoms with outputs become inequalities and congruences over variables.
    Variables,
}

impl Rewriter {
    pub fn new(order: &[TermId]) -> Rewriter {
        Rewriter { levels: Levels::new(order), budget: Budget::new() }
    }

    /// Replaces each atom at `level` or above, with its sign, by its `image`.
    pub fn rewrite(
        &mut self,
        proof: &mut Proof,
        formula: Lit,
        level: usize,
        mut image: impl FnMut(&mut Rewriter, &mut Builder, Lit, Shape) -> Result<Image>,
    ) -> Result<Lit> {
        enum Task {
            Visit(Lit),
            /// The literal becomes the conjunction of these, or with `true` their disjunction.
            Join(Lit, Vec<Lit>, bool),
        }
        let (mut tasks, mut images) = (vec![Task::Visit(formula)], FxHashMap::<Lit, Lit>::default());
        while let Some(task) = tasks.pop() {
            proof.meter.spend(REWRITE_VISIT_WORK)?;
            let terms = &mut proof.terms;
            match task {
                Task::Join(lit, operands, any) => {
                    images.insert(lit, terms.and(operands.iter().map(|lit| images[lit].xor(any)).collect()).xor(any));
                }
                Task::Visit(lit) if images.contains_key(&lit) => {}
                Task::Visit(lit) if self.levels.of(terms, lit.term()) < level => drop(images.insert(lit, lit)),
                Task::Visit(lit) => {
                    let (operands, any) = match Shape::of(terms, lit) {
                        Shape::All(operands) => (operands, false),
                        Shape::Any(operands) => (operands, true),
                        atom => match image(self, terms, lit, atom)? {
                            Image::Again(next) => (vec![next], false),
                            Image::Final(last) => {
                                images.insert(lit, last);
                                continue;
                            }
                        },
                    };
                    tasks.push(Task::Join(lit, operands.clone(), any));
                    tasks.extend(operands.into_iter().rev().map(Task::Visit));
                }
            }
        }
        Ok(images[&formula])
    }

    /// An equivalent formula in which outputs occur only as summands of inequalities and congruences, negated or not.
    pub fn flatten(&mut self, proof: &mut Proof, formula: Lit, depth: Depth) -> Result<Lit> {
        self.rewrite(proof, formula, 1, |this, terms, lit, shape| {
            let (sum, modulus, holds) = match shape {
                Shape::Inequality(sum) => (sum, None, true),
                Shape::Congruence(Congruence { sum, modulus }) => (sum, Some(modulus), true),
                Shape::Residues { start, count } if depth == Depth::Outputs && &count + &Int::ONE == start.modulus => {
                    (start.offset(&Int::ONE).sum, Some(start.modulus), false)
                }
                Shape::Residues { start, count } => {
                    this.budget.spend(&count)?;
                    let each = Progression::below(&count).iter().map(|r| start.offset(&-&r).lit(terms)).collect();
                    return Ok(Image::Again(terms.or(each)));
                }
                _ => return Ok(Image::Final(lit)),
            };
            let atom = Atom { sum, modulus, holds };
            let mut gates = atom.sum.terms.iter().rev().map(|entry| entry.0);
            let gate = gates.find(|&id| {
                !matches!(terms[id], Term::Variable(_)) && (depth == Depth::Variables || this.levels.of(terms, id) > 0)
            });
            match gate {
                Some(gate) => atom.split(terms, gate, &mut this.budget).map(Image::Again),
                None => Ok(Image::Final(atom.with(terms, &atom.sum, &Int::ONE))),
            }
        })
    }
}

/// `sum` ≤ 0, or with a modulus `sum` ≡ 0; unless it `holds`, the negation.
struct Atom {
    sum: Linear,
    modulus: Option<Int>,
    holds: bool,
}

impl Atom {
    /// The same atom about the integer `sum` / `scale`.
    fn with(&self, terms: &mut Builder, sum: &Linear, scale: &Int) -> Lit {
        let lit = match &self.modulus {
            None => terms.nonpositive(sum.clone()),
            Some(modulus) => Congruence::new(sum, &(modulus * scale)).lit(terms),
        };
        lit.xor(!self.holds)
    }

    /// An equivalent formula whose atoms have the operands of `gate` in its place.
    fn split(&self, terms: &mut Builder, gate: TermId, budget: &mut Budget) -> Result<Lit> {
        let (factor, rest) = (self.sum.coefficient(gate), self.sum.without(gate));
        let at =
            |terms: &mut Builder, operand| self.with(terms, &rest.add_scaled(&factor, &terms.form(operand)), &Int::ONE);
        budget.spend(&Int::new(2))?;
        let (condition, a, b) = match terms[gate].clone() {
            Term::Ite(condition, a, b) => (condition, a, b),
            Term::Max(a, b) | Term::Min(a, b) if self.modulus.is_none() => {
                let both = vec![at(terms, a), at(terms, b)];
                let bounds_both = matches!(terms[gate], Term::Max(..)) == factor.is_positive();
                return Ok(if bounds_both { terms.and(both) } else { terms.or(both) });
            }
            Term::Max(a, b) => (terms.le(&terms.form(b), &terms.form(a)), a, b),
            Term::Min(a, b) => (terms.le(&terms.form(a), &terms.form(b)), a, b),
            Term::Div(dividend, divisor) => {
                let dividend = terms.form(dividend);
                // The sum times the divisor, where the remainder is r.
                let scaled = |r: &Int| rest.times(&divisor).add_scaled(&factor, &dividend.clone().offset(&-r));
                if self.modulus.is_none() && factor.abs().is_one() {
                    let worst = if factor.is_positive() { &divisor - &Int::ONE } else { Int::ZERO };
                    return Ok(self.with(terms, &scaled(&worst), &divisor));
                }
                let remainders = solutions(&Int::MINUS_ONE, &dividend, &divisor, &divisor);
                budget.spend(&(&remainders.count + &remainders.count))?;
                let case = |r: Int| {
                    let has = Congruence::new(&dividend.clone().offset(&-&r), &divisor).lit(terms);
                    let then = self.with(terms, &scaled(&r), &divisor);
                    terms.and(vec![has, then])
                };
                let cases = remainders.iter().map(case).collect();
                return Ok(terms.or(cases));
            }
            _ => unreachable!("the summands of a sum are variables and these gates"),
        };
        let (then, otherwise) = (at(terms, a), at(terms, b));
        let cases = vec![terms.and(vec![condition, then]), terms.and(vec![!condition, otherwise])];
        Ok(terms.or(cases))
    }
}
