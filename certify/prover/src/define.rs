//! The clauses that define an integer gate, numbered as the kernel numbers them.

use crate::proof::{Lemma, Proof};
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId};
use pfns_terms::{Builder, LinearExt};

/// One side of a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// From below.
    Lower,
    /// From above.
    Upper,
}

impl Side {
    /// The other side if `flip` is set, else this one.
    #[inline]
    pub fn flip_if(self, flip: bool) -> Side {
        if (self == Side::Upper) != flip { Side::Upper } else { Side::Lower }
    }

    /// The other side.
    #[inline]
    pub fn opposite(self) -> Side {
        self.flip_if(true)
    }

    /// Whether `a` lies strictly beyond `b` on this side.
    #[inline]
    pub fn beyond(self, a: &Int, b: &Int) -> bool {
        if self == Side::Upper { a > b } else { a < b }
    }

    /// The sum that is at most 0 where `limit` bounds `value` on this side.
    pub fn gap(self, value: &Linear, limit: &Linear) -> Linear {
        if self == Side::Upper { value.minus(limit) } else { limit.minus(value) }
    }
}

/// A defining clause of an integer gate.
pub(crate) struct Definition {
    /// The clause's number.
    pub case: u32,
    /// For an if-then-else, the literal that holds where the other branch is taken.
    pub escape: Option<Lit>,
    pub inequalities: Vec<Lit>,
}

impl Definition {
    pub fn clause(&self) -> Vec<Lit> {
        self.escape.iter().chain(&self.inequalities).copied().collect()
    }
}

/// The clauses that bound `gate` on `side`. A variable and a sum have none.
pub(crate) fn definitions(terms: &mut Builder, gate: TermId, side: Side) -> Vec<Definition> {
    let (value, lower) = (Linear::term(gate), u32::from(side == Side::Lower));
    let bound = |terms: &mut Builder, operand: TermId| terms.atom(side.gap(&value, &terms.form(operand)));
    let plain = |case: u32, inequalities: Vec<Lit>| Definition { case, escape: None, inequalities };
    match (&terms[gate], side) {
        (&Term::Max(a, b), Side::Lower) | (&Term::Min(a, b), Side::Upper) => {
            vec![plain(0, vec![bound(terms, a)]), plain(1, vec![bound(terms, b)])]
        }
        (&Term::Max(a, b) | &Term::Min(a, b), _) => vec![plain(2, vec![bound(terms, a), bound(terms, b)])],
        (Term::Div(dividend, divisor), _) => {
            let remainder = terms.form(*dividend).add_scaled(&-divisor, &value);
            let gap = match side {
                Side::Upper => remainder.negated(),
                Side::Lower => remainder.offset(&(&Int::ONE - divisor)),
            };
            vec![plain(lower, vec![terms.atom(gap)])]
        }
        (&Term::Ite(condition, a, b), _) => vec![
            Definition { case: lower, escape: Some(!condition), inequalities: vec![bound(terms, a)] },
            Definition { case: 2 + lower, escape: Some(condition), inequalities: vec![bound(terms, b)] },
        ],
        _ => Vec::new(),
    }
}

impl Proof {
    /// The `define` steps that bound an integer gate on `side` by its operands, in the order of the operands.
    ///
    /// Each inequality is the literal that [`Builder::atom`] gives, and comes after the condition of an if-then-else.
    pub fn gate_bounds(&mut self, gate: TermId, side: Side) -> Vec<Lemma> {
        let mut lemmas = Vec::new();
        for definition in definitions(&mut self.terms, gate, side) {
            let clause = definition.clause();
            lemmas.push(self.derive(Step::Define(gate, definition.case, definition.inequalities), clause));
        }
        lemmas
    }
}
