//! What the prover has derived. A step reaches the certificate only if a requested lemma depends on it.
//!
//! The prover treats its hypotheses as facts. In the certificate every clause must be valid, so a clause that depends
//! on them gets one more literal: the negation of their conjunction.

use crate::proof::{Lemma, Proof};
use pfns_kernel::{ClauseId, Int, Lit, Step, Term, TermId};

/// A position in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct EntryId(u32);

pub(super) enum Entry {
    /// A clause that the proof already has.
    Known(ClauseId),
    /// The hypothesis with this number, as a unit clause.
    Hypothesis(u32),
    Define(TermId, u32, Vec<Lit>),
    Cut(Vec<(Lit, Int)>),
    Resolve(Vec<Lit>, Vec<EntryId>),
}

#[derive(Default)]
pub(super) struct Log {
    entries: Vec<Entry>,
    pub hypotheses: Vec<Lit>,
    /// For each entry that the proof has: its step, and whether it depends on the hypotheses.
    written: Vec<Option<(ClauseId, bool)>>,
    /// How many hypotheses there were when the dependent entries were written.
    written_under: usize,
}

impl Log {
    pub fn push(&mut self, entry: Entry) -> EntryId {
        self.entries.push(entry);
        EntryId(self.entries.len() as u32 - 1)
    }

    pub fn hypothesis(&mut self, lit: Lit) -> EntryId {
        self.hypotheses.push(lit);
        self.push(Entry::Hypothesis(self.hypotheses.len() as u32 - 1))
    }

    /// Writes the `Resolve` entry `root` to the proof. Its clause gains the negated hypotheses if it depends on any.
    pub fn write(&mut self, proof: &mut Proof, root: EntryId) -> Lemma {
        if std::mem::replace(&mut self.written_under, self.hypotheses.len()) != self.hypotheses.len() {
            self.written.iter_mut().for_each(|written| *written = written.filter(|(_, dependent)| !dependent));
        }
        self.written.resize(self.entries.len(), None);
        let all = proof.terms.raw(Term::And(self.hypotheses.clone()));
        let mut pending = vec![root];
        while let Some(&EntryId(index)) = pending.last() {
            let (index, waiting) = (index as usize, pending.len());
            if let (None, Entry::Resolve(_, hints)) = (self.written[index], &self.entries[index]) {
                pending.extend(hints.iter().filter(|hint| self.written[hint.0 as usize].is_none()));
            }
            if pending.len() == waiting {
                pending.pop();
                self.written[index] = self.written[index].or_else(|| Some(self.write_one(proof, index, all)));
            }
        }
        let Entry::Resolve(clause, _) = &self.entries[root.0 as usize] else { unreachable!("answers are resolvents") };
        let (id, dependent) = self.written[root.0 as usize].expect("the root was written last");
        if !dependent {
            return Lemma { id, clause: clause.clone() };
        }
        let clause: Vec<Lit> = clause.iter().copied().chain(self.hypotheses.iter().map(|&lit| !lit)).collect();
        let gather = proof.push(Step::Define(all, self.hypotheses.len() as u32, Vec::new()));
        proof.derive(Step::Resolve(clause.clone(), vec![gather, id]), clause)
    }

    fn write_one(&self, proof: &mut Proof, index: usize, all: TermId) -> (ClauseId, bool) {
        match &self.entries[index] {
            Entry::Known(id) => (*id, false),
            Entry::Hypothesis(number) => (proof.push(Step::Define(all, *number, Vec::new())), true),
            Entry::Define(gate, case, atoms) => (proof.push(Step::Define(*gate, *case, atoms.clone())), false),
            Entry::Cut(clause) => (proof.push(Step::Cut(clause.clone())), false),
            Entry::Resolve(clause, hints) => {
                let hints = hints.iter().map(|hint| self.written[hint.0 as usize].expect("hints are written first"));
                let dependent = hints.clone().any(|(_, dependent)| dependent);
                let clause = clause.iter().copied().chain(dependent.then_some(!all.lit())).collect();
                (proof.push(Step::Resolve(clause, hints.map(|(id, _)| id).collect())), dependent)
            }
        }
    }
}
