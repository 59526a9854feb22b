//! The rules. Each gives a clause that is true for every value of the variables, or fails.

pub(crate) mod affine;
mod cut;
mod define;
pub(crate) mod interval;
pub(crate) mod local;
mod resolve;
mod witness;

use crate::context::{Context, require};
use crate::{Cause, Gates, Lit, Step, Term, TermId, Terms};

/// Work charged for each literal of a clause that is kept, so that the work limit bounds memory too.
const KEPT_LITERAL: u64 = 16;

impl Context<'_> {
    /// Checks a step and keeps its clause.
    pub(crate) fn derive(&mut self, step: &Step) -> Result<(), Cause> {
        let clause = match step {
            Step::Define(gate, case, atoms) => define::check(self, *gate, *case as usize, atoms)?,
            Step::Resolve(clause, hints) => resolve::check(self, clause, hints)?,
            Step::Cut(clause) => cut::check(self, clause)?,
            Step::Witness(equation, premise) => witness::check(self, equation, *premise)?,
            Step::Affine(rule, gates) => self.replay(gates, |listed| Ok(rule.build(listed)?.clause().to_vec()))?,
            Step::Interval(rule, gates) => self.replay(gates, |listed| Ok(vec![rule.build(listed)?.claim]))?,
            Step::Local(rule, gates) => self.replay(gates, |listed| Ok(rule.build(listed)?.to_vec()))?,
        };
        self.spend(KEPT_LITERAL * clause.len() as u64)?;
        self.clauses.push(clause);
        Ok(())
    }

    /// Runs a witness rule, which must build exactly the listed gates.
    fn replay(
        &self,
        gates: &[TermId],
        rule: impl Fn(&mut Listed) -> Result<Vec<Lit>, Cause>,
    ) -> Result<Vec<Lit>, Cause> {
        let mut listed = Listed { context: self, gates: gates.iter() };
        let clause = rule(&mut listed)?;
        require(listed.gates.next().is_none(), Cause::GateCount)?;
        Ok(clause)
    }
}

/// The gates that a step lists and its rule has not built yet.
struct Listed<'a> {
    context: &'a Context<'a>,
    gates: std::slice::Iter<'a, TermId>,
}

impl Terms for Listed<'_> {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.context.term(id)
    }

    fn spend(&self, work: u64) -> Result<(), Cause> {
        self.context.spend(work)
    }
}

impl Gates for Listed<'_> {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        let id = *self.gates.next().ok_or(Cause::GateCount)?;
        require(*self.term(id)? == term, Cause::WrongGate(id))?;
        Ok(id)
    }
}
