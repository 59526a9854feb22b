//! The circuit's exact values on a grid of one or two inputs, with any others held fixed.

use pfns_kernel::{Certificate, Int, Role, Sort, Term, TermId, Totality};
use pfns_terms::Checked;
use pfns_terms::circuit::{Circuit, variables};
use pfns_terms::eval::{Evaluator, Outcome};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::{IntExt, declared_ranges};

/// The most points along an axis, for one input and for two.
const POINTS: [i64; 2] = [460, 72];
/// An axis with an open end reaches three times the spec's largest constant, and at least this far.
const LEAST_REACH: i64 = 24;

/// The part of an input's values that is plotted.
pub(super) struct Window {
    pub input: TermId,
    pub low: Int,
    pub high: Int,
    /// The counterexample's value, which is always inside.
    marked: Option<Int>,
}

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

impl Window {
    /// The value that lies `step` of `steps` along.
    pub fn along(&self, step: i64, steps: i64) -> Int {
        &self.low + &(&(&self.high - &self.low) * &Int::new(step)).div_floor(&Int::new(steps.max(1)))
    }

    /// At most `points` evenly spread values.
    pub fn axis(&self, points: i64) -> Axis {
        let steps = (&self.high - &self.low).small().map_or(points - 1, |width| width.min(points - 1));
        let mut values: Vec<Int> = (0..=steps).map(|step| self.along(step, steps)).collect();
        let marked = self.marked.as_ref().map(|marked| {
            let at = values.partition_point(|value| value < marked);
            values[at] = marked.clone();
            at
        });
        Axis { input: self.input, values, marked }
    }
}

/// Evaluates a circuit at many inputs. Each batch of them has the same limit of work.
pub(super) struct Sampler<'a> {
    theorem: Checked<'a>,
    limits: Limits,
    /// What one evaluation costs, however small its numbers are.
    wires: u64,
    /// One for each input.
    pub windows: Vec<Window>,
}

impl<'a> Sampler<'a> {
    /// `None` if an input's range is empty.
    pub fn new(theorem: Checked<'a>, limits: Limits) -> Option<Sampler<'a>> {
        let wires = Circuit::of(theorem).terms.iter().map(|term| term.operands().count().max(1) as u64).sum();
        Some(Sampler { theorem, limits, wires, windows: windows(theorem.certificate())? })
    }

    /// The outcome at each of `count` inputs. `None` if that takes too much work.
    pub fn outcomes(&self, count: usize, input: impl Fn(usize) -> Vec<Int>) -> Option<Vec<Outcome>> {
        let work = (self.limits.work / count.max(1) as u64).checked_sub(self.wires)?;
        let mut evaluator = Evaluator::of(self.theorem, &self.limits.with(Limit::Work, work));
        (0..count).map(|index| evaluator.evaluate(&input(index)).ok()).collect()
    }

    /// Varies one or two inputs of `base`, given by position, as finely as the work allows. `None` if it allows too little.
    pub fn grid(&self, base: &[Int], varied: &[usize]) -> Option<Samples> {
        let most = *POINTS.get(varied.len().checked_sub(1)?)?;
        [most, most / 4].into_iter().find_map(|points| {
            let axes: Vec<Axis> = varied.iter().map(|&position| self.windows[position].axis(points)).collect();
            let input = |mut index: usize| {
                let mut input = base.to_vec();
                for (&position, Axis { values, .. }) in varied.iter().zip(&axes) {
                    input[position] = values[index % values.len()].clone();
                    index /= values.len();
                }
                input
            };
            let outcomes = self.outcomes(axes.iter().map(|axis| axis.values.len()).product(), input)?;
            Some(Samples { axes, outcomes })
        })
    }
}

/// Each input's declared range, or a stretch at an open end.
fn windows(certificate: &Certificate) -> Option<Vec<Window>> {
    let Certificate { terms, statement, conclusion, .. } = certificate;
    let constants = pfns_terms::digest::statement_terms(statement, terms).iter().flat_map(|term| match term {
        Term::Linear(sum) | Term::Le(sum) => sum.terms.iter().map(|entry| &entry.1).chain([&sum.constant]).collect(),
        Term::Div(_, divisor) => vec![divisor],
        _ => vec![],
    });
    let reach = constants.map(|constant| &constant.abs() * &Int::new(3)).fold(Int::new(LEAST_REACH), Int::max);
    let ranges = declared_ranges(terms, statement);
    let window = |(position, input): (usize, TermId)| {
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
        (low <= high).then(|| Window { input, low, high, marked: marked.cloned() })
    };
    variables(statement, Role::Input).enumerate().map(window).collect()
}
