//! Unit propagation over a few clauses, written as one `resolve` step. It needs no prover, and costs only what is added.

use crate::proof::{Lemma, Proof};
use pfns_kernel::{ClauseId, Lit, Step, Term, TermId};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// The end of a list of occurrences.
const END: u32 = u32::MAX;
/// A table with more room than this is dropped rather than cleared, since clearing costs its room.
const KEPT_ROOM: usize = 256;

/// Why a clause is valid.
#[derive(Clone, Copy)]
enum Origin {
    Known(ClauseId),
    /// A defining clause of a conjunction. Its step is written only if it is used.
    Define(TermId, u32),
}

struct Clause {
    /// Where its literals lie among the occurrences.
    start: u32,
    end: u32,
    /// Its literals that are not yet known to be false.
    open: u32,
    origin: Origin,
}

struct Occurrence {
    lit: Lit,
    clause: u32,
    /// The literal's previous occurrence.
    next: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// False, as a literal of the clause to prove.
    Denied,
    /// False, since this clause implies its negation.
    Refuted(u32),
}

struct Record {
    state: State,
    /// The literal's latest occurrence.
    last: u32,
    /// Whether the conflict rests on its being false.
    needed: bool,
}

impl Default for Record {
    fn default() -> Record {
        Record { state: State::Open, last: END, needed: false }
    }
}

/// Proves a clause from others, which are added until they conflict with its negation.
#[derive(Default)]
pub(crate) struct Propagation {
    records: FxHashMap<Lit, Record>,
    clauses: Vec<Clause>,
    occurrences: Vec<Occurrence>,
    /// Clauses with at most one open literal, not yet looked at.
    ready: Vec<u32>,
    /// The literals that clauses have made false, in order.
    trail: Vec<Lit>,
    denied: Vec<Lit>,
    conflict: Option<u32>,
}

impl Propagation {
    /// Forgets everything, and supposes that each literal of `clause` is false.
    pub fn deny(&mut self, clause: impl IntoIterator<Item = Lit>) {
        if self.records.capacity() > KEPT_ROOM {
            self.records = FxHashMap::default();
        }
        self.records.clear();
        self.clauses.clear();
        self.occurrences.clear();
        self.ready.clear();
        self.trail.clear();
        self.denied.clear();
        self.conflict = None;
        for lit in clause {
            if self.records.insert(lit, Record { state: State::Denied, ..Record::default() }).is_none() {
                self.denied.push(lit);
            }
        }
    }

    /// Whether the clauses so far prove the denied one.
    pub fn is_done(&self) -> bool {
        self.conflict.is_some()
    }

    /// Whether the negation of `lit` is known to be false.
    pub fn holds(&self, lit: Lit) -> bool {
        self.records.get(&!lit).is_some_and(|record| record.state != State::Open)
    }

    /// The literals handled so far, as counted work.
    pub fn size(&self) -> usize {
        self.denied.len() + self.occurrences.len()
    }

    pub fn add(&mut self, lemma: &Lemma) {
        self.add_clause(lemma.clause.iter().copied(), Origin::Known(lemma.id));
    }

    /// Adds that the conjunction `gate` implies its operand number `case`.
    pub fn add_operand(&mut self, gate: TermId, case: usize, operand: Lit) {
        self.add_clause([!gate.lit(), operand], Origin::Define(gate, case as u32));
    }

    /// Adds that the conjunction `gate` implies each operand. Any other term adds nothing.
    pub fn add_operands(&mut self, terms: &Builder, gate: TermId) {
        if let Term::And(operands) = &terms[gate] {
            operands.iter().enumerate().for_each(|(case, &operand)| self.add_operand(gate, case, operand));
        }
    }

    /// Adds that its operands imply the conjunction `gate`. Any other term adds nothing.
    pub fn add_conjunction(&mut self, terms: &Builder, gate: TermId) {
        if let Term::And(operands) = &terms[gate] {
            let clause = operands.iter().map(|&operand| !operand).chain([gate.lit()]);
            self.add_clause(clause, Origin::Define(gate, operands.len() as u32));
        }
    }

    fn add_clause(&mut self, literals: impl IntoIterator<Item = Lit>, origin: Origin) {
        if self.is_done() {
            return;
        }
        let (clause, start, mut open) = (self.clauses.len() as u32, self.occurrences.len() as u32, 0);
        for lit in literals {
            let record = self.records.entry(lit).or_default();
            let repeated = record.last != END && record.last >= start;
            if !repeated {
                self.occurrences.push(Occurrence { lit, clause, next: record.last });
                record.last = self.occurrences.len() as u32 - 1;
                open += u32::from(record.state == State::Open);
            }
        }
        self.clauses.push(Clause { start, end: self.occurrences.len() as u32, open, origin });
        if open <= 1 {
            self.ready.push(clause);
            self.propagate();
        }
    }

    fn literals(&self, clause: u32) -> impl Iterator<Item = Lit> + '_ {
        let Clause { start, end, .. } = self.clauses[clause as usize];
        self.occurrences[start as usize..end as usize].iter().map(|occurrence| occurrence.lit)
    }

    /// Breadth first, which keeps the proof short.
    fn propagate(&mut self) {
        let mut next = 0;
        while let Some(&clause) = self.ready.get(next) {
            next += 1;
            let Some(unit) = self.literals(clause).find(|lit| self.records[lit].state == State::Open) else {
                self.conflict = Some(clause);
                break;
            };
            let record = self.records.entry(!unit).or_default();
            if record.state != State::Open {
                continue;
            }
            record.state = State::Refuted(clause);
            self.trail.push(!unit);
            let mut at = record.last;
            while let Some(occurrence) = self.occurrences.get(at as usize) {
                let other = &mut self.clauses[occurrence.clause as usize];
                other.open -= 1;
                if other.open <= 1 {
                    self.ready.push(occurrence.clause);
                }
                at = occurrence.next;
            }
        }
        self.ready.clear();
    }

    /// Marks the false literals of `clause` as needed.
    fn need(&mut self, clause: u32) {
        let Clause { start, end, .. } = self.clauses[clause as usize];
        for occurrence in &self.occurrences[start as usize..end as usize] {
            self.records.entry(occurrence.lit).and_modify(|record| record.needed |= record.state != State::Open);
        }
    }

    /// The denied literals that the conflict needs, as a lemma. `None` if there is no conflict.
    pub fn conclude(&mut self, proof: &mut Proof) -> Option<Lemma> {
        let conflict = self.conflict.take()?;
        let mut used = vec![conflict];
        self.need(conflict);
        while let Some(lit) = self.trail.pop() {
            if let Record { state: State::Refuted(reason), needed: true, .. } = self.records[&lit] {
                used.push(reason);
                self.need(reason);
            }
        }
        let mut write = |&clause: &u32| match self.clauses[clause as usize].origin {
            Origin::Known(id) => id,
            Origin::Define(gate, case) => proof.push(Step::Define(gate, case, Vec::new())),
        };
        let hints: Vec<ClauseId> = used.iter().rev().map(&mut write).collect();
        let clause: Vec<Lit> = self.denied.iter().copied().filter(|lit| self.records[lit].needed).collect();
        Some(match hints[..] {
            [id] => Lemma { id, clause },
            _ => proof.derive(Step::Resolve(clause.clone(), hints), clause),
        })
    }
}
