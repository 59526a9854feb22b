//! Formulas without quantifiers that lie below and above each term of a question, built as the kernel builds them.

use pfns_kernel::{Lit, Question, Term, TermId};
use pfns_terms::{Builder, LinearExt, cone};

/// `lower` implies a formula, which implies `upper`. For an integer, both are its term's positive literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    pub lower: Lit,
    pub upper: Lit,
}

impl Bounds {
    pub fn exact(lit: Lit) -> Bounds {
        Bounds { lower: lit, upper: lit }
    }

    pub fn is_exact(self) -> bool {
        self.lower == self.upper
    }
}

/// The bounds of each term of an array, as far as it has been copied.
#[derive(Default)]
pub(super) struct Images(pub Vec<Bounds>);

impl Images {
    pub fn of(&self, lit: Lit) -> Bounds {
        let Bounds { lower, upper } = self.0[lit.term().index()];
        if lit.is_negated() { Bounds { lower: !upper, upper: !lower } } else { Bounds { lower, upper } }
    }

    pub fn int(&self, id: TermId) -> TermId {
        self.0[id.index()].lower.term()
    }

    /// The image of the next term. A variable stays itself. Under arithmetic, the operands must be exact.
    pub fn copy(&self, terms: &mut Builder, term: &Term) -> Bounds {
        let id = match term {
            Term::Variable(_) => TermId(self.0.len() as u32),
            Term::And(lits) => {
                let lower = terms.and(lits.iter().map(|&lit| self.of(lit).lower).collect());
                return Bounds { lower, upper: terms.and(lits.iter().map(|&lit| self.of(lit).upper).collect()) };
            }
            Term::Linear(sum) => terms.int(sum.over(|id| self.int(id))),
            Term::Le(sum) => terms.raw(Term::Le(sum.over(|id| self.int(id)))),
            Term::Max(a, b) => terms.raw(Term::Max(self.int(*a), self.int(*b))),
            Term::Min(a, b) => terms.raw(Term::Min(self.int(*a), self.int(*b))),
            Term::Div(a, divisor) => terms.raw(Term::Div(self.int(*a), divisor.clone())),
            Term::Ite(c, a, b) => terms.raw(Term::Ite(self.of(*c).lower, self.int(*a), self.int(*b))),
        };
        Bounds::exact(id.lit())
    }

    /// Copies what lies below `roots` in a link's array.
    pub fn import(terms: &mut Builder, source: &[Term], roots: &[Lit]) -> Images {
        let mut images = Images::default();
        for (term, used) in source.iter().zip(cone(source, roots.iter().map(|lit| lit.term()))) {
            let image = if used { images.copy(terms, term) } else { Bounds::exact(terms.constant(true)) };
            images.0.push(image);
        }
        images
    }
}

/// For each block, whether bounds will not do: it lies in an assumption, or under arithmetic.
pub(super) fn due_exactly(question: &Question) -> Vec<bool> {
    let mut due = vec![false; question.terms.len()];
    due[question.statement.assumptions.term().index()] = true;
    let mut blocks = question.blocks.iter().rev().peekable();
    for (index, term) in question.terms.iter().enumerate().rev() {
        if let Some(block) = blocks.next_if(|block| block.placeholder.index() == index) {
            due[block.body.term().index()] |= due[index];
        } else if due[index] || !matches!(term, Term::And(_)) {
            term.operands().for_each(|operand| due[operand.term().0.index()] = true);
        }
    }
    question.blocks.iter().map(|block| due[block.placeholder.index()]).collect()
}
