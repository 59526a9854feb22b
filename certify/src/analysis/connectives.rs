//! Formulas in negation normal form, where a negated conjunction is a disjunction.

use pfns_kernel::{Lit, Term, TermId};
use pfns_terms::Builder;
use rustc_hash::FxHashSet;

/// The operands of a conjunction, or of a disjunction if `lit` is negated. An atom has none.
pub(crate) fn operands(terms: &Builder, lit: Lit) -> impl DoubleEndedIterator<Item = Lit> + '_ {
    let lits: &[Lit] = if let Term::And(lits) = &terms[lit.term()] { lits } else { &[] };
    lits.iter().map(move |operand| operand.xor(lit.is_negated()))
}

/// The connectives and atoms of `formula` that are `open`, with their signs, operands first.
pub(crate) fn nodes(terms: &Builder, formula: Lit, open: &FxHashSet<TermId>) -> Vec<Lit> {
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        if open.contains(&lit.term()) && seen.insert(lit) {
            found.push(lit);
            pending.extend(operands(terms, lit));
        }
    }
    found.sort_unstable();
    found
}

/// The maximal conjunctions, and the atoms that lie below none.
pub(crate) fn disjuncts(terms: &Builder, formula: Lit) -> Vec<Lit> {
    pfns_prover::logic::conjuncts(terms, !formula).into_iter().map(|lit| !lit).collect()
}

/// The conjunctions at the top of a formula, above its conjuncts.
pub(crate) fn spine(terms: &Builder, formula: Lit) -> Vec<Lit> {
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        if let Term::And(operands) = &terms[lit.term()]
            && !lit.is_negated()
            && seen.insert(lit)
        {
            found.push(lit);
            pending.extend(operands);
        }
    }
    found
}
