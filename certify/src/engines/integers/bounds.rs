//! What a segment of a table usually is: one integer output between linear bounds, and a cost that leans one way.

use super::boundary::Axis;
use crate::analysis::polarity::Polarity;
use crate::engines::query::surface;
use crate::engines::{Least, Level, Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Linear, Value};
use pfns_prover::Proof;
use pfns_prover::logic::conjuncts;
use pfns_terms::{IntExt, LinearExt};

/// The output is its tightest bound on the side that the cost likes. The guard is the formula at the other side's.
pub(super) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Option<Solution>> {
    let (Some(y), [cost]) = (super::only_integer(&proof.terms, problem), &problem.costs[..]) else { return Ok(None) };
    let (terms, pace) = (&mut proof.terms, cost.coefficient(y));
    let polarity = Polarity::new(terms, problem.context, problem.roots(), &[y]);
    if pace.is_zero() || cost.without(y).terms.iter().any(|entry| polarity.is_open(entry.0)) {
        return Ok(None);
    }
    let axis = Axis { polarity: &polarity, variable: y, upward: pace.is_positive() };
    let (mut ends, mut given) = ([None::<Linear>, None], vec![cost.without(y)]);
    for lit in conjuncts(terms, problem.formula).into_iter().filter(|lit| polarity.is_open(lit.term())) {
        let Some(row) = terms.as_inequality(lit) else { return Ok(None) };
        let mut sides = [axis, axis.reversed()].into_iter().zip(&mut ends);
        let Some((side, bound, end)) = sides.find_map(|(side, end)| Some((side, side.threshold(terms, &row)?, end)))
        else {
            return Ok(None);
        };
        *end = Some(end.take().map_or(bound.clone(), |other| side.further(terms, other, bound)));
        given.push(row);
    }
    let [Some(best), Some(worst)] = ends else { return Ok(None) };
    let (value, realizable) = (axis.orient(&best), axis.at(terms, problem.formula, &worst.negated()));
    let level = Level::new(terms, cost, cost.without(y).add_scaled(&pace, &value));
    let (opaque, value) = (surface(terms, [], &given), terms.int(value));
    let equation = proof.equation(y, Value::Int(value));
    let sound = proof.entail(&[], &[&equation.literals[..], &[realizable]].concat(), problem.formula, &opaque)?;
    let complete = proof.entail(&[], &[problem.formula], realizable, &opaque)?;
    let attained = proof.entail(&[], &equation.literals, level.as_good, &opaque)?;
    let bound = proof.entail(&[], &[problem.formula], level.no_better, &opaque)?;
    let optima = vec![Least { level, attained, bound }];
    Ok(Some(Solution { equations: vec![equation], realizable, sound, complete, counterexample: None, optima }))
}
