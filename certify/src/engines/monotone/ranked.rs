//! Greedy choice: costs that each rank one output, under a formula that is monotone in all outputs but the first.
//!
//! The outputs fall into *stages*: one for each ranked output, and one for the rest. A stage is solved with the earlier
//! outputs given and the later ones at their ends. That is exact, since the ends lose nothing. Outputs whose earlier costs
//! are least agree with the circuit on the earlier stages, so each stage's optimum is the whole problem's.

use super::ends::{End, Move, leanings};
use crate::analysis::connectives::spine;
use crate::analysis::mentions::{Mentions, Sorted};
use crate::engines::lemmas::substitute;
use crate::engines::query::Query;
use crate::engines::{Least, Level, Problem, Router, Solution, cofactor};
use crate::error::Result;
use crate::tuning::END_WORK;
use pfns_kernel::{Equation, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Congruence, Lemma, Proof, Side, Substitution, decide, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// Some outputs with their costs, before the later stages are put at their ends.
struct Rank {
    outputs: Vec<TermId>,
    costs: Vec<Linear>,
}

struct Stage {
    /// Its formula is the conjuncts that mention its outputs. After the first stage, its context says that they hold
    /// at the ends.
    problem: Problem,
    /// The whole formula, with the later stages at their ends.
    whole: Lit,
    /// The conjunctions between `whole`, that of the stage before, and the problem.
    gates: Vec<Lit>,
    /// The whole problem's context and formula imply the stage's context, and its formula.
    reached: [Lemma; 2],
}

pub(in crate::engines) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some(ranks) = ranks(&proof.terms, problem) else { return Ok(None) };
    let Some(ends) = later_ends(proof, problem, ranks[0].outputs[0], router)? else { return Ok(None) };
    let Some(stages) = stages(proof, problem, ranks, &ends)? else { return Ok(None) };
    let (parts, mut solutions) = (proof.meter.parts.len(), Vec::new());
    for (at, stage) in stages.iter().enumerate() {
        let Some(solution) = solve_stage(proof, &stage.problem, at > 0, router)? else { return Ok(None) };
        solutions.push(solution);
    }
    let solution = join(proof, problem, &stages, &solutions)?;
    proof.meter.parts.truncate(parts);
    if solution.is_some() {
        proof.meter.solved("greedy", problem.outputs.len(), stages.len(), start);
    }
    Ok(solution)
}

/// The stages, if there are at least two.
fn ranks(terms: &Builder, problem: &Problem) -> Option<Vec<Rank>> {
    let (mut mentions, mut ranked, mut ranks) = (Mentions::new(&problem.outputs), FxHashSet::default(), Vec::new());
    for cost in &problem.costs {
        let mut open = cost.terms.iter().map(|entry| entry.0).filter(|&id| !mentions.of(terms, id).is_empty());
        let (Some(summand), None) = (open.next(), open.next()) else { break };
        // The cost must tell the output's values apart.
        let output = match terms[summand] {
            Term::Variable(_) => summand,
            Term::Ite(condition, a, b)
                if terms.form(a).minus(&terms.form(b)).as_constant().is_some_and(|gap| !gap.is_zero()) =>
            {
                condition.term()
            }
            _ => break,
        };
        if mentions.of(terms, summand) != [output] || !ranked.insert(output) {
            break;
        }
        ranks.push(Rank { outputs: vec![output], costs: vec![cost.clone()] });
    }
    let outputs: Vec<TermId> = problem.outputs.iter().copied().filter(|output| !ranked.contains(output)).collect();
    let costs = problem.costs[ranks.len()..].to_vec();
    if !ranks.is_empty() && outputs.len() + costs.len() > 0 {
        ranks.push(Rank { outputs, costs });
    }
    (ranks.len() > 1 && problem.outputs.len() > 1).then_some(ranks)
}

/// The end of each output but the `first`, if each has one.
fn later_ends(proof: &mut Proof, problem: &Problem, first: TermId, router: &dyn Router) -> Result<Option<Vec<End>>> {
    let sorted = Sorted::new(&proof.terms, &mut Mentions::new(&problem.outputs), problem.formula);
    let later: Vec<TermId> = problem.outputs.iter().copied().filter(|&output| output != first).collect();
    let leanings = leanings(proof, problem.context, &sorted.shared, &[], &later)?;
    let Some(leanings) = leanings.into_iter().collect::<Option<Vec<bool>>>() else { return Ok(None) };
    let mut ends = Vec::new();
    for (output, rising) in later.into_iter().zip(leanings) {
        let Some(end) = End::find(proof, problem.context, sorted.own(output), output, rising, router)? else {
            return Ok(None);
        };
        ends.push(end);
    }
    Ok(Some(ends))
}

/// Puts the stages at their ends, from the last to the second.
fn stages(proof: &mut Proof, problem: &Problem, mut ranks: Vec<Rank>, ends: &[End]) -> Result<Option<Vec<Stage>>> {
    let (context, rival) = (problem.context, [problem.context, problem.formula]);
    let (mut whole, mut holds, mut stages) = (problem.formula, proof.excluded_middle(problem.formula), Vec::new());
    while let Some(Rank { outputs, costs }) = ranks.pop() {
        if ranks.is_empty() {
            let problem = Problem { context, formula: whole, outputs, costs };
            stages.push(Stage { problem, whole, gates: Vec::new(), reached: [proof.truth(), holds.clone()] });
            break;
        }
        let (mut mentions, mut gates) = (Mentions::new(&outputs), spine(&proof.terms, whole));
        let (mut others, touched): (Vec<Lit>, _) = conjuncts(&proof.terms, whole)
            .into_iter()
            .partition(|lit| mentions.of(&proof.terms, lit.term()).is_empty());
        let moving: Vec<&End> = ends.iter().filter(|end| outputs.contains(&end.output)).collect();
        // The later ends have made the formula false, own conjuncts and all.
        if moving.iter().flat_map(|end| &end.own).any(|lit| !touched.contains(lit)) {
            return Ok(None);
        }
        let local = Problem::new(context, proof.terms.and(touched), outputs);
        let Move { image, kept, .. } = Move::new(proof, &local, &moving)?;
        others.extend(conjuncts(&proof.terms, image));
        let (before, narrowed) = (proof.terms.and(others), proof.terms.and(vec![context, image]));
        gates.extend(spine(&proof.terms, image).into_iter().chain([local.formula, narrowed, before]));
        let mut reach = |goal: Lit| proof.through(&gates, &[&holds, &kept], &rival, goal);
        let (reached, next) = ([reach(narrowed)?, reach(local.formula)?], reach(before)?);
        stages.push(Stage { problem: Problem { context: narrowed, costs, ..local }, whole, gates, reached });
        (whole, holds) = (before, next);
    }
    stages.reverse();
    Ok(Some(stages))
}

/// A stage that is known to be total comes back with realizable true.
fn solve_stage(proof: &mut Proof, stage: &Problem, is_total: bool, router: &dyn Router) -> Result<Option<Solution>> {
    let is_switch = matches!(stage.outputs[..], [only] if proof.terms[only].sort() == Sort::Bool);
    let switched = if is_switch { cofactor::step(proof, stage, router)? } else { None };
    let mut solution = switched.map_or_else(|| router.solve(proof, stage), Ok)?;
    if is_total && proof.terms.as_constant(solution.realizable) != Some(true) {
        let Ok(always) = decide(proof, stage.context, solution.realizable)? else { return Ok(None) };
        solution = solution.into_total(proof, stage, &always)?;
    }
    Ok(Some(solution))
}

/// The outputs of the stages so far, as terms over the given variables.
#[derive(Default)]
struct Settled {
    substitution: Substitution,
    /// The literals of their equations.
    known: Vec<Lit>,
    /// The circuit implies each of those.
    computed: Vec<Lemma>,
    /// So do outputs whose costs are as good.
    forced: Vec<Lemma>,
}

fn join(proof: &mut Proof, problem: &Problem, stages: &[Stage], solutions: &[Solution]) -> Result<Option<Solution>> {
    let equations = solutions.iter().flat_map(|solution| solution.equations.iter().copied()).collect();
    let mut whole = Solution { equations, optima: Vec::new(), ..solutions[0].clone() };
    let mut rival = vec![problem.context, problem.formula];
    whole.complete = proof.through(&[], &[&stages[0].reached[1], &solutions[0].complete], &rival, whole.realizable)?;
    let (premises, mut settled) = (whole.premises(problem.context), Settled::default());
    for (at, (stage, solution)) in stages.iter().zip(solutions).enumerate() {
        let entered = proof.through(&stage.gates, &[&whole.sound], &premises, stage.problem.context)?;
        whole.sound =
            proof.through(&stage.gates, &[&whole.sound, &entered, &solution.sound], &premises, stage.whole)?;

        let values: Vec<Linear> = solution.optima.iter().map(|least| least.level.value.clone()).collect();
        let closed = substitute(&mut proof.terms, &mut settled.substitution, &values);
        let mut congruence = Congruence::new(proof, &settled.substitution, &settled.known);
        // That the outputs of a rival meet each local `as_good` so far.
        let mut matched: Vec<Lemma> = stage.reached.to_vec();
        for ((cost, least), value) in stage.problem.costs.iter().zip(&solution.optima).zip(closed) {
            let (level, local) =
                (Level::new(&mut proof.terms, cost, value), proof.terms.int(least.level.value.clone()));
            let (_, above) = congruence.bound(proof, local, Side::Upper)?;
            let (_, below) = congruence.bound(proof, local, Side::Lower)?;
            let hidden = Query::new([&above, &below]).hide(settled.known.iter().copied());
            let mut carry = |from: Lit, to: Lit| hidden.prove(proof, &[&settled.known[..], &[from]].concat(), to);
            let (down, up) = (carry(least.level.as_good, level.as_good)?, carry(level.as_good, least.level.as_good)?);
            let across = carry(least.level.no_better, level.no_better)?;

            let lemmas: Vec<&Lemma> = settled.computed.iter().chain([&entered, &least.attained, &down]).collect();
            let attained = proof.through(&[], &lemmas, &premises, level.as_good)?;
            let lemmas: Vec<&Lemma> = settled.forced.iter().chain(&matched).chain([&least.bound, &across]).collect();
            let bound = proof.through(&[], &lemmas, &rival, level.no_better)?;
            rival.push(level.as_good);
            matched.push(up);
            whole.optima.push(Least { level, attained, bound });
        }
        if at + 1 < stages.len() && !settled.add(proof, &stage.problem, solution, &matched, [&premises, &rival])? {
            return Ok(None);
        }
    }
    Ok(Some(whole))
}

impl Settled {
    /// Adds a ranked stage, unless its cost is not seen to force its output.
    ///
    /// The two `sides` are the premises of the circuit and of a rival. `matched` shows that a rival solves the stage.
    fn add(
        &mut self,
        proof: &mut Proof,
        stage: &Problem,
        solution: &Solution,
        matched: &[Lemma],
        sides: [&[Lit]; 2],
    ) -> Result<bool> {
        let (local, least) = (solution.equations[0], &solution.optima[0]);
        let equal = proof.terms.raw(Term::And(local.literals.into())).lit();
        let tied = [least.level.as_good, least.level.no_better];
        let mut query = Query::new([]);
        if let Value::Bool(value) = local.value {
            query = query.open([&stage.costs[0], &least.level.value]).hide([value]);
        }
        let Some(unique) = query.attempt(proof, END_WORK, &tied, equal)? else { return Ok(false) };

        let value = self.substitution.value(&mut proof.terms, local.value);
        let closed: Equation = proof.equation(local.variable, value);
        let mut probe = self.substitution.clone();
        let images = local.literals.map(|lit| probe.lit(&mut proof.terms, lit));
        let mut congruence = Congruence::new(proof, &probe, &self.known);
        let mut lemmas =
            vec![congruence.forward(proof, local.literals[0])?, congruence.forward(proof, local.literals[1])?];
        lemmas.extend([unique, least.bound.clone()]);
        let gates = [&images[..], &closed.literals, &[equal]].concat();
        let (mut computed, mut forced) = (Vec::new(), Vec::new());
        for goal in closed.literals {
            computed.push(proof.through(
                &gates,
                &self.computed.iter().chain(&lemmas).collect::<Vec<_>>(),
                sides[0],
                goal,
            )?);
            let known: Vec<&Lemma> = self.forced.iter().chain(matched).chain(&lemmas).collect();
            forced.push(proof.through(&gates, &known, sides[1], goal)?);
        }
        self.computed.extend(computed);
        self.forced.extend(forced);
        self.known.extend(literals(&[closed]));
        self.substitution.insert(local.variable, value);
        Ok(true)
    }
}
