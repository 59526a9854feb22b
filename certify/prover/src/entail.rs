//! Steps that an engine knows to be valid: proved by unit propagation if that is enough, else by one query.

use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::propagation::Propagation;
use crate::solver::Prover;
use crate::tuning::{LITERAL_WORK, UNFOLD_BEFORE_ARITHMETIC};
use pfns_kernel::{Lit, Term, TermId};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

impl Proof {
    /// Proves ⋀ `premises` ⇒ `goal` from `lemmas`, first without looking inside the `opaque` gates.
    ///
    /// The caller knows that the implication is valid, so a counterexample is an internal error. The lemma may lack
    /// literals that its proof does not need.
    pub fn entail(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        match self.unfold(lemmas, premises, goal, opaque, UNFOLD_BEFORE_ARITHMETIC)? {
            Some(lemma) => Ok(lemma),
            None => self.search(lemmas, premises, goal, opaque),
        }
    }

    /// Like [`Proof::entail`], for an implication that follows by propositional reasoning outside the `opaque` gates.
    pub fn deduce(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        if let Some(lemma) = self.unfold(lemmas, premises, goal, opaque, usize::MAX)? {
            return Ok(lemma);
        }
        // The equations of Boolean outputs are passed along whole.
        let given: FxHashSet<Lit> = premises.iter().copied().collect();
        let passed = lemmas.iter().flat_map(|lemma| &lemma.clause).filter(|&&lit| lit != goal && given.contains(&!lit));
        let passed = passed.map(|lit| lit.term()).filter(|&id| self.is_boolean_equation(id));
        match Prover::propositional(opaque.iter().copied().chain(passed)).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            None => self.search(lemmas, premises, goal, &[]),
        }
    }

    /// Proves `clause`, or a part of it, by unit propagation through `lemmas` in any order. `None` if that fails.
    pub fn by_propagation(&mut self, lemmas: &[&Lemma], clause: &[Lit]) -> Option<Lemma> {
        let mut propagation = Propagation::default();
        propagation.deny(clause.iter().copied());
        lemmas.iter().for_each(|lemma| propagation.add(lemma));
        propagation.conclude(self)
    }

    fn search(&mut self, lemmas: &[&Lemma], premises: &[Lit], goal: Lit, opaque: &[TermId]) -> Result<Lemma> {
        match Prover::new(opaque.iter().copied()).entail(self, lemmas, premises, goal)? {
            Some(lemma) => Ok(lemma),
            // A gate that the caller built may coincide with one that it meant to hide.
            None if !opaque.is_empty() => self.search(lemmas, premises, goal, &[]),
            None => Err(Error::Internal("a step that should follow has a counterexample".into())),
        }
    }

    /// Unit propagation through the lemmas, and through conjunctions with up to `reach` operands in all.
    ///
    /// The narrowest and nearest conjunctions come first, so a large one is not looked at unless it is needed.
    fn unfold(
        &mut self,
        lemmas: &[&Lemma],
        premises: &[Lit],
        goal: Lit,
        opaque: &[TermId],
        mut reach: usize,
    ) -> Result<Option<Lemma>> {
        if self.terms.as_constant(goal) == Some(true) {
            return Ok(Some(self.truth()));
        }
        let mut propagation = Propagation::default();
        propagation.deny(premises.iter().map(|&premise| !premise).chain([goal]));
        lemmas.iter().for_each(|lemma| propagation.add(lemma));
        if !propagation.is_done() {
            if premises.contains(&goal) {
                return Ok(Some(self.excluded_middle(goal)));
            }
            propagation.add_conjunction(&self.terms, self.terms.constant(true).term());
            let mut frontier = Frontier { seen: opaque.iter().copied().collect(), gates: BinaryHeap::new() };
            let mentioned = lemmas.iter().flat_map(|lemma| &lemma.clause).chain(premises).chain([&goal]);
            mentioned.for_each(|lit| frontier.offer(&self.terms[lit.term()], lit.term(), 0));
            while !propagation.is_done()
                && let Some(Reverse((distance, gate))) = frontier.gates.pop()
                && let Term::And(operands) = &self.terms[gate]
                && operands.len() <= reach
            {
                reach -= operands.len();
                propagation.add_conjunction(&self.terms, gate);
                propagation.add_operands(&self.terms, gate);
                operands.iter().for_each(|lit| frontier.offer(&self.terms[lit.term()], lit.term(), distance));
            }
        }
        self.meter.spend(LITERAL_WORK * propagation.size())?;
        Ok(propagation.conclude(self))
    }

    fn is_boolean_equation(&self, id: TermId) -> bool {
        matches!(&self.terms[id], Term::And(pair) if pair.len() == 2 && matches!(self.terms[pair[0].term()], Term::Variable(_)))
    }
}

/// The conjunctions that could be unfolded next.
struct Frontier {
    seen: FxHashSet<TermId>,
    /// Each with the number of operands on the way to it, its own included.
    gates: BinaryHeap<Reverse<(usize, TermId)>>,
}

impl Frontier {
    fn offer(&mut self, term: &Term, id: TermId, distance: usize) {
        if let Term::And(operands) = term
            && self.seen.insert(id)
        {
            self.gates.push(Reverse((distance + operands.len(), id)));
        }
    }
}
