//! Walks over an array of terms in which some Boolean variables stand for quantified formulas.

use pfns_kernel::{Block, Kind, Memory, Question, Term, TermId};

/// The blocks of an array, in the order of their placeholders. An array without quantifiers has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blocks<'a>(pub &'a [Block]);

impl<'a> Blocks<'a> {
    /// The block that a term stands for.
    pub fn at(self, id: TermId) -> Option<&'a Block> {
        self.0.binary_search_by_key(&id, |block| block.placeholder).ok().map(|at| &self.0[at])
    }

    /// What a term reads directly: its operands, or the body of its block.
    pub fn below(self, terms: &'a [Term], id: TermId) -> impl Iterator<Item = TermId> + 'a {
        let term = &terms[id.index()];
        let block = if let Term::Variable(_) = term { self.at(id) } else { None };
        term.operands().map(|operand| operand.term().0).chain(block.map(|block| block.body.term()))
    }

    /// For each term, whether it is a root or lies below one.
    pub fn cone(self, terms: &'a [Term], roots: impl IntoIterator<Item = TermId>) -> Vec<bool> {
        let mut used = vec![false; terms.len()];
        roots.into_iter().for_each(|root| used[root.index()] = true);
        for id in (0..terms.len() as u32).rev().map(TermId) {
            if used[id.index()] {
                self.below(terms, id).for_each(|operand| used[operand.index()] = true);
            }
        }
        used
    }

    /// The number of free and bound variables, with which the array starts.
    pub fn variables(self, terms: &[Term]) -> usize {
        let first = self.0.first().map_or(terms.len(), |block| block.placeholder.index());
        terms.iter().take(first).take_while(|term| matches!(term, Term::Variable(_))).count()
    }

    /// For each term, the `local` variables that are free in it, in increasing order.
    pub fn free(self, terms: &'a [Term], local: impl Fn(TermId) -> bool) -> Vec<Vec<TermId>> {
        let (variables, mut free) = (self.variables(terms), Vec::<Vec<TermId>>::with_capacity(terms.len()));
        for id in (0..terms.len() as u32).map(TermId) {
            let mut own = Vec::from_iter((id.index() < variables && local(id)).then_some(id));
            self.below(terms, id).for_each(|operand| own.extend(&free[operand.index()]));
            own.sort_unstable();
            own.dedup();
            if let Some(block) = self.at(id) {
                own.retain(|variable| block.bound.binary_search(variable).is_err());
            }
            own.shrink_to_fit();
            free.push(own);
        }
        free
    }
}

/// The memories of a game. Any other question has none.
pub fn memories(kind: &Kind) -> &[Memory] {
    if let Kind::Game(memories) = kind { memories } else { &[] }
}

/// The terms that a question names: those of its statement, its memories and its blocks.
pub fn question_roots(question: &Question) -> impl Iterator<Item = TermId> + '_ {
    let values = memories(&question.kind).iter().flat_map(|memory| [memory.initial, memory.next]);
    let bodies = question.blocks.iter().map(|block| block.body.term());
    crate::statement_roots(&question.statement).chain(values.map(|value| value.term().0)).chain(bodies)
}
