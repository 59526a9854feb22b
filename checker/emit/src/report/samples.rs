//! The circuit's exact values on a grid of one or two inputs.

use pfns_kernel::{Certificate, Int, Role, Sort, Term, TermId, Theorem, Totality};
use pfns_terms::circuit::{Circuit, variables};
use pfns_terms::eval::{Evaluator, Outcome};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::{IntExt, declared_ranges};

/// The most points along an axis, for one input and for two.
const POINTS: [i64; 2] = [460, 72];
/// An axis with an open end reaches three times the spec's largest constant, and at least this far.
const LEAST_REACH: i64 = 24;
/// One try at a plot may take this fraction of the work limit.
const SHARE: u64 = 8;

/// The values that one input takes, in increasing order.
pub(super) struct Axis {
    pub input: TermId,
    pub values: Vec<Int>,
    /// The position of the counterexample's value, which is always among them.
    pub marked: Option<usize>,
}

pub(super) struct Samples {
    pub axes: Vec<Axis>,
    /// The first axis runs fastest.
    pub outcomes: Vec<Outcome>,
}

impl Axis {
    /// Whether it leaves out no integer between its ends.
    pub fn is_dense(&self) -> bool {
        self.values.windows(2).all(|pair| (&pair[1] - &pair[0]).is_one())
    }
}

/// Samples a circuit with one or two inputs, as finely as the work limit allows. `None` if it allows too little.
pub(super) fn sample(theorem: &Theorem, limits: &Limits) -> Option<Samples> {
    let count = variables(&theorem.certificate().statement, Role::Input).count();
    let most = *POINTS.get(count.checked_sub(1)?)?;
    let wires: u64 = Circuit::new(theorem).terms.iter().map(|term| term.operands().count() as u64).sum();
    [most, most / 4].into_iter().find_map(|points| {
        let axes = axes(theorem.certificate(), points)?;
        let mut inputs = vec![Vec::new()];
        for axis in &axes {
            let extend = |value: &Int| {
                inputs.iter().map(|start| [&start[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
            };
            inputs = axis.values.iter().flat_map(extend).collect();
        }
        let work = (limits.work / SHARE / inputs.len() as u64).checked_sub(wires)?;
        let mut evaluator = Evaluator::new(theorem, &limits.with(Limit::Work, work));
        let outcomes = inputs.iter().map(|input| evaluator.evaluate(input).ok()).collect::<Option<_>>()?;
        Some(Samples { axes, outcomes })
    })
}

/// Each input's declared range, or a window at an open end, with at most `points` evenly spread values.
fn axes(certificate: &Certificate, points: i64) -> Option<Vec<Axis>> {
    let Certificate { terms, statement, conclusion, .. } = certificate;
    let constants = pfns_terms::digest::statement_terms(statement, terms).iter().flat_map(|term| match term {
        Term::Linear(sum) | Term::Le(sum) => sum.terms.iter().map(|entry| &entry.1).chain([&sum.constant]).collect(),
        Term::Div(_, divisor) => vec![divisor],
        _ => vec![],
    });
    let reach = constants.map(|constant| &constant.abs() * &Int::new(3)).fold(Int::new(LEAST_REACH), Int::max);
    let ranges = declared_ranges(terms, statement);
    let axis = |(position, input): (usize, TermId)| {
        let (mut low, mut high) = match ranges[input.index()].clone() {
            _ if terms[input.index()].sort() == Sort::Bool => (Int::ZERO, Int::ONE),
            (Some(low), Some(high)) => (low, high),
            (Some(low), None) => (low.clone(), &low + &reach),
            (None, Some(high)) => (&high - &reach, high),
            (None, None) => (-&reach, reach.clone()),
        };
        let marked = if let Totality::Partial(inputs) = &conclusion.totality { inputs.get(position) } else { None };
        if let Some(marked) = marked {
            (low, high) = (low.min(marked.clone()), high.max(marked.clone()));
        }
        let width = Some(&high - &low).filter(|width| !width.is_negative())?;
        let steps = width.small().map_or(points - 1, |width| width.min(points - 1));
        let value = |step| &low + &(&width * &Int::new(step)).div_floor(&Int::new(steps.max(1)));
        let mut values: Vec<Int> = (0..=steps).map(value).collect();
        let marked = marked.map(|marked| {
            let at = values.partition_point(|value| value < marked);
            values[at] = marked.clone();
            at
        });
        Some(Axis { input, values, marked })
    };
    variables(statement, Role::Input).enumerate().map(axis).collect()
}
