//! Copies the terms that are in use into the caller's builder.
//!
//! The function is read into a builder of its own, so that what it gives cannot depend on what the caller's holds.

use pfns_kernel::{Linear, Lit, Term, TermId, Value};
use pfns_terms::{Builder, cone};

/// What each term in use has become.
pub(super) struct Images(Vec<Option<Value>>);

impl Images {
    /// Both arrays start with the same variables.
    pub fn new(terms: &[Term], roots: Vec<TermId>, into: &mut Builder) -> Images {
        let mut images = Images(Vec::with_capacity(terms.len()));
        for ((id, term), is_used) in (0..).map(TermId).zip(terms).zip(cone(terms, roots)) {
            let image = is_used.then(|| images.copy(id, term, into));
            images.0.push(image);
        }
        images
    }

    fn copy(&self, id: TermId, term: &Term, into: &mut Builder) -> Value {
        let form = |id: &TermId| into.form(self.value(Value::Int(*id)).term().0);
        let sum = |sum: &Linear| {
            let forms: Vec<Linear> = sum.terms.iter().map(|(id, _)| form(id)).collect();
            let parts: Vec<_> = sum.terms.iter().map(|(_, factor)| factor).zip(&forms).collect();
            Linear::sum(&parts, sum.constant.clone())
        };
        let form = match term {
            Term::Variable(pfns_kernel::Sort::Bool) => return Value::Bool(id.lit()),
            Term::Variable(_) => return Value::Int(id),
            Term::And(lits) => return Value::Bool(into.and(lits.iter().map(|&lit| self.lit(lit)).collect())),
            Term::Le(own) => return Value::Bool(into.nonpositive(sum(own))),
            Term::Linear(own) => sum(own),
            Term::Max(a, b) => into.max(form(a), form(b)),
            Term::Min(a, b) => into.min(form(a), form(b)),
            Term::Div(a, divisor) => into.div(&form(a), divisor),
            Term::Ite(condition, a, b) => into.ite(self.lit(*condition), form(a), form(b)),
        };
        Value::Int(into.int(form))
    }

    pub fn value(&self, value: Value) -> Value {
        match (value, self.0[value.term().0.index()].expect("it is in the cone")) {
            (Value::Bool(lit), Value::Bool(image)) => Value::Bool(image.xor(lit.is_negated())),
            (_, image) => image,
        }
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        let Value::Bool(image) = self.value(Value::Bool(lit)) else { unreachable!("a copy keeps its sort") };
        image
    }
}
