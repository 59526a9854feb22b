//! The certificate under construction: its terms, its steps, and the meter that every engine pays into.

use crate::error::{Error, Result};
use crate::meter::Meter;
use crate::prover::Prover;
use pfns_check::terms::{Builder, LinearExt};
use pfns_kernel::{ClauseId, Equation, Linear, Lit, Step, Term, TermId, Value};
use rustc_hash::FxHashSet;

/// A clause that a step of the proof derives.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub id: ClauseId,
    pub clause: Vec<Lit>,
}

pub(crate) struct Proof {
    pub terms: Builder,
    pub steps: Vec<Step>,
    pub meter: Meter,
    /// The names of the spec's variables, for messages.
    pub names: Vec<String>,
}

impl Proof {
    pub fn new(terms: Builder, meter: Meter) -> Proof {
        Proof { terms, steps: Vec::new(), meter, names: Vec::new() }
    }

    /// Appends a step.
    pub fn push(&mut self, step: Step) -> ClauseId {
        self.steps.push(step);
        ClauseId(self.steps.len() as u32 - 1)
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

    /// Proves ⋀ `premises` ⇒ `goal` from `lemmas`, first without looking inside the `opaque` gates.
    ///
    /// The caller knows that the implication is valid, so a counterexample is an internal error.
    pub fn entail(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        match Prover::new(opaque.iter().copied()).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            // A gate that the caller built may coincide with one that it meant to hide.
            None if !opaque.is_empty() => self.entail(lemmas, premises, goal, &[]),
            None => Err(Error::Internal("a step that should follow has a counterexample".into())),
        }
    }

    /// Like [`Proof::entail`], for an implication that follows by propositional reasoning outside the `opaque` gates.
    pub fn deduce(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        if self.terms.as_constant(goal) == Some(true) {
            return Ok(self.truth());
        }
        let given: FxHashSet<Lit> = premises.iter().copied().chain([!goal]).collect();
        if let Some(&known) = lemmas.iter().find(|lemma| lemma.clause.iter().all(|&lit| given.contains(&!lit))) {
            return Ok(known.clone());
        }
        // The equations of Boolean outputs are passed along whole.
        let passed = lemmas.iter().flat_map(|lemma| &lemma.clause).filter(|&&lit| lit != goal && given.contains(&!lit));
        let passed = passed.map(|lit| lit.term()).filter(|&id| self.is_boolean_equation(id));
        match Prover::propositional(opaque.iter().copied().chain(passed)).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            None => self.entail(lemmas, premises, goal, &[]),
        }
    }

    fn is_boolean_equation(&self, id: TermId) -> bool {
        matches!(&self.terms[id], Term::And(pair) if pair.len() == 2 && matches!(self.terms[pair[0].term()], Term::Variable(_)))
    }

    /// Runs `attempt` with at most `work` more counted work. Gives `None` if that was not enough.
    pub fn within<T>(&mut self, work: u64, attempt: impl FnOnce(&mut Proof) -> Result<T>) -> Result<Option<T>> {
        let (outer, parts) = (self.meter.share, self.meter.parts.len());
        self.meter.share = outer.min(self.meter.work.saturating_add(work));
        let result = attempt(self);
        self.meter.share = outer;
        match result {
            Err(Error::Spent) if self.meter.work <= outer => {
                self.meter.parts.truncate(parts);
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

/// The literals of some equations.
pub(crate) fn literals(equations: &[Equation]) -> impl Iterator<Item = Lit> + '_ {
    equations.iter().flat_map(|equation| equation.literals)
}
