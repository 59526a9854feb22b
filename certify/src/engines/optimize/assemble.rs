//! Joins the optima of implicants into one circuit, which takes the best of those that meet the formula.

use super::cases::{Case, dominates};
use super::steps::{Shallow, summands};
use super::{Best, Task, substitute, unbeaten};
use crate::engines::select::{self, branch};
use crate::engines::{Solution, default_value};
use crate::error::Result;
use crate::logic::Substitution;
use crate::proof::{Lemma, Proof, literals};
use pfns_kernel::{Equation, Linear, Lit, TermId, Value};

/// The best of some cases.
struct Leader {
    choice: select::Case,
    least: Vec<Linear>,
    dominates: Lit,
}

/// `covered` says that some case dominates any outputs. `total` says that the first case's guard always holds.
pub(super) fn assemble(
    proof: &mut Proof,
    task: &Task,
    cases: &[Case],
    covered: Lemma,
    total: Option<Lemma>,
) -> Result<Best> {
    let problem = &task.problem;
    let mut opaque: Vec<TermId> = vec![problem.context.term(), problem.formula.term()];
    let mut lemmas = vec![covered];
    let mut leader = match cases.first() {
        Some(first) => Leader::new(proof, task, first)?,
        None => Leader::nowhere(proof, task),
    };
    for case in cases.iter().skip(1) {
        opaque.extend([leader.dominates.term(), case.dominates.term()]);
        let challenger = Leader::new(proof, task, case)?;
        leader = leader.challenge(proof, task, &challenger, &mut lemmas)?;
    }
    opaque.push(leader.dominates.term());
    let Leader { choice: select::Case { guard, equations, lemma }, least, dominates } = leader;
    let rival = [problem.context, problem.formula];
    let dominated = proof.deduce(&lemmas.iter().collect::<Vec<_>>(), &rival, dominates, &opaque)?;

    let unbeaten = unbeaten(&mut proof.terms, &least, &task.costs);
    let opaque = [problem.context, problem.formula, guard, unbeaten].map(Lit::term);
    let realizable = if total.is_some() { proof.terms.constant(true) } else { guard };
    let premises: Vec<Lit> = [problem.context, realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(&total.iter().chain([&lemma]).collect::<Vec<_>>(), &premises, problem.formula, &opaque)?;
    let complete = proof.deduce(&[&dominated], &rival, realizable, &opaque)?;
    let bound = proof.deduce(&[&dominated], &rival, unbeaten, &opaque)?;
    let mut candidates = cases.iter().filter_map(|case| case.counterexample.clone());
    let counterexample = candidates.find_map(|mut point| (!point.holds(&proof.terms, realizable)).then_some(point));
    Ok(Best { solution: Solution { equations, realizable, sound, complete, counterexample }, bound, least })
}

/// The costs at some values of the outputs.
fn costs_at(proof: &mut Proof, task: &Task, equations: &[Equation]) -> Vec<Linear> {
    let mut substitution = Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)));
    substitute(&mut proof.terms, &mut substitution, &task.costs)
}

impl Leader {
    fn new(proof: &mut Proof, Task { problem, .. }: &Task, case: &Case) -> Result<Leader> {
        let equations: Vec<_> = problem.outputs.iter().zip(&case.values).map(|(&y, &t)| proof.equation(y, t)).collect();
        let known: Vec<Lit> = literals(&equations).chain([case.guard]).collect();
        let mut shallow = Shallow::new(proof, case.gates.clone(), &[], &known);
        shallow.sweep(proof, &case.substitution)?;
        let choice = select::Case { guard: case.guard, equations, lemma: shallow.prove(proof, &[], problem.formula)? };
        Ok(Leader { choice, least: case.least.clone(), dominates: case.dominates })
    }

    /// The best of no cases.
    fn nowhere(proof: &mut Proof, task: &Task) -> Leader {
        let default = |&output: &TermId| {
            let value = default_value(&mut proof.terms, output);
            proof.equation(output, value)
        };
        let equations: Vec<Equation> = task.problem.outputs.iter().map(default).collect();
        let (guard, least) = (proof.terms.constant(false), costs_at(proof, task, &equations));
        Leader { choice: select::Case { guard, equations, lemma: proof.truth() }, least, dominates: guard }
    }

    /// The better of the two. Adds to `lemmas` that it dominates whatever either does.
    fn challenge(self, proof: &mut Proof, task: &Task, other: &Leader, lemmas: &mut Vec<Lemma>) -> Result<Leader> {
        let (formula, mine, theirs) = (task.problem.formula, &self.choice, &other.choice);
        let stays = dominates(&mut proof.terms, mine.guard, &self.least, &other.least);
        let selector = proof.terms.and(vec![theirs.guard, !stays]);
        let joined = branch(proof, formula, selector, theirs, mine)?;
        let guard = proof.terms.or(vec![mine.guard, theirs.guard]);
        let mut opaque: Vec<TermId> = [formula, mine.guard, theirs.guard].map(Lit::term).into();
        let premises: Vec<Lit> = literals(&joined.equations).chain([guard]).collect();
        let lemma = proof.deduce(&[&joined.lemma], &premises, formula, &opaque)?;

        let least = costs_at(proof, task, &joined.equations);
        let dominates = dominates(&mut proof.terms, guard, &least, &task.costs);
        let values: Vec<Value> = mine.equations.iter().chain(&theirs.equations).map(|e| e.value).collect();
        opaque.extend(summands(&proof.terms, values));
        let mut shallow = Shallow::new(proof, opaque, &[], &[]);
        for source in [self.dominates, other.dominates] {
            lemmas.push(shallow.prove(proof, &[source], dominates)?);
        }
        Ok(Leader { choice: select::Case { guard, equations: joined.equations, lemma }, least, dominates })
    }
}
