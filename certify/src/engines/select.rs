//! Joins cases into one circuit with if-then-else gates.

use crate::error::Result;
use pfns_kernel::{Equation, Int, Lit, Term, TermId};
use pfns_prover::logic::{below, ite};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::IntExt;

/// Values for the outputs, and where they are known to meet a formula.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub guard: Lit,
    /// In the same order in every case.
    pub equations: Vec<Equation>,
    /// guard ∧ equations ⇒ formula.
    pub lemma: Lemma,
}

/// The case that is `then` where `selector` holds, and `otherwise` elsewhere. So is its guard.
pub(crate) fn branch(proof: &mut Proof, formula: Lit, selector: Lit, then: &Case, otherwise: &Case) -> Result<Case> {
    let mut opaque: Vec<TermId> = [formula, selector, then.guard, otherwise.guard].map(Lit::term).into();
    let mut equations = Vec::new();
    for (a, b) in then.equations.iter().zip(&otherwise.equations) {
        for (id, _) in [a.value.term(), b.value.term()] {
            opaque.extend(proof.terms.form(id).terms.iter().map(|entry| entry.0));
        }
        let value = ite(&mut proof.terms, selector, a.value, b.value);
        equations.push(proof.equation(a.variable, value));
    }
    let guard = proof.terms.choose(selector, then.guard, otherwise.guard);
    let premises: Vec<Lit> = literals(&equations).chain([guard]).collect();
    let lemma = proof.entail(&[&then.lemma, &otherwise.lemma], &premises, formula, &opaque)?;
    Ok(Case { guard, equations, lemma })
}

/// The case that takes the first of `cases` whose selector holds, or else the last. The last selector is not read.
pub(crate) fn first_of(proof: &mut Proof, formula: Lit, mut cases: Vec<(Lit, Case)>) -> Result<Case> {
    let (_, mut joined) = cases.pop().expect("there is a case");
    for (selector, case) in cases.iter().rev() {
        joined = branch(proof, formula, *selector, case, &joined)?;
    }
    Ok(joined)
}

/// About how many binary operations it takes to compute some terms.
pub(crate) fn size(proof: &Proof, roots: impl IntoIterator<Item = TermId>) -> usize {
    below(&proof.terms, roots).into_iter().map(|id| operations(&proof.terms[id])).sum()
}

/// About how many binary operations one gate takes.
pub(crate) fn operations(gate: &Term) -> usize {
    match gate {
        Term::Variable(_) => 0,
        term @ (Term::Linear(sum) | Term::Le(sum)) => {
            let products = sum.terms.iter().filter(|entry| !entry.1.abs().is_one()).count();
            let summands = sum.terms.len() + usize::from(!sum.constant.is_zero());
            let negation = summands > 0 && sum.constant.is_zero() && sum.terms.iter().all(|t| t.1 == Int::MINUS_ONE);
            products
                + (summands + usize::from(negation)).saturating_sub(1).max(usize::from(matches!(term, Term::Le(_))))
        }
        Term::Div(..) => 1,
        Term::Ite(..) => 2,
        Term::Max(..) | Term::Min(..) => 3,
        Term::And(lits) => lits.len().saturating_sub(1),
    }
}
