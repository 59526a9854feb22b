//! Two searches for guards that cover every realizable input. Either can be interrupted and run again.

use super::{guess::Guesses, implicant::Implicant, witness::Witness};
use crate::engines::Problem;
use crate::error::{Error, Result};
use pfns_kernel::{Linear, Lit, TermId, Value};
use pfns_prover::Prover;
use pfns_prover::decide;
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof};

/// Guards that together hold wherever the problem is realizable.
pub(crate) struct Cover {
    pub guards: Vec<Lit>,
    /// context ∧ formula ⇒ some guard. Without a counterexample, the context alone implies one.
    pub lemma: Lemma,
    pub counterexample: Option<Model>,
}

/// Collects guards until they cover the problem. `case` gets a model of the formula, and gives a guard that holds there.
pub(crate) fn cover(
    proof: &mut Proof,
    problem: &Problem,
    case: impl FnMut(&mut Proof, &mut Model) -> Result<Lit>,
) -> Result<Cover> {
    ByGuards::new(proof, problem).run(proof, case)
}

fn checked(proof: &Proof, model: &mut Model, guard: Lit) -> Result<Lit> {
    proof.meter.count_case();
    let holds = model.holds(&proof.terms, guard);
    holds.then_some(guard).ok_or_else(|| Error::Internal("a case does not cover the point that it was made for".into()))
}

/// Looks for points outside all guards so far. This takes few cases, but the prover must carry every guard.
pub(super) struct ByGuards {
    formula: Lit,
    prover: Prover,
    guards: Vec<Lit>,
}

impl ByGuards {
    pub fn new(proof: &mut Proof, problem: &Problem) -> ByGuards {
        ByGuards { formula: problem.formula, prover: Prover::assuming(proof, &[problem.context]), guards: Vec::new() }
    }

    pub fn run(
        &mut self,
        proof: &mut Proof,
        mut case: impl FnMut(&mut Proof, &mut Model) -> Result<Lit>,
    ) -> Result<Cover> {
        let ByGuards { formula, prover, guards } = self;
        let (core, counterexample) = loop {
            // Whether any input is left is an easier question, and its proof is that of totality.
            if let Some(core) = prover.refute(proof, &[])? {
                break (core, None);
            }
            let uncovered = prover.model(proof);
            if let Some(core) = prover.refute(proof, &[*formula])? {
                break (core, Some(uncovered));
            }
            let mut model = prover.model(proof);
            let guard = case(proof, &mut model)?;
            guards.push(checked(proof, &mut model, guard)?);
            prover.assume(proof, !guard);
        };
        Ok(Cover { guards: guards.clone(), lemma: prover.lemma(proof, &core), counterexample })
    }
}

/// Goes through the formula's implicants, and shows of each on its own that it implies its guard.
///
/// This takes more cases, but no proof is about more than one of them. It wins where the guards overlap in intricate
/// ways, as those of the orders of a schedule do.
pub(super) struct ByCubes<'a> {
    problem: &'a Problem,
    prover: Prover,
    witnesses: Vec<Witness>,
    /// Each says that an implicant implies its guard.
    lemmas: Vec<Lemma>,
}

impl<'a> ByCubes<'a> {
    pub fn new(proof: &mut Proof, problem: &'a Problem) -> ByCubes<'a> {
        let prover = Prover::assuming(proof, &[problem.context, problem.formula]);
        ByCubes { problem, prover, witnesses: Vec::new(), lemmas: Vec::new() }
    }

    pub fn run(&mut self, proof: &mut Proof) -> Result<(Cover, Vec<Witness>)> {
        let Problem { context, formula, .. } = *self.problem;
        let core = loop {
            match self.prover.refute(proof, &[])? {
                Some(core) => break core,
                None => self.block(proof, self.prover.model(proof))?,
            }
        };
        let guards: Vec<Lit> = self.witnesses.iter().map(|witness| witness.guard).collect();
        let covered = proof.terms.or(guards.clone());
        let (lemma, counterexample) = match decide(proof, context, covered)? {
            Ok(total) => (total, None),
            Err(counterexample) => {
                let exhausted = self.prover.lemma(proof, &core);
                let opaque: Vec<TermId> = guards.iter().chain([&context, &formula]).map(|lit| lit.term()).collect();
                let lemmas: Vec<&Lemma> = self.lemmas.iter().chain([&exhausted]).collect();
                (proof.deduce(&lemmas, &[context, formula], covered, &opaque)?, Some(counterexample))
            }
        };
        Ok((Cover { guards, lemma, counterexample }, std::mem::take(&mut self.witnesses)))
    }

    /// Makes a case for the model's implicant, and rules that implicant out.
    fn block(&mut self, proof: &mut Proof, mut model: Model) -> Result<()> {
        let Problem { context, formula, ref outputs, .. } = *self.problem;
        let witness = Witness::new(proof, self.problem, &Guesses::default(), &mut model)?;
        let guard = checked(proof, &mut model, witness.guard)?;
        let cube = Implicant::new(&proof.terms, formula, outputs, &mut model).literals;
        let mut local = Prover::assuming(proof, &[context]);
        // A witness is often the least or the greatest solution. Showing that first takes one rounding at a time.
        let mut pairs: Vec<(Value, TermId)> = witness.values.iter().copied().zip(outputs.iter().copied()).collect();
        pairs.sort_unstable();
        for (value, output) in pairs {
            let Value::Int(value) = value else { continue };
            let (y, t) = (Linear::term(output), proof.terms.form(value));
            for comparison in [proof.terms.le(&t, &y), proof.terms.le(&y, &t)] {
                if model.holds(&proof.terms, comparison) {
                    local.refute(proof, &[&cube[..], &[!comparison]].concat())?;
                }
            }
        }
        let blocked = match local.refute(proof, &[&cube[..], &[!guard]].concat())? {
            Some(core) => {
                self.lemmas.push(local.lemma(proof, &core));
                proof.terms.and(cube.into_iter().filter(|lit| core.assumptions.contains(lit)).collect())
            }
            // The projection was not exact.
            None => guard,
        };
        if self.witnesses.iter().all(|other| other.guard != guard) {
            self.witnesses.push(witness);
        }
        self.prover.assume(proof, !blocked);
        Ok(())
    }
}
