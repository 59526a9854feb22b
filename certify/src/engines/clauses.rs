//! The defining clauses of conjunctions, and unit propagation through given clauses.

use crate::error::{Error, Result};
use pfns_kernel::{Lit, Step, Term, TermId};
use pfns_prover::{Lemma, Proof};

/// Proves `clause`, or a part of it, by unit propagation.
pub(crate) fn resolve(proof: &mut Proof, lemmas: &[&Lemma], clause: &[Lit]) -> Result<Lemma> {
    if let Some(lemma) = proof.by_propagation(lemmas, clause) {
        return Ok(lemma);
    }
    match clause.iter().find(|&&lit| clause.contains(&!lit)) {
        Some(&lit) => Ok(proof.excluded_middle(lit)),
        None => Err(Error::Internal("a clause does not follow by unit propagation".into())),
    }
}

/// The clause by which its operands give a conjunction.
pub(crate) fn gather(proof: &mut Proof, gate: TermId) -> Lemma {
    let Term::And(lits) = &proof.terms[gate] else { unreachable!("it is a conjunction") };
    let clause: Vec<Lit> = lits.iter().map(|&lit| !lit).chain([gate.lit()]).collect();
    proof.derive(Step::Define(gate, clause.len() as u32 - 1, Vec::new()), clause)
}

/// The clauses by which a conjunction gives its operands. Any other term has none.
pub(crate) fn scatter(proof: &mut Proof, gate: TermId) -> Vec<Lemma> {
    let Term::And(lits) = proof.terms[gate].clone() else { return Vec::new() };
    lits.into_iter().enumerate().map(|(case, lit)| give(proof, gate, case, lit)).collect()
}

/// The lemma that a conjunction implies one of its operands. The builder may have folded the conjunction.
pub(super) fn operand_of(proof: &mut Proof, conjunction: Lit, operand: Lit) -> Lemma {
    let position = match &proof.terms[conjunction.term()] {
        Term::And(operands) if !conjunction.is_negated() => {
            operands.binary_search(&operand).ok().or_else(|| operands.iter().position(|&lit| lit == operand))
        }
        _ => None,
    };
    match position {
        Some(case) => give(proof, conjunction.term(), case, operand),
        None => proof.truth(),
    }
}

/// The clause by which a conjunction gives its `operand`, which has the number `case`.
pub(super) fn give(proof: &mut Proof, gate: TermId, case: usize, operand: Lit) -> Lemma {
    proof.derive(Step::Define(gate, case as u32, Vec::new()), vec![!gate.lit(), operand])
}
