//! Terms that the shape of a formula suggests for an output. One guess can stand for many projections.
//!
//! Equalities under conditions on the inputs suggest an if-then-else. Bounds at the top level suggest their max or min.

use crate::analysis::connectives::{nodes, operands};
use crate::engines::Problem;
use crate::linear::extreme;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{Model, conjuncts, dependents};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Guesses {
    by_output: BTreeMap<TermId, Vec<Value>>,
}

/// For each output: a condition, and the value that a subformula asks for under it.
type Wishes = BTreeMap<TermId, (Lit, Value)>;

impl Guesses {
    pub fn new(terms: &mut Builder, problem: &Problem) -> Guesses {
        let dependent = dependents(terms, problem.formula.term(), &problem.outputs);
        let mut bounds: BTreeMap<(TermId, bool), Vec<Linear>> = BTreeMap::new();
        for lit in conjuncts(terms, problem.formula) {
            if let Some((output, upper, limit)) = unit_bound(terms, lit, &dependent) {
                bounds.entry((output, upper)).or_default().push(limit);
            }
        }
        let mut by_output: BTreeMap<TermId, Vec<Value>> = BTreeMap::new();
        for ((output, upper), limits) in bounds.into_iter().filter(|(_, limits)| limits.len() > 1) {
            let tightest = extreme(terms, limits, !upper);
            by_output.entry(output).or_default().push(Value::Int(terms.int(tightest)));
        }
        for (output, (_, value)) in wishes(terms, problem.formula, &dependent) {
            by_output.entry(output).or_default().push(value);
        }
        Guesses { by_output }
    }

    /// Guesses that keep the formula true at the model's inputs, and the model with them put in.
    pub fn apply(&self, terms: &Builder, problem: &Problem, model: &mut Model) -> (Vec<(TermId, Value)>, Model) {
        let all: Vec<(TermId, Value)> = self.by_output.iter().map(|(&y, values)| (y, values[0])).collect();
        let values: Vec<(TermId, Int)> = all.iter().map(|&(y, value)| (y, model.value(terms, value))).collect();
        if all.is_empty() || model.with(terms, values.clone()).holds(terms, problem.formula) {
            return (all, model.with(terms, values));
        }
        let (mut taken, mut current) = (Vec::new(), model.with(terms, []));
        for (&output, guesses) in &self.by_output {
            for &guess in guesses {
                // Most guesses give the value that the output has, and so need no new evaluation of the formula.
                let value = model.value(terms, guess);
                let mut changed =
                    (value != current.term(terms, output)).then(|| current.with(terms, [(output, value)]));
                if changed.as_mut().unwrap_or(&mut current).holds(terms, problem.formula) {
                    taken.push((output, guess));
                    current = changed.unwrap_or(current);
                    break;
                }
            }
        }
        (taken, current.with(terms, []))
    }
}

/// Reads a literal as y ≤ t (flag set) or y ≥ t, where t mentions no output.
fn unit_bound(terms: &Builder, lit: Lit, dependent: &FxHashSet<TermId>) -> Option<(TermId, bool, Linear)> {
    let sum = terms.as_inequality(lit)?;
    let mut unknowns = sum.terms.iter().filter(|entry| dependent.contains(&entry.0));
    let (y, c) = unknowns.next().filter(|(y, c)| c.abs().is_one() && matches!(terms[*y], Term::Variable(_)))?;
    unknowns.next().is_none().then(|| (*y, c.is_positive(), sum.without(*y).times(&-c)))
}

fn wishes(terms: &mut Builder, formula: Lit, dependent: &FxHashSet<TermId>) -> Wishes {
    let (truth, mut known) = (terms.constant(true), FxHashMap::<Lit, Wishes>::default());
    for lit in nodes(terms, formula, dependent) {
        let (open, given): (Vec<Lit>, Vec<Lit>) =
            operands(terms, lit).partition(|operand| dependent.contains(&operand.term()));
        let mut found: BTreeMap<TermId, Vec<(Lit, Value)>> = BTreeMap::new();
        if matches!(terms[lit.term()], Term::Variable(_)) {
            found.insert(lit.term(), vec![(truth, Value::Bool(terms.constant(!lit.is_negated())))]);
        } else if let ([a, b], false) = (&open[..], lit.is_negated())
            && let Some((a, b)) = unit_bound(terms, *a, dependent).zip(unit_bound(terms, *b, dependent))
            && (a.0, a.1, &a.2) == (b.0, !b.1, &b.2)
        {
            found.insert(a.0, vec![(truth, Value::Int(terms.int(a.2)))]);
        }
        for (&output, &wish) in open.iter().filter_map(|operand| known.get(operand)).flatten() {
            found.entry(output).or_default().push(wish);
        }
        // A conjunction matters where its given operands hold, and a disjunction where they fail.
        let matters: Vec<Lit> = given.iter().map(|operand| operand.xor(lit.is_negated())).collect();
        let merged = found.into_iter().map(|(output, wishes)| {
            let any = terms.or(wishes.iter().map(|wish| wish.0).collect());
            let condition = terms.and(matters.iter().copied().chain([any]).collect());
            (output, (condition, first_wish(terms, wishes)))
        });
        known.insert(lit, merged.collect());
    }
    known.remove(&formula).unwrap_or_default()
}

/// The value of the first wish whose condition holds, or else of the last.
fn first_wish(terms: &mut Builder, mut wishes: Vec<(Lit, Value)>) -> Value {
    let (_, last) = wishes.pop().expect("there is a wish");
    wishes
        .into_iter()
        .rfold(last, |otherwise, (condition, then)| pfns_prover::logic::ite(terms, condition, then, otherwise))
}
