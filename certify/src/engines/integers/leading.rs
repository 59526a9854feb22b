//! An output that leads an equation, as the year leads a date: it is the greatest value that leaves room for the rest.
//!
//! Its part of the equation may be nearly linear, and the equation may be stated case by case.

use super::boundary::{Axis, Boundary, Test};
use super::given::{Determined, solve_rest};
use crate::analysis::connectives::nodes;
use crate::analysis::polarity::Polarity;
use crate::analysis::ranges::Ranges;
use crate::analysis::trend::Trend;
use crate::engines::query::{Query, attempt};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::SIDE_QUERY_WORK;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{conjuncts, dependents};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Instant;

/// The inequalities of a formula whose lines in one output are parallel.
struct Bundle {
    output: TermId,
    /// The line without its constant, in lowest terms, and rising with the output.
    direction: Linear,
    /// Each with whether it is a conjunct.
    rows: Vec<(Trend, bool)>,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (start, mut ranges) = (Instant::now(), None);
    for bundle in bundles(&proof.terms, problem) {
        let ranges = ranges.get_or_insert_with(|| Ranges::new(&proof.terms, &[problem.context, problem.formula]));
        if let Some(trend) = bundle.ceiling(&proof.terms, ranges)
            && let Some(determined) = determine(proof, problem, bundle.output, &trend)?
        {
            proof.meter.solved("estimate", 1, 1, start);
            return solve_rest(proof, problem, determined, router).map(Some);
        }
    }
    Ok(None)
}

/// The bundles that bound their output from both sides.
fn bundles(terms: &Builder, problem: &Problem) -> Vec<Bundle> {
    let open = dependents(terms, problem.formula.term(), &problem.outputs);
    let top: FxHashSet<Lit> = conjuncts(terms, problem.formula).into_iter().collect();
    let (mut bundles, mut places) = (Vec::<Bundle>::new(), FxHashMap::default());
    for lit in nodes(terms, problem.formula, &open) {
        let Some(row) = terms.as_inequality(lit) else { continue };
        // Only the heaviest output of a row can lead it.
        let plain =
            row.terms.iter().filter(|entry| open.contains(&entry.0) && matches!(terms[entry.0], Term::Variable(_)));
        let Some(&(output, _)) = plain.max_by_key(|entry| entry.1.abs()) else { continue };
        let trend = Trend::new(terms, &row, output, |id| open.contains(&id));
        let (line, content) = (Linear { constant: Int::ZERO, ..trend.line.clone() }, trend.line.content());
        if trend.slope.abs() > content && line.terms.len() > 1 {
            let direction = divided(&if trend.slope.is_negative() { line.negated() } else { line }, &content);
            let place = *places.entry((output, direction.clone())).or_insert(bundles.len());
            if place == bundles.len() {
                bundles.push(Bundle { output, direction, rows: Vec::new() });
            }
            bundles[place].rows.push((trend, top.contains(&lit)));
        }
    }
    bundles
        .retain(|bundle| [true, false].iter().all(|&up| bundle.rows.iter().any(|row| row.0.slope.is_positive() == up)));
    bundles
}

impl Bundle {
    /// The test that bounds the output from above, if the bundle seems to leave it one value.
    fn ceiling(&self, terms: &Builder, ranges: &mut Ranges) -> Option<Trend> {
        let [(upper, trend), (lower, _)] = [self.bound(terms, ranges, true)?, self.bound(terms, ranges, false)?];
        let (width, pace) = (&upper + &lower, self.direction.coefficient(self.output));
        // Rounding widens the bounds on the line, though not those on the sum itself.
        (width < if trend.spread.is_zero() { pace } else { &pace + &pace }).then_some(trend)
    }

    /// A bound on the direction, or else on its negation: the best that a conjunct gives, or the worst of any case.
    /// With it comes that row, with the least value in place of its rest.
    fn bound(&self, terms: &Builder, ranges: &mut Ranges, upper: bool) -> Option<(Int, Trend)> {
        let (mut sure, mut cases) = (Vec::new(), Vec::new());
        for (trend, is_conjunct) in self.rows.iter().filter(|row| row.0.slope.is_positive() == upper) {
            let bound = ranges.sum(terms, &trend.rest).low.map(|least| {
                let (part, line) =
                    (trend.part.clone().offset(&least), trend.line.clone().offset(&(&least * &trend.scale)));
                ((-&line.constant).div_floor(&line.content()), Trend { part, line, ..trend.clone() })
            });
            if *is_conjunct { sure.extend(bound) } else { cases.push(bound) }
        }
        let best = sure.into_iter().min_by(|a, b| a.0.cmp(&b.0));
        best.or_else(|| cases.into_iter().collect::<Option<Vec<_>>>()?.into_iter().max_by(|a, b| a.0.cmp(&b.0)))
    }
}

/// The output as the boundary of a test, if the prover finds that the formula puts it there.
fn determine(proof: &mut Proof, problem: &Problem, y: TermId, trend: &Trend) -> Result<Option<Determined>> {
    let lit = proof.terms.nonpositive(trend.part.clone());
    let polarity = Polarity::new(&proof.terms, problem.context, [lit.term()], &[y]);
    let axis = Axis { polarity: &polarity, variable: y, upward: true };
    let Some((test, bracket)) = Test::estimate(&mut proof.terms, axis, trend) else { return Ok(None) };
    let (here, context) = (axis.position(), problem.context);
    let after = here.clone().offset(&Int::ONE);
    let beyond = test.at(&mut proof.terms, &after);
    let fact = proof.terms.and(vec![lit, !beyond]);
    let premises = [context, problem.formula];
    let Some(implied) = attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &premises, fact)? else {
        return Ok(None);
    };

    let Boundary { last, holds, fails, .. } = test.correct(proof, &bracket)?;
    let (next, value) = (last.clone().offset(&Int::ONE), proof.terms.int(last.clone()));
    let equation = proof.equation(y, Value::Int(value));
    let mut lemmas = vec![holds, fails];
    for (high, low) in [(&last, &here), (&after, &next), (&here, &next), (&last, &after)] {
        lemmas.push(test.falls(proof, high, low)?);
    }
    let query = Query::new(&lemmas).hide([context]);
    let computed = query.prove(proof, &[&equation.literals[..], &[context]].concat(), fact)?;
    let mut forced = Vec::new();
    for lit in equation.literals {
        forced.push(query.clone().with([&implied]).hide([problem.formula]).prove(proof, &premises, lit)?);
    }
    Ok(Some(Determined { equation, fact, computed, implied, forced }))
}
