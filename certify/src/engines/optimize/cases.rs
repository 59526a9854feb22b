//! Optimizes any formula, as the best of the optima of its implicants.
//!
//! Find outputs that beat every case so far, and optimize the linear system that makes the formula true there. No
//! system comes up twice, so the search ends. Its last refutation shows that the best case is optimal.

use super::assemble::assemble;
use super::parametric::{Bounded, Parametric};
use super::{Best, Unbounded, substitute, unbeaten};
use crate::engines::general::implicant::Implicant;
use crate::engines::lemmas::Shallow;
use crate::engines::{Problem, default_value};
use crate::error::Result;
use crate::linear::Row;
use crate::tuning::SHORTCUT_WORK;
use pfns_kernel::{Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::Prover;
use pfns_prover::Substitution;
use pfns_prover::logic::{Model, below};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, LinearExt};
use std::time::Instant;

/// The optimum of one implicant.
pub(super) struct Case {
    pub values: Vec<Value>,
    pub substitution: Substitution,
    /// The formula at the values.
    pub guard: Lit,
    /// The costs at the values.
    pub least: Vec<Linear>,
    /// The guard holds, and the outputs do not beat the values.
    pub dominates: Lit,
    /// What the implicant's program has shown.
    lemmas: Vec<Lemma>,
    /// The gates that the values are sums of.
    gates: Vec<TermId>,
    pieces: usize,
    /// Inputs at which the implicant has no solution.
    pub counterexamples: Vec<Model>,
}

pub(super) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Result<Best, Unbounded>> {
    let (start, work) = (Instant::now(), proof.meter.work);
    let mut prover = Prover::assuming(proof, &[problem.context, problem.formula]);
    let (mut cases, mut total) = (Vec::<Case>::new(), None);
    let covered = loop {
        if let Some(core) = prover.refute(proof, &[])? {
            break prover.lemma(proof, &core);
        }
        let model = prover.model(proof);
        let case = match next_case(proof, problem, model)? {
            Ok(case) => case,
            Err(unbounded) => return Ok(Err(unbounded)),
        };
        cases.push(case);
        let case = &cases[cases.len() - 1];
        if cases.len() == 1 {
            // A conjunction has one implicant, and the prover need not load its circuit to see that.
            let lemmas: Vec<&Lemma> = case.lemmas.iter().collect();
            let mut shallow = Shallow::new(proof, case.gates.clone(), &lemmas, &[problem.context]);
            let effort = SHORTCUT_WORK + proof.meter.work - work;
            if let Some(Some(only)) =
                proof.within(effort, |p| shallow.attempt(p, &[problem.formula], case.dominates))?
            {
                total = proof.within(effort, |proof| shallow.attempt(proof, &[], case.guard))?.flatten();
                break only;
            }
        }
        case.lemmas.iter().for_each(|lemma| prover.add_lemma(proof, lemma));
        prover.assume(proof, !case.dominates);
    };
    let best = assemble(proof, problem, &cases, covered, total)?;
    proof.meter.solved("optimize", problem.outputs.len(), cases.iter().map(|case| case.pieces).sum(), start);
    Ok(Ok(best))
}

/// A case that is at least as good as `model` at its inputs.
fn next_case(proof: &mut Proof, problem: &Problem, mut model: Model) -> Result<Result<Case, Unbounded>> {
    let costs = &problem.costs;
    let read: Vec<TermId> = costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0).collect();
    loop {
        let mut implicant = Implicant::with_terms(&proof.terms, problem.formula, &read, &problem.outputs, &mut model);
        let convex = implicant.relax(&proof.terms, costs);
        let mut bounded = costs.len();
        let program = loop {
            match Bounded::new(proof, &implicant, &costs[..bounded], &mut model)? {
                Ok(program) => break program,
                Err(falling) => bounded = falling,
            }
        };
        if bounded == costs.len() {
            let optimum = program.solve(proof, &implicant, problem.context, &model)?;
            return case(proof, problem, &implicant, &convex, optimum).map(Ok);
        }
        // The implicant is unbounded. That counts only if no other has better earlier costs at these inputs.
        let mut inputs = below(&proof.terms, read.iter().copied().chain([problem.formula.term()]));
        inputs.retain(|id| matches!(proof.terms[*id], Term::Variable(_)) && !problem.outputs.contains(id));
        let here = pin(&mut proof.terms, &inputs, &mut model);
        let values = program.solve(proof, &implicant, here, &model)?.values;
        let reached = costs[..bounded].iter().map(|cost| Row::split(cost, &implicant.unknowns));
        let reached =
            reached.map(|cost| Linear::constant(model.sum(&proof.terms, &cost.at(|unknown| &values[&unknown]))));
        let reached: Vec<Linear> = reached.collect();
        let beaten = !unbeaten(&mut proof.terms, &reached, costs);
        let mut prover = Prover::assuming(proof, &[problem.context, here, problem.formula, beaten]);
        if prover.refute(proof, &[])?.is_some() {
            return Ok(Err(Unbounded { cost: bounded, inputs: model }));
        }
        model = prover.model(proof);
    }
}

/// The literal that gives some variables their values in a model.
fn pin(terms: &mut Builder, variables: &[TermId], model: &mut Model) -> Lit {
    let equation = |&id: &TermId| match terms[id].sort() {
        Sort::Bool => id.lit().xor(!model.holds(terms, id.lit())),
        Sort::Int => terms.eq(&Linear::term(id), &Linear::constant(model.term(terms, id))),
    };
    let equations = variables.iter().map(equation).collect();
    terms.and(equations)
}

fn case(
    proof: &mut Proof,
    problem: &Problem,
    implicant: &Implicant,
    convex: &[TermId],
    optimum: Parametric,
) -> Result<Case> {
    let Parametric { values: sums, mut lemmas, gates, pieces, counterexamples } = optimum;
    let terms = &mut proof.terms;
    let value = |&output: &TermId| match (terms[output].sort(), sums.get(&output)) {
        (Sort::Bool, _) => implicant.boolean(terms, output),
        (Sort::Int, Some(sum)) => Value::Int(terms.int(sum.clone())),
        (Sort::Int, None) => default_value(terms, output),
    };
    let values: Vec<Value> = problem.outputs.iter().map(value).collect();
    let mut substitution = Substitution::new(problem.outputs.iter().copied().zip(values.iter().copied()));
    let guard = substitution.lit(terms, problem.formula);
    let least = substitute(terms, &mut substitution, &problem.costs);
    let dominates = dominates(terms, guard, &least, &problem.costs);

    // A convex gate at the values does as well as its unknown. Gate by gate, that takes two cases each, not 2ⁿ in all.
    if !convex.is_empty() {
        let mut shallow = Shallow::new(proof, gates.clone(), &Vec::from_iter(&lemmas), &[problem.context]);
        let rows: Vec<Lit> = implicant.rows.iter().map(|row| proof.terms.atom(row.clone())).collect();
        let solvable = if counterexamples.is_empty() { &[][..] } else { &rows };
        for &gate in convex {
            let image = substitution.int(&mut proof.terms, gate);
            let gap = proof.terms.form(image).minus(&sums[&gate]);
            let is_max = matches!(proof.terms[gate], Term::Max(..));
            let does_as_well = proof.terms.nonpositive(if is_max { gap } else { gap.negated() });
            let lemma = proof.within(SHORTCUT_WORK, |proof| shallow.attempt(proof, solvable, does_as_well))?;
            lemmas.extend(lemma.flatten());
        }
    }
    Ok(Case { values, substitution, guard, least, dominates, lemmas, gates, pieces, counterexamples })
}

/// The literal "`guard` holds, and `costs` do not beat `least`".
pub(super) fn dominates(terms: &mut Builder, guard: Lit, least: &[Linear], costs: &[Linear]) -> Lit {
    let unbeaten = unbeaten(terms, least, costs);
    terms.and(vec![guard, unbeaten])
}
