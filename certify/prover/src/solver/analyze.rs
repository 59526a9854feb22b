//! Conflict analysis: the first unique implication point, and the hints that let the kernel replay it.

use super::literal::Literal;
use super::log::Entry;
use super::sat::{Falsified, Mark, Reason, Sat};
use crate::tuning::MINIMIZE_DEPTH;

/// A step of the walk that lists hints.
enum Visit {
    /// A false literal whose reason is wanted.
    Enter(Literal),
    /// A reason whose other literals have been dealt with.
    Leave(Reason),
}

impl Sat {
    /// Learns from a false clause with a literal of the current level. The first literal of the result is the only one
    /// of that level, and the second is of the highest level below.
    pub fn analyze(&mut self, conflict: &Falsified) -> Falsified {
        let (level, mut open, mut at) = (self.levels.len(), 0, self.trail.len());
        let (mut learnt, mut marked, mut antecedent) = (vec![Literal(0)], Vec::new(), conflict.literals.clone());
        learnt[0] = loop {
            self.work += 2 * antecedent.len();
            for &literal in &antecedent {
                if self.mark(literal) == Mark::None && self.level(literal) > 0 {
                    self.variables[literal.var()].mark = Mark::Covered;
                    marked.push(literal.var());
                    self.order.bump(literal.var());
                    if self.level(literal) == level { open += 1 } else { learnt.push(literal) }
                }
            }
            at = self.trail[..at].iter().rposition(|&l| self.mark(l) == Mark::Covered).expect("one is open");
            open -= 1;
            if open == 0 {
                break !self.trail[at];
            }
            self.antecedent(self.reason(self.trail[at])).clone_into(&mut antecedent);
        };
        let asserting = learnt[0];
        learnt.retain(|&literal| literal == asserting || !self.implied(literal, MINIMIZE_DEPTH, &mut marked));
        self.unmark(marked);
        self.order.decay();
        if let Some(highest) = (1..learnt.len()).max_by_key(|&at| self.level(learnt[at])) {
            learnt.swap(1, highest);
        }
        self.resolve(learnt, conflict)
    }

    fn mark(&self, literal: Literal) -> Mark {
        self.variables[literal.var()].mark
    }

    fn unmark(&mut self, marked: Vec<usize>) {
        self.work += 3 * marked.len();
        marked.into_iter().for_each(|var| self.variables[var].mark = Mark::None);
    }

    /// Whether every path from `literal` through reasons ends in the learnt clause.
    fn implied(&mut self, literal: Literal, depth: usize, marked: &mut Vec<usize>) -> bool {
        let reason = self.reason(literal);
        if matches!(reason, Reason::Decision) {
            return false;
        }
        (0..self.antecedent(reason).len()).all(|at| {
            let other = self.antecedent(reason)[at];
            if other.var() == literal.var() || self.level(other) == 0 {
                return true;
            }
            if self.mark(other) == Mark::None {
                let implied = depth > 0 && self.implied(other, depth - 1, marked);
                self.variables[other.var()].mark = if implied { Mark::Covered } else { Mark::Needed };
                marked.push(other.var());
            }
            self.mark(other) == Mark::Covered
        })
    }

    /// Logs `clause` as a consequence of `conflict` and the reasons on the trail.
    ///
    /// The negation of every decision that the conflict depends on past `clause` is added to it.
    pub fn resolve(&mut self, mut clause: Vec<Literal>, conflict: &Falsified) -> Falsified {
        let mut marked: Vec<usize> = clause.iter().map(|literal| literal.var()).collect();
        marked.iter().for_each(|&var| self.variables[var].mark = Mark::Covered);
        let mut hints = Vec::new();
        let mut pending: Vec<Visit> = conflict.literals.iter().copied().map(Visit::Enter).collect();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(reason) => hints.push(self.cite(reason)),
                Visit::Enter(literal) if self.mark(literal) == Mark::Covered => {}
                Visit::Enter(literal) => {
                    self.variables[literal.var()].mark = Mark::Covered;
                    marked.push(literal.var());
                    let reason = self.reason(literal);
                    if matches!(reason, Reason::Decision) {
                        clause.push(literal)
                    } else {
                        pending.push(Visit::Leave(reason))
                    }
                    let others = self.antecedent(reason).iter().filter(|&&other| self.mark(other) == Mark::None);
                    pending.extend(others.copied().map(Visit::Enter));
                }
            }
        }
        self.unmark(marked);
        hints.push(conflict.entry);
        let entry = self.log.push(Entry::Resolve(clause.iter().map(|&literal| self.lit(literal)).collect(), hints));
        Falsified { literals: clause, entry }
    }
}
