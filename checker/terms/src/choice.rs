//! If-then-else on Booleans, which the kernel has as a conjunction of two implications.

use pfns_kernel::{Lit, Term};

/// `then` if `condition` holds, and else `otherwise`.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// What decides.
    pub condition: Lit,
    /// The value where it holds.
    pub then: Lit,
    /// The value where it fails.
    pub otherwise: Lit,
}

impl Choice {
    /// The choice that a conjunction is, if that has the form ¬(c ∧ ¬a) ∧ ¬(¬c ∧ ¬b).
    pub fn of(terms: &[Term], conjuncts: &[Lit]) -> Option<Choice> {
        let excluded = |lit: Lit| match &terms[lit.term().index()] {
            Term::And(pair) if lit.is_negated() => <[Lit; 2]>::try_from(&pair[..]).ok(),
            _ => None,
        };
        let &[first, second] = conjuncts else { return None };
        let (p, q) = (excluded(first)?, excluded(second)?);
        let (i, j) = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(|&(i, j)| p[i] == !q[j])?;
        Some(Choice { condition: p[i], then: !p[1 - i], otherwise: !q[1 - j] })
    }

    /// The same choice, over the images of its literals.
    pub fn map(self, image: impl Fn(Lit) -> Lit) -> Choice {
        Choice { condition: image(self.condition), then: image(self.then), otherwise: image(self.otherwise) }
    }
}
