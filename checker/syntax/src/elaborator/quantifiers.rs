//! Which quantifiers become outputs.
//!
//! A quantified formula is evaluated as its body over new variables. That is right only for an `exists` in a positive
//! position: R[∃k ψ] ⇔ ∃k R[ψ] when R is monotone in that position. A `let` may carry a formula anywhere, so the
//! connectives above each quantifier are kept as [`Shape`]s, and its position is judged once the formula is stated.

use super::{Elaborator, Meaning, Operand};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::{Lit, Role};
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ShapeId(u32);

impl ShapeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    Not,
    And,
    Or,
    /// The branches of an if-then-else with this condition.
    Choice(Lit),
    /// Premises, then a conclusion.
    Implies,
    /// With the positions of its variables in [`Elaborator::variables`].
    Exists(Range<usize>),
    Forall(Range<usize>),
}

impl Connective {
    /// How many of its `count` operands, from the first on, stand under a negation.
    pub(super) fn negated_operands(&self, count: usize) -> usize {
        match self {
            Connective::Not => 1,
            Connective::Implies => count - 1,
            _ => 0,
        }
    }
}

/// How a conjunction, or a formula with a quantifier in it, was written.
pub(crate) struct Shape {
    pub connective: Connective,
    pub operands: Vec<Operand>,
    /// The first quantifier in it.
    quantifier: Option<Span>,
}

impl Shape {
    /// Each operand, and whether it stands positively when the shape does or does not.
    pub(super) fn positions(&self, positive: bool) -> impl DoubleEndedIterator<Item = (Operand, bool)> + '_ {
        let negated = self.connective.negated_operands(self.operands.len());
        self.operands.iter().enumerate().map(move |(at, &operand)| (operand, positive != (at < negated)))
    }
}

impl Elaborator<'_> {
    /// The meaning of the quantifier being evaluated, over those `variables` that have no role.
    pub fn quantify(&mut self, is_universal: bool, variables: Range<usize>, body: Operand) -> Result<Meaning> {
        let mut lit = self.lit(&body)?;
        if self.makes_blocks {
            let bound = self.variables[variables.clone()].iter().filter(|variable| variable.role.is_none());
            let bound: Vec<_> = bound.map(|variable| variable.term).collect();
            self.spend(variables.len() as u64)?;
            lit = self.block(&bound, lit.xor(is_universal))?.xor(is_universal);
        }
        let connective = if is_universal { Connective::Forall(variables) } else { Connective::Exists(variables) };
        Ok(self.shaped(lit, connective, &[body]))
    }

    /// The meaning of the expression being evaluated, which joins `operands` into `lit`.
    pub fn shaped(&mut self, lit: Lit, connective: Connective, operands: &[Operand]) -> Meaning {
        let quantifier = match connective {
            Connective::Exists(_) | Connective::Forall(_) => Some(self.at),
            _ => operands.iter().find_map(|operand| self.quantifier(operand)),
        };
        if quantifier.is_none() && connective != Connective::And {
            return Meaning::Bool(lit, None);
        }
        self.shapes.push(Shape { connective, operands: operands.to_vec(), quantifier });
        Meaning::Bool(lit, Some(ShapeId(self.shapes.len() as u32 - 1)))
    }

    pub fn shape(&self, operand: &Operand) -> Option<(ShapeId, &Shape)> {
        let Meaning::Bool(_, Some(id)) = operand.meaning else { return None };
        Some((id, &self.shapes[id.index()]))
    }

    /// The first quantifier in an operand.
    pub fn quantifier(&self, operand: &Operand) -> Option<Span> {
        self.shape(operand)?.1.quantifier
    }

    /// The literal of a formula that may hold no quantifier, since it stands in `position`.
    pub fn quantifier_free(&self, operand: &Operand, position: &str) -> Result<Lit> {
        self.quantifier(operand)
            .filter(|_| !self.makes_blocks)
            .map_or_else(|| self.lit(operand), |span| Err(self.misplaced(span, position)))
    }

    /// The literal of a formula that is used both as it is and negated.
    pub fn two_sided(&self, operand: &Operand) -> Result<Lit> {
        self.quantifier_free(operand, "a condition or an equivalence")
    }

    fn misplaced(&self, span: Span, position: &str) -> SpecError {
        let error = self.source.blame(span, format_args!("is a quantifier in {position}"));
        error.help("`exists` may stand only in a positive position of a requirement")
    }

    /// Gives the variables of the quantifier at `span` a role.
    pub fn assign(&mut self, variables: Range<usize>, role: Role, span: Span) -> Result<()> {
        for variable in &mut self.variables[variables] {
            if *variable.role.get_or_insert(role) != role {
                return Err(self.source.blame(span, "is a quantifier in both a positive and a negative position"));
            }
        }
        Ok(())
    }

    /// Gives `role` to the variables of every quantifier in the requirements, all of which must act as an `exists`.
    pub fn skolemize(&mut self, requirements: &[Operand], role: Role) -> Result<()> {
        if self.makes_blocks {
            return if role == Role::Output { self.open_outputs(requirements) } else { Ok(()) };
        }
        let mut pending: Vec<(Operand, bool)> = requirements.iter().rev().map(|&root| (root, true)).collect();
        let mut seen = FxHashSet::default();
        while let Some((operand, positive)) = pending.pop() {
            let Some((id, shape)) = self.shape(&operand) else { continue };
            let Some(span) = shape.quantifier.filter(|_| seen.insert((id, positive))) else { continue };
            pending.extend(shape.positions(positive).rev());
            match (shape.connective.clone(), positive) {
                (Connective::Exists(bound), true) | (Connective::Forall(bound), false) => {
                    self.assign(bound, role, span)?
                }
                (Connective::Exists(_), false) => return Err(self.misplaced(span, "a negative position")),
                (Connective::Forall(_), true) => {
                    let error = self.source.blame(span, "is a `forall` that does not lead: a quantifier alternation");
                    return Err(error.help("a spec has the form: for all inputs, there exist outputs"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether it is `and`, or an `exists` whose variables are the statement's.
    fn joins_parts(&self, connective: &Connective) -> bool {
        let Connective::Exists(bound) = connective else { return *connective == Connective::And };
        !self.makes_blocks || self.variables[bound.clone()].iter().all(|variable| variable.role.is_some())
    }

    /// The parts of some formulas, looking through `and` and `exists`.
    pub fn conjuncts(&self, roots: &[Operand]) -> Vec<Operand> {
        let mut pending: Vec<Operand> = roots.iter().rev().copied().collect();
        let (mut seen, mut conjuncts) = (FxHashSet::default(), Vec::new());
        while let Some(operand) = pending.pop() {
            match self.shape(&operand) {
                Some((id, Shape { connective, operands, .. })) if self.joins_parts(connective) => {
                    if seen.insert(id) {
                        pending.extend(operands.iter().rev());
                    }
                }
                _ => conjuncts.push(operand),
            }
        }
        conjuncts
    }
}
