//! Quantifiers that stay in the statement, each as a block with a placeholder.
//!
//! This is the second way to read a file, for a query and for a spec whose quantifiers cannot all become variables.

use super::canonical::Numbering;
use super::{Connective, Elaborator, KEPT, Operand};
use crate::error::Result;
use pfns_kernel::{Block, Lit, Role, Sort, TermId};
use rustc_hash::FxHashSet;

/// The most quantifiers within each other. Like ones that follow each other directly count as one.
const NESTING: u32 = 64;

impl Elaborator<'_> {
    /// The literal of ∃ `bound`. `body`.
    pub(super) fn block(&mut self, mut bound: Vec<TermId>, mut body: Lit) -> Lit {
        if bound.is_empty() || self.builder.as_constant(body).is_some() {
            return body;
        }
        if let Some(inner) = self.block_of(body.term()).filter(|_| !body.is_negated()) {
            bound.extend(&inner.bound);
            body = inner.body;
        }
        self.work = self.work.saturating_add(KEPT * bound.len() as u64);
        let placeholder = self.builder.variable(Sort::Bool);
        self.blocks.push(Block { placeholder, bound, body });
        placeholder.lit()
    }

    fn block_of(&self, id: TermId) -> Option<&Block> {
        self.blocks.binary_search_by_key(&id, |block| block.placeholder).ok().map(|at| &self.blocks[at])
    }

    /// What a term reads directly: its operands, or the body of its block.
    pub(super) fn below(&self, id: TermId) -> impl Iterator<Item = TermId> + '_ {
        let body = self.block_of(id).map(|block| block.body.term());
        self.builder[id].operands().map(|operand| operand.term().0).chain(body)
    }

    /// For each term, whether it is a root or lies below one, through blocks too.
    pub(super) fn used(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<bool> {
        let mut used = vec![false; self.builder.terms().len()];
        roots.into_iter().for_each(|root| used[root.index()] = true);
        for id in (0..used.len() as u32).rev().map(TermId) {
            if used[id.index()] {
                self.below(id).for_each(|operand| used[operand.index()] = true);
            }
        }
        used
    }

    /// Keeps the blocks in use, and gives their variables in use.
    pub(super) fn keep_blocks(&mut self, used: &[bool]) -> Result<Vec<TermId>> {
        self.blocks.retain(|block| used[block.placeholder.index()]);
        self.blocks.iter_mut().for_each(|block| block.bound.retain(|id| used[id.index()]));
        let bound: FxHashSet<TermId> = self.blocks.iter().flat_map(|block| &block.bound).copied().collect();
        let variables = || self.variables.iter().filter(|variable| bound.contains(&variable.term));
        let Some(first) = variables().next() else { return Ok(Vec::new()) };
        if let Some(twice) = variables().find(|variable| variable.role.is_some()) {
            return Err(self
                .source
                .blame(twice.span, "is an input or an output, and its quantifier is used elsewhere too"));
        }
        let mut depths = Vec::with_capacity(used.len());
        for id in (0..used.len() as u32).map(TermId) {
            let deepest = self.below(id).map(|operand| depths[operand.index()]).max().unwrap_or(0);
            depths.push(deepest + u32::from(self.block_of(id).is_some()));
        }
        if depths.iter().any(|&depth| depth > NESTING) {
            return Err(self.source.error(first.span, format_args!("quantifiers are nested more than {NESTING} deep")));
        }
        Ok(variables().map(|variable| variable.term).collect())
    }

    /// The blocks as the statement has them.
    pub(super) fn numbered_blocks(&self, numbering: &Numbering) -> Vec<Block> {
        let numbered = |block: &Block| {
            let mut bound: Vec<TermId> = block.bound.iter().map(|&id| numbering.term(id)).collect();
            bound.sort_unstable();
            Block { placeholder: numbering.term(block.placeholder), bound, body: numbering.lit(block.body) }
        };
        let mut blocks: Vec<Block> = self.blocks.iter().map(numbered).collect();
        blocks.sort_by_key(|block| block.placeholder);
        blocks
    }

    /// Makes outputs of the variables of each `exists` that only `and` and `exists` lead to.
    ///
    /// Any other that acts as an `exists` outside all blocks would be an output too, and is refused.
    pub(super) fn open_outputs(&mut self, requirements: &[Operand]) -> Result<()> {
        let mut pending: Vec<Visit> =
            requirements.iter().map(|&formula| Visit { formula, positive: true, is_conjunct: true }).collect();
        let mut seen = FxHashSet::default();
        while let Some(Visit { formula, positive, is_conjunct }) = pending.pop() {
            let Some((_, shape)) = self.shape(&formula).filter(|(id, _)| seen.insert((*id, positive, is_conjunct)))
            else {
                continue;
            };
            let (connective, operands) = (shape.connective.clone(), shape.operands.clone());
            let negated = connective.negated_operands(operands.len());
            let is_conjunct = is_conjunct && matches!(connective, Connective::And | Connective::Exists(_));
            match (connective, positive) {
                (Connective::Exists(bound), true) if is_conjunct => self.assign(bound, Role::Output, formula.span)?,
                (Connective::Exists(_), true) | (Connective::Forall(_), false) => {
                    let error = self
                        .source
                        .blame(formula.span, "declares outputs under a connective, beside a quantifier alternation");
                    return Err(error.help("move its variables to an `exists` around the whole requirement"));
                }
                (Connective::Exists(_) | Connective::Forall(_), _) => continue,
                _ => {}
            }
            let visit = |(at, formula)| Visit { formula, positive: positive != (at < negated), is_conjunct };
            pending.extend(operands.into_iter().enumerate().map(visit));
        }
        Ok(())
    }
}

/// A formula, and its position.
struct Visit {
    formula: Operand,
    positive: bool,
    is_conjunct: bool,
}
