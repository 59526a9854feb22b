//! The trail: watched literals and unit propagation.

use super::clauses::{ClauseRef, Clauses};
use super::literal::Literal;
use super::log::{Entry, EntryId, Log};
use super::order::Order;
use pfns_kernel::{Int, Lit, TermId};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// If this is true, the clause need not be visited.
    blocker: Literal,
    /// Whether the blocker is the clause's only other literal, so that it is never visited.
    binary: bool,
}

/// Why a variable has its value.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    Clause(ClauseRef),
    /// A sum of inequalities, by its position among the [`Sums`].
    Sum(u32),
    /// True at level 0, by this unit clause.
    Unit(EntryId),
}

/// Scratch space of conflict analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// In the clause, or implied by its other literals.
    Covered,
    /// Known not to be implied by the clause.
    Needed,
}

pub(super) struct Variable {
    pub term: TermId,
    pub level: u32,
    pub reason: Reason,
    /// Its last value.
    pub phase: bool,
    pub mark: Mark,
}

/// The `cut` clauses that are reasons on the trail. Most are never logged, since no conflict goes through them.
#[derive(Default)]
struct Sums {
    literals: Vec<Literal>,
    factors: Vec<Int>,
    /// Where each lies in those two.
    spans: Vec<Range<usize>>,
}

/// A clause that is false on the trail.
pub(super) struct Falsified {
    pub literals: Vec<Literal>,
    pub entry: EntryId,
}

#[derive(Default)]
pub(super) struct Sat {
    pub log: Log,
    pub order: Order,
    pub variables: Vec<Variable>,
    pub trail: Vec<Literal>,
    /// Where each decision level starts on the trail.
    pub levels: Vec<usize>,
    /// The empty clause, once the hypotheses are refuted.
    pub refuted: Option<EntryId>,
    pub clauses: Clauses,
    /// Clauses visited since the meter was last paid.
    pub work: usize,
    values: Vec<Option<bool>>,
    watches: Vec<Vec<Watch>>,
    propagated: usize,
    sums: Sums,
    /// The `cut` clauses logged since the last reduction. The same ones come up again and again.
    cuts: FxHashMap<Vec<Literal>, EntryId>,
}

impl Sat {
    pub fn add_variable(&mut self, term: TermId) -> Literal {
        self.variables.push(Variable { term, level: 0, reason: Reason::Decision, phase: false, mark: Mark::None });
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

    pub fn reason(&self, literal: Literal) -> Reason {
        self.variables[literal.var()].reason
    }

    /// The certificate's name for a literal.
    pub fn lit(&self, literal: Literal) -> Lit {
        self.variables[literal.var()].term.lit().xor(literal.is_negated())
    }

    /// The literals of a reason's clause. A decision and a unit give none.
    #[inline]
    pub fn antecedent(&self, reason: Reason) -> &[Literal] {
        match reason {
            Reason::Clause(clause) => self.clauses.literals(clause),
            Reason::Sum(sum) => &self.sums.literals[self.sums.spans[sum as usize].clone()],
            Reason::Decision | Reason::Unit(_) => &[],
        }
    }

    /// The entry in the log of a reason's clause.
    pub fn cite(&mut self, reason: Reason) -> EntryId {
        match reason {
            Reason::Clause(clause) => self.clauses.cite(clause),
            Reason::Unit(unit) => unit,
            Reason::Sum(sum) => {
                let (sums, span) = (std::mem::take(&mut self.sums), sum as usize);
                let span = sums.spans[span].clone();
                let entry = self.log_cut(&sums.literals[span.clone()], &sums.factors[span]);
                self.sums = sums;
                entry
            }
            Reason::Decision => unreachable!("a decision has no clause"),
        }
    }

    /// Logs a clause of inequalities whose negations, times `factors`, add up to a false one.
    pub fn log_cut(&mut self, literals: &[Literal], factors: &[Int]) -> EntryId {
        self.work += literals.len();
        if let Some(&entry) = self.cuts.get(literals) {
            return entry;
        }
        let cut = literals.iter().map(|&literal| self.lit(literal)).zip(factors.iter().cloned()).collect();
        let entry = self.log.push(Entry::Cut(cut));
        self.cuts.insert(literals.to_vec(), entry);
        entry
    }

    /// Stores a clause and watches its first two literals, which the caller has chosen.
    pub fn attach(&mut self, literals: &[Literal], entry: EntryId, glue: usize) -> ClauseRef {
        let (clause, binary) = (self.clauses.add(literals, entry, glue), literals.len() == 2);
        if let [a, b, ..] = *literals {
            self.watches[a.0 as usize].push(Watch { clause, blocker: b, binary });
            self.watches[b.0 as usize].push(Watch { clause, blocker: a, binary });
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
        debug_assert!(literals.iter().all(|&literal| self.value(literal) == Some(false) && self.level(literal) == 0));
        if self.refuted.is_none() {
            let hints = self.units(literals).chain([entry]).collect();
            self.refuted = Some(self.log.push(Entry::Resolve(Vec::new(), hints)));
        }
    }

    /// The unit clauses of those `literals` that are false at level 0.
    fn units<'a>(&'a self, literals: &'a [Literal]) -> impl Iterator<Item = EntryId> + 'a {
        literals.iter().filter_map(|&literal| match self.reason(literal) {
            Reason::Unit(unit) if self.value(literal) == Some(false) => Some(unit),
            _ => None,
        })
    }

    #[inline]
    pub fn assign(&mut self, literal: Literal, reason: Reason) {
        debug_assert!(self.value(literal).is_none());
        debug_assert!(self.antecedent(reason).iter().all(|&l| l == literal || self.value(l) == Some(false)));
        let reason = if self.levels.is_empty() { self.unit(literal, reason) } else { reason };
        self.values[literal.0 as usize] = Some(true);
        self.values[(!literal).0 as usize] = Some(false);
        let variable = &mut self.variables[literal.var()];
        (variable.level, variable.reason, variable.phase) = (self.levels.len() as u32, reason, !literal.is_negated());
        self.trail.push(literal);
    }

    /// Logs the unit clause of a literal that is implied at level 0.
    fn unit(&mut self, literal: Literal, reason: Reason) -> Reason {
        let entry = self.cite(reason);
        if self.antecedent(reason).len() == 1 {
            return Reason::Unit(entry);
        }
        let hints = self.units(self.antecedent(reason)).chain([entry]).collect();
        Reason::Unit(self.log.push(Entry::Resolve(vec![self.lit(literal)], hints)))
    }

    /// Makes `literal` true because of a `cut` clause, whose other literals are false.
    pub fn imply(&mut self, literal: Literal, cut: impl Iterator<Item = (Literal, Int)>) {
        let start = self.sums.literals.len();
        for (other, factor) in cut {
            self.sums.literals.push(other);
            self.sums.factors.push(factor);
        }
        self.sums.spans.push(start..self.sums.literals.len());
        self.assign(literal, Reason::Sum(self.sums.spans.len() as u32 - 1));
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        let mut sums = self.sums.spans.len();
        self.work += self.trail.len() - start;
        for literal in self.trail.drain(start..) {
            self.values[literal.0 as usize] = None;
            self.values[(!literal).0 as usize] = None;
            self.order.restore(literal.var());
            sums -= usize::from(matches!(self.variables[literal.var()].reason, Reason::Sum(_)));
        }
        if let Some(first) = self.sums.spans.drain(sums..).next() {
            self.sums.literals.truncate(first.start);
            self.sums.factors.truncate(first.start);
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    /// Propagates to a fixed point, or to a clause that is false.
    pub fn propagate(&mut self) -> Option<Falsified> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).0 as usize]);
            self.work += 2 + watches.len() / 2;
            let (mut kept, mut conflict) = (0, None);
            for at in 0..watches.len() {
                let mut watch = watches[at];
                if self.value(watch.blocker) != Some(true) && conflict.is_none() {
                    if !watch.binary && self.rewatch(&mut watch, !literal) {
                        continue;
                    }
                    match self.value(watch.blocker) {
                        None => self.assign(watch.blocker, Reason::Clause(watch.clause)),
                        Some(false) => conflict = Some(watch.clause),
                        Some(true) => {}
                    }
                }
                watches[kept] = watch;
                kept += 1;
            }
            watches.truncate(kept);
            self.watches[(!literal).0 as usize] = watches;
            if let Some(clause) = conflict {
                return Some(Falsified {
                    literals: self.clauses.literals(clause).to_vec(),
                    entry: self.clauses.cite(clause),
                });
            }
        }
        None
    }

    /// Moves a watch from `falsified` to another literal, if it must and can. The blocker becomes the other watch.
    #[inline]
    fn rewatch(&mut self, watch: &mut Watch, falsified: Literal) -> bool {
        let literals = self.clauses.literals_mut(watch.clause);
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        watch.blocker = literals[0];
        self.work += 2;
        if self.values[watch.blocker.0 as usize] == Some(true) {
            return false;
        }
        let found = literals[2..].iter().position(|literal| self.values[literal.0 as usize] != Some(false));
        self.work += found.unwrap_or(literals.len()) / 8;
        if let Some(at) = found {
            literals.swap(1, at + 2);
            self.watches[literals[1].0 as usize].push(*watch);
        }
        found.is_some()
    }

    /// Drops the less useful half of the learnt clauses, at level 0.
    pub fn reduce(&mut self) {
        debug_assert!(self.levels.is_empty());
        self.clauses.reduce();
        self.cuts.clear();
        for watches in &mut self.watches {
            self.work += 1 + watches.len();
            watches.retain(|watch| watch.binary || !self.clauses.literals(watch.clause).is_empty());
        }
    }
}
