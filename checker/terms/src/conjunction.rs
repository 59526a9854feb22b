//! The assumptions or the requirements of a statement, taken apart again. No verdict depends on how.

use pfns_kernel::{Lit, Term};
use rustc_hash::FxHashSet;

/// The operands of a conjunction, or `None` for any other literal.
fn operands(terms: &[Term], lit: Lit) -> Option<&[Lit]> {
    match &terms[lit.term().index()] {
        Term::And(lits) if !lit.is_negated() => Some(lits),
        _ => None,
    }
}

/// `formula`, and each operand of it or of a conjunction nested in it, once. It implies them all.
pub fn implied(terms: &[Term], formula: Lit) -> Vec<Lit> {
    let (mut found, mut seen, mut next) = (vec![formula], FxHashSet::default(), 0);
    while let Some(&lit) = found.get(next) {
        found.extend(operands(terms, lit).unwrap_or_default().iter().filter(|&&operand| seen.insert(operand)));
        next += 1;
    }
    found
}

/// Those of [`implied`] that are no conjunctions. Together they say what `formula` does.
pub fn leaves(terms: &[Term], formula: Lit) -> Vec<Lit> {
    let mut found = implied(terms, formula);
    found.retain(|&lit| operands(terms, lit).is_none());
    found
}

/// The parts that a spec would state one by one. A range or an equation stays whole.
pub fn parts(terms: &[Term], formula: Lit) -> Vec<Lit> {
    let mentioned = |lit: Lit| match &terms[lit.term().index()] {
        Term::Le(sum) => Some(sum.terms.iter().map(|entry| entry.0)),
        _ => None,
    };
    match operands(terms, formula) {
        Some(&[a, b]) if mentioned(a).zip(mentioned(b)).is_some_and(|(a, b)| a.eq(b)) => vec![formula],
        Some(lits) => lits.to_vec(),
        None => vec![formula],
    }
}
