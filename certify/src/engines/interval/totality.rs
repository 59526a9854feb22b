//! Decides whether some network is nonempty in all of the context, without reasoning through one.
//!
//! Any solution shows that a network is nonempty, by the `witness` rule. So easy solutions are collected until their
//! guards cover the context. At each point that they miss, the networks are evaluated: either they are empty there,
//! which is a counterexample, or their pick leads to one more solution. Two such searches take turns: one for
//! the general engine's terms, and one for constants.

use super::far::Far;
use super::{Aim, Networks};
use crate::engines::general::{self, Guesses, Witness};
use crate::engines::lemmas::discharge;
use crate::engines::select::{Case, first_of, size};
use crate::engines::{Problem, Solution};
use crate::error::{Error, Result};
use crate::tuning::TOTALITY_FIRST_TURN;
use pfns_kernel::{Int, Linear, Lit, TermId, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Core, Prover};
use pfns_prover::{Lemma, Proof};

/// Easy solutions, and the lemma that the context implies the guard of one.
struct Cover {
    cases: Vec<Case>,
    lemma: Lemma,
}

impl Networks {
    /// The solution, with `realizable` true or else with a counterexample.
    pub fn settle(self, proof: &mut Proof, problem: &Problem, aim: Aim) -> Result<Solution> {
        let truth = proof.terms.constant(true);
        if self.solution.realizable == truth {
            return Ok(self.solution);
        }
        let Cover { cases, lemma } = match self.cover(proof, problem)? {
            Ok(cover) => cover,
            Err(model) => return Ok(Solution { counterexample: Some(model), ..self.solution }),
        };
        let Solution { mut equations, realizable, sound, complete, .. } = self.solution;
        let fixed = [problem.context, problem.formula, realizable].map(Lit::term);
        let opaque: Vec<TermId> = cases.iter().map(|case| case.guard.term()).chain(fixed).collect();
        // The last guard is not read.
        let guards = cases.iter().rev().skip(1).map(|case| case.guard.term());
        let easy = cases.iter().map(|case| case.equations[0].value.term().0).chain(guards);
        let mut lemmas = vec![lemma];
        if aim == Aim::Smallest && !cases.is_empty() && size(proof, easy) < size(proof, [equations[0].value.term().0]) {
            let joined = first_of(proof, problem.formula, cases.into_iter().map(|case| (case.guard, case)).collect())?;
            equations = joined.equations;
            lemmas.push(joined.lemma);
        } else {
            for Case { guard, equations, lemma } in &cases {
                let (premises, opaque) = ([problem.context, *guard], [&fixed[..], &[guard.term()]].concat());
                lemmas.push(discharge(proof, &[lemma, &complete], &premises, equations[0], realizable, &opaque)?);
            }
            lemmas.push(sound);
        }
        let premises = [&equations[0].literals[..], &[problem.context]].concat();
        let sound = proof.deduce(&lemmas.iter().collect::<Vec<_>>(), &premises, problem.formula, &opaque)?;
        Ok(Solution {
            equations,
            realizable: truth,
            sound,
            complete: proof.truth(),
            counterexample: None,
            optima: Vec::new(),
        })
    }

    /// Covers the context, or finds a point of it where every network is empty.
    fn cover(&self, proof: &mut Proof, problem: &Problem) -> Result<Result<Cover, Model>> {
        let y = problem.outputs[0];
        let ends = self.classes.iter().flat_map(|class| [(class, Int::ONE), (class, Int::MINUS_ONE)]);
        let mut ends: Vec<Far> = ends.map(|(class, sign)| Far::new(&mut proof.terms, class, y, sign)).collect();
        ends.retain(|end| proof.terms.as_constant(end.condition()) != Some(false));
        if let Some(end) = ends.iter().find(|end| proof.terms.as_constant(end.condition()).is_some()) {
            return Ok(Ok(Cover { cases: vec![end.witness(proof, problem.formula)?], lemma: proof.truth() }));
        }
        let guards: Vec<Lit> = ends.iter().map(|end| !end.condition()).chain([problem.context]).collect();
        let (mut searches, mut turn, mut constant) = ([None, None], TOTALITY_FIRST_TURN + 8 * self.gates, false);
        let (search, core) = loop {
            let search = searches[usize::from(constant)].get_or_insert_with(|| Search {
                prover: Prover::assuming(proof, &guards),
                constant,
                guesses: None,
                found: Vec::new(),
            });
            match proof.within(turn, |proof| search.run(proof, problem, self))? {
                Some(Ok(core)) => break (search, core),
                Some(Err(counterexample)) => return Ok(Err(counterexample)),
                None => (turn, constant) = (turn + turn / 4, !constant),
            }
        };
        let mut cases = ends.iter().map(|end| end.witness(proof, problem.formula)).collect::<Result<Vec<_>>>()?;
        for witness in &search.found {
            cases.push(general::prove(proof, problem, witness)?);
        }
        Ok(Ok(Cover { cases, lemma: search.prover.lemma(proof, &core) }))
    }
}

/// A search for easy solutions, which can be interrupted and run again.
struct Search {
    /// Assumes the context, and that no solution so far works.
    prover: Prover,
    /// Whether the solutions are the picks themselves. Those cover little, but keep the prover's queries easy.
    constant: bool,
    guesses: Option<Guesses>,
    found: Vec<Witness>,
}

impl Search {
    /// Ends when no point is left, or at one where every network is empty.
    fn run(&mut self, proof: &mut Proof, problem: &Problem, networks: &Networks) -> Result<Result<Core, Model>> {
        let Solution { equations, realizable, .. } = &networks.solution;
        loop {
            if let Some(core) = self.prover.refute(proof, &[])? {
                return Ok(Ok(core));
            }
            proof.meter.spend(Model::TERM_WORK * networks.gates as usize)?;
            let mut model = self.prover.model(proof);
            if !model.holds(&proof.terms, *realizable) {
                return Ok(Err(model));
            }
            let (y, pick) = (equations[0].variable, model.value(&proof.terms, equations[0].value));
            let witness = if self.constant {
                let value = Value::Int(proof.terms.int(Linear::constant(pick)));
                Witness::of(&mut proof.terms, problem, [(y, value)])
            } else {
                let guesses = self.guesses.get_or_insert_with(|| Guesses::new(&mut proof.terms, problem));
                Witness::new(proof, problem, guesses, &mut model.with(&proof.terms, [(y, pick)]))?
            };
            if !model.holds(&proof.terms, witness.guard) {
                return Err(Error::Internal("a network's pick leads to no solution".into()));
            }
            proof.meter.count_case();
            self.prover.assume(proof, !witness.guard);
            self.found.push(witness);
        }
    }
}
