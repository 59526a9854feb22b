//! An order of a spec's outputs, and the spec with its outputs declared in that order.

use crate::engines::variables;
use pfns_check::spec::Spec;
use pfns_kernel::{Lit, Role, Sort, Statement, Term, TermId, Value};
use pfns_prover::Substitution;
use pfns_terms::names::show;
use pfns_terms::{Builder, cone, renumber, statement_roots};
use rustc_hash::FxHashMap;

/// Each output of one spec once, the first one first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order(pub(super) Vec<TermId>);

/// Why some names are no order of a spec's outputs.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OrderError {
    /// The spec has no output of this name.
    #[error("the order names {}, which is not an output", show(.0))]
    Unknown(String),
    /// This output occurs twice.
    #[error("the order names {} twice", show(.0))]
    Repeated(String),
    /// This output does not occur.
    #[error("the order leaves out the output {}", show(.0))]
    Missing(String),
}

impl Order {
    /// Hidden outputs that are not among the `names` come last.
    pub fn new(spec: &Spec, names: &[impl AsRef<str>]) -> Result<Order, OrderError> {
        let (outputs, declared) = (variables(&spec.statement, false), &spec.statement.variables);
        let mut left: FxHashMap<&str, Option<TermId>> =
            outputs.iter().map(|&id| (declared[id.index()].name.as_str(), Some(id))).collect();
        let mut order = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            let output = left.get_mut(name).ok_or_else(|| OrderError::Unknown(name.into()))?;
            order.push(output.take().ok_or_else(|| OrderError::Repeated(name.into()))?);
        }
        for (id, output) in outputs.iter().map(|&id| (id, &declared[id.index()])) {
            match (left[output.name.as_str()], output.role) {
                (None, _) => {}
                (_, Role::Hidden) => order.push(id),
                _ => return Err(OrderError::Missing(output.name.clone())),
            }
        }
        Ok(Order(order))
    }

    /// Whether a spec can declare its outputs in this order. Hidden outputs always come last, by name.
    pub(super) fn is_declarable(&self, statement: &Statement) -> bool {
        let is_hidden = |id: &TermId| statement.variables[id.index()].role == Role::Hidden;
        self.0.iter().map(|id| is_hidden(id).then_some(id)).is_sorted()
    }

    /// The terms and the statement of the same spec, with its outputs in this order.
    pub(super) fn declare(&self, spec: &Spec) -> (Vec<Term>, Statement) {
        let (mut terms, mut statement) = (Builder::from_terms(&spec.terms), spec.statement.clone());
        let old: Vec<TermId> = variables(&statement, true).into_iter().chain(self.0.iter().copied()).collect();
        let new: Vec<TermId> = old.iter().map(|&id| terms.variable(spec.terms[id.index()].sort())).collect();
        let value = |id: TermId| if terms[id].sort() == Sort::Int { Value::Int(id) } else { Value::Bool(id.lit()) };
        let mut moved = Substitution::new(old.iter().zip(&new).map(|(&old, &new)| (old, value(new))));
        // Inputs keep their positions, so the parameters of SyGuS functions stay right.
        statement.variables = old.iter().map(|id| spec.statement.variables[id.index()].clone()).collect();
        statement.assumptions = moved.lit(&mut terms, statement.assumptions);
        statement.requirements = moved.lit(&mut terms, statement.requirements);
        statement.objectives.iter_mut().for_each(|objective| objective.term = moved.int(&mut terms, objective.term));
        (compact(terms.terms(), new, &mut statement), statement)
    }
}

/// The `variables`, and then the gates that the statement uses. Moves the statement to the new positions.
pub(super) fn compact(terms: &[Term], variables: Vec<TermId>, statement: &mut Statement) -> Vec<Term> {
    let used = cone(terms, statement_roots(statement));
    let is_gate = |id: &TermId| used[id.index()] && !matches!(terms[id.index()], Term::Variable(_));
    let kept: Vec<TermId> = variables.into_iter().chain((0..terms.len() as u32).map(TermId).filter(is_gate)).collect();
    let positions: FxHashMap<TermId, TermId> = kept.iter().copied().zip((0..).map(TermId)).collect();
    let lit = |lit: Lit| positions[&lit.term()].lit().xor(lit.is_negated());
    (statement.assumptions, statement.requirements) = (lit(statement.assumptions), lit(statement.requirements));
    statement.objectives.iter_mut().for_each(|objective| objective.term = positions[&objective.term]);
    let mut compacted: Vec<Term> = kept.iter().map(|id| terms[id.index()].clone()).collect();
    compacted.iter_mut().for_each(|term| renumber(term, |id| positions[&id]));
    compacted
}
