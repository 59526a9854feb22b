//! The linear system that makes a formula true at a model.

use crate::tuning::{FEW_BENDS, GENTLE_SLOPE};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::{Model, dependents};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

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
    /// For each max or min gate, the position of the first of the three rows that define it.
    extremes: BTreeMap<TermId, usize>,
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
                    found.extremes.insert(id, first);
                    found.rows.extend([terms.form(low).minus(&terms.form(high)), gap.negated(), gap]);
                }
            }
            pending.extend(found.rows[first..].iter().flat_map(|row| &row.terms).map(|entry| entry.0));
            found.unknowns.extend((terms[id].sort() == Sort::Int).then_some(id));
        }
        found.unknowns.sort_unstable();
        found
    }

    /// Takes the case out of each *convex* gate: a max that the other rows and `costs` only want small, or a min that
    /// they only want large. Its unknown need only lie beyond both operands, since the gate itself then does as well.
    ///
    /// If just one row reads the gate, that row is stated for each operand instead. Gives the convex gates that are
    /// still unknowns, operands first.
    pub fn relax(&mut self, terms: &Builder, costs: &[Linear]) -> Vec<TermId> {
        let (mut convex, nothing) = (Vec::new(), Linear::constant(Int::ZERO));
        // With a steep row, each residue of the point where a gate bends takes a cut of its own. A few cases are cheaper.
        let is_steep =
            |(id, c): &(TermId, Int)| c.abs() > Int::new(GENTLE_SLOPE) && self.unknowns.binary_search(id).is_ok();
        let keeps_cases = self.extremes.len() <= FEW_BENDS && self.rows.iter().flat_map(|row| &row.terms).any(is_steep);
        for (gate, first) in std::mem::take(&mut self.extremes).into_iter().rev() {
            let (Term::Max(a, b) | Term::Min(a, b)) = terms[gate] else { unreachable!("only those are listed") };
            let sign = if matches!(terms[gate], Term::Max(..)) { Int::ONE } else { Int::MINUS_ONE };
            let pull = |sum: &Linear| &sign * &sum.coefficient(gate);
            let others = (0..first).chain(first + 3..self.rows.len());
            let readers: Vec<usize> = others.filter(|&at| !pull(&self.rows[at]).is_zero()).collect();
            if readers.iter().map(|&at| &self.rows[at]).chain(costs).any(|sum| pull(sum).is_negative()) {
                continue;
            }
            let mut bounds = [a, b].map(|operand| terms.form(operand).minus(&Linear::term(gate)).times(&sign));
            match readers[..] {
                [only] if costs.iter().all(|cost| pull(cost).is_zero()) => {
                    let reader = std::mem::replace(&mut self.rows[only], nothing.clone());
                    bounds = bounds.map(|bound| reader.add_scaled(&pull(&reader), &bound));
                    self.unknowns.retain(|&unknown| unknown != gate);
                }
                _ if keeps_cases => continue,
                _ => convex.push(gate),
            }
            self.rows[first] = nothing.clone();
            self.rows[first + 1..first + 3].swap_with_slice(&mut bounds);
        }
        self.rows.retain(|row| *row != nothing);
        convex.reverse();
        convex
    }

    /// The value that it gives a Boolean output; false if any will do.
    pub fn boolean(&self, terms: &Builder, output: TermId) -> Value {
        Value::Bool(terms.constant(self.booleans.contains(&output.lit())))
    }
}
