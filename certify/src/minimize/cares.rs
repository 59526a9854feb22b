//! Where the value of a term matters: its *care*, a literal over the old circuit.
//!
//! An if-then-else uses a branch only where the condition picks it, and a conjunction uses an operand only where those
//! before it hold. A term's care is the disjunction of its uses. All terms may change at once outside their cares.

use crate::engines::clauses::gather;
use pfns_kernel::{Lit, Step, Term, TermId};
use pfns_prover::{Lemma, Proof};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// That a gate needs the value of `operand` where `condition` holds.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub operand: TermId,
    pub condition: Lit,
}

/// A term that is not listed is cared for everywhere, and so are its operands.
#[derive(Default)]
pub(super) struct Cares {
    cares: FxHashMap<TermId, Lit>,
    uses: FxHashMap<TermId, Vec<Use>>,
}

impl Cares {
    pub fn of(&self, terms: &Builder, id: TermId) -> Lit {
        self.cares.get(&id).copied().unwrap_or(terms.constant(true))
    }

    /// Cares for a term wherever one of `conditions` holds, and gives that literal.
    pub fn join(&mut self, terms: &mut Builder, id: TermId, mut conditions: Vec<Lit>) -> Lit {
        conditions.iter_mut().for_each(|condition| *condition = !*condition);
        conditions.sort_unstable();
        conditions.dedup();
        let care = match conditions[..] {
            _ if conditions.contains(&terms.constant(false)) => return terms.constant(true),
            [only] => !only,
            _ => !terms.raw(Term::And(conditions)).lit(),
        };
        self.cares.insert(id, care);
        care
    }

    /// The uses that a gate makes of its operands. Those of a conjunction are looked at by increasing `order`.
    pub fn pass_down<K: Ord>(&mut self, terms: &mut Builder, gate: TermId, order: impl Fn(TermId) -> K) -> &[Use] {
        let care = self.of(terms, gate);
        let narrowed = |terms: &mut Builder, care: Lit, lit: Lit| terms.raw(Term::And(vec![care, lit])).lit();
        let uses = match terms[gate] {
            Term::Ite(condition, a, b) => vec![
                Use { operand: condition.term(), condition: care },
                Use { operand: a, condition: narrowed(terms, care, condition) },
                Use { operand: b, condition: narrowed(terms, care, !condition) },
            ],
            Term::And(ref lits) => {
                let (mut lits, mut uses) = (lits.clone(), Vec::<Use>::new());
                lits.sort_by_key(|lit| order(lit.term()));
                for (at, lit) in lits.iter().enumerate() {
                    let condition = uses.last().map_or(care, |last| narrowed(terms, last.condition, lits[at - 1]));
                    uses.push(Use { operand: lit.term(), condition });
                }
                uses
            }
            ref term => term.operands().map(|operand| Use { operand: operand.term().0, condition: care }).collect(),
        };
        self.uses.entry(gate).or_insert(uses)
    }

    /// The clauses by which a gate's care and its operands' values give the cares of the operands that are `wanted`.
    pub fn of_operands(&self, proof: &mut Proof, gate: TermId, wanted: impl Fn(TermId) -> bool) -> Vec<Lemma> {
        let (care, mut lemmas) = (self.of(&proof.terms, gate), Vec::new());
        for &Use { operand, condition } in self.uses.get(&gate).into_iter().flatten() {
            if condition != care {
                lemmas.push(gather(proof, condition.term()));
            }
            if wanted(operand) {
                lemmas.extend(self.of_use(proof, Use { operand, condition }));
            }
        }
        lemmas
    }

    /// The clause by which a use gives its operand's care, unless that is the use itself or true.
    pub fn of_use(&self, proof: &mut Proof, Use { operand, condition }: Use) -> Option<Lemma> {
        let care = *self.cares.get(&operand).filter(|&&care| care != condition)?;
        let Term::And(unused) = &proof.terms[care.term()] else { return None };
        let case = unused.binary_search(&!condition).ok()?;
        Some(proof.derive(Step::Define(care.term(), case as u32, Vec::new()), vec![care, !condition]))
    }
}
