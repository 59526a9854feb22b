//! Decides only what the query depends on.
//!
//! Every gate is a function of the variables. So a model needs just enough literals to justify the hypotheses and the
//! assumptions from the top down; the rest of what is loaded takes care of itself.

use super::Prover;
use super::clauses::ClauseRef;
use super::literal::Literal;
use super::load::Meaning;
use super::simplex::Column;
use crate::define::Side;

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// A true literal.
    Literal(Literal),
    /// A clause that needs a true literal.
    Clause(ClauseRef),
    /// A quantity that a justified bound mentions.
    Column(Column),
}

/// A walk down from the roots. It starts again after each backtrack.
#[derive(Default)]
pub(super) struct Justification {
    /// The hypotheses and the lemmas.
    pub roots: Vec<Task>,
    /// The bounds that the walk has passed.
    pub bounds: Vec<Literal>,
    /// The columns of integer terms that it has passed.
    pub columns: Vec<Column>,
    pub started: bool,
    pending: Vec<Task>,
    round: u32,
    /// The last round that passed each variable and each column.
    variable_rounds: Vec<u32>,
    column_rounds: Vec<u32>,
}

impl Prover {
    /// The next literal to decide, or `None` once everything is justified.
    pub(super) fn next_unjustified(&mut self, assumptions: &[Literal]) -> Option<Literal> {
        let walk = &mut self.walk;
        walk.variable_rounds.resize(self.meanings.len(), 0);
        walk.column_rounds.resize(self.quantities.len(), 0);
        if !std::mem::replace(&mut walk.started, true) {
            walk.round += 1;
            walk.bounds.clear();
            walk.columns.clear();
            walk.pending.clone_from(&walk.roots);
            walk.pending.extend(assumptions.iter().map(|&literal| Task::Literal(literal)));
        }
        while let Some(task) = self.walk.pending.pop() {
            self.sat.work += 1;
            match task {
                Task::Literal(literal) => self.pass_literal(literal),
                Task::Column(column) => self.pass_column(column),
                Task::Clause(clause) => {
                    let literals = self.sat.clauses.literals(clause).iter().copied();
                    let holding = literals.clone().filter(|&literal| self.sat.value(literal) == Some(true));
                    let is_new = |literal: Literal| self.walk.variable_rounds[literal.var()] != self.walk.round;
                    let Some(reason) = holding.min_by_key(|&literal| (is_new(literal), self.sat.level(literal))) else {
                        let open = literals.filter(|&literal| self.sat.value(literal).is_none());
                        let choice = open.min_by_key(|&literal| self.reluctance(literal));
                        self.walk.pending.push(task);
                        return Some(choice.expect("propagation leaves no clause false"));
                    };
                    self.pass_literal(reason);
                }
            }
        }
        None
    }

    fn pass_literal(&mut self, literal: Literal) {
        let walk = &mut self.walk;
        if std::mem::replace(&mut walk.variable_rounds[literal.var()], walk.round) == walk.round {
            return;
        }
        match self.meanings[literal.var()] {
            Meaning::Free | Meaning::Constant => {}
            Meaning::And(clause) if literal.is_negated() => walk.pending.push(Task::Clause(clause)),
            Meaning::And(clause) => {
                let operands = self.sat.clauses.literals(clause).iter().filter(|&&other| other != literal);
                walk.pending.extend(operands.map(|&negated| Task::Literal(!negated)));
            }
            Meaning::Alias(normal) => walk.pending.push(Task::Literal(normal.xor(literal.is_negated()))),
            Meaning::Bound(column, _) => {
                walk.bounds.push(literal);
                self.pass_column(column);
            }
        }
    }

    fn pass_column(&mut self, column: Column) {
        let walk = &mut self.walk;
        if std::mem::replace(&mut walk.column_rounds[column], walk.round) == walk.round {
            return;
        }
        match self.simplex.definition(column) {
            Some(entries) => walk.pending.extend(entries.iter().map(|entry| Task::Column(entry.0))),
            None => {
                walk.columns.push(column);
                walk.pending.extend(self.quantities[column].clauses.iter().map(|&clause| Task::Clause(clause)));
            }
        }
    }

    /// How likely deciding `literal` is to disturb the current values: 0 is not at all.
    fn reluctance(&self, literal: Literal) -> u8 {
        let agrees = self.preferred(literal.var()) == literal;
        match self.meanings[literal.var()] {
            Meaning::Bound(..) => 3 * u8::from(!agrees),
            _ => 1 + u8::from(!agrees),
        }
    }

    /// The variable's literal that holds in the simplex, or else the one that held last.
    pub(super) fn preferred(&self, var: usize) -> Literal {
        match &self.meanings[var] {
            Meaning::Bound(column, limit) => Literal::new(var, self.simplex.value(*column).exceeds(Side::Upper, limit)),
            _ => Literal::new(var, !self.sat.variables[var].phase),
        }
    }
}
