//! The clause database and the trail: watched literals and unit propagation.

use super::log::{Entry, EntryId, Log};
use super::order::Order;
use crate::tuning::KEPT_GLUE;
use pfns_kernel::{Lit, TermId};

/// A literal in the prover's own dense numbering: twice the variable, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(pub u32);

impl Literal {
    pub fn new(var: usize, negated: bool) -> Literal {
        Literal(2 * var as u32 + u32::from(negated))
    }

    pub fn var(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// A position in the clause database.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(pub u32);

pub(super) struct Clause {
    start: u32,
    len: u32,
    pub entry: EntryId,
    /// The decision levels that a learnt clause spanned; 0 for a clause that stays.
    glue: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// If this is true, the clause need not be visited.
    blocker: Literal,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    Clause(ClauseRef),
    /// True at level 0, by this unit clause.
    Unit(EntryId),
}

pub(super) struct Variable {
    pub term: TermId,
    pub level: u32,
    pub reason: Reason,
    /// Its last value.
    pub phase: bool,
    /// Scratch space of conflict analysis.
    pub mark: u8,
}

pub(super) struct Sat {
    pub log: Log,
    pub order: Order,
    pub variables: Vec<Variable>,
    pub trail: Vec<Literal>,
    /// Where each decision level starts on the trail.
    pub levels: Vec<usize>,
    /// The empty clause, once the hypotheses are refuted.
    pub refuted: Option<EntryId>,
    pub clauses: Vec<Clause>,
    /// The learnt clauses that may be dropped.
    pub droppable: Vec<ClauseRef>,
    /// Clauses visited since the meter was last paid.
    pub work: usize,
    values: Vec<Option<bool>>,
    arena: Vec<Literal>,
    watches: Vec<Vec<Watch>>,
    propagated: usize,
}

impl Sat {
    pub fn new() -> Sat {
        Sat {
            log: Log::default(),
            order: Order::new(),
            variables: Vec::new(),
            trail: Vec::new(),
            levels: Vec::new(),
            refuted: None,
            clauses: Vec::new(),
            droppable: Vec::new(),
            work: 0,
            values: Vec::new(),
            arena: Vec::new(),
            watches: Vec::new(),
            propagated: 0,
        }
    }

    pub fn add_variable(&mut self, term: TermId) -> Literal {
        self.variables.push(Variable { term, level: 0, reason: Reason::Decision, phase: false, mark: 0 });
        self.values.extend([None, None]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.order.add_variable();
        Literal::new(self.variables.len() - 1, false)
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.0 as usize]
    }

    pub fn level(&self, literal: Literal) -> usize {
        self.variables[literal.var()].level as usize
    }

    /// The certificate's name for a literal.
    pub fn lit(&self, literal: Literal) -> Lit {
        self.variables[literal.var()].term.lit().xor(literal.is_negated())
    }

    pub fn literals(&self, clause: ClauseRef) -> &[Literal] {
        let Clause { start, len, .. } = self.clauses[clause.0 as usize];
        &self.arena[start as usize..][..len as usize]
    }

    /// Stores a clause and watches its first two literals, which the caller has chosen.
    pub fn attach(&mut self, literals: &[Literal], entry: EntryId, glue: u32) -> ClauseRef {
        let clause = ClauseRef(self.clauses.len() as u32);
        self.clauses.push(Clause { start: self.arena.len() as u32, len: literals.len() as u32, entry, glue });
        self.arena.extend_from_slice(literals);
        if let [a, b, ..] = *literals {
            self.watches[a.0 as usize].push(Watch { clause, blocker: b });
            self.watches[b.0 as usize].push(Watch { clause, blocker: a });
        }
        if glue > KEPT_GLUE {
            self.droppable.push(clause);
        }
        clause
    }

    /// Adds a clause that stays. Above level 0 it must be neither unit nor false.
    pub fn add_clause(&mut self, literals: &mut [Literal], entry: EntryId) -> ClauseRef {
        literals.sort_unstable_by_key(|&literal| (self.value(literal) == Some(false), literal));
        let mut len = 0;
        for at in 0..literals.len() {
            if len == 0 || literals[len - 1] != literals[at] {
                literals[len] = literals[at];
                len += 1;
            }
        }
        let clause = self.attach(&literals[..len], entry, 0);
        let open = literals[..len].iter().take_while(|&&literal| self.value(literal) != Some(false)).count();
        if open == 0 {
            self.refute(&literals[..len], entry);
        } else if open == 1 && self.value(literals[0]).is_none() {
            debug_assert!(self.levels.is_empty());
            self.assign(literals[0], Reason::Clause(clause));
        }
        clause
    }

    /// Derives the empty clause from one that is false at level 0.
    pub fn refute(&mut self, literals: &[Literal], entry: EntryId) {
        if self.refuted.is_none() {
            let hints = self.units(literals).chain([entry]).collect();
            self.refuted = Some(self.log.push(Entry::Resolve(Vec::new(), hints)));
        }
    }

    /// The unit clauses of those `literals` that are false at level 0.
    fn units<'a>(&'a self, literals: &'a [Literal]) -> impl Iterator<Item = EntryId> + 'a {
        literals.iter().filter_map(|&literal| match self.variables[literal.var()].reason {
            Reason::Unit(unit) if self.value(literal) == Some(false) => Some(unit),
            _ => None,
        })
    }

    pub fn assign(&mut self, literal: Literal, mut reason: Reason) {
        if let (Reason::Clause(clause), true) = (reason, self.levels.is_empty()) {
            let (literals, mut entry) = (self.literals(clause), self.clauses[clause.0 as usize].entry);
            if literals.len() > 1 {
                let hints = self.units(literals).chain([entry]).collect();
                entry = self.log.push(Entry::Resolve(vec![self.lit(literal)], hints));
            }
            reason = Reason::Unit(entry);
        }
        self.values[literal.0 as usize] = Some(true);
        self.values[(!literal).0 as usize] = Some(false);
        let variable = &mut self.variables[literal.var()];
        (variable.level, variable.reason, variable.phase) = (self.levels.len() as u32, reason, !literal.is_negated());
        self.trail.push(literal);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.values[literal.0 as usize] = None;
            self.values[(!literal).0 as usize] = None;
            self.order.restore(literal.var());
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    /// Propagates to a fixed point, or to a clause that is false.
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).0 as usize]);
            self.work += 1 + watches.len();
            let mut conflict = None;
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.value(watch.blocker) == Some(true)
                    || self.visit(watch, !literal, &mut conflict)
            });
            self.watches[(!literal).0 as usize] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Looks for a literal to watch in place of `falsified`. Says whether the watch stays.
    #[inline]
    fn visit(&mut self, watch: &mut Watch, falsified: Literal, conflict: &mut Option<ClauseRef>) -> bool {
        let Clause { start, len, .. } = self.clauses[watch.clause.0 as usize];
        let literals = &mut self.arena[start as usize..][..len as usize];
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if self.values[other.0 as usize] == Some(true) {
            return true;
        }
        if let Some(at) = literals[2..].iter().position(|literal| self.values[literal.0 as usize] != Some(false)) {
            literals.swap(1, at + 2);
            self.watches[literals[1].0 as usize].push(*watch);
            return false;
        }
        match self.value(other) {
            None => self.assign(other, Reason::Clause(watch.clause)),
            _ => *conflict = Some(watch.clause),
        }
        true
    }

    /// Stops watching the half of the droppable clauses that span the most levels.
    pub fn reduce(&mut self) {
        self.droppable.sort_by_key(|clause| (self.clauses[clause.0 as usize].glue, std::cmp::Reverse(clause.0)));
        for clause in self.droppable.split_off(self.droppable.len() / 2) {
            self.clauses[clause.0 as usize].glue = u32::MAX;
        }
        for watches in &mut self.watches {
            watches.retain(|watch| self.clauses[watch.clause.0 as usize].glue != u32::MAX);
        }
    }
}
