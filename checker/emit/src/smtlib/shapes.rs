//! Finds SMT-LIB's richer operators in the kernel's few gates: equations, `ite` and `=` on Booleans, and `abs`.

use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Choice, LinearExt};
use rustc_hash::FxHashMap;

/// What a conjunction says.
pub enum Shape {
    /// The literals hold, and the sums are 0.
    All(Vec<Lit>, Vec<Linear>),
    /// The second literal if the first holds, else the third.
    Choice(Lit, Lit, Lit),
    Iff(Lit, Lit),
}

/// An integer term as a linear form.
pub fn form(terms: &[Term], id: TermId) -> Linear {
    if let Term::Linear(sum) = &terms[id.index()] { sum.clone() } else { Linear::term(id) }
}

/// The t for which `lit` means t ≤ 0.
pub fn inequality(terms: &[Term], lit: Lit) -> Option<Linear> {
    let Term::Le(sum) = &terms[lit.term().index()] else { return None };
    Some(if lit.is_negated() { sum.negated().offset(&Int::ONE) } else { sum.clone() })
}

pub fn conjunction(terms: &[Term], lits: &[Lit]) -> Shape {
    if let Some(Choice { condition, then: a, otherwise: b }) = Choice::of(terms, lits) {
        return if a == !b { Shape::Iff(condition, a) } else { Shape::Choice(condition, a, b) };
    }
    let mut rest: Vec<Option<Lit>> = lits.iter().copied().map(Some).collect();
    let mut zeros = Vec::new();
    let mut halves: FxHashMap<Linear, usize> = FxHashMap::default();
    for (index, &lit) in lits.iter().enumerate() {
        let Some(sum) = inequality(terms, lit) else { continue };
        match halves.remove_entry(&sum.negated()) {
            Some((sum, other)) => {
                (rest[index], rest[other]) = (None, None);
                zeros.push(sum);
            }
            None => drop(halves.insert(sum, index)),
        }
    }
    Shape::All(rest.into_iter().flatten().collect(), zeros)
}

/// A term whose absolute value the gate is.
pub fn absolute(terms: &[Term], gate: &Term) -> Option<TermId> {
    let (&Term::Max(a, b) | &Term::Ite(_, a, b)) = gate else { return None };
    let (first, second) = (form(terms, a), form(terms, b));
    if first.negated() != second {
        return None;
    }
    if let &Term::Ite(condition, ..) = gate {
        // The first branch must be taken where it is positive, and not where it is negative.
        let taken = inequality(terms, condition)?;
        if taken != second && taken != second.offset(&Int::ONE) {
            return None;
        }
    }
    Some(if first.terms.iter().all(|entry| entry.1 < Int::ZERO) { b } else { a })
}
