//! Queries that stay at the surface of a large circuit: an integer gate is a mere unknown, unless it is opened.

use crate::error::Result;
use pfns_kernel::{Linear, Lit, Term, TermId};
use pfns_prover::logic::operands;
use pfns_prover::{Lemma, Proof, Prover};
use pfns_terms::Builder;
use rustc_hash::FxHashSet;

/// Some lemmas, and what a proof from them may see.
#[derive(Clone)]
pub(super) struct Query<'a> {
    lemmas: Vec<&'a Lemma>,
    /// Integer gates whose definitions are read.
    open: FxHashSet<TermId>,
    /// Conjunctions that are not read.
    hidden: FxHashSet<TermId>,
}

impl<'a> Query<'a> {
    pub fn new(lemmas: impl IntoIterator<Item = &'a Lemma>) -> Query<'a> {
        Query { lemmas: lemmas.into_iter().collect(), open: FxHashSet::default(), hidden: FxHashSet::default() }
    }

    pub fn with(mut self, lemmas: impl IntoIterator<Item = &'a Lemma>) -> Query<'a> {
        self.lemmas.extend(lemmas);
        self
    }

    /// Reads the definitions of the summands of `sums`, though not those of their operands.
    pub fn open<'s>(self, sums: impl IntoIterator<Item = &'s Linear>) -> Query<'a> {
        self.open_gates(sums.into_iter().flat_map(|sum| &sum.terms).map(|entry| entry.0))
    }

    pub fn open_gates(mut self, gates: impl IntoIterator<Item = TermId>) -> Query<'a> {
        self.open.extend(gates);
        self
    }

    pub fn hide(mut self, lits: impl IntoIterator<Item = Lit>) -> Query<'a> {
        self.hidden.extend(lits.into_iter().map(Lit::term));
        self
    }

    /// Proves an implication that the caller knows to be valid.
    pub fn prove(&self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Lemma> {
        let opaque = self.opaque(&proof.terms, premises, goal);
        Ok(proof.entail(&self.lemmas, premises, goal, &opaque)?)
    }

    /// The lemma, if it follows from what the query sees, and within `work`.
    pub fn attempt(&self, proof: &mut Proof, work: u64, premises: &[Lit], goal: Lit) -> Result<Option<Lemma>> {
        let opaque = self.opaque(&proof.terms, premises, goal);
        attempt(proof, work, Prover::new(opaque), &self.lemmas, premises, goal)
    }

    fn opaque(&self, terms: &Builder, premises: &[Lit], goal: Lit) -> Vec<TermId> {
        let lits = self.lemmas.iter().flat_map(|lemma| &lemma.clause).chain(premises).chain([&goal]);
        let (mut pending, mut seen): (Vec<TermId>, _) = (lits.map(|lit| lit.term()).collect(), FxHashSet::default());
        let mut opaque = Vec::new();
        while let Some(id) = pending.pop() {
            let is_read = match terms[id] {
                _ if !seen.insert(id) => continue,
                Term::Variable(_) | Term::Linear(_) | Term::Le(_) => true,
                Term::And(_) => !self.hidden.contains(&id),
                _ => self.open.contains(&id),
            };
            if is_read { pending.extend(operands(terms, id)) } else { opaque.push(id) }
        }
        opaque
    }
}

/// The lemma `premises` ⇒ `goal`, if `prover` finds it within `work`.
pub(super) fn attempt(
    proof: &mut Proof,
    work: u64,
    prover: Prover,
    lemmas: &[&Lemma],
    premises: &[Lit],
    goal: Lit,
) -> Result<Option<Lemma>> {
    Ok(proof.within(work, |proof| prover.entail(proof, lemmas, premises, goal))?.flatten())
}

/// What to keep opaque so that nothing inside some literals and sums is read.
pub(super) fn surface<'a>(
    terms: &Builder,
    lits: impl IntoIterator<Item = Lit>,
    sums: impl IntoIterator<Item = &'a Linear>,
) -> Vec<TermId> {
    let mut opaque: Vec<TermId> = sums.into_iter().flat_map(|sum| &sum.terms).map(|entry| entry.0).collect();
    for lit in lits {
        match terms[lit.term()] {
            Term::Le(_) => opaque.extend(operands(terms, lit.term())),
            _ => opaque.push(lit.term()),
        }
    }
    opaque
}
