//! One integer output under conditions that are each monotone in it: the best value is a boundary.

use super::boundary::{Axis, Boundary, Bracket, Test};
use super::branch::Branch;
use super::breakpoints;
use super::totality::{settle, twins};
use crate::analysis::polarity::{Claim, Polarity};
use crate::analysis::ranges::Ranges;
use crate::analysis::trend::Trend;
use crate::engines::lemmas::discharge;
use crate::engines::query::{Query, attempt, surface};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{BRACKET_BITS, LONG_SUM, SIDE_QUERY_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{conjuncts, operands, postorder};
use pfns_prover::{Lemma, Proof, Prover};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::time::Instant;

/// The conjuncts of a formula, along the axis on which the costs fall.
struct Sides<'a> {
    /// The conjunction of those that bound the position from above, other than `limits`.
    test: Test<'a>,
    /// Upper bounds that are linear in the output.
    limits: Vec<Lit>,
    /// The conjunction of the others, which stay true when the position rises.
    rising: Test<'a>,
}

/// A boundary of the test, and why no solution is beyond it.
struct Found {
    low: Linear,
    last: Linear,
    /// low ≤ last.
    above: Lemma,
    /// Together: context ∧ formula ⇒ test(last) ∧ position ≤ last; and in all of the context, if that is so, that the
    /// test holds at `last` and fails after it.
    lemmas: Vec<Lemma>,
    /// The conjunctions among their literals.
    hidden: Vec<Lit>,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (Some(y), start) = (super::only_integer(&proof.terms, problem), Instant::now()) else { return Ok(None) };
    let polarity = Polarity::new(&proof.terms, problem.context, problem.roots(), &[y]);
    for upward in [true, false] {
        let axis = Axis { polarity: &polarity, variable: y, upward };
        if let Some(sides) = Sides::new(&mut proof.terms, problem, axis)
            && let Some(found) = sides.search(proof, problem, router)?
        {
            let solution = sides.solve(proof, problem, &found)?;
            proof.meter.solved("bisection", 1, 1, start);
            return Ok(Some(solution));
        }
    }
    Ok(None)
}

/// Whether some sum below `root` adds up many gates that move. Their cases multiply, so that listing them is hopeless.
pub(super) fn has_long_sum(terms: &Builder, polarity: &Polarity, roots: impl IntoIterator<Item = TermId>) -> bool {
    let is_gate = |id: &TermId| polarity.is_open(*id) && !polarity.is_moving(*id);
    postorder(terms, roots, |id| !is_gate(&id), |_| false).into_iter().any(|id| {
        matches!(terms[id], Term::Le(_) | Term::Linear(_)) && operands(terms, id).filter(is_gate).count() >= LONG_SUM
    })
}

impl<'a> Sides<'a> {
    fn new(terms: &mut Builder, problem: &Problem, axis: Axis<'a>) -> Option<Sides<'a>> {
        let (polarity, down) = (axis.polarity, axis.reversed());
        if !has_long_sum(terms, polarity, [problem.formula.term()])
            || !problem.costs.iter().all(|cost| down.survive_fall(terms, &polarity.of_sum(cost, false)))
        {
            return None;
        }
        let (mut tests, mut limits, mut rising) = (Vec::new(), Vec::new(), Vec::new());
        for lit in conjuncts(terms, problem.formula) {
            let trend =
                terms.as_inequality(lit).map(|row| Trend::new(terms, &row, axis.variable, |id| polarity.is_open(id)));
            let pure = trend.filter(|trend| trend.rest.terms.is_empty() && !trend.slope.is_zero());
            match pure {
                _ if down.survive_fall(terms, &[Claim::Keeps(lit)]) => rising.push(lit),
                Some(trend) if trend.spread.is_zero() => limits.push(lit),
                _ if axis.survive_fall(terms, &[Claim::Keeps(lit)]) => tests.push(lit),
                Some(trend) if Test::estimate(terms, axis, &trend).is_some() && tests.is_empty() => tests.push(lit),
                _ => return None,
            }
        }
        let is_hard = has_long_sum(terms, polarity, tests.iter().map(|lit| lit.term()));
        let test = Test { axis, lit: terms.and(tests) };
        let is_monotone =
            terms.as_inequality(test.lit).is_some() || axis.survive_fall(terms, &[Claim::Keeps(test.lit)]);
        (is_monotone && is_hard).then(|| Sides { test, limits, rising: Test { axis: down, lit: terms.and(rising) } })
    }

    fn search(&self, proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Found>> {
        let Test { axis, lit } = self.test;
        let is_open = |id| axis.polarity.is_open(id);
        let trend = proof.terms.as_inequality(lit).map(|row| Trend::new(&proof.terms, &row, axis.variable, is_open));
        let trend = trend.filter(|trend| trend.rest.terms.is_empty());
        let mut found = match trend.and_then(|trend| Test::estimate(&mut proof.terms, axis, &trend)) {
            Some((_, bracket)) => {
                let Boundary { last, holds, fails, above } = self.test.correct(proof, &bracket)?;
                Found { low: bracket.low, last, above, lemmas: vec![holds, fails], hidden: Vec::new() }
            }
            None => match self.bisect(proof, problem)? {
                Some(found) => found,
                None => match self.at_breakpoints(proof, problem, router)? {
                    Some(found) => found,
                    None => return Ok(None),
                },
            },
        };
        let next = found.last.clone().offset(&Int::ONE);
        found.lemmas.push(self.test.falls(proof, &axis.position(), &next)?);
        found.hidden.extend([&found.last, &next].map(|at| self.test.at(&mut proof.terms, at)));
        Ok(Some(found))
    }

    /// Without ranges, the boundary of a count is the best of its breakpoints. A `witness` step reads that solution's
    /// lemmas at the boundary and after it.
    fn at_breakpoints(&self, proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Found>> {
        let (Test { axis, lit }, context) = (self.test, problem.context);
        let highest = Problem { formula: lit, costs: vec![axis.position().negated()], ..problem.clone() };
        let solution = breakpoints::step(proof, &highest, router)?;
        let Some(solution) = solution.filter(|solution| solution.realizable == proof.terms.constant(true)) else {
            return Ok(None);
        };
        let (last, mut lemmas) = (solution.optima[0].level.value.negated(), Vec::new());
        for (at, holds, known) in
            [(last.clone(), true, &solution.sound), (last.clone().offset(&Int::ONE), false, &solution.optima[0].bound)]
        {
            let value = proof.terms.int(axis.orient(&at));
            let (equation, goal) =
                (proof.equation(axis.variable, Value::Int(value)), self.test.at(&mut proof.terms, &at).xor(!holds));
            let carried =
                axis.transport(proof, [&axis.position(), &at], &equation.literals).keeps(proof, lit.xor(!holds))?;
            let premises = [&equation.literals[..], &[context]].concat();
            let lemma = Query::new([known, &carried]).hide([context, lit, goal]).prove(proof, &premises, goal)?;
            lemmas.push(discharge(proof, &[&lemma], &[context], equation, goal, &[])?);
        }
        Ok(Some(Found { low: last.clone(), last, above: proof.truth(), lemmas, hidden: Vec::new() }))
    }

    /// Bisects between two constants, which the ranges of the inputs give.
    fn bisect(&self, proof: &mut Proof, problem: &Problem) -> Result<Option<Found>> {
        let (axis, terms) = (self.test.axis, &mut proof.terms);
        let falling = Test { axis, lit: terms.and([&self.limits[..], &[self.test.lit]].concat()) };
        let mut ranges = Ranges::new(terms, &[problem.context]);
        // At the low end the test holds, or else all the solutions lie at or above it.
        let low_end = |terms: &mut Builder, low: &Int| {
            let passes = self.test.at(terms, &Linear::constant(low.clone()));
            let earlier = self.rising.at(terms, &Linear::constant(&Int::ONE - low));
            [passes, !earlier]
        };
        let low = last_such(|low| low_end(terms, low).iter().any(|&lit| ranges.decide(terms, lit) == Some(true)));
        let high = last_such(|high| {
            let passes = falling.at(terms, &Linear::constant(high.clone()));
            ranges.decide(terms, passes) != Some(false)
        });
        let Some((low, high)) = low.zip(high) else { return Ok(None) };
        let bracket = Bracket { width: &(&high - &low).max(Int::ZERO) + &Int::ONE, low: Linear::constant(low.clone()) };
        let (top, ends) = (bracket.top(), low_end(terms, &low));
        let (settled, beyond) =
            (ends[usize::from(ranges.decide(terms, ends[0]) != Some(true))], falling.at(terms, &top));
        let mut lemmas = Vec::new();
        for goal in [settled, !beyond] {
            let Some(lemma) = attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &[problem.context], goal)? else {
                return Ok(None);
            };
            lemmas.push(lemma);
        }
        let Boundary { last, holds, fails, above } = self.test.bisect(proof, &bracket)?;
        let (position, before) = (axis.position(), Linear::constant(&Int::ONE - &low));
        lemmas.extend([holds, fails, self.test.falls(proof, &position, &bracket.low)?]);
        lemmas.push(self.test.falls(proof, &last.clone().offset(&Int::ONE), &top)?);
        lemmas.push(falling.falls(proof, &position, &top)?);
        lemmas.push(self.rising.falls(proof, &position.negated(), &before)?);
        let hidden = [&ends[..], &[self.test.at(&mut proof.terms, &top)]].concat();
        Ok(Some(Found { low: bracket.low, last, above, lemmas, hidden }))
    }

    /// The boundary, or the least of the limits, is the best value if there is any.
    fn solve(&self, proof: &mut Proof, problem: &Problem, found: &Found) -> Result<Solution> {
        let (axis, context) = (self.test.axis, problem.context);
        let (position, premises) = (axis.position(), [context, problem.formula]);
        let mut best = found.last.clone();
        for &limit in &self.limits {
            let row = proof.terms.as_inequality(limit).expect("a limit is an inequality");
            let threshold = axis.reversed().threshold(&mut proof.terms, &row).expect("a limit is an upper bound");
            best = axis.reversed().further(&mut proof.terms, best.negated(), threshold).negated();
        }
        let branch = Branch::at(proof, problem, axis.polarity, &axis.orient(&best))?;
        let on_top = postorder(
            &proof.terms,
            best.terms.iter().map(|entry| entry.0),
            |id| found.last.coefficient(id) != Int::ZERO,
            |_| false,
        );

        let (is_below, passes) = (proof.terms.le(&position, &best), self.test.at(&mut proof.terms, &best));
        let lower = self.test.falls(proof, &found.last, &best)?;
        let query = Query::new(&found.lemmas).with([&lower]).open_gates(on_top.iter().copied());
        let query = query.hide(found.hidden.iter().copied().chain([context, passes]));
        let mut lemmas = vec![query.prove(proof, &premises, is_below)?, query.prove(proof, &premises, passes)?];
        for &limit in &self.limits {
            let goal = axis.at(&mut proof.terms, limit, &best);
            lemmas.push(query.prove(proof, &[context], goal)?);
        }
        let mut transport = axis.transport(proof, [&position, &best], &[is_below]);
        lemmas.push(transport.keeps(proof, self.rising.lit)?);
        let feasible = proof.deduce(&Vec::from_iter(&lemmas), &premises, branch.offer.guard, &[context.term()])?;
        for cost in &problem.costs {
            lemmas.push(transport.lowers(proof, cost)?);
        }
        let hidden = [branch.offer.guard, passes];
        let inside =
            Query::new(&lemmas).with([&feasible]).hide(hidden).hide(premises).prove(proof, &premises, branch.inside)?;
        let solution = branch.finish(proof, problem, Query::new([&inside]))?;
        match self.always(proof, problem, found, &best, solution.realizable)? {
            Some(always) => solution.into_total(proof, problem, &always),
            None => settle(proof, problem, solution),
        }
    }

    /// Shows that the guard always holds from the two facts about the boundary, without a look at the search.
    fn always(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        found: &Found,
        best: &Linear,
        guard: Lit,
    ) -> Result<Option<Lemma>> {
        let (last, next) = (&found.last, found.last.clone().offset(&Int::ONE));
        let [holds, fails, reached] = [(self.test, last), (self.test, &next), (self.rising, &last.negated())]
            .map(|(test, at)| test.at(&mut proof.terms, at));
        let hidden = surface(&proof.terms, [], [last]);
        let gates =
            postorder(&proof.terms, [holds, fails, reached].map(Lit::term), |id| hidden.contains(&id), |_| false);
        let mut lemmas = twins(proof, &gates)?;
        let facts = Query::new(&found.lemmas).hide(found.hidden.iter().copied()).hide([problem.context]);
        let limit = proof.terms.le(last, best);
        for (premises, goal) in [(vec![problem.context], holds), (vec![problem.context, limit], !fails)] {
            lemmas.extend(facts.attempt(proof, SIDE_QUERY_WORK, &premises, goal)?);
        }
        lemmas.push(self.test.falls(proof, last, best)?);
        for start in [last, &found.low] {
            lemmas.push(self.rising.falls(proof, &start.negated(), &best.negated())?);
        }
        lemmas.push(found.above.clone());
        // Conjunct by conjunct: in one query, the cases of the easy ones would multiply those of the sums.
        let (mut prover, mut proved) = (Prover::new(hidden), Vec::new());
        prover.assume(proof, problem.context);
        lemmas.iter().for_each(|lemma| prover.add_lemma(proof, lemma));
        let parts = conjuncts(&proof.terms, guard);
        for &part in &parts {
            let Some(Some(lemma)) = proof.within(SIDE_QUERY_WORK, |proof| prover.prove(proof, &[], part))? else {
                return Ok(None);
            };
            proved.push(lemma);
        }
        let opaque: Vec<TermId> = parts.iter().chain([&problem.context]).map(|lit| lit.term()).collect();
        Ok(Some(proof.deduce(&Vec::from_iter(&proved), &[problem.context], guard, &opaque)?))
    }
}

/// The greatest integer at which `holds` does, if it holds below that and not above, within [`BRACKET_BITS`].
fn last_such(mut holds: impl FnMut(&Int) -> bool) -> Option<Int> {
    let (at_zero, two) = (holds(&Int::ZERO), Int::new(2));
    let step = if at_zero { Int::new(256) } else { Int::new(-256) };
    let mut distances = std::iter::successors(Some(step), |far| Some(far * &Int::new(256))).take(BRACKET_BITS / 8);
    let far = distances.find(|far| holds(far) != at_zero)?;
    let (mut low, mut high) = if at_zero { (Int::ZERO, far) } else { (far, Int::ZERO) };
    while &high - &low > Int::ONE {
        let middle = (&low + &high).div_floor(&two);
        *(if holds(&middle) { &mut low } else { &mut high }) = middle.clone();
    }
    Some(low)
}
