//! Requirements that lean on an output's declared range.
//!
//! The reader takes `k * x` or `t[k]` case by case, over the declared values of `k`. Outside them the terms have some
//! value that the text does not mean, so a conflict may rest on them only together with that range.

use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Lit, Term, TermId};
use pfns_terms::blocks::Blocks;
use pfns_terms::{Builder, cone};

/// The spec's requirements, where each one that mentions an output with a presumed range holds outside that range.
pub(super) fn guarded(terms: &mut Builder, spec: &Spec) -> Vec<(Lit, Place)> {
    let mut requirements = spec.requirements.clone();
    for range in &spec.presumed {
        let bounds: Vec<Lit> =
            spec.requirements.iter().filter(|entry| entry.1 == *range).map(|entry| entry.0).collect();
        let bounded = cone(&spec.terms, bounds.iter().map(|lit| lit.term()));
        let mut mentions = Vec::with_capacity(spec.terms.len());
        for ((id, term), is_bounded) in (0..).map(TermId).zip(&spec.terms).zip(bounded) {
            let is_below = Blocks(&spec.blocks).below(&spec.terms, id).any(|operand| mentions[operand.index()]);
            mentions.push(is_below || is_bounded && matches!(term, Term::Variable(_)));
        }
        let within = terms.and(bounds);
        for ((lit, place), (written, _)) in requirements.iter_mut().zip(&spec.requirements) {
            if place != range && mentions[written.term().index()] {
                *lit = terms.implies(within, *lit);
            }
        }
    }
    requirements
}
