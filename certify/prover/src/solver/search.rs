//! The CDCL loop, with the simplex checked at every level and integrality at the end.

use super::Prover;
use super::branch::{Branching, Integrality};
use super::literal::Literal;
use super::load::Meaning;
use super::sat::{Falsified, Reason};
use super::simplex::{Column, Conflict};
use crate::define::Side;
use crate::error::Result;
use crate::proof::Proof;
use crate::tuning::{REDUCE_FIRST, REDUCE_STEP, RESTART_UNIT};
use pfns_kernel::Int;

/// When to restart: after runs of conflicts whose lengths follow the Luby sequence, by Knuth's reluctant doubling.
struct Restarts {
    count: u64,
    length: u64,
    conflicts: u64,
}

impl Restarts {
    /// Whether a run has ended. If so, the next one starts.
    fn is_due(&mut self) -> bool {
        let due = self.conflicts >= RESTART_UNIT * self.length;
        if due {
            let peak = self.count & self.count.wrapping_neg() == self.length;
            let (count, length) = if peak { (self.count + 1, 1) } else { (self.count, 2 * self.length) };
            *self = Restarts { count, length, conflicts: 0 };
        }
        due
    }
}

impl Prover {
    /// Gives a clause of negated assumptions, or `None` if they can all hold.
    pub(super) fn search(&mut self, proof: &mut Proof, assumptions: &[Literal]) -> Result<Option<Falsified>> {
        self.backtrack(0);
        self.sat.order.begin_query();
        self.walk.started = false;
        self.probes.begin_query();
        let (mut restarts, mut branching) = (Restarts { count: 1, length: 1, conflicts: 0 }, Branching::default());
        loop {
            proof.meter.spend(4 + std::mem::take(&mut self.sat.work))?;
            if let Some(entry) = self.sat.refuted {
                return Ok(Some(Falsified { literals: Vec::new(), entry }));
            }
            if let Some(conflict) = self.propagate(proof)? {
                proof.meter.count_conflict();
                restarts.conflicts += 1;
                self.learn(conflict);
            } else if let Some(&assumption) = assumptions.get(self.sat.levels.len()) {
                if self.sat.value(assumption) == Some(false) {
                    return Ok(Some(self.blame(assumption)));
                }
                self.decide(assumption);
            } else if let Some(literal) = self.next_probe(assumptions.len()) {
                self.decide(literal);
            } else if self.probes.are_due() {
                self.backtrack(assumptions.len());
                self.conjecture(proof);
            } else if restarts.is_due() {
                self.backtrack(assumptions.len());
            } else if self.sat.clauses.droppable() > REDUCE_FIRST + REDUCE_STEP * self.reductions {
                self.reductions += 1;
                self.backtrack(0);
                self.sat.reduce();
            } else if let Some(literal) = self.next_active().or_else(|| self.next_unjustified(assumptions)) {
                self.decide(literal);
            } else {
                match self.integrality(proof, assumptions, &mut branching)? {
                    Integrality::Holds => return Ok(None),
                    Integrality::Branch(literal) => self.decide(literal),
                    Integrality::Fails(conflict) => {
                        restarts.conflicts += 1;
                        self.learn(conflict);
                    }
                }
            }
        }
    }

    /// The most active variable without a value, in its preferred phase.
    fn next_active(&mut self) -> Option<Literal> {
        loop {
            let var = self.sat.order.pop()?;
            self.sat.work += 3;
            if self.sat.value(Literal::new(var, false)).is_none() {
                return Some(self.preferred(var));
            }
        }
    }

    /// Opens a level. An assumption that already holds leaves it empty.
    pub(super) fn decide(&mut self, literal: Literal) {
        self.sat.levels.push(self.sat.trail.len());
        self.marks.push(self.simplex.mark());
        if self.sat.value(literal).is_none() {
            self.sat.assign(literal, Reason::Decision);
        }
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&mark) = self.marks.get(level) {
            self.sat.backtrack(level);
            self.simplex.undo(mark);
            self.marks.truncate(level);
            self.asserted = self.asserted.min(self.sat.trail.len());
            self.rows.seen = self.rows.seen.min(mark);
            self.walk.started = false;
        }
    }

    /// The bound that a true literal puts on a column.
    pub(super) fn bound(&self, literal: Literal) -> Option<(Column, Side, Int)> {
        let Meaning::Bound(column, limit) = &self.meanings[literal.var()] else { return None };
        Some(if literal.is_negated() {
            (*column, Side::Lower, limit + &Int::ONE)
        } else {
            (*column, Side::Upper, limit.clone())
        })
    }

    /// Clauses and rows to a fixed point, and then the simplex.
    fn propagate(&mut self, proof: &mut Proof) -> Result<Option<Falsified>> {
        loop {
            if let Some(conflict) = self.sat.propagate().or_else(|| self.assert_bounds()) {
                return Ok(Some(conflict));
            }
            self.propagate_rows();
            if self.asserted == self.sat.trail.len() {
                return Ok(self.simplex.check(&mut proof.meter)?.map(|conflict| self.explain(conflict)));
            }
        }
    }

    /// Gives the simplex the bounds that are new on the trail.
    fn assert_bounds(&mut self) -> Option<Falsified> {
        while let Some(&literal) = self.sat.trail.get(self.asserted) {
            if let Some((column, side, limit)) = self.bound(literal)
                && let Some(conflict) = self.simplex.restrict(column, side, limit, literal.0)
            {
                return Some(self.explain(conflict));
            }
            self.asserted += 1;
        }
        None
    }

    fn explain(&mut self, conflict: Conflict) -> Falsified {
        let (literals, factors): (Vec<_>, Vec<_>) =
            conflict.into_iter().map(|(tag, factor)| (!Literal(tag), factor)).unzip();
        Falsified { entry: self.sat.log_cut(&literals, &factors), literals }
    }

    fn learn(&mut self, conflict: Falsified) {
        debug_assert!(conflict.literals.iter().all(|&literal| self.sat.value(literal) == Some(false)));
        self.probes.count_conflict();
        self.backtrack(conflict.literals.iter().map(|&literal| self.sat.level(literal)).max().unwrap_or(0));
        if self.sat.levels.is_empty() {
            return self.sat.refute(&conflict.literals, conflict.entry);
        }
        let Falsified { literals, entry } = self.sat.analyze(&conflict);
        let mut levels: Vec<usize> = literals.iter().map(|&literal| self.sat.level(literal)).collect();
        self.backtrack(levels.get(1).copied().unwrap_or(0));
        levels.sort_unstable();
        levels.dedup();
        let clause = self.sat.attach(&literals, entry, levels.len());
        self.sat.assign(literals[0], Reason::Clause(clause));
        self.sat.work += 30;
    }

    /// The clause of assumptions that make `assumption` false. It is kept for later queries.
    fn blame(&mut self, assumption: Literal) -> Falsified {
        // Complementary assumptions are answered before the search, so this is no decision.
        let reason = self.sat.reason(assumption);
        let conflict = Falsified { literals: self.sat.antecedent(reason).to_vec(), entry: self.sat.cite(reason) };
        let blamed = self.sat.resolve(vec![!assumption], &conflict);
        if self.sat.level(assumption) > 0 {
            self.backtrack(0);
            self.sat.add_clause(&mut blamed.literals.clone(), blamed.entry);
        }
        blamed
    }
}
