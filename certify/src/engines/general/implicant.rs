//! The linear system that makes a formula true at a model.

use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::{Model, dependents};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::FxHashSet;

/// Conditions on the outputs that hold at a model and, with facts about the inputs alone, imply the formula.
#[derive(Default)]
pub(crate) struct Implicant {
    /// The integer outputs that matter, and the gates over outputs, in increasing order.
    pub unknowns: Vec<TermId>,
    /// Each is at most 0. Among them are the definitions of those gates, in the cases that the model takes.
    pub rows: Vec<Linear>,
    /// Literals of Boolean outputs.
    pub booleans: Vec<Lit>,
    /// The atoms behind all that, and the subformulas without outputs that it needs. Together they imply the formula.
    pub literals: Vec<Lit>,
}

impl Implicant {
    pub fn new(terms: &Builder, formula: Lit, outputs: &[TermId], model: &mut Model) -> Implicant {
        Implicant::with_terms(terms, formula, &[], outputs, model)
    }

    /// An implicant that also defines some integer terms other than sums.
    pub fn with_terms(
        terms: &Builder,
        formula: Lit,
        also: &[TermId],
        outputs: &[TermId],
        model: &mut Model,
    ) -> Implicant {
        let mut pending = [also, &[formula.term()]].concat();
        let dependent: FxHashSet<TermId> = pending.iter().flat_map(|&root| dependents(terms, root, outputs)).collect();
        let (mut found, mut seen) = (Implicant::default(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            let holding = |model: &mut Model| id.lit().xor(!model.holds(terms, id.lit()));
            let (is_new, is_open) = (seen.insert(id), dependent.contains(&id));
            if is_new && terms[id].sort() == Sort::Bool && !(is_open && matches!(terms[id], Term::And(_))) {
                found.literals.push(holding(model));
            }
            if !is_new || !is_open {
                continue;
            }
            let (gate, first) = (Linear::term(id), found.rows.len());
            match terms[id] {
                Term::And(ref lits) if model.holds(terms, id.lit()) => {
                    pending.extend(lits.iter().map(|lit| lit.term()))
                }
                Term::And(ref lits) => {
                    let failing = lits.iter().filter(|&&lit| !model.holds(terms, lit)).map(|lit| lit.term());
                    pending.extend(failing.min_by_key(|id| dependent.contains(id) && !seen.contains(id)));
                }
                Term::Le(_) => found.rows.extend(terms.as_inequality(holding(model))),
                Term::Variable(Sort::Bool) => found.booleans.push(holding(model)),
                Term::Variable(_) | Term::Linear(_) => {}
                Term::Div(a, ref divisor) => {
                    let remainder = terms.form(a).add_scaled(&-divisor, &gate);
                    found.rows.extend([remainder.negated(), remainder.offset(&(&Int::ONE - divisor))]);
                }
                Term::Ite(condition, a, b) => {
                    let gap = gate.minus(&terms.form(if model.holds(terms, condition) { a } else { b }));
                    found.rows.extend([gap.negated(), gap]);
                    pending.push(condition.term());
                }
                Term::Max(a, b) | Term::Min(a, b) => {
                    let (low, high) = if model.term(terms, a) <= model.term(terms, b) { (a, b) } else { (b, a) };
                    let gap = gate.minus(&terms.form(if matches!(terms[id], Term::Max(..)) { high } else { low }));
                    found.rows.extend([terms.form(low).minus(&terms.form(high)), gap.negated(), gap]);
                }
            }
            pending.extend(found.rows[first..].iter().flat_map(|row| &row.terms).map(|entry| entry.0));
            found.unknowns.extend((terms[id].sort() == Sort::Int).then_some(id));
        }
        found.unknowns.sort_unstable();
        found
    }

    /// The value that it gives a Boolean output; false if any will do.
    pub fn boolean(&self, terms: &Builder, output: TermId) -> Value {
        Value::Bool(terms.constant(self.booleans.contains(&output.lit())))
    }
}
