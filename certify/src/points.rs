//! Formulas at a point: values in the place of variables, and a point at which a formula holds.

use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::{Model, below};
use pfns_prover::{Proof, Prover, Substitution};
use pfns_terms::{Builder, IntExt};

/// A variable's value as a term. True is 1 and false is 0.
pub(crate) fn constant(terms: &mut Builder, variable: TermId, value: &Int) -> Value {
    match terms[variable].sort() {
        Sort::Bool => Value::Bool(terms.constant(!value.is_zero())),
        Sort::Int => Value::Int(terms.int(Linear::constant(value.clone()))),
    }
}

/// The same, for its value at a point.
pub(crate) fn constant_at(terms: &mut Builder, variable: TermId, point: &mut Model) -> Value {
    let value = point.term(terms, variable);
    constant(terms, variable, &value)
}

/// A formula with the point's values in the place of all variables but the `open` ones, which are in increasing order.
pub(crate) fn at_point(proof: &mut Proof, formula: Lit, open: &[TermId], point: &mut Model) -> Result<Lit> {
    let mut fixed = below(&proof.terms, [formula.term()]);
    proof.meter.spend(Model::TERM_WORK * fixed.len())?;
    fixed.retain(|id| matches!(proof.terms[*id], Term::Variable(_)) && open.binary_search(id).is_err());
    let mut values = Substitution::new(fixed.into_iter().map(|id| (id, constant_at(&mut proof.terms, id, point))));
    Ok(values.lit(&mut proof.terms, formula))
}

/// A point at which a formula holds, if there is one.
pub(crate) fn satisfy(proof: &mut Proof, formula: Lit) -> Result<Option<Model>> {
    if let Some(holds) = proof.terms.as_constant(formula) {
        return Ok(holds.then(Model::default));
    }
    let mut prover = Prover::assuming(proof, &[formula]);
    Ok(prover.refute(proof, &[])?.is_none().then(|| prover.model(proof)))
}
