//! Decides claims about a large circuit that no engine has built, such as a function in C.
//!
//! Plain search comes first. Beside it, the claim is rewritten into a simpler one, ever more thoroughly.

mod facts;
mod nearby;
mod rewrite;
mod rules;
mod samples;
mod twins;

use crate::error::{Error, Result};
use crate::logic::{Model, conjuncts};
use crate::parallel::Rival;
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use crate::tuning::*;
use facts::Facts;
use nearby::Nearby;
use pfns_kernel::Lit;
use rewrite::Rewriter;
use samples::Samples;
use twins::Twins;

/// A lemma, or else a counterexample.
pub type Answer = std::result::Result<Lemma, Model>;

/// The claim that a context and some premises imply a goal.
#[derive(Clone, Copy)]
pub struct Implication<'a> {
    /// Should be easy to sample, as assumptions on inputs are.
    pub context: Lit,
    pub premises: &'a [Lit],
    pub goal: Lit,
}

impl Implication<'_> {
    /// Proves the claim or refutes it.
    pub fn decide(self, proof: &mut Proof) -> Result<Answer> {
        if let Some(answer) = proof.within(PLAIN_FIRST, |proof| self.plainly(proof))? {
            return Ok(answer);
        }
        let facts = Facts::new(proof, self.context)?;
        let broken = proof.terms.and([self.premises, &[self.context, !self.goal]].concat());
        let mut samples = Samples::draw(&proof.terms, &facts, broken, TRIAL_POINTS);
        let found = samples.witness(&proof.terms, broken);
        proof.meter.spend(samples.work)?;
        if let Some(model) = found {
            return Ok(Err(model));
        }
        let mode = std::env::var("MODE").unwrap_or_default();
        let t = std::time::Instant::now();
        let w = proof.meter.work;
        let answer = match mode.as_str() {
            "plain" => self.plainly(proof),
            "rewrite" => self.rewritten(proof, None),
            _ => self.rewritten(proof, Some(std::env::var("EFFORT").map_or(TWIN_EFFORT, |e| e.parse().unwrap()))),
        };
        eprintln!("query {:?} work {}k", t.elapsed(), (proof.meter.work - w) / 1000);
        answer
    }

    /// The same, taking apart where `case` holds and where it does not. It becomes part of the context.
    pub fn decide_by_cases(self, proof: &mut Proof, case: Lit) -> Result<Answer> {
        let (mut lemmas, mut contexts) = (Vec::new(), Vec::new());
        for case in [case, !case] {
            let context = proof.terms.and(vec![self.context, case]);
            match (Implication { context, ..self }).decide(proof)? {
                Ok(lemma) => lemmas.push(lemma),
                refuted => return Ok(refuted),
            }
            contexts.push(context);
        }
        self.conclude(proof, &lemmas, &[case]).map(Ok)
    }

    /// The claim, from lemmas that give it by propositional steps. The gates of `opaque` need not be opened.
    fn conclude(self, proof: &mut Proof, lemmas: &[Lemma], opaque: &[Lit]) -> Result<Lemma> {
        let premises = [self.premises, &[self.context]].concat();
        let opaque: Vec<_> = premises.iter().chain(opaque).chain([&self.goal]).map(|lit| lit.term()).collect();
        proof.deduce(&Vec::from_iter(lemmas), &premises, self.goal, &opaque)
    }

    fn plainly(self, proof: &mut Proof) -> Result<Answer> {
        let prover = Prover::assuming(proof, &[self.context]);
        self.search(proof, prover)
    }

    /// Proves the conjuncts of the goal in turn, each with the help of those before it.
    fn search(self, proof: &mut Proof, mut prover: Prover) -> Result<Answer> {
        self.premises.iter().for_each(|&premise| prover.assume(proof, premise));
        for part in conjuncts(&proof.terms, self.goal) {
            if prover.refute(proof, &[!part])?.is_none() {
                return Ok(Err(prover.model(proof)));
            }
        }
        Ok(prover.prove(proof, &[], self.goal)?.ok_or_else(|| prover.model(proof)))
    }

    /// Searches after rewriting. With an `effort`, gates are also merged with their twins.
    fn rewritten(self, proof: &mut Proof, effort: Option<u64>) -> Result<Answer> {
        let facts = Facts::new(proof, self.context)?;
        let given: Vec<Lit> = self.premises.iter().copied().chain([!self.goal]).collect();
        let all = proof.terms.and(given.clone());
        let samples = effort.map(|_| Samples::draw(&proof.terms, &facts, all, TWIN_POINTS));
        let twins = samples.filter(|samples| samples.len() > 0).zip(effort).map(|(s, effort)| Twins::new(s, effort));
        let mut rewriter = Rewriter::new(facts, twins);
        let t = std::time::Instant::now();
        let images = given.iter().map(|&lit| rewriter.lit(proof, lit)).collect::<Result<Vec<_>>>()?;
        let roots: Vec<_> = images.iter().map(|image| image.term()).collect();
        eprintln!(
            "  size {} -> {} in {:?}",
            crate::logic::below(&proof.terms, [all.term()]).len(),
            crate::logic::below(&proof.terms, roots.clone()).len(),
            t.elapsed()
        );
        let prover = Nearby { facts: &rewriter.facts, lemmas: &[], depth: None }.prover(proof, &roots);
        let (premises, denial) = images.split_at(self.premises.len());
        let lemma = match (Implication { premises, goal: !denial[0], ..self }).search(proof, prover)? {
            Ok(lemma) => lemma,
            refuted => return Ok(refuted),
        };
        let mut lemmas = rewriter.forward(proof, &given)?;
        lemmas.push(lemma);
        self.conclude(proof, &lemmas, &images).map(Ok)
    }
}
