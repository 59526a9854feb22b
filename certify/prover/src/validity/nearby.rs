//! Queries that look only a few gates deep, and know the bounds of what lies beyond.

use super::facts::Facts;
use crate::define::Side;
use crate::error::Result;
use crate::logic::{Model, operands};
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use pfns_kernel::{Linear, Lit, Term, TermId, Value};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

pub(super) struct Nearby<'a> {
    pub facts: &'a Facts,
    /// What else is known under the context.
    pub lemmas: &'a [Lemma],
    /// How many gates deep it looks. Sums and inequalities do not count. `None` for all, and for the context too.
    pub depth: Option<usize>,
}

pub(super) enum Outcome {
    /// A lemma for each claim.
    Proved(Vec<Lemma>),
    /// A counterexample, which is one of the context only if the query saw everything.
    Refuted(Model),
}

impl Nearby<'_> {
    /// A prover under the context, with the bounds of the terms that it sees below `roots`.
    pub fn prover(&self, proof: &mut Proof, roots: &[TermId]) -> Prover {
        let mut pending: VecDeque<(TermId, usize)> = roots.iter().map(|&root| (root, 0)).collect();
        let (mut seen, mut opaque, mut known) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some((id, depth)) = pending.pop_front() {
            if !seen.insert(id) {
                continue;
            }
            known.extend(self.facts.bounds_of(&proof.terms, id));
            let below = operands(&proof.terms, id);
            match proof.terms[id] {
                Term::Linear(_) | Term::Le(_) => below.for_each(|operand| pending.push_front((operand, depth))),
                _ if self.depth == Some(depth) => opaque.push(id),
                _ => pending.extend(below.map(|operand| (operand, depth + 1))),
            }
        }
        let context = self.facts.context;
        let mut prover = Prover::new(opaque.into_iter().chain(self.depth.map(|_| context.term())));
        prover.assume(proof, context);
        known.into_iter().chain(self.lemmas).for_each(|lemma| prover.add_hint(proof, lemma));
        prover
    }

    /// Whether a term equals a value.
    pub fn equal(&self, proof: &mut Proof, id: TermId, value: Value) -> Result<Outcome> {
        let denials = match value {
            Value::Bool(other) => vec![vec![id.lit(), !other], vec![!id.lit(), other]],
            Value::Int(other) => {
                let gaps = [Side::Lower, Side::Upper].map(|side| side.gap(&Linear::term(id), &proof.terms.form(other)));
                gaps.map(|gap| vec![!proof.terms.atom(gap)]).into()
            }
        };
        self.refute(proof, &[id, value.term().0], &denials)
    }

    /// Refutes each list of literals, all of which are about `roots`.
    pub fn refute(&self, proof: &mut Proof, roots: &[TermId], denials: &[Vec<Lit>]) -> Result<Outcome> {
        let (mut prover, mut lemmas) = (self.prover(proof, roots), Vec::new());
        for denial in denials {
            match prover.refute(proof, denial)? {
                Some(core) => lemmas.push(prover.lemma(proof, &core)),
                None => return Ok(Outcome::Refuted(prover.model(proof))),
            }
        }
        Ok(Outcome::Proved(lemmas))
    }
}
