//! The premises as one conjunction, so that a lemma under all of them takes one more literal.

use crate::proof::{Lemma, Proof};
use crate::propagation::Propagation;
use pfns_kernel::{Lit, Step, Term, TermId};
use pfns_terms::Builder;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Premises {
    all: TermId,
    /// The premises and the operands of nested conjunctions among them, the outermost first.
    pub conjuncts: Vec<Lit>,
    /// The conjunction that each of those is an operand of, and its position there.
    parents: FxHashMap<Lit, (TermId, usize)>,
}

/// How a literal follows from the premises.
#[derive(Default)]
pub(super) struct Path {
    /// The conjuncts of the premises that it takes.
    conjuncts: Vec<Lit>,
    /// The conjunctions that are built from those.
    gates: Vec<TermId>,
}

impl Premises {
    pub fn new(terms: &mut Builder, known: &[Lit]) -> Premises {
        let all = terms.raw(Term::And(known.to_vec()));
        let mut premises = Premises { all, conjuncts: vec![all.lit()], parents: FxHashMap::default() };
        let mut next = 0;
        while let Some(&lit) = premises.conjuncts.get(next) {
            next += 1;
            let (Term::And(operands), false) = (&terms[lit.term()], lit.is_negated()) else { continue };
            for (case, &operand) in operands.iter().enumerate() {
                premises.parents.entry(operand).or_insert_with(|| {
                    premises.conjuncts.push(operand);
                    (lit.term(), case)
                });
            }
        }
        premises
    }

    /// The literal that says that some premise fails.
    pub fn denial(&self) -> Lit {
        !self.all.lit()
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.parents.contains_key(&lit)
    }

    /// Adds the clauses that lead from the premises to one of their conjuncts.
    pub fn cite(&self, mut conjunct: Lit, propagation: &mut Propagation) {
        while let Some(&(gate, case)) = self.parents.get(&conjunct) {
            if propagation.holds(conjunct) && !propagation.holds(!conjunct) {
                break;
            }
            propagation.add_operand(gate, case, conjunct);
            conjunct = gate.lit();
        }
    }

    /// Adds that their conjunction implies each of the premises.
    pub fn cite_each(&self, terms: &Builder, propagation: &mut Propagation) {
        propagation.add_operands(terms, self.all);
    }

    /// The way to `goal`, if each of its conjuncts is one of the premises'.
    pub fn path_to(&self, terms: &Builder, goal: Lit) -> Option<Path> {
        let mut path = Path { conjuncts: Vec::new(), gates: vec![terms.constant(true).term()] };
        if self.has(terms.constant(false)) {
            return Some(Path { conjuncts: vec![terms.constant(false)], ..path });
        }
        let (mut pending, mut seen) = (vec![goal], FxHashSet::default());
        while let Some(lit) = pending.pop() {
            match &terms[lit.term()] {
                _ if !seen.insert(lit) => {}
                _ if self.has(lit) => path.conjuncts.push(lit),
                Term::And(operands) if !lit.is_negated() => {
                    path.gates.push(lit.term());
                    pending.extend(operands);
                }
                _ => return None,
            }
        }
        Some(path)
    }

    /// Adds the clauses of a path.
    pub fn follow(&self, terms: &Builder, path: &Path, propagation: &mut Propagation) {
        path.conjuncts.iter().for_each(|&conjunct| self.cite(conjunct, propagation));
        path.gates.iter().for_each(|&gate| propagation.add_conjunction(terms, gate));
    }

    /// The lemma with the negated premises in place of their negated conjunction.
    pub fn spell_out(&self, proof: &mut Proof, lemma: Lemma) -> Lemma {
        let Term::And(known) = &proof.terms[self.all] else { unreachable!("it was built as a conjunction") };
        if !lemma.clause.contains(&self.denial()) {
            return lemma;
        }
        let rest = lemma.clause.iter().copied().filter(|&lit| lit != self.denial());
        let clause: Vec<Lit> = rest.chain(known.iter().map(|&lit| !lit)).collect();
        let gather = proof.push(Step::Define(self.all, known.len() as u32, Vec::new()));
        proof.derive(Step::Resolve(clause.clone(), vec![gather, lemma.id]), clause)
    }
}
