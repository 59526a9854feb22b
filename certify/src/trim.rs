//! Drops the steps and the terms that the conclusion does not use. What stays keeps its order.

use pfns_kernel::{Certificate, ClauseId, Conclusion, Optimum, TermId, Totality};
use pfns_prover::{Positions, Relocate};
use pfns_terms::{cone, renumber, statement_roots};

pub(crate) fn trim(mut certificate: Certificate) -> Certificate {
    let Certificate { terms, steps, statement, .. } = &certificate;
    let mut used = Used { terms: vec![false; terms.len()], steps: vec![false; steps.len()] };
    // The statement's terms come first and all stay, so it needs no renumbering.
    let stated = statement_roots(statement).map(|id| id.index() + 1).fold(statement.variables.len(), usize::max);
    used.terms[..stated].fill(true);
    relocate_theorem(&mut certificate, &mut used);
    for (index, step) in certificate.steps.iter_mut().enumerate().rev() {
        if used.steps[index] {
            step.relocate(&mut used);
        }
    }
    let mentioned = (0..).map(TermId).zip(used.terms).filter(|(_, is_used)| *is_used).map(|(id, _)| id);
    let used_terms = cone(&certificate.terms, mentioned);

    let mut kept = Kept {
        terms: compact(&mut certificate.terms, &used_terms),
        steps: compact(&mut certificate.steps, &used.steps),
    };
    certificate.terms[stated..].iter_mut().for_each(|term| renumber(term, |id| TermId(kept.terms[id.index()])));
    certificate.steps.relocate(&mut kept);
    relocate_theorem(&mut certificate, &mut kept);
    certificate
}

/// Marks what is mentioned, and moves nothing.
struct Used {
    terms: Vec<bool>,
    steps: Vec<bool>,
}

impl Positions for Used {
    fn term(&mut self, id: TermId) -> TermId {
        self.terms[id.index()] = true;
        id
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        self.steps[id.0 as usize] = true;
        id
    }
}

/// The new position of each term and step that stays.
pub(crate) struct Kept {
    terms: Vec<u32>,
    steps: Vec<u32>,
}

impl Kept {
    /// For an array without steps, of which the `used` terms stay.
    pub fn of_terms(used: &[bool]) -> Kept {
        Kept { terms: positions(used), steps: Vec::new() }
    }
}

impl Positions for Kept {
    fn term(&mut self, id: TermId) -> TermId {
        TermId(self.terms[id.index()])
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        ClauseId(self.steps[id.0 as usize])
    }
}

/// Keeps the used items, and gives the new position of each.
fn compact<T>(items: &mut Vec<T>, used: &[bool]) -> Vec<u32> {
    let mut flags = used.iter();
    items.retain(|_| flags.next() == Some(&true));
    positions(used)
}

fn positions(used: &[bool]) -> Vec<u32> {
    used.iter().scan(0, |next, &used| Some(std::mem::replace(next, *next + u32::from(used)))).collect()
}

/// Visits what the circuit and the conclusion mention.
fn relocate_theorem(certificate: &mut Certificate, to: &mut impl Positions) {
    let Conclusion { spec, sound, complete, optima, totality } = &mut certificate.conclusion;
    certificate.circuit.relocate(to);
    [&mut certificate.realizable, spec].into_iter().for_each(|lit| lit.relocate(to));
    [sound, complete].into_iter().for_each(|clause| clause.relocate(to));
    for Optimum { value, as_good, no_better, attained, bound } in optima {
        value.relocate(to);
        [as_good, no_better].into_iter().for_each(|lit| lit.relocate(to));
        [attained, bound].into_iter().for_each(|clause| clause.relocate(to));
    }
    if let Totality::Total(clause) = totality {
        clause.relocate(to);
    }
}
