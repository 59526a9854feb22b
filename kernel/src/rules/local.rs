//! `local`: φ ⇒ φ′, where φ′ is φ with some atoms replaced by true.
//!
//! Each literal implies its image. An atom's image is true, and ∧ and ∨ are monotone. A negation is part of the
//! literal, so ¬(a ∧ b) is read as ¬a ∨ ¬b, and the image of a is never used for ¬a.

use crate::{Cause, Gates, Lit, Term};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// A local quantification.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Local {
    /// The atoms to replace and the connectives above them, operands first. The last is φ.
    pub nodes: Vec<Lit>,
}

impl Local {
    /// Builds φ′ and gives the clause ¬φ ∨ φ′.
    pub fn build(&self, gates: &mut impl Gates) -> Result<[Lit; 2], Cause> {
        let truth = gates.all(vec![])?;
        let mut images: HashMap<Lit, Lit> = HashMap::new();
        for &node in &self.nodes {
            let image = match gates.term(node.term())? {
                Term::And(lits) => {
                    gates.spend(8 * lits.len() as u64)?;
                    let or = node.is_negated();
                    let operands = lits.iter().map(|lit| lit.xor(or));
                    let kept: Vec<Lit> =
                        operands.map(|lit| *images.get(&lit).unwrap_or(&lit)).filter(|&lit| lit != truth).collect();
                    match kept[..] {
                        _ if or && kept.len() < lits.len() => truth,
                        [only] => only,
                        _ => gates.all(kept.iter().map(|lit| lit.xor(or)).collect())?.xor(or),
                    }
                }
                Term::Le(_) | Term::Variable(crate::Sort::Bool) => truth,
                _ => return Err(Cause::Sort(node.term(), crate::Sort::Bool)),
            };
            images.insert(node, image);
        }
        let formula = *self.nodes.last().ok_or(Cause::Malformed("there is no formula"))?;
        Ok([!formula, images[&formula]])
    }
}
