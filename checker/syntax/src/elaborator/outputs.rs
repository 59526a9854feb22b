//! The outputs of an SMT-LIB spec that has blocks too.
//!
//! R[∃k ψ] ⇔ ∃k R[ψ] where R is monotone and no `forall` stands between them. So each such quantifier is opened: its
//! variables become outputs, and the connectives above it are joined again, over its body.

use super::{Connective, Elaborator, Operand, ShapeId};
use crate::error::Result;
use pfns_kernel::{Lit, Role};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A formula with a quantifier in it, and whether it stands positively.
type Position = (ShapeId, bool);

/// The literal of each formula in which a quantifier may have been opened.
#[derive(Default)]
pub(super) struct Opened(FxHashMap<Position, Lit>);

impl Elaborator<'_> {
    /// Makes outputs of the variables of each quantifier that acts as an `exists`, and lies in none that does not.
    pub(super) fn open_outputs(&mut self, requirements: &[Operand]) -> Result<()> {
        let mut pending: Vec<(Operand, bool)> = requirements.iter().map(|&formula| (formula, true)).collect();
        let mut reached: BTreeMap<Position, Operand> = BTreeMap::new();
        while let Some((formula, positive)) = pending.pop() {
            let Some((id, shape)) = self.shape(&formula).filter(|_| self.quantifier(&formula).is_some()) else {
                continue;
            };
            let stays =
                matches!((&shape.connective, positive), (Connective::Exists(_), false) | (Connective::Forall(_), true));
            if !stays && reached.insert((id, positive), formula).is_none() {
                pending.extend(shape.positions(positive));
            }
        }
        // A shape comes after those of its operands.
        for ((id, positive), formula) in reached {
            let lit = self.open(id, positive, &formula)?;
            self.opened.0.insert((id, positive), lit);
        }
        Ok(())
    }

    fn open(&mut self, id: ShapeId, positive: bool, formula: &Operand) -> Result<Lit> {
        let shape = &self.shapes[id.index()];
        let operands = shape.positions(positive).map(|(operand, positive)| self.opened(&operand, positive));
        let mut lits = operands.collect::<Result<Vec<Lit>>>()?;
        let negated = shape.connective.negated_operands(lits.len());
        lits[..negated].iter_mut().for_each(|lit| *lit = !*lit);
        Ok(match shape.connective.clone() {
            Connective::Not | Connective::And => self.builder.and(lits),
            Connective::Or | Connective::Implies => self.builder.or(lits),
            Connective::Choice(condition) => self.builder.choose(condition, lits[0], lits[1]),
            Connective::Exists(bound) | Connective::Forall(bound) => {
                self.assign(bound, Role::Output, formula.span)?;
                lits[0]
            }
        })
    }

    /// The literal of a formula in a requirement.
    pub(super) fn opened(&self, formula: &Operand, positive: bool) -> Result<Lit> {
        let opened = self.shape(formula).and_then(|(id, _)| self.opened.0.get(&(id, positive)));
        opened.map_or_else(|| self.lit(formula), |&lit| Ok(lit))
    }
}
