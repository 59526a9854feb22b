//! Joins the optima of implicants into one circuit, which takes the best of those that meet the formula.

use super::cases::{Case, dominates};
use super::{Best, selector, substitute, unbeaten};
use crate::engines::affine::vertex;
use crate::engines::lemmas::{Shallow, summands};
use crate::engines::select::{self, branch};
use crate::engines::{Problem, Solution, default_value};
use crate::error::Result;
use pfns_kernel::{Equation, Linear, Lit, TermId, Value};
use pfns_prover::Substitution;
use pfns_prover::{Lemma, Proof, literals};

/// The best of some cases.
struct Leader {
    choice: select::Case,
    /// One of the cases meets the formula.
    guard: Lit,
    /// context ∧ `guard` ⇒ the guard of the choice, unless the two are the same.
    reached: Option<Lemma>,
    least: Vec<Linear>,
    dominates: Lit,
}

/// `covered` says that some case dominates any outputs. `total` says that the first case's guard always holds.
pub(super) fn assemble(
    proof: &mut Proof,
    problem: &Problem,
    cases: &[Case],
    covered: Lemma,
    total: Option<Lemma>,
) -> Result<Best> {
    let mut opaque: Vec<TermId> = vec![problem.context.term(), problem.formula.term()];
    let mut lemmas = vec![covered];
    let mut leader = match cases.first() {
        Some(first) => Leader::new(proof, problem, first)?,
        None => Leader::nowhere(proof, problem),
    };
    for case in cases.iter().skip(1) {
        opaque.extend([leader.dominates.term(), case.dominates.term()]);
        let challenger = Leader::new(proof, problem, case)?;
        leader = leader.challenge(proof, problem, &challenger, &mut lemmas)?;
    }
    opaque.push(leader.dominates.term());
    let Leader { choice: select::Case { guard: chosen, equations, lemma }, guard, reached, least, dominates } = leader;
    let rival = [problem.context, problem.formula];
    let dominated = proof.deduce(&lemmas.iter().collect::<Vec<_>>(), &rival, dominates, &opaque)?;

    let unbeaten = unbeaten(&mut proof.terms, &least, &problem.costs);
    let opaque = [problem.context, problem.formula, guard, chosen, unbeaten].map(Lit::term);
    let realizable = if total.is_some() { proof.terms.constant(true) } else { guard };
    let premises: Vec<Lit> = [problem.context, realizable].into_iter().chain(literals(&equations)).collect();
    let sound = proof.deduce(
        &total.iter().chain(&reached).chain([&lemma]).collect::<Vec<_>>(),
        &premises,
        problem.formula,
        &opaque,
    )?;
    let complete = proof.deduce(&[&dominated], &rival, realizable, &opaque)?;
    let bound = proof.deduce(&[&dominated], &rival, unbeaten, &opaque)?;
    let mut candidates = cases.iter().flat_map(|case| case.counterexamples.iter().cloned());
    let counterexample = candidates.find_map(|mut point| (!point.holds(&proof.terms, realizable)).then_some(point));
    Ok(Best {
        solution: Solution { equations, realizable, sound, complete, counterexample, optima: Vec::new() },
        bound,
        least,
    })
}

/// The costs at some values of the outputs.
fn costs_at(proof: &mut Proof, problem: &Problem, equations: &[Equation]) -> Vec<Linear> {
    let mut substitution = Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)));
    substitute(&mut proof.terms, &mut substitution, &problem.costs)
}

impl Leader {
    fn new(proof: &mut Proof, problem: &Problem, case: &Case) -> Result<Leader> {
        let equations: Vec<_> = problem.outputs.iter().zip(&case.values).map(|(&y, &t)| proof.equation(y, t)).collect();
        let known: Vec<Lit> = literals(&equations).chain([case.guard]).collect();
        let lemma = match vertex::prove(proof, problem, &equations, case.guard)? {
            Some(lemma) => lemma,
            None => case.substitution.transfer(proof, &known, problem.formula)?,
        };
        let choice = select::Case { guard: case.guard, equations, lemma };
        Ok(Leader { choice, guard: case.guard, reached: None, least: case.least.clone(), dominates: case.dominates })
    }

    /// The best of no cases.
    fn nowhere(proof: &mut Proof, problem: &Problem) -> Leader {
        let default = |&output: &TermId| {
            let value = default_value(&mut proof.terms, output);
            proof.equation(output, value)
        };
        let equations: Vec<Equation> = problem.outputs.iter().map(default).collect();
        let (guard, least) = (proof.terms.constant(false), costs_at(proof, problem, &equations));
        Leader {
            choice: select::Case { guard, equations, lemma: proof.truth() },
            guard,
            reached: None,
            least,
            dominates: guard,
        }
    }

    /// The better of this and a single case. Adds to `lemmas` that it dominates whatever either does.
    fn challenge(
        self,
        proof: &mut Proof,
        problem: &Problem,
        other: &Leader,
        lemmas: &mut Vec<Lemma>,
    ) -> Result<Leader> {
        let Problem { context, formula, .. } = *problem;
        let wins = [(other, &self), (&self, other)].map(|(winner, loser)| {
            let holds_out = dominates(&mut proof.terms, loser.guard, &loser.least, &winner.least);
            proof.terms.and(vec![winner.guard, !holds_out])
        });
        let values: Vec<Value> = self.choice.equations.iter().chain(&other.choice.equations).map(|e| e.value).collect();
        let known: Vec<TermId> = values.iter().map(|value| value.term().0).collect();
        let (selector, facts) = selector::between(proof, context, wins, &known)?;
        let choice = branch(proof, formula, selector, &other.choice, &self.choice)?;

        let guard = proof.terms.or(vec![self.guard, other.guard]);
        let least = costs_at(proof, problem, &choice.equations);
        let dominates = dominates(&mut proof.terms, guard, &least, &problem.costs);
        let mut opaque: Vec<TermId> = [context, self.guard, other.guard, self.choice.guard].map(Lit::term).into();
        opaque.extend(summands(&proof.terms, values));
        let facts: Vec<&Lemma> = facts.iter().chain(&self.reached).collect();
        let mut shallow = Shallow::new(proof, opaque, &facts, &[context]);
        for source in [self.dominates, other.dominates] {
            lemmas.push(shallow.prove(proof, &[source], dominates)?);
        }
        let reached = Some(shallow.prove(proof, &[guard], choice.guard)?);
        Ok(Leader { choice, guard, reached, least, dominates })
    }
}
