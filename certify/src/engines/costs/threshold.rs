//! Bisection on the best cost.
//!
//! "The cost is at most K" is often far simpler than "the cost is least": a bound on a `max` is a bound on each operand,
//! and a bound on a count frees a budget to be the cost. Each *probe* solves that problem for one K, and its realizable
//! condition gives one bit of the best value. Only those conditions stay in the circuit. The outputs come from one more
//! solution at the best value, which is realizable because the last probe that passed has outputs for it.

use super::slack;
use crate::analysis::mentions::Mentions;
use crate::analysis::ranges::Ranges;
use crate::engines::inline::inline;
use crate::engines::lemmas::{Shallow, add_up, discharge_all, nonpositive};
use crate::engines::query::surface;
use crate::engines::{Least, Level, Problem, Router, Solution};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::{MOST_PROBES, MOST_VALUES};
use pfns_kernel::{Int, Linear, Lit, Term};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::time::Instant;

/// The first cost, as `step` · `measure` + a term without outputs.
struct Scale {
    measure: Linear,
    step: Int,
    /// The measure is at least this, and below this + 2^`bits`.
    low: Int,
    bits: u32,
}

/// A problem with the measure bounded, and its solution.
struct Probe {
    limit: Linear,
    /// measure ≤ limit.
    within: Lit,
    formula: Lit,
    solution: Solution,
}

impl Scale {
    fn of(terms: &Builder, problem: &Problem) -> Option<Scale> {
        let mut mentions = Mentions::new(&problem.outputs);
        let open = mentions.open_part(terms, problem.costs.first()?);
        let is_bottleneck = match &open.terms[..] {
            [(gate, factor)] if mentions.of(terms, *gate).len() > 1 => match terms[*gate] {
                Term::Max(a, b) => factor.is_positive() && terms.form(a) != terms.form(b).negated(),
                Term::Min(..) => factor.is_negative(),
                _ => false,
            },
            [] => return None,
            _ => false,
        };
        if !is_bottleneck && slack::budget(terms, problem).is_none() {
            return None;
        }
        let step = open.content();
        let measure = divided(&open, &step);
        let range = Ranges::new(terms, &[problem.context, problem.formula]).sum(terms, &measure);
        let (low, high) = (range.low?, range.high?);
        let width = u64::try_from((&high - &low).small()?).ok()?;
        let bits = u64::BITS - width.leading_zeros();
        (bits <= MOST_PROBES && (is_bottleneck || width <= MOST_VALUES as u64)).then_some(Scale {
            measure,
            step,
            low,
            bits,
        })
    }

    fn probe(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        limit: Linear,
        is_last: bool,
        router: &dyn Router,
    ) -> Result<Probe> {
        let within = nonpositive(&mut proof.terms, self.measure.minus(&limit));
        let formula = proof.terms.and(vec![problem.formula, within]);
        let mut bounded = Problem::new(problem.context, formula, problem.outputs.clone());
        let solution = if is_last {
            bounded.costs = problem.costs[1..].to_vec();
            router.solve(proof, &bounded)?
        } else {
            let solution = router.solve_for_any_order(proof, &bounded)?;
            inline(proof, &bounded, solution)?
        };
        Ok(Probe { limit, within, formula, solution })
    }
}

pub(in crate::engines) fn applies(terms: &Builder, problem: &Problem) -> bool {
    Scale::of(terms, problem).is_some()
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some(scale) = Scale::of(&proof.terms, problem) else { return Ok(None) };
    let (mut floors, mut probes) = (vec![Linear::constant(scale.low.clone())], Vec::new());
    for bit in (0..scale.bits).rev() {
        let (floor, stride) = (&floors[floors.len() - 1], Int::new(1 << bit));
        let probe = scale.probe(proof, problem, floor.clone().offset(&(&stride - &Int::ONE)), false, router)?;
        let rise = proof.terms.ite(probe.solution.realizable, Linear::constant(Int::ZERO), Linear::constant(stride));
        floors.push(floor.plus(&rise));
        probes.push(probe);
    }
    let last = scale.probe(proof, problem, floors[floors.len() - 1].clone(), true, router)?;
    let (lowest, complete) = prove_search(proof, problem, &scale, &floors, &probes, &last)?;
    proof.meter.solved("threshold", problem.outputs.len(), probes.len(), start);

    let Probe { limit, within, formula, mut solution } = last;
    let cost = &problem.costs[0];
    let level = Level::new(&mut proof.terms, cost, cost.add_scaled(&scale.step, &limit.minus(&scale.measure)));
    let opaque = surface(&proof.terms, [problem.context, problem.formula, solution.realizable], [cost, &limit]);
    let (premises, mut rival) = (solution.premises(problem.context), vec![problem.context, problem.formula]);
    let reached = proof.through(&[formula], &[&solution.sound], &premises, within)?;
    let attained = proof.entail(&[&reached], &premises, level.as_good, &opaque)?;
    let bound = proof.entail(&[&lowest], &rival, level.no_better, &opaque)?;
    let matched = proof.entail(&[], &[level.as_good], within, &opaque)?;
    rival.push(level.as_good);
    for later in &mut solution.optima {
        later.bound = proof.through(&[formula], &[&matched, &later.bound], &rival, later.level.no_better)?;
        rival.push(later.level.as_good);
    }
    solution.optima.insert(0, Least { level, attained, bound });
    solution.sound = proof.through(&[formula], &[&solution.sound], &premises, problem.formula)?;
    Ok(Some(Solution { complete, ..solution }))
}

/// That the context and the formula imply: the last limit ≤ the measure; and the last probe is realizable.
fn prove_search(
    proof: &mut Proof,
    problem: &Problem,
    scale: &Scale,
    floors: &[Linear],
    probes: &[Probe],
    last: &Probe,
) -> Result<(Lemma, Lemma)> {
    let (rival, realizable) = ([problem.context, problem.formula], last.solution.realizable);
    let top = |at: usize| floors[at].clone().offset(&Int::new((1 << (probes.len() - at)) - 1));
    let mut lemmas = Vec::new();
    for gap in [floors[0].minus(&scale.measure), scale.measure.minus(&top(0))] {
        let end = proof.terms.atom(gap);
        lemmas.push(proof.entail(&[], &rival, end, &[])?);
    }
    for probe in probes.iter().chain([last]) {
        let premises = [problem.context, problem.formula, probe.within];
        lemmas.push(proof.through(
            &[probe.formula],
            &[&probe.solution.complete],
            &premises,
            probe.solution.realizable,
        )?);
    }
    for probe in probes {
        let is_lower = nonpositive(&mut proof.terms, probe.limit.minus(&last.limit));
        let sum = add_up(proof, &[probe.within, is_lower], last.within);
        let known: Vec<&Lemma> = sum.iter().chain([&probe.solution.sound, &last.solution.complete]).collect();
        let premises = [probe.solution.premises(problem.context), vec![is_lower]].concat();
        let lemma = proof.through(&[probe.formula, last.formula], &known, &premises, realizable)?;
        lemmas.push(discharge_all(proof, lemma, &probe.solution.equations, &last.solution.equations));
    }
    let conditions = probes.iter().map(|probe| probe.solution.realizable).chain(rival).chain([realizable]);
    let mut opaque = surface(&proof.terms, conditions, [&scale.measure]);
    opaque.retain(|id| last.limit.coefficient(*id).is_zero());
    let mut search = Shallow::new(proof, opaque, &lemmas.iter().collect::<Vec<_>>(), &rival);
    for (at, floor) in floors.iter().enumerate() {
        let (above, covered) = (proof.terms.le(floor, &scale.measure), proof.terms.le(&top(at), &last.limit));
        let passes = proof.terms.implies(covered, realizable);
        search.learn(proof, above)?;
        search.learn(proof, passes)?;
    }
    let lowest = proof.terms.le(&last.limit, &scale.measure);
    Ok((search.prove(proof, &[], lowest)?, search.prove(proof, &[], realizable)?))
}
