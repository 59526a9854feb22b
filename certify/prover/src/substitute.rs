//! Replaces variables by terms, and proves that this keeps a formula's value.

use crate::error::{Error, Result};
use crate::logic::{operands, postorder};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use crate::tuning::{DIRECT_WORK, SWEEP_WORK};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Substitution {
    /// The image of every term visited so far; `None` if it is the term itself.
    images: FxHashMap<TermId, Option<Value>>,
    /// The gates that have changed, operands first.
    changed: Vec<TermId>,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (TermId, Value)>) -> Substitution {
        Substitution { images: pairs.into_iter().map(|(id, value)| (id, Some(value))).collect(), changed: Vec::new() }
    }

    /// Replaces one more term. Nothing that was visited before may mention it.
    pub fn insert(&mut self, id: TermId, value: Value) {
        self.images.insert(id, Some(value));
    }

    /// The terms visited so far.
    pub fn visited(&self) -> usize {
        self.images.len()
    }

    pub fn lit(&mut self, terms: &mut Builder, lit: Lit) -> Lit {
        self.visit(terms, lit.term());
        self.known_lit(lit)
    }

    pub fn int(&mut self, terms: &mut Builder, id: TermId) -> TermId {
        self.visit(terms, id);
        if let Some(Value::Int(image)) = self.images[&id] { image } else { id }
    }

    pub fn value(&mut self, terms: &mut Builder, value: Value) -> Value {
        match value {
            Value::Int(id) => Value::Int(self.int(terms, id)),
            Value::Bool(lit) => Value::Bool(self.lit(terms, lit)),
        }
    }

    /// The term that replaces a variable, or the variable itself.
    pub fn image(&self, terms: &Builder, variable: TermId) -> Value {
        let itself =
            if terms[variable].sort() == Sort::Int { Value::Int(variable) } else { Value::Bool(variable.lit()) };
        self.images.get(&variable).copied().flatten().unwrap_or(itself)
    }

    fn known_lit(&self, lit: Lit) -> Lit {
        if let Some(Value::Bool(image)) = self.images[&lit.term()] { image.xor(lit.is_negated()) } else { lit }
    }

    fn known_form(&self, terms: &Builder, id: TermId) -> Linear {
        terms.form(if let Some(Value::Int(image)) = self.images[&id] { image } else { id })
    }

    fn known_sum(&self, terms: &Builder, sum: &Linear) -> Linear {
        let forms: Vec<Linear> = sum.terms.iter().map(|entry| self.known_form(terms, entry.0)).collect();
        let parts: Vec<(&Int, &Linear)> = sum.terms.iter().map(|entry| &entry.1).zip(&forms).collect();
        Linear::sum(&parts, sum.constant.clone())
    }

    fn visit(&mut self, terms: &mut Builder, root: TermId) {
        for id in postorder(terms, [root], |id| self.images.contains_key(&id), |_| false) {
            let changes = operands(terms, id).any(|operand| self.images[&operand].is_some());
            let image = changes.then(|| self.rebuild(terms, id));
            self.images.insert(id, image);
            self.changed.extend(changes.then_some(id));
        }
    }

    fn rebuild(&self, terms: &mut Builder, id: TermId) -> Value {
        let form = |operand| self.known_form(terms, operand);
        let sum = match terms[id] {
            Term::Variable(_) => Linear::term(id),
            Term::Le(ref sum) => return Value::Bool(terms.nonpositive(self.known_sum(terms, sum))),
            Term::And(ref lits) => {
                return Value::Bool(terms.and(lits.iter().map(|&lit| self.known_lit(lit)).collect()));
            }
            Term::Linear(ref sum) => self.known_sum(terms, sum),
            Term::Max(a, b) => terms.max(form(a), form(b)),
            Term::Min(a, b) => terms.min(form(a), form(b)),
            Term::Div(a, ref divisor) => terms.div(&form(a), &divisor.clone()),
            Term::Ite(condition, a, b) => terms.ite(self.known_lit(condition), form(a), form(b)),
        };
        Value::Int(terms.int(sum))
    }

    /// Proves `known` ⇒ `goal`, where `known` gives each replaced variable its term, and has the goal's image or source.
    pub fn transfer(&self, proof: &mut Proof, known: &[Lit], goal: Lit) -> Result<Lemma> {
        let mut prover = Prover::assuming(proof, known);
        let divides = self.changed.iter().any(|&id| matches!(proof.terms[id], Term::Div(..)));
        let work = if divides { 0 } else { DIRECT_WORK * (10 + self.changed.len() as u64) };
        if let Some(Some(lemma)) = proof.within(work, |proof| prover.prove(proof, &[], goal))? {
            return Ok(lemma);
        }
        self.sweep(proof, &mut prover)?;
        prover.prove(proof, &[], goal)?.ok_or(Error::Internal("a substitution changes a formula's value".into()))
    }

    /// Teaches `prover`, from the bottom up, that each changed gate equals its image.
    ///
    /// Its hypotheses must say that each replaced variable equals its term. Each query is then about
    /// one gate, where a single query about the whole formula could take exponential time.
    pub fn sweep(&self, proof: &mut Proof, prover: &mut Prover) -> Result<()> {
        for &id in self.changed.iter() {
            let queries = match proof.terms[id].sort() {
                Sort::Bool => {
                    let image = self.known_lit(id.lit());
                    [vec![id.lit(), !image], vec![!id.lit(), image]]
                }
                Sort::Int if matches!(proof.terms[id], Term::Linear(_)) => continue,
                Sort::Int => {
                    let gap = Linear::term(id).minus(&self.known_form(&proof.terms, id));
                    [gap.negated(), gap].map(|gap| vec![!proof.terms.atom(gap)])
                }
            };
            for query in queries {
                proof.within(SWEEP_WORK, |proof| prover.refute(proof, &query))?;
            }
        }
        Ok(())
    }
}
