//! The certificate under construction: its terms, its steps, and the meter that every engine pays into.

use crate::error::Spendable;
use crate::meter::Meter;
use crate::names::Names;
use pfns_kernel::{ClauseId, Equation, Linear, Lit, Step, Term, TermId, Value};
use pfns_terms::{Builder, LinearExt};
use std::sync::Arc;

/// A clause that a step of the proof derives.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub id: ClauseId,
    pub clause: Vec<Lit>,
}

pub struct Proof {
    pub terms: Builder,
    /// In a fork, only those since it was made.
    pub steps: Vec<Step>,
    /// How many steps come before `steps`: 0, except in a fork.
    pub earlier_steps: usize,
    pub meter: Meter,
    /// The names of the spec's variables, for messages.
    pub names: Arc<Names>,
}

impl Proof {
    pub fn new(terms: Builder, meter: Meter) -> Proof {
        Proof { terms, steps: Vec::new(), earlier_steps: 0, meter, names: Arc::default() }
    }

    /// A proof that continues this one, with a meter of its own.
    pub(crate) fn fork(&self) -> Proof {
        Proof {
            earlier_steps: self.earlier_steps + self.steps.len(),
            names: self.names.clone(),
            ..Proof::new(self.terms.clone(), self.meter.fork(self.terms.terms().len()))
        }
    }

    /// Takes over the terms and steps of a fork. This proof must not have grown since.
    pub(crate) fn adopt(&mut self, fork: Proof) {
        debug_assert_eq!(fork.earlier_steps, self.earlier_steps + self.steps.len());
        self.terms = fork.terms;
        self.steps.extend(fork.steps);
    }

    /// Appends a step.
    pub fn push(&mut self, step: Step) -> ClauseId {
        self.steps.push(step);
        self.meter.size = self.terms.terms().len() + self.steps.len();
        ClauseId((self.earlier_steps + self.steps.len()) as u32 - 1)
    }

    /// Appends a step that derives `clause`.
    pub fn derive(&mut self, step: Step, clause: Vec<Lit>) -> Lemma {
        Lemma { id: self.push(step), clause }
    }

    /// The clause "true".
    pub fn truth(&mut self) -> Lemma {
        let truth = self.terms.constant(true);
        self.derive(Step::Define(truth.term(), 0, Vec::new()), vec![truth])
    }

    /// The clause ¬`lit` ∨ `lit`.
    pub fn excluded_middle(&mut self, lit: Lit) -> Lemma {
        let copy = self.terms.raw(Term::And(vec![lit]));
        let hints = [1, 0].map(|case| self.push(Step::Define(copy, case, Vec::new())));
        self.derive(Step::Resolve(vec![!lit, lit], hints.into()), vec![!lit, lit])
    }

    /// `variable` = `value`, with the literals that the kernel expects.
    pub fn equation(&mut self, variable: TermId, value: Value) -> Equation {
        let literals = match value {
            Value::Int(value) => {
                let difference = Linear::term(variable).minus(&self.terms.form(value));
                [self.terms.atom(difference.clone()), self.terms.atom(difference.negated())]
            }
            Value::Bool(t) => {
                let y = variable.lit();
                [vec![y, !t], vec![!y, t]].map(|operands| !self.terms.raw(Term::And(operands)).lit())
            }
        };
        Equation { variable, value, literals }
    }

    /// Runs `attempt` with at most `work` more counted work. Gives `None` if that was not enough.
    pub fn within<T, E: Spendable>(
        &mut self,
        work: u64,
        attempt: impl FnOnce(&mut Proof) -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        let (outer, parts) = (self.meter.share, self.meter.parts.len());
        self.meter.share = outer.min(self.meter.work.saturating_add(work));
        let result = attempt(self);
        self.meter.share = outer;
        match result {
            Err(error) if error.is_spent() && self.meter.has_work_left() => {
                self.meter.parts.truncate(parts);
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

/// The literals of some equations.
pub fn literals(equations: &[Equation]) -> impl Iterator<Item = Lit> + '_ {
    equations.iter().flat_map(|equation| equation.literals)
}
