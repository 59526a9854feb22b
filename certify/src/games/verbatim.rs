//! Regions as the kernel reads them. It puts values in the place of memories, and folds nothing but conjunctions.

use crate::quantifiers::import;
use pfns_kernel::{Int, Linear, Lit, Memory, Region, Term, TermId, Value};
use pfns_prover::logic::postorder;
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// Replaces memories, gate for gate. An integer's image is its term's positive literal.
pub(super) struct Verbatim(FxHashMap<TermId, Lit>);

impl Verbatim {
    pub fn new(memories: &[Memory], value: impl Fn(&Memory) -> Value) -> Verbatim {
        let image = |memory: &Memory| match value(memory) {
            Value::Int(id) => (memory.variable, id.lit()),
            Value::Bool(lit) => (memory.variable, lit),
        };
        Verbatim(memories.iter().map(image).collect())
    }

    /// The image of a formula over the state.
    pub fn of(&mut self, terms: &mut Builder, region: Lit) -> Lit {
        for id in postorder(terms, [region.term()], |id| self.0.contains_key(&id), |_| false) {
            let image = self.copy(terms, id);
            self.0.insert(id, image);
        }
        self.lit(region)
    }

    fn lit(&self, lit: Lit) -> Lit {
        self.0[&lit.term()].xor(lit.is_negated())
    }

    fn int(&self, id: TermId) -> TermId {
        self.0[&id].term()
    }

    fn copy(&self, terms: &mut Builder, id: TermId) -> Lit {
        let sum = |terms: &Builder, sum: &Linear| {
            let forms: Vec<Linear> = sum.terms.iter().map(|entry| terms.form(self.int(entry.0))).collect();
            let parts: Vec<(&Int, &Linear)> = sum.terms.iter().map(|entry| &entry.1).zip(&forms).collect();
            Linear::sum(&parts, sum.constant.clone())
        };
        let gate = match &terms[id] {
            Term::Variable(_) => return id.lit(),
            Term::And(lits) => return terms.and(lits.iter().map(|&lit| self.lit(lit)).collect()),
            Term::Linear(linear) => return terms.int(sum(terms, linear)).lit(),
            Term::Le(linear) => Term::Le(sum(terms, linear)),
            Term::Max(a, b) => Term::Max(self.int(*a), self.int(*b)),
            Term::Min(a, b) => Term::Min(self.int(*a), self.int(*b)),
            Term::Div(a, divisor) => Term::Div(self.int(*a), divisor.clone()),
            Term::Ite(condition, a, b) => Term::Ite(self.lit(*condition), self.int(*a), self.int(*b)),
        };
        terms.raw(gate).lit()
    }
}

/// A formula over the state, with the first `variables` terms and its own.
pub(super) fn region(terms: &Builder, variables: usize, holds: Lit) -> Region {
    let mut own = Builder::from_terms(&terms.terms()[..variables]);
    let holds = import(&mut own, terms.terms(), holds);
    Region { terms: own.into_terms(), holds }
}
