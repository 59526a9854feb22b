//! Values of the variables, and of any term on demand.

use super::postorder;
use crate::tuning::EVALUATION_WORK;
use pfns_kernel::{Equation, Int, Linear, Lit, Term, TermId, Value};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// True is 1 and false is 0. A variable without a value is 0.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: FxHashMap<TermId, Int>,
}

impl Model {
    /// What to pay the meter for each term that is evaluated.
    pub const TERM_WORK: usize = EVALUATION_WORK;

    /// A model with these values of variables, or of gates that are not to be computed.
    pub fn new(values: impl IntoIterator<Item = (TermId, Int)>) -> Model {
        Model { values: values.into_iter().collect() }
    }

    /// The same values of the variables, except for `changes`.
    pub fn with(&self, terms: &Builder, changes: impl IntoIterator<Item = (TermId, Int)>) -> Model {
        let variables = self.values.iter().filter(|(id, _)| matches!(terms[**id], Term::Variable(_)));
        Model::new(variables.map(|(id, value)| (*id, value.clone())).chain(changes))
    }

    /// The same values of the variables, except that each equation in turn gives its own a value.
    pub fn after(&self, terms: &Builder, equations: &[Equation]) -> Model {
        let mut model = self.with(terms, []);
        for equation in equations {
            let value = model.value(terms, equation.value);
            model.values.insert(equation.variable, value);
        }
        model
    }

    /// The value of a term. It is remembered, with those of the terms below.
    pub fn term(&mut self, terms: &Builder, root: TermId) -> Int {
        if let Some(value) = self.values.get(&root) {
            return value.clone();
        }
        let order = postorder(terms, [root], |id| self.values.contains_key(&id), |_| false);
        self.values.reserve(order.len());
        for id in order {
            self.values.insert(id, self.gate(&terms[id]));
        }
        self.values[&root].clone()
    }

    fn gate(&self, term: &Term) -> Int {
        let of = |id: TermId| self.values[&id].clone();
        let holds = |lit: &Lit| of(lit.term()).is_zero() == lit.is_negated();
        match *term {
            Term::Variable(_) => Int::ZERO,
            Term::Linear(ref sum) => sum.value(of),
            Term::Max(a, b) => of(a).max(of(b)),
            Term::Min(a, b) => of(a).min(of(b)),
            Term::Div(a, ref divisor) => of(a).div_floor(divisor),
            Term::Ite(condition, a, b) => of(if holds(&condition) { a } else { b }),
            Term::Le(ref sum) => Int::new((!sum.value(of).is_positive()).into()),
            Term::And(ref lits) => Int::new(lits.iter().all(holds).into()),
        }
    }

    /// Whether a literal is true.
    pub fn holds(&mut self, terms: &Builder, lit: Lit) -> bool {
        self.term(terms, lit.term()).is_zero() == lit.is_negated()
    }

    /// The value of a linear form.
    pub fn sum(&mut self, terms: &Builder, sum: &Linear) -> Int {
        sum.value(|id| self.term(terms, id))
    }

    /// The value of an operand of either sort.
    pub fn value(&mut self, terms: &Builder, value: Value) -> Int {
        match value {
            Value::Int(id) => self.term(terms, id),
            Value::Bool(lit) => Int::new(self.holds(terms, lit).into()),
        }
    }
}
