//! What a spec means, and what local quantification does to it, by evaluation alone.

use pfns_check::spec::Spec;
use pfns_check::terms::IntExt;
use pfns_kernel::{Int, Lit, Role, Sort, Term};

/// Every point of the first `count` variables whose integers are at most `reach` from 0.
pub fn points(spec: &Spec, count: usize, reach: i64) -> Vec<Vec<i64>> {
    spec.terms[..count].iter().fold(vec![vec![]], |points, variable| {
        let range = if variable.sort() == Sort::Bool { 0..=1 } else { -reach..=reach };
        points.iter().flat_map(|point| range.clone().map(move |value| [&point[..], &[value]].concat())).collect()
    })
}

pub fn inputs(spec: &Spec) -> usize {
    spec.statement.variables.iter().filter(|variable| variable.role == Role::Input).count()
}

/// Whether `formula` holds at a point of the first variables, with every atom of a later one replaced by true.
pub fn holds_locally(spec: &Spec, formula: Lit, point: &[i64]) -> bool {
    // For each term: its value, whether it mentions a later variable, and whether it and its negation hold.
    let (mut values, mut later, mut truths) = (Vec::new(), Vec::<bool>::new(), Vec::<[bool; 2]>::new());
    for (index, term) in spec.terms.iter().enumerate() {
        let value = point.get(index).map_or_else(|| term.evaluate(&values), |&value| Int::new(value));
        let dropped = matches!(term, Term::Variable(_)) && index >= point.len();
        later.push(dropped || term.operands().any(|operand| later[operand.term().0.index()]));
        let holds = |lit: Lit| truths[lit.term().index()][usize::from(lit.is_negated())];
        truths.push(match term {
            Term::And(lits) => [lits.iter().all(|&lit| holds(lit)), lits.iter().any(|&lit| holds(!lit))],
            _ => [later[index] || !value.is_zero(), later[index] || value.is_zero()],
        });
        values.push(value);
    }
    truths[formula.term().index()][usize::from(formula.is_negated())]
}

pub fn is_assumed(spec: &Spec, point: &[i64]) -> bool {
    holds_locally(spec, spec.statement.assumptions, point)
}

pub fn is_met(spec: &Spec, point: &[i64]) -> bool {
    holds_locally(spec, spec.statement.requirements, point)
}

/// Whether some value of the next variable, at most `reach` from 0, keeps the requirements true locally.
pub fn extends(spec: &Spec, point: &[i64], reach: i64) -> bool {
    let boolean = spec.terms[point.len()].sort() == Sort::Bool;
    let mut values = (0..=reach).flat_map(|size| [size, -size]).filter(|value| !boolean || (0..=1).contains(value));
    values.any(|value| is_met(spec, &[point, &[value]].concat()))
}

/// A small point, with at least `level` outputs, where local quantification in the declared order says too much.
pub fn inexact_point(spec: &Spec, level: usize) -> Option<Vec<i64>> {
    let mut small = (inputs(spec) + level..spec.statement.variables.len()).flat_map(|count| points(spec, count, 2));
    small.find(|point| is_assumed(spec, point) && is_met(spec, point) && !extends(spec, point, 20_000))
}

/// Panics unless the specs have the same assumptions on a box, and under those the same solutions, by name.
pub fn assert_equivalent(a: &Spec, b: &Spec, context: &str) {
    let variables = &a.statement.variables;
    assert_eq!(variables.len(), b.statement.variables.len(), "{context}");
    let place = |wanted| variables.iter().position(|variable| variable == wanted).expect("both have each variable");
    let places: Vec<usize> = b.statement.variables.iter().map(place).collect();
    for point in points(a, variables.len(), [0, 30, 10, 4, 3, 2, 1][variables.len().min(6)]) {
        let moved: Vec<i64> = places.iter().map(|&place| point[place]).collect();
        let meaning = |spec, point| is_assumed(spec, point).then(|| is_met(spec, point));
        assert_eq!(meaning(a, &point), meaning(b, &moved), "at {point:?}\n{context}");
    }
}
