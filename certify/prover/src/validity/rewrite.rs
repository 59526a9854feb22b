//! Rewrites a formula from the leaves up into one that is equivalent under a context, and proves that.
//!
//! Each gate is rebuilt over the images of its operands. A gate that stays is then bounded, and is replaced if its
//! bounds, a rule or the [`Twins`] know something simpler. The replacement is rewritten in turn.

use super::facts::Facts;
use super::nearby::{Nearby, Outcome};
use super::rules;
use super::samples::Samples;
use super::tighten::tighten;
use super::twins::Twins;
use crate::congruence::Congruence;
use crate::define::Side;
use crate::error::Result;
use crate::logic::operands;
use crate::proof::{Lemma, Proof};
use crate::substitution::{Detour, Substitution};
use crate::tuning::{REWRITE_WORK, TWIN_POINTS};
use pfns_kernel::{Linear, Lit, Sort, Term, TermId, Value};

/// How far a rewriter goes. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Bounds,
    Twins,
    Guesses,
}

pub(super) struct Rewriter {
    pub facts: Facts,
    substitution: Substitution,
    /// `None` also if no sample lies within the context.
    twins: Option<Twins>,
    depth: Depth,
}

/// What is left to do for a term.
enum Task {
    Visit(TermId),
    /// Its operands have been visited.
    Rewrite(TermId),
    /// So has the value that it equals.
    Settle(TermId, Detour),
}

impl Rewriter {
    /// A rewriter for what lies below `roots`.
    pub fn new(proof: &mut Proof, context: Lit, roots: &[Lit], depth: Depth) -> Result<Rewriter> {
        let (facts, all) = (Facts::new(proof, context)?, proof.terms.raw(Term::And(roots.to_vec())).lit());
        let samples = (depth != Depth::Bounds).then(|| Samples::draw(&proof.terms, &facts, all, TWIN_POINTS));
        let twins = samples.filter(|samples| samples.count() > 0).map(Twins::new);
        Ok(Rewriter { facts, substitution: Substitution::default(), twins, depth })
    }

    pub fn samples(&mut self) -> Option<&mut Samples> {
        self.twins.as_mut().map(|twins| &mut twins.samples)
    }

    /// The image of a literal.
    pub fn lit(&mut self, proof: &mut Proof, root: Lit) -> Result<Lit> {
        let mut tasks = vec![Task::Visit(root.term())];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) if self.substitution.has_visited(id) => {}
                Task::Visit(id) => {
                    tasks.push(Task::Rewrite(id));
                    let first = tasks.len();
                    tasks.extend(operands(&proof.terms, id).map(Task::Visit));
                    tasks[first..].reverse();
                }
                Task::Rewrite(id) => match self.rewrite(proof, id)? {
                    Some(detour) => {
                        let via = detour.via.term().0;
                        tasks.extend([Task::Settle(id, detour), Task::Visit(via)]);
                    }
                    None => self.substitution.settle(id, None),
                },
                Task::Settle(id, detour) => self.substitution.settle(id, Some(detour)),
            }
        }
        Ok(self.substitution.known_lit(root))
    }

    /// For each literal that has been rewritten, the lemma that the context and it imply its image.
    pub fn forward(&self, proof: &mut Proof, lits: &[Lit]) -> Result<Vec<Lemma>> {
        let mut congruence = Congruence::new(proof, &self.substitution, &[self.facts.context]);
        lits.iter().map(|&lit| congruence.forward(proof, lit)).collect()
    }

    fn rewrite(&mut self, proof: &mut Proof, id: TermId) -> Result<Option<Detour>> {
        proof.meter.spend(REWRITE_WORK + 2 * operands(&proof.terms, id).count())?;
        if let Some(via) = self.substitution.rebuilt(&mut proof.terms, id) {
            return Ok(Some(Detour { via, halves: None }));
        }
        let is_integer = match &proof.terms[id] {
            Term::And(operands) if operands.is_empty() => return Ok(None),
            term => term.sort() == Sort::Int,
        };
        if is_integer && !matches!(proof.terms[id], Term::Linear(_) | Term::Variable(_)) {
            self.facts.bound_gate(proof, id)?;
        }
        if let Some(twins) = self.twins.as_mut().filter(|_| self.depth == Depth::Guesses) {
            tighten(proof, &mut self.facts, &mut twins.samples, id)?;
        }
        let simpler = match proof.terms[id] {
            Term::Linear(_) => None,
            _ if is_integer => self.simplify(proof, id)?,
            _ => self.decide(proof, id)?,
        };
        match (&mut self.twins, simpler) {
            (Some(twins), None) => twins.find(proof, &self.facts, id),
            (_, simpler) => Ok(simpler),
        }
    }

    fn decide(&mut self, proof: &mut Proof, id: TermId) -> Result<Option<Detour>> {
        for lit in [id.lit(), !id.lit()] {
            let lemma = match self.facts.lemma(lit) {
                Some(lemma) => Some(lemma.clone()),
                None => self.facts.show(proof, lit)?,
            };
            if let Some(lemma) = lemma {
                let via = Value::Bool(proof.terms.constant(!lit.is_negated()));
                return Ok(Some(Detour { via, halves: Some(vec![lemma]) }));
            }
        }
        Ok(None)
    }

    fn simplify(&mut self, proof: &mut Proof, id: TermId) -> Result<Option<Detour>> {
        if let [Some(low), Some(high)] = [Side::Lower, Side::Upper].map(|side| self.facts.limit(id, side))
            && low == high
        {
            let halves = self.facts.bounds_of(&proof.terms, id).into_iter().cloned().collect();
            return Ok(Some(Detour { via: Value::Int(proof.terms.int(Linear::constant(low))), halves: Some(halves) }));
        }
        let Some(rules::Proposal { value, reasons }) = rules::propose(proof, &self.facts, id)? else { return Ok(None) };
        let via = Value::Int(proof.terms.int(value));
        let nearby = Nearby { facts: &self.facts, lemmas: &reasons, depth: Some(1) };
        Ok(match nearby.equal(proof, id, via)? {
            Outcome::Proved(halves) => Some(Detour { via, halves: Some(halves) }),
            Outcome::Refuted(_) => None,
        })
    }
}
