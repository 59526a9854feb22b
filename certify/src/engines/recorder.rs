//! Collects the gates that a witness rule builds, which its step must list in order.

use pfns_kernel::{Cause, Gates, Term, TermId, Terms};
use pfns_terms::Builder;

pub(crate) struct Recorder<'a> {
    terms: &'a mut Builder,
    gates: Vec<TermId>,
}

/// Runs a rule's `build`. Gives its result and its gates.
pub(crate) fn record<T>(
    terms: &mut Builder,
    build: impl FnOnce(&mut Recorder) -> Result<T, Cause>,
) -> Result<(T, Vec<TermId>), Cause> {
    let mut recorder = Recorder { terms, gates: Vec::new() };
    Ok((build(&mut recorder)?, recorder.gates))
}

impl Terms for Recorder<'_> {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.terms.term(id)
    }

    fn spend(&self, _: u64) -> Result<(), Cause> {
        Ok(())
    }
}

impl Gates for Recorder<'_> {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        let id = self.terms.raw(term);
        self.gates.push(id);
        Ok(id)
    }
}
