//! What a pass proposes: a new circuit, and for each gate that changes, its image and why the two are equal.

use super::cares::Cares;
use crate::engines::{Problem, Solution};
use crate::linear::divided;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::Lemma;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// A solution without its lemmas.
#[derive(Clone)]
pub(super) struct Circuit {
    pub context: Lit,
    /// Each output and its term, in the order of computation.
    pub outputs: Vec<(TermId, Value)>,
    pub realizable: Lit,
}

impl Circuit {
    pub fn of(problem: &Problem, solution: &Solution) -> Circuit {
        let outputs = solution.equations.iter().map(|equation| (equation.variable, equation.value)).collect();
        Circuit { context: problem.context, outputs, realizable: solution.realizable }
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> + '_ {
        self.outputs.iter().map(|output| output.1).chain([Value::Bool(self.realizable)])
    }
}

/// Why a term equals its image.
pub(super) enum Reason {
    /// The image is the same function of the operands' images. An integer gate's image is a sum plus the new gate, or
    /// minus it if that is mirrored. The builder may have folded the new gate away.
    Rebuilt { gate: Option<TermId>, is_mirrored: bool },
    /// The image is that of another term. The lemmas say that the two are equal.
    Replaced(Value, Vec<Lemma>),
    /// The term is an output, whose new equation says so.
    Equation,
}

pub(super) struct Change {
    pub term: TermId,
    pub reason: Reason,
}

/// Wherever the context holds and a term is cared for, it equals its image.
pub(super) struct Plan {
    /// Each comes after those that it rests on.
    pub changes: Vec<Change>,
    pub images: Images,
    pub cares: Cares,
    /// The image of the circuit.
    pub circuit: Circuit,
}

/// The images so far. A term that has none stays as it is.
#[derive(Default)]
pub(super) struct Images(FxHashMap<TermId, Value>);

/// A term as a value of its sort.
pub(super) fn value_of(terms: &Builder, id: TermId) -> Value {
    if terms[id].sort() == Sort::Int { Value::Int(id) } else { Value::Bool(id.lit()) }
}

impl Images {
    pub fn has(&self, id: TermId) -> bool {
        self.0.contains_key(&id)
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        if let Some(Value::Bool(image)) = self.0.get(&lit.term()) { image.xor(lit.is_negated()) } else { lit }
    }

    fn int(&self, id: TermId) -> TermId {
        if let Some(&Value::Int(image)) = self.0.get(&id) { image } else { id }
    }

    pub fn value(&self, value: Value) -> Value {
        match value {
            Value::Int(id) => Value::Int(self.int(id)),
            Value::Bool(lit) => Value::Bool(self.lit(lit)),
        }
    }

    pub fn form(&self, terms: &Builder, id: TermId) -> Linear {
        terms.form(self.int(id))
    }

    pub fn sum(&self, terms: &Builder, sum: &Linear) -> Linear {
        let forms: Vec<Linear> = sum.terms.iter().map(|entry| self.form(terms, entry.0)).collect();
        let parts: Vec<(&Int, &Linear)> = sum.terms.iter().map(|entry| &entry.1).zip(&forms).collect();
        Linear::sum(&parts, sum.constant.clone())
    }
}

/// A plan in the making.
#[derive(Default)]
pub(super) struct Draft {
    changes: Vec<Change>,
    pub images: Images,
}

impl Draft {
    pub fn set(&mut self, terms: &Builder, term: TermId, image: Value, reason: Reason) {
        if image != value_of(terms, term) {
            self.images.0.insert(term, image);
            self.changes.push(Change { term, reason });
        }
    }

    /// Gives a gate the image that its operands' images make, if one of them has changed.
    pub fn rebuild(&mut self, terms: &mut Builder, id: TermId) {
        let images = &self.images;
        if !terms[id].operands().any(|operand| images.has(operand.term().0)) {
            return;
        }
        let (image, gate) = match &terms[id] {
            Term::Variable(_) => return,
            Term::Linear(sum) => (Value::Int(terms.int(images.sum(terms, sum))), None),
            Term::Le(sum) => (Value::Bool(nonpositive(terms, images.sum(terms, sum))), None),
            Term::And(lits) => (Value::Bool(terms.and(lits.iter().map(|&lit| images.lit(lit)).collect())), None),
            _ => {
                let forms = integer_operands(&terms[id]).map(|operand| images.form(terms, operand)).collect();
                let form = like(terms, id, images, forms, false);
                let gate = form.terms.first().map(|entry| entry.0);
                (Value::Int(terms.int(form)), gate)
            }
        };
        self.set(terms, id, image, Reason::Rebuilt { gate, is_mirrored: false });
    }

    /// The plan, unless it changes nothing.
    pub fn finish(self, circuit: &Circuit, cares: Cares) -> Option<Plan> {
        let Draft { changes, images } = self;
        let outputs = circuit.outputs.iter().map(|&(output, value)| (output, images.value(value))).collect();
        let circuit = Circuit { context: circuit.context, outputs, realizable: images.lit(circuit.realizable) };
        (!changes.is_empty()).then_some(Plan { changes, images, cares, circuit })
    }
}

pub(super) fn integer_operands(term: &Term) -> impl Iterator<Item = TermId> + '_ {
    term.operands().filter_map(|operand| if let Value::Int(id) = operand { Some(id) } else { None })
}

/// An integer gate like `model` over other operands, with max and min exchanged if it is `mirrored`.
pub(super) fn like(
    terms: &mut Builder,
    model: TermId,
    images: &Images,
    operands: Vec<Linear>,
    mirrored: bool,
) -> Linear {
    let mut operands = operands.into_iter();
    let mut next = || operands.next().expect("there is a form for each integer operand");
    match (&terms[model], mirrored) {
        (Term::Max(..), false) | (Term::Min(..), true) => terms.max(next(), next()),
        (Term::Max(..) | Term::Min(..), _) => terms.min(next(), next()),
        (&Term::Ite(condition, ..), _) => terms.ite(images.lit(condition), next(), next()),
        (Term::Div(_, divisor), _) => terms.div(&next(), &divisor.clone()),
        _ => unreachable!("it is an integer gate"),
    }
}

/// `sum` ≤ 0 in lowest terms. Unlike [`Builder::nonpositive`], it follows from `sum` ≤ 0 by one `cut`.
fn nonpositive(terms: &mut Builder, sum: Linear) -> Lit {
    match sum.content() {
        content if content.is_zero() => terms.constant(!sum.constant.is_positive()),
        content => terms.atom(divided(&sum, &content)),
    }
}
