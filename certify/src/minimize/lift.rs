//! Carries a solution's lemmas over to a new circuit: its equations give the old ones, wherever those matter.

use super::cares::Use;
use super::halves::{Halves, SIDES, transitivity};
use super::plan::{Plan, Reason};
use crate::engines::clauses::{gather, resolve, scatter};
use crate::engines::{Least, Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Linear, Lit, Term, TermId, Value};
use pfns_prover::{Lemma, Proof, decide, literals};
use rustc_hash::{FxHashMap, FxHashSet};

/// The solution with `realizable` set to true if it holds in all of the context, and else with a counterexample.
pub(super) fn settle_totality(proof: &mut Proof, problem: &Problem, solution: Solution) -> Result<Solution> {
    let truth = proof.terms.constant(true);
    if solution.realizable == truth || solution.counterexample.is_some() {
        return Ok(solution);
    }
    match decide(proof, problem.context, solution.realizable)? {
        Ok(always) => {
            let mut bridges = Bridges { allowed: FxHashSet::from_iter([problem.context]), ..Bridges::default() };
            bridges.add(solution.realizable, vec![always], vec![problem.context]);
            Ok(Solution { realizable: truth, complete: proof.truth(), ..bridges.carry(proof, &solution)? })
        }
        Err(counterexample) => Ok(Solution { counterexample: Some(counterexample), ..solution }),
    }
}

/// The solution whose circuit is the plan's.
pub(super) fn apply(proof: &mut Proof, problem: &Problem, old: &Solution, plan: &Plan) -> Result<Solution> {
    let equations: Vec<Equation> = plan.circuit.outputs.iter().map(|&(y, value)| proof.equation(y, value)).collect();
    let premise = Premise::new(proof, problem, plan, &equations);
    let halves = Halves::prove(proof, plan, premise.all, &premise.stated)?;
    let (realizable, mut bridges) = (plan.circuit.realizable, Bridges::default());

    let mut complete = old.complete.clone();
    if realizable != old.realizable {
        let mut lemmas: Vec<&Lemma> = halves.of(old.realizable.term()).iter().chain([halves.truth()]).collect();
        bridges.add(old.realizable, lemmas.iter().copied().cloned().collect(), vec![problem.context, realizable]);
        lemmas.push(&old.complete);
        complete = resolve(proof, &lemmas, &[!problem.context, !problem.formula, realizable])?;
    }
    for (before, after) in old.equations.iter().zip(&equations).filter(|(before, after)| before != after) {
        let root = before.value.term().0;
        let mut lemmas: Vec<Lemma> = halves.of(root).iter().chain([halves.truth()]).cloned().collect();
        lemmas.extend(plan.cares.of_use(proof, Use { operand: root, condition: old.realizable }));
        for (at, &literal) in before.literals.iter().enumerate() {
            let links = link(proof, before, after, at);
            let lemmas: Vec<&Lemma> = lemmas.iter().chain(&links).collect();
            let premises = [premise.all, old.realizable, after.literals[at]];
            let lemma = resolve(proof, &lemmas, &[literal, !premises[0], !premises[1], !premises[2]])?;
            bridges.add(literal, vec![lemma], premises.into());
        }
    }
    if let Some((lemma, premises)) = premise.gathered {
        bridges.add(premise.all, vec![lemma], premises);
    }
    bridges.allowed = literals(&equations).chain([problem.context, realizable]).collect();
    Ok(Solution { equations, realizable, complete, ..bridges.carry(proof, old)? })
}

/// What the halves of a plan rest on: the context, or the new equations of the outputs that it replaces.
struct Premise {
    all: Lit,
    /// The lemmas from which the halves of each replaced output follow.
    stated: FxHashMap<TermId, [Lemma; 2]>,
    /// The lemma that those equations give `all`, and their literals.
    gathered: Option<(Lemma, Vec<Lit>)>,
}

impl Premise {
    fn new(proof: &mut Proof, problem: &Problem, plan: &Plan, equations: &[Equation]) -> Premise {
        let is_output = |reason: &Reason| matches!(reason, Reason::Equation);
        let replaced: FxHashSet<TermId> =
            plan.changes.iter().filter(|c| is_output(&c.reason)).map(|c| c.term).collect();
        let stating: Vec<Equation> = equations.iter().filter(|e| replaced.contains(&e.variable)).copied().collect();
        if stating.is_empty() {
            return Premise { all: problem.context, stated: FxHashMap::default(), gathered: None };
        }
        let lits: Vec<Lit> = literals(&stating).collect();
        let all = proof.terms.raw(Term::And(lits.clone()));
        let mut stated = FxHashMap::default();
        for (equation, pair) in stating.iter().zip(scatter(proof, all).chunks(2)) {
            let lemmas = [0, 1].map(|at| match equation.value {
                Value::Int(_) => pair[at].clone(),
                Value::Bool(_) => {
                    let exclusion = gather(proof, equation.literals[at].term());
                    let clause = [!all.lit(), exclusion.clause[0], exclusion.clause[1]];
                    proof.by_propagation(&[&pair[at], &exclusion], &clause).unwrap_or(exclusion)
                }
            });
            stated.insert(equation.variable, lemmas);
        }
        Premise { all: all.lit(), stated, gathered: Some((gather(proof, all), lits)) }
    }
}

/// The clauses by which a literal of the new equation, and a half of the old term, give that of the old equation.
fn link(proof: &mut Proof, old: &Equation, new: &Equation, at: usize) -> Vec<Lemma> {
    let (Value::Int(before), Value::Int(after)) = (old.value, new.value) else {
        let mut lemmas = scatter(proof, old.literals[at].term());
        lemmas.push(gather(proof, new.literals[at].term()));
        return lemmas;
    };
    let sums = [Linear::term(old.variable), proof.terms.form(after), proof.terms.form(before)];
    vec![transitivity(proof, sums.each_ref(), SIDES[at])]
}

/// Ways to replace premises of lemmas by others.
#[derive(Default)]
struct Bridges {
    /// For a premise: the lemmas that give it, and the premises that they take.
    ways: FxHashMap<Lit, (Vec<Lemma>, Vec<Lit>)>,
    /// Premises that may stay, although there is a way to replace them.
    allowed: FxHashSet<Lit>,
}

impl Bridges {
    fn add(&mut self, premise: Lit, lemmas: Vec<Lemma>, premises: Vec<Lit>) {
        self.ways.entry(premise).or_insert((lemmas, premises));
    }

    /// The solution with the premises of `sound` and of each `attained` replaced.
    fn carry(&self, proof: &mut Proof, old: &Solution) -> Result<Solution> {
        let mut new = Solution { sound: self.cross(proof, &old.sound)?, ..old.clone() };
        for Least { attained, .. } in &mut new.optima {
            *attained = self.cross(proof, attained)?;
        }
        Ok(new)
    }

    fn cross(&self, proof: &mut Proof, lemma: &Lemma) -> Result<Lemma> {
        let mut pending: Vec<Lit> = lemma.clause.iter().map(|&lit| !lit).collect();
        let (mut seen, mut clause, mut lemmas) = (FxHashSet::default(), Vec::new(), vec![lemma]);
        while let Some(premise) = pending.pop() {
            match self.ways.get(&premise).filter(|_| !self.allowed.contains(&premise)) {
                _ if !seen.insert(premise) => {}
                Some((given, premises)) => {
                    lemmas.extend(given);
                    pending.extend(premises);
                }
                None => clause.push(!premise),
            }
        }
        proof.meter.spend(seen.len())?;
        resolve(proof, &lemmas, &clause)
    }
}
