//! Conflict analysis: the first unique implication point, and the hints that let the kernel replay it.

use super::log::{Entry, EntryId};
use super::sat::{Literal, Reason, Sat};
use crate::tuning::MINIMIZE_DEPTH;

const UNMARKED: u8 = 0;
/// In the clause, or implied by its other literals.
const COVERED: u8 = 1;
/// Known not to be implied by the clause.
const NEEDED: u8 = 2;

impl Sat {
    /// Learns from a false clause with a literal of the current level. The first literal of the result is the only one
    /// of that level, and the second is of the highest level below.
    pub fn analyze(&mut self, conflict: &[Literal], entry: EntryId) -> (Vec<Literal>, EntryId) {
        let (level, mut open, mut at) = (self.levels.len(), 0, self.trail.len());
        let (mut learnt, mut marked, mut antecedent) = (vec![Literal(0)], Vec::new(), conflict.to_vec());
        learnt[0] = loop {
            self.work += antecedent.len();
            for &literal in &antecedent {
                if self.variables[literal.var()].mark == UNMARKED && self.level(literal) > 0 {
                    self.variables[literal.var()].mark = COVERED;
                    marked.push(literal.var());
                    self.order.bump(literal.var());
                    if self.level(literal) == level { open += 1 } else { learnt.push(literal) }
                }
            }
            at = self.trail[..at].iter().rposition(|l| self.variables[l.var()].mark == COVERED).expect("one is open");
            open -= 1;
            match self.variables[self.trail[at].var()].reason {
                Reason::Clause(clause) if open > 0 => self.literals(clause).clone_into(&mut antecedent),
                _ => break !self.trail[at],
            }
        };
        let asserting = learnt[0];
        learnt.retain(|&literal| literal == asserting || !self.implied(literal, MINIMIZE_DEPTH, &mut marked));
        marked.into_iter().for_each(|var| self.variables[var].mark = UNMARKED);
        self.order.decay();
        if let Some(highest) = (1..learnt.len()).max_by_key(|&at| self.level(learnt[at])) {
            learnt.swap(1, highest);
        }
        let entry = self.resolve(&mut learnt, conflict, entry);
        (learnt, entry)
    }

    /// Whether every path from `literal` through reasons ends in the learnt clause.
    fn implied(&mut self, literal: Literal, depth: usize, marked: &mut Vec<usize>) -> bool {
        let Reason::Clause(clause) = self.variables[literal.var()].reason else { return false };
        (0..self.literals(clause).len()).all(|at| {
            let other = self.literals(clause)[at];
            if other.var() == literal.var() || self.level(other) == 0 {
                return true;
            }
            if self.variables[other.var()].mark == UNMARKED {
                let implied = depth > 0 && self.implied(other, depth - 1, marked);
                self.variables[other.var()].mark = if implied { COVERED } else { NEEDED };
                marked.push(other.var());
            }
            self.variables[other.var()].mark == COVERED
        })
    }

    /// Logs `clause` as a consequence of the false clause `conflict` and the reasons on the trail.
    ///
    /// The negation of every decision that the conflict depends on past `clause` is added to it.
    pub fn resolve(&mut self, clause: &mut Vec<Literal>, conflict: &[Literal], entry: EntryId) -> EntryId {
        let mut marked: Vec<usize> = clause.iter().map(|literal| literal.var()).collect();
        marked.iter().for_each(|&var| self.variables[var].mark = COVERED);
        let mut hints = Vec::new();
        // A reason is listed after the reasons of its other literals.
        let mut pending: Vec<(Literal, Option<EntryId>)> = conflict.iter().map(|&literal| (literal, None)).collect();
        while let Some((literal, ready)) = pending.pop() {
            hints.extend(ready);
            if std::mem::replace(&mut self.variables[literal.var()].mark, COVERED) == COVERED {
                continue;
            }
            marked.push(literal.var());
            match self.variables[literal.var()].reason {
                Reason::Decision => clause.push(literal),
                Reason::Unit(unit) => hints.push(unit),
                Reason::Clause(reason) => {
                    pending.push((literal, Some(self.clauses[reason.0 as usize].entry)));
                    let others = self.literals(reason).iter().filter(|l| self.variables[l.var()].mark == UNMARKED);
                    pending.extend(others.map(|&other| (other, None)));
                }
            }
        }
        marked.into_iter().for_each(|var| self.variables[var].mark = UNMARKED);
        hints.push(entry);
        self.log.push(Entry::Resolve(clause.iter().map(|&literal| self.lit(literal)).collect(), hints))
    }
}
