//! Numbers a statement's gates by what they are, not by where the text first mentions them.
//!
//! Gates are ordered by depth, and within one depth by kind and operands. So the digest depends neither on the order
//! of conjuncts and summands nor on `let`s. The builder's normal forms refer to positions, and are restored as each
//! gate moves.

use pfns_kernel::{Block, Int, Linear, Lit, Term, TermId};
use pfns_terms::blocks::Blocks;
use pfns_terms::{IntExt, LinearExt, renumber};
use std::cmp::Ordering;

/// For each old term in use, its new position, as a literal that is negated if the new atom is the old one's negation.
pub(super) struct Numbering(Vec<Lit>);

impl Numbering {
    /// The `variables` in their order, then the gates that are `used`. These must be distinct and in normal form.
    ///
    /// The placeholder of each of `blocks` counts as a gate over its body.
    pub fn new(
        old: &[Term],
        variables: impl Iterator<Item = TermId>,
        used: &[bool],
        blocks: Blocks,
    ) -> (Vec<Term>, Numbering) {
        let mut depths = vec![0u32; old.len()];
        let mut gates = Vec::new();
        let mut pending = blocks.0.iter().peekable();
        for (index, term) in old.iter().enumerate() {
            if let Some(block) = pending.next_if(|block| block.placeholder.index() == index) {
                depths[index] = 1 + depths[block.body.term().index()];
                gates.push(index);
            } else if used[index] && !matches!(term, Term::Variable(_)) {
                depths[index] = 1 + term.operands().map(|operand| depths[operand.term().0.index()]).max().unwrap_or(0);
                gates.push(index);
            }
        }
        gates.sort_by_key(|&index| depths[index]);

        let mut numbering = Numbering(vec![Lit(0); old.len()]);
        let mut terms = Vec::with_capacity(gates.len() + variables.size_hint().0);
        let mut level: Vec<_> = variables.map(|id| (old[id.index()].clone(), false, id.index())).collect();
        let mut levels = gates.chunk_by(|&a, &b| depths[a] == depths[b]);
        loop {
            for (term, negated, index) in level.drain(..) {
                numbering.0[index] = TermId(terms.len() as u32).lit().xor(negated);
                terms.push(term);
            }
            let Some(next) = levels.next() else { return (terms, numbering) };
            level.extend(next.iter().map(|&index| {
                let (term, negated) = moved(&old[index], |lit| numbering.lit(lit));
                (term, negated, index)
            }));
            // Only placeholders are alike.
            let quantified = |index: usize| {
                blocks.at(TermId(index as u32)).map(|block| numbering.block(block)).map(|own| (own.body, own.bound))
            };
            level.sort_unstable_by(|a, b| order(&a.0, &b.0).then_with(|| quantified(a.2).cmp(&quantified(b.2))));
        }
    }

    pub fn term(&self, old: TermId) -> TermId {
        self.0[old.index()].term()
    }

    pub fn lit(&self, old: Lit) -> Lit {
        self.0[old.term().index()].xor(old.is_negated())
    }

    pub fn block(&self, old: &Block) -> Block {
        let mut bound: Vec<TermId> = old.bound.iter().map(|&id| self.term(id)).collect();
        bound.sort_unstable();
        Block { placeholder: self.term(old.placeholder), bound, body: self.lit(old.body) }
    }
}

/// A gate over the images of its operands, in normal form, and whether it is the negation of `old`.
pub(super) fn moved(old: &Term, image: impl Fn(Lit) -> Lit) -> (Term, bool) {
    let position = |id: TermId| image(id.lit()).term();
    let mut term = match *old {
        Term::And(ref lits) => Term::And(lits.iter().map(|&lit| image(lit)).collect()),
        Term::Ite(condition, a, b) => Term::Ite(image(condition), position(a), position(b)),
        _ => {
            let mut term = old.clone();
            renumber(&mut term, position);
            term
        }
    };
    match &mut term {
        Term::And(lits) => lits.sort_unstable(),
        Term::Ite(condition, a, b) if condition.is_negated() => (*condition, *a, *b) = (!*condition, *b, *a),
        Term::Max(a, b) | Term::Min(a, b) if *a > *b => std::mem::swap(a, b),
        Term::Linear(sum) | Term::Le(sum) => sum.terms.sort_unstable_by_key(|entry| entry.0),
        _ => {}
    }
    match term {
        Term::Le(sum) if sum.terms.last().is_some_and(|last| last.1.is_negative()) => {
            (Term::Le(sum.negated().offset(&Int::ONE)), true)
        }
        _ => (term, false),
    }
}

/// A total order on gates. Atoms come by their last variable, so those of one output stand together.
fn order(a: &Term, b: &Term) -> Ordering {
    let sums =
        |a: &Linear, b: &Linear| a.terms.iter().rev().cmp(b.terms.iter().rev()).then(a.constant.cmp(&b.constant));
    let kind = |term: &Term| match term {
        Term::Variable(_) => 0,
        Term::Linear(_) => 1,
        Term::Max(..) => 2,
        Term::Min(..) => 3,
        Term::Div(..) => 4,
        Term::Ite(..) => 5,
        Term::Le(_) => 6,
        Term::And(_) => 7,
    };
    match (a, b) {
        (Term::Linear(a), Term::Linear(b)) | (Term::Le(a), Term::Le(b)) => sums(a, b),
        (Term::Div(a, m), Term::Div(b, n)) => (a, m).cmp(&(b, n)),
        (Term::And(a), Term::And(b)) => a.cmp(b),
        _ => kind(a).cmp(&kind(b)).then_with(|| a.operands().cmp(b.operands())),
    }
}
