//! Resolution without search: the caller knows which literal each lemma gives.

use super::clauses::give;
use pfns_kernel::{Lit, Step, TermId};
use pfns_prover::{Lemma, Proof};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A literal, and a lemma that gives it once the lemma's other literals are false.
#[derive(Clone)]
pub(crate) struct Fact {
    pub lit: Lit,
    pub lemma: Rc<Lemma>,
}

impl Fact {
    pub fn new(lit: Lit, lemma: Lemma) -> Fact {
        Fact { lit, lemma: Rc::new(lemma) }
    }

    /// The operand of a conjunction with this number.
    pub fn operand(proof: &mut Proof, conjunction: TermId, number: usize, operand: Lit) -> Fact {
        Fact::new(operand, give(proof, conjunction, number, operand))
    }

    /// One case of the definition of an integer gate, which states `atom` where `condition` holds.
    pub fn definition(proof: &mut Proof, gate: TermId, case: u32, condition: Option<Lit>, atom: Lit) -> Fact {
        let clause = condition.map(|condition| !condition).into_iter().chain([atom]).collect();
        Fact::new(atom, proof.derive(Step::Define(gate, case, vec![atom]), clause))
    }
}

/// `last` without the premises that `facts` give. A fact's own premises may be given by earlier ones.
pub(crate) fn chain<'a>(proof: &mut Proof, facts: impl DoubleEndedIterator<Item = &'a Fact>, last: &Lemma) -> Lemma {
    let mut open: FxHashSet<Lit> = FxHashSet::with_capacity_and_hasher(4 * last.clause.len(), Default::default());
    open.extend(&last.clause);
    let mut hints = vec![last.id];
    for fact in facts.rev() {
        if open.remove(&!fact.lit) {
            open.extend(fact.lemma.clause.iter().filter(|&&lit| lit != fact.lit));
            hints.push(fact.lemma.id);
        }
    }
    if hints.len() == 1 {
        return last.clone();
    }
    hints.reverse();
    let mut clause: Vec<Lit> = open.into_iter().collect();
    clause.sort_unstable();
    proof.derive(Step::Resolve(clause.clone(), hints), clause)
}

/// What follows whether or not `lit` holds, from a lemma for each side.
pub(crate) fn either_way(proof: &mut Proof, lit: Lit, if_true: Lemma, if_false: &Lemma) -> Lemma {
    if !if_true.clause.contains(&!lit) {
        return if_true;
    }
    chain(proof, [Fact::new(!lit, if_true)].iter(), if_false)
}
