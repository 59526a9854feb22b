//! Lemmas that a large conjunction implies small ones, each at the cost of the small one.

use super::chain;
use crate::engines::clauses::gather;
use crate::error::Result;
use pfns_kernel::{Lit, Step, Term, TermId};
use pfns_prover::{Lemma, Proof};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// Where a conjunct stands.
#[derive(Clone, Copy)]
struct Place {
    gate: TermId,
    operand: u32,
}

pub(super) struct Conjunction {
    whole: Lit,
    /// Of the conjuncts at any depth.
    places: FxHashMap<Lit, Place>,
    /// The conjuncts that are no conjunction.
    leaves: Vec<Lit>,
    /// That the whole implies a conjunct, for those asked about so far.
    lemmas: FxHashMap<Lit, Lemma>,
    /// That the whole implies itself.
    itself: Option<Lemma>,
}

impl Conjunction {
    pub fn new(terms: &Builder, whole: Lit) -> Conjunction {
        let (mut places, mut leaves, mut pending) = (FxHashMap::default(), Vec::new(), vec![whole]);
        while let Some(lit) = pending.pop() {
            let (Term::And(operands), false) = (&terms[lit.term()], lit.is_negated()) else {
                leaves.push(lit);
                continue;
            };
            for (operand, &conjunct) in (0..).zip(operands) {
                places.entry(conjunct).or_insert_with(|| {
                    pending.push(conjunct);
                    Place { gate: lit.term(), operand }
                });
            }
        }
        Conjunction { whole, places, leaves, lemmas: FxHashMap::default(), itself: None }
    }

    pub fn leaves(&self) -> impl Iterator<Item = Lit> + '_ {
        self.leaves.iter().copied()
    }

    /// The lemma that the whole implies `part`: a conjunct, or what [`Builder::and`] makes of some.
    pub fn implies(&mut self, proof: &mut Proof, part: Lit) -> Result<Lemma> {
        if part == self.whole {
            return Ok(self.itself.get_or_insert_with(|| proof.excluded_middle(part)).clone());
        }
        if self.places.contains_key(&part) {
            return Ok(self.conjunct(proof, part));
        }
        let (mut lemmas, mut conjuncts) = (vec![proof.truth()], Vec::new());
        if let (Term::And(operands), false) = (&proof.terms[part.term()], part.is_negated()) {
            conjuncts.clone_from(operands);
            lemmas.push(gather(proof, part.term()));
        } else {
            // The conjuncts have folded to false.
            let contradicts = |lit: &Lit| self.places.contains_key(&!*lit) || *lit == proof.terms.constant(false);
            conjuncts.extend(self.leaves().filter(contradicts));
        }
        conjuncts.retain(|conjunct| self.places.contains_key(conjunct));
        lemmas.extend(conjuncts.into_iter().map(|conjunct| self.conjunct(proof, conjunct)));
        chain(proof, &Vec::from_iter(&lemmas), &[!self.whole, part])
    }

    fn conjunct(&mut self, proof: &mut Proof, conjunct: Lit) -> Lemma {
        let upwards = std::iter::successors(Some(conjunct), |lit| self.places.get(lit).map(|place| place.gate.lit()));
        let path: Vec<Lit> = upwards.take_while(|lit| *lit != self.whole && !self.lemmas.contains_key(lit)).collect();
        for lit in path.into_iter().rev() {
            let (Place { gate, operand }, clause) = (self.places[&lit], vec![!self.whole, lit]);
            let mut id = proof.push(Step::Define(gate, operand, Vec::new()));
            if let Some(above) = self.lemmas.get(&gate.lit()) {
                id = proof.push(Step::Resolve(clause.clone(), vec![above.id, id]));
            }
            self.lemmas.insert(lit, Lemma { id, clause });
        }
        self.lemmas[&conjunct].clone()
    }
}
