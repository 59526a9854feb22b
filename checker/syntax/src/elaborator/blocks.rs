//! Quantifiers that stay in the statement, each as a block with a placeholder.
//!
//! This is the second way to read a file, for a query and for a spec whose quantifiers cannot all become variables.
//!
//! A block does not bind the variables of the text, but one [`Slot`] for each that its body mentions. Blocks of one
//! height never lie within each other, so they share their slots and none is captured. Thus formulas that differ only
//! in their bound names are one term, and the statement does not depend on which quantifier was written first.

use super::canonical::{Numbering, moved};
use super::{Elaborator, KEPT};
use crate::error::Result;
use pfns_kernel::{Block, Lit, Sort, Term, TermId};
use pfns_terms::blocks::Blocks;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The most quantifiers within each other. Like ones that follow each other directly count as one.
const NESTING: u8 = 64;

/// What identifies a bound variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    /// The most blocks that nest in its block, that one included.
    height: u8,
    is_integer: bool,
    /// How many variables of its sort the block binds after it.
    rank: usize,
}

/// The blocks so far.
#[derive(Default)]
pub(super) struct Quantified {
    blocks: Vec<Block>,
    placeholders: FxHashMap<(Vec<TermId>, Lit), TermId>,
    slots: BTreeMap<Slot, TermId>,
    /// For each of the builder's first terms, the most blocks that nest in it.
    heights: Vec<u8>,
}

impl Elaborator<'_> {
    pub(super) fn blocks(&self) -> Blocks<'_> {
        Blocks(&self.quantified.blocks)
    }

    /// The literal of ∃ `written`. `formula`, where the variables are in increasing order.
    pub(super) fn block(&mut self, written: &[TermId], formula: Lit) -> Result<Lit> {
        let Some(&first) = written.first() else { return Ok(formula) };
        let (mut bound, body) = match self.blocks().at(formula.term()) {
            Some(inner) if !formula.is_negated() => (inner.bound.clone(), inner.body),
            _ => (Vec::new(), formula),
        };
        let (later, height) = (self.terms_since(first, body.term())?, self.height(body.term()) + 1);
        let mut ranks = [0, 0];
        bound.iter().for_each(|&id| ranks[usize::from(self.builder[id].sort() == Sort::Int)] += 1);
        let mut images = FxHashMap::default();
        for &variable in written.iter().rev().filter(|variable| later.binary_search(variable).is_ok()) {
            let sort = self.builder[variable].sort();
            let rank = &mut ranks[usize::from(sort == Sort::Int)];
            let slot = Slot { height, is_integer: sort == Sort::Int, rank: *rank };
            *rank += 1;
            let own = *self.quantified.slots.entry(slot).or_insert_with(|| self.builder.variable(sort));
            images.insert(variable, own.lit());
            bound.push(own);
        }
        if images.is_empty() {
            return Ok(formula);
        }
        if height > NESTING {
            return Err(self.source.error(self.at, format_args!("quantifiers are nested more than {NESTING} deep")));
        }
        later.into_iter().try_for_each(|id| self.rename(id, &mut images))?;
        bound.sort_unstable();
        self.placeholder(bound, image(&images, body))
    }

    /// The terms at or below `root` from position `first` on, in increasing order. No other mentions that one.
    fn terms_since(&mut self, first: TermId, root: TermId) -> Result<Vec<TermId>> {
        let (mut pending, mut seen, mut visits) = (vec![root], FxHashSet::default(), 0);
        while let Some(id) = pending.pop() {
            visits += 1;
            if id >= first && seen.insert(id) {
                pending.extend(self.blocks().below(self.builder.terms(), id));
            }
        }
        let mut terms = Vec::from_iter(seen);
        terms.sort_unstable();
        self.spend(KEPT / 4 * visits).map(|()| terms)
    }

    fn height(&mut self, root: TermId) -> u8 {
        let Quantified { blocks, heights, .. } = &mut self.quantified;
        for id in (heights.len() as u32..=root.0).map(TermId) {
            let inner = Blocks(blocks).below(self.builder.terms(), id).map(|operand| heights[operand.index()]).max();
            let is_block = inner.is_some() && matches!(self.builder[id], Term::Variable(_));
            heights.push(inner.unwrap_or(0) + u8::from(is_block));
        }
        heights[root.index()]
    }

    /// Gives a term an image, if what it reads has one. Distinct terms get distinct images, so nothing folds.
    fn rename(&mut self, id: TermId, images: &mut FxHashMap<TermId, Lit>) -> Result<()> {
        if !self.blocks().below(self.builder.terms(), id).any(|operand| images.contains_key(&operand)) {
            return Ok(());
        }
        let renamed = if let Some(Block { bound, body, .. }) = self.blocks().at(id) {
            self.placeholder(bound.clone(), image(images, *body))?
        } else {
            let (gate, negated) = moved(&self.builder[id], |lit| image(images, lit));
            self.spend(KEPT * words(&gate))?;
            self.builder.raw(gate).lit().xor(negated)
        };
        images.insert(id, renamed);
        Ok(())
    }

    fn placeholder(&mut self, bound: Vec<TermId>, body: Lit) -> Result<Lit> {
        self.spend(KEPT * bound.len() as u64)?;
        let Quantified { blocks, placeholders, .. } = &mut self.quantified;
        let placeholder = placeholders.entry((bound.clone(), body)).or_insert_with(|| {
            let placeholder = self.builder.variable(Sort::Bool);
            blocks.push(Block { placeholder, bound, body });
            placeholder
        });
        Ok(placeholder.lit())
    }

    /// Keeps the blocks in use, and gives their variables: the outermost first, and within a block as written.
    pub(super) fn keep_blocks(&mut self, used: &[bool]) -> Vec<TermId> {
        self.quantified.blocks.retain(|block| used[block.placeholder.index()]);
        self.quantified.slots.values().rev().copied().filter(|id| used[id.index()]).collect()
    }

    /// The blocks as the statement has them.
    pub(super) fn numbered_blocks(&self, numbering: &Numbering) -> Vec<Block> {
        let mut blocks: Vec<Block> = self.blocks().0.iter().map(|block| numbering.block(block)).collect();
        blocks.sort_by_key(|block| block.placeholder);
        blocks
    }
}

fn image(images: &FxHashMap<TermId, Lit>, lit: Lit) -> Lit {
    images.get(&lit.term()).map_or(lit, |image| image.xor(lit.is_negated()))
}

/// About the size of a gate.
pub(super) fn words(gate: &Term) -> u64 {
    match gate {
        Term::Linear(sum) | Term::Le(sum) => sum.words(),
        Term::Div(_, divisor) => divisor.words(),
        _ => gate.operands().count() as u64,
    }
}
