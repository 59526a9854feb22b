//! One integer output that the formula only compares with other terms. Some best value is at one of those terms.
//!
//! The circuit tests each against its own copy of the formula, and takes the best that passes.

use super::bisection::has_long_sum;
use super::boundary::Axis;
use super::branch::Branch;
use super::sweep::{Sweep, moving_gates};
use super::totality::settle;
use crate::analysis::polarity::Polarity;
use crate::engines::lemmas::discharge;
use crate::engines::query::{Query, attempt};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{FEWEST_BREAKPOINTS, MOST_BREAKPOINT_GATES, MOST_KINKS, SIDE_QUERY_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, Value};
use pfns_prover::logic::floor;
use pfns_prover::{Lemma, Proof, Prover, Substitution};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::time::Instant;

/// A sweep, and the least position to which it falls unless a floor is higher.
type Descent<'a> = (Sweep<'a>, Option<Linear>);

pub(crate) fn step(proof: &mut Proof, problem: &Problem, _: &dyn Router) -> Result<Option<Solution>> {
    let (Some(y), start) = (super::only_integer(&proof.terms, problem), Instant::now()) else { return Ok(None) };
    let polarity = Polarity::new(&proof.terms, problem.context, problem.roots(), &[y]);
    let size = moving_gates(&proof.terms, &polarity, problem.roots()).len();
    // Without a cost or a count, an interval network is smaller.
    if size < FEWEST_BREAKPOINTS
        || (problem.costs.is_empty() && !has_long_sum(&proof.terms, &polarity, problem.roots()))
    {
        return Ok(None);
    }
    let sweeps = [true, false]
        .map(|upward| Sweep::new(&mut proof.terms, problem, Axis { polarity: &polarity, variable: y, upward }));
    let most = sweeps.iter().flatten().map(|sweep| sweep.thresholds.len()).max();
    if most.is_none_or(|most| most < FEWEST_BREAKPOINTS || most * size > MOST_BREAKPOINT_GATES) {
        return Ok(None);
    }
    for descents in plans(proof, problem, &sweeps)? {
        if let Some((solution, cases)) = assemble(proof, problem, &descents)? {
            proof.meter.solved("breakpoints", 1, cases, start);

            for sweep in sweeps.iter().flatten() {
                if let Some(always) = beyond(proof, problem, sweep, &solution)? {
                    return solution.into_total(proof, problem, &always).map(Some);
                }
            }
            return settle(proof, problem, solution).map(Some);
        }
    }
    Ok(None)
}

/// Ways to cover the axis with descents along which the costs may fall, the most promising first.
fn plans<'a>(proof: &mut Proof, problem: &Problem, sweeps: &[Option<Sweep<'a>>; 2]) -> Result<Vec<Vec<Descent<'a>>>> {
    let mut downhill: Vec<&Sweep> = sweeps.iter().flatten().filter(|sweep| sweep.is_downhill(&proof.terms)).collect();
    downhill.sort_by_key(|sweep| (sweep.floors.is_empty(), sweep.thresholds.len()));
    if let Some(&sweep) = downhill.first() {
        if !sweep.floors.is_empty() {
            return Ok(vec![vec![(sweep.clone(), None)]]);
        }
        // No conjunct bounds the output, but the formula may fail below all its thresholds.
        let least = sweep
            .thresholds
            .iter()
            .cloned()
            .reduce(|a, b| sweep.axis.reversed().further(&mut proof.terms, a.negated(), b.negated()).negated());
        if let Some(least) = least {
            let side = proof.terms.le(&least, &sweep.axis.position());
            if attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &[problem.context, problem.formula], side)?
                .is_some()
            {
                return Ok(vec![vec![(sweep.clone(), Some(least))]]);
            }
        }
    }
    if let [first, second] = downhill[..] {
        // Below the least threshold of the other direction, a solution can rise to it.
        let (other, zero) = (second.clone().merged(), Linear::constant(Int::ZERO));
        let (base, _) = other.base(&mut proof.terms, other.floors.is_empty().then_some(&zero)).expect("it has a floor");
        return Ok(vec![vec![(first.clone(), Some(base.negated())), (other, Some(base))]]);
    }
    let [Some(up), Some(down)] = sweeps else { return Ok(Vec::new()) };
    let valleys = kinks(&mut proof.terms, up).into_iter();
    Ok(valleys.map(|[below, above]| vec![(up.clone(), Some(above)), (down.clone(), Some(below.negated()))]).collect())
}

/// The integers on either side of each point at which a smooth cost bends, if there are few. One may be its valley.
pub(super) fn kinks(terms: &mut Builder, sweep: &Sweep) -> Vec<[Linear; 2]> {
    let Axis { polarity, variable, .. } = sweep.axis;
    let mut found = Vec::new();
    for gate in moving_gates(terms, polarity, sweep.smooth.iter().flat_map(|part| &part.terms).map(|entry| entry.0)) {
        let (Term::Max(a, b) | Term::Min(a, b) | Term::Ite(_, a, b)) = terms[gate] else { continue };
        let gap = terms.form(a).minus(&terms.form(b));
        let gap = if gap.coefficient(variable).is_negative() { gap } else { gap.negated() };
        let (pace, rest) = (-&gap.coefficient(variable), gap.without(variable));
        if !pace.is_zero() && !rest.terms.iter().any(|entry| polarity.is_open(entry.0)) {
            let below = floor(terms, &rest, &pace);
            let above = if below.times(&pace) == rest { below.clone() } else { below.clone().offset(&Int::ONE) };
            found.push([below, above]);
        }
    }
    if found.len() > MOST_KINKS { Vec::new() } else { found }
}

/// The best of the candidates of some descents that cover the axis, and their number.
fn assemble(proof: &mut Proof, problem: &Problem, descents: &[Descent]) -> Result<Option<(Solution, usize)>> {
    let (mut branches, mut lemmas, mut sides) = (Vec::<Branch>::new(), Vec::new(), Vec::new());
    for (sweep, least) in descents {
        let (base, mut chain) = sweep.base(&mut proof.terms, least.as_ref()).expect("a descent has a floor");
        chain.extend(least.clone());
        let Some((found, lemma)) = sweep.run(proof, problem, &base, &chain)? else { return Ok(None) };
        branches.extend(found);
        lemmas.push(lemma);
        sides.push(proof.terms.le(&base, &sweep.axis.position()));
    }
    let some_side = proof.terms.or(sides);
    lemmas.push(proof.entail(&[], &[problem.context, problem.formula], some_side, &[])?);
    let mut insides: Vec<Lit> = Vec::new();
    branches.retain(|branch| {
        !insides.contains(&branch.inside) && {
            insides.push(branch.inside);
            true
        }
    });
    let (cases, mut best) = (branches.len(), branches.pop().expect("the base is a candidate"));
    for branch in branches.iter().rev() {
        let inside = proof.terms.or(vec![branch.inside, best.inside]);
        let junction = branch.against(&mut proof.terms, &best, inside);
        best = branch.join(proof, problem, &best, junction)?;
    }
    let mut opaque: Vec<_> = insides.iter().map(|lit| lit.term()).collect();
    opaque.extend([problem.context.term(), problem.formula.term()]);
    let inside = proof.deduce(&Vec::from_iter(&lemmas), &[problem.context, problem.formula], best.inside, &opaque)?;
    let hidden = best.inside;
    Ok(Some((best.finish(proof, problem, Query::new([&inside]).hide([hidden]))?, cases)))
}

/// The lemma that the solution is always realizable, if the formula always holds past all the thresholds of a sweep.
fn beyond(proof: &mut Proof, problem: &Problem, sweep: &Sweep, solution: &Solution) -> Result<Option<Lemma>> {
    let Some((far, _)) = sweep.clone().merged().base(&mut proof.terms, None) else { return Ok(None) };
    let (y, value) = (sweep.axis.variable, Value::Int(proof.terms.int(sweep.axis.orient(&far))));
    let mut substitution = Substitution::new([(y, value)]);
    let guard = substitution.lit(&mut proof.terms, problem.formula);
    let Some(holds) = attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &[problem.context], guard)? else {
        return Ok(None);
    };
    let equation = proof.equation(y, value);
    let meets = substitution.transfer(proof, &[&equation.literals[..], &[guard]].concat(), problem.formula)?;
    let opaque = [problem.context, problem.formula, guard, solution.realizable].map(Lit::term);
    discharge(proof, &[&holds, &meets, &solution.complete], &[problem.context], equation, solution.realizable, &opaque)
        .map(Some)
}
