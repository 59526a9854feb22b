//! Replaces variables by terms.

use crate::logic::{operands, postorder};
use crate::proof::Lemma;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// Terms to put in place of others. It remembers the image of every term that it has visited.
#[derive(Clone, Default)]
pub struct Substitution {
    images: FxHashMap<TermId, Image>,
    /// The gates that have changed, operands first.
    changed: Vec<TermId>,
    detours: FxHashMap<TermId, Detour>,
}

/// Says that a term's image is that of another value, which equals it.
#[derive(Clone)]
pub(crate) struct Detour {
    pub via: Value,
    /// The lemmas that the two are equal, under the premises. `None` if `via` is the gate over its operands' images.
    pub halves: Option<Vec<Lemma>>,
}

#[derive(Clone, Copy)]
struct Image {
    /// `None` if nothing at or below the term is replaced.
    value: Option<Value>,
    /// How many terms had an image before this one.
    rank: u32,
    /// Whether the caller gave it, so that it does not follow from the operands'.
    replaced: bool,
}

impl Substitution {
    /// Replaces all these terms at once.
    pub fn new(pairs: impl IntoIterator<Item = (TermId, Value)>) -> Substitution {
        let mut substitution = Substitution::default();
        pairs.into_iter().for_each(|(id, value)| substitution.insert(id, value));
        substitution
    }

    /// Replaces one more term. Nothing that was visited before may mention it.
    pub fn insert(&mut self, id: TermId, value: Value) {
        self.images.insert(id, Image { value: Some(value), rank: self.images.len() as u32, replaced: true });
    }

    /// The terms visited so far.
    pub fn visited(&self) -> usize {
        self.images.len()
    }

    /// The image of a literal.
    pub fn lit(&mut self, terms: &mut Builder, lit: Lit) -> Lit {
        self.visit(terms, lit.term());
        self.known_lit(lit)
    }

    /// The image of an integer term.
    pub fn int(&mut self, terms: &mut Builder, id: TermId) -> TermId {
        self.visit(terms, id);
        self.known_int(id)
    }

    /// The image of a value of either sort.
    pub fn value(&mut self, terms: &mut Builder, value: Value) -> Value {
        match value {
            Value::Int(id) => Value::Int(self.int(terms, id)),
            Value::Bool(lit) => Value::Bool(self.lit(terms, lit)),
        }
    }

    /// The term that replaces a variable, or the variable itself.
    pub fn image(&self, terms: &Builder, variable: TermId) -> Value {
        let itself =
            if terms[variable].sort() == Sort::Int { Value::Int(variable) } else { Value::Bool(variable.lit()) };
        self.known(variable).unwrap_or(itself)
    }

    pub(crate) fn changed(&self) -> &[TermId] {
        &self.changed
    }

    /// The gate over its operands' images, if any of those has changed. They must have been visited.
    pub(crate) fn rebuilt(&self, terms: &mut Builder, id: TermId) -> Option<Value> {
        let changes = operands(terms, id).any(|operand| self.known(operand).is_some());
        changes.then(|| self.rebuild(terms, id))
    }

    /// Visits a term whose operands have been, and gives it the image of a visited value, or else leaves it as it is.
    pub(crate) fn settle(&mut self, id: TermId, detour: Option<Detour>) {
        let value = detour.as_ref().map(|detour| self.known_value(detour.via));
        self.record(id, value);
        if let Some(detour) = detour.filter(|detour| detour.halves.is_some() || Some(detour.via) != value) {
            self.detours.insert(id, detour);
        }
    }

    pub(crate) fn detour(&self, id: TermId) -> Option<&Detour> {
        self.detours.get(&id)
    }

    /// What a literal is first shown to imply: its image, unless that takes a detour.
    pub(crate) fn near_lit(&self, lit: Lit) -> Lit {
        match self.detour(lit.term()) {
            Some(&Detour { via: Value::Bool(via), .. }) => via.xor(lit.is_negated()),
            _ => self.known_lit(lit),
        }
    }

    /// The same for an integer term.
    pub(crate) fn near_int(&self, id: TermId) -> TermId {
        self.detour(id).map_or_else(|| self.known_int(id), |detour| detour.via.term().0)
    }

    pub(crate) fn known_value(&self, value: Value) -> Value {
        match value {
            Value::Int(id) => Value::Int(self.known_int(id)),
            Value::Bool(lit) => Value::Bool(self.known_lit(lit)),
        }
    }

    pub(crate) fn has_visited(&self, id: TermId) -> bool {
        self.images.contains_key(&id)
    }

    pub(crate) fn is_replaced(&self, id: TermId) -> bool {
        self.images.get(&id).is_some_and(|image| image.replaced)
    }

    /// A term's place in the order in which images were found. Operands come before their gates.
    pub(crate) fn rank(&self, id: TermId) -> Option<u32> {
        self.images.get(&id).map(|image| image.rank)
    }

    /// Whether `first` had its image before `second`.
    pub(crate) fn precedes(&self, first: TermId, second: TermId) -> bool {
        self.rank(first) < self.rank(second)
    }

    /// The literals of changed gates whose image is `lit`, the latest first.
    pub(crate) fn sources(&self, lit: Lit) -> impl Iterator<Item = Lit> + '_ {
        self.changed.iter().rev().filter_map(move |&id| match self.known(id) {
            Some(Value::Bool(image)) if image.term() == lit.term() => Some(id.lit().xor(image != lit)),
            _ => None,
        })
    }

    fn known(&self, id: TermId) -> Option<Value> {
        self.images.get(&id)?.value
    }

    /// The image of a literal. Here and below, a term that was not visited stays as it is.
    pub(crate) fn known_lit(&self, lit: Lit) -> Lit {
        if let Some(Value::Bool(image)) = self.known(lit.term()) { image.xor(lit.is_negated()) } else { lit }
    }

    pub(crate) fn known_int(&self, id: TermId) -> TermId {
        if let Some(Value::Int(image)) = self.known(id) { image } else { id }
    }

    pub(crate) fn known_form(&self, terms: &Builder, id: TermId) -> Linear {
        terms.form(self.known_int(id))
    }

    pub(crate) fn known_sum(&self, terms: &Builder, sum: &Linear) -> Linear {
        let mut plain = Linear { terms: Vec::with_capacity(sum.terms.len()), constant: Int::ZERO };
        let mut parts = Vec::new();
        for (id, coefficient) in &sum.terms {
            let image = self.known_int(*id);
            match &terms[image] {
                Term::Linear(form) => parts.push((coefficient, form)),
                _ => plain.terms.push((image, coefficient.clone())),
            }
        }
        let one = Int::ONE;
        parts.push((&one, &plain));
        Linear::sum(&parts, sum.constant.clone())
    }

    fn visit(&mut self, terms: &mut Builder, root: TermId) {
        for id in postorder(terms, [root], |id| self.images.contains_key(&id), |_| false) {
            let value = self.rebuilt(terms, id);
            self.record(id, value);
        }
    }

    fn record(&mut self, id: TermId, value: Option<Value>) {
        self.images.insert(id, Image { value, rank: self.images.len() as u32, replaced: false });
        self.changed.extend(value.map(|_| id));
    }

    fn rebuild(&self, terms: &mut Builder, id: TermId) -> Value {
        let form = |operand| self.known_form(terms, operand);
        let sum = match terms[id] {
            Term::Variable(_) => Linear::term(id),
            Term::Le(ref sum) => return Value::Bool(terms.nonpositive(self.known_sum(terms, sum))),
            Term::And(ref lits) => {
                return Value::Bool(terms.and(lits.iter().map(|&lit| self.known_lit(lit)).collect()));
            }
            Term::Linear(ref sum) => self.known_sum(terms, sum),
            Term::Max(a, b) => terms.max(form(a), form(b)),
            Term::Min(a, b) => terms.min(form(a), form(b)),
            Term::Div(a, ref divisor) => terms.div(&form(a), &divisor.clone()),
            Term::Ite(condition, a, b) => terms.ite(self.known_lit(condition), form(a), form(b)),
        };
        Value::Int(terms.int(sum))
    }
}
