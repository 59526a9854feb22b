//! From a solution of the spec to a certificate: totality, and the clauses that the kernel's conclusion asks for.

use crate::engines::{Problem, Solution};
use crate::error::Result;
use crate::logic::Model;
use crate::proof::{Lemma, Proof, literals};
use crate::prover::Prover;
use pfns_check::terms::{Builder, IntExt};
use pfns_kernel::{Certificate, Conclusion, Int, Lit, Optimum, Role, Sort, Statement, Term, TermId, Totality};

/// Points at which realizable is evaluated before the prover is asked for a counterexample.
const SAMPLES: u64 = 16;

/// The statement's variables of one kind.
pub(crate) fn variables(statement: &Statement, input: bool) -> Vec<TermId> {
    (0..)
        .zip(&statement.variables)
        .filter(|(_, v)| (v.role == Role::Input) == input)
        .map(|(id, _)| TermId(id))
        .collect()
}

/// The whole spec as a problem.
pub(crate) fn problem(statement: &Statement) -> Problem {
    Problem { context: statement.assumptions, formula: statement.requirements, outputs: variables(statement, false) }
}

/// Whether the assumptions can never hold.
pub(crate) fn is_vacuous(proof: &mut Proof, statement: &Statement) -> Result<bool> {
    let assumed = statement.assumptions;
    Ok(!Model::default().holds(&proof.terms, assumed)
        && Prover::assuming(proof, &[assumed]).refute(proof, &[])?.is_some())
}

/// Makes the certificate of a solution of [`problem`].
///
/// Each optimum comes with its `attained` lemma, whose premise is the solution's `realizable`.
pub(crate) fn conclude(
    mut proof: Proof,
    statement: &Statement,
    solution: Solution,
    optima: Vec<(Optimum, Lemma)>,
) -> Result<Certificate> {
    let (assumed, required) = (statement.assumptions, statement.requirements);
    let inputs = variables(statement, true);
    let opaque = [assumed, required, solution.realizable].map(Lit::term);
    let spec = !proof.terms.raw(Term::And(vec![assumed, !required])).lit();
    let (realizable, totality, always) = match totality(&mut proof, assumed, &solution, &inputs)? {
        Ok(always) => (proof.terms.constant(true), Totality::Total(proof.truth().id), Some(always)),
        Err(point) => (proof.terms.implies(assumed, solution.realizable), Totality::Partial(point), None),
    };
    let mut premises: Vec<Lit> = literals(&solution.equations).chain([realizable]).collect();
    let sound = proof.deduce(&always.iter().chain([&solution.sound]).collect::<Vec<_>>(), &premises, spec, &opaque)?.id;
    let complete = proof.deduce(&[&solution.complete], &[spec], realizable, &opaque)?.id;
    premises.push(assumed);
    let mut attained = |(optimum, lemma): &(Optimum, Lemma)| {
        let lemmas: Vec<&Lemma> = always.iter().chain([lemma]).collect();
        Ok(Optimum { attained: proof.deduce(&lemmas, &premises, optimum.as_good, &opaque)?.id, ..*optimum })
    };
    let optima = optima.iter().map(&mut attained).collect::<Result<_>>()?;
    Ok(crate::trim::trim(Certificate {
        terms: proof.terms.into_terms(),
        statement: statement.clone(),
        circuit: solution.equations,
        realizable,
        steps: proof.steps,
        conclusion: Conclusion { spec, sound, complete, optima, totality },
    }))
}

/// The lemma that the assumptions imply realizable, or else inputs at which they do not.
fn totality(
    proof: &mut Proof,
    assumed: Lit,
    solution: &Solution,
    inputs: &[TermId],
) -> Result<Result<Lemma, Vec<Int>>> {
    if proof.terms.as_constant(solution.realizable) == Some(true) {
        return Ok(Ok(proof.truth()));
    }
    let terms = &proof.terms;
    let mut points =
        solution.counterexample.iter().cloned().chain((0..SAMPLES).map(|seed| sample(terms, inputs, seed)));
    let refuting =
        |mut model: Model| (model.holds(terms, assumed) && !model.holds(terms, solution.realizable)).then_some(model);
    let mut model = match points.find_map(refuting) {
        Some(model) => model,
        None => {
            let mut prover = Prover::assuming(proof, &[assumed]);
            match prover.prove(proof, &[], solution.realizable)? {
                Some(lemma) => return Ok(Ok(lemma)),
                None => prover.model(proof),
            }
        }
    };
    Ok(Err(inputs.iter().map(|&input| model.term(&proof.terms, input)).collect()))
}

/// Small scattered values, the same on every run. Seed 0 gives all zeros.
fn sample(terms: &Builder, inputs: &[TermId], seed: u64) -> Model {
    Model::new(inputs.iter().map(|&input| {
        let scattered = Int::new(((u64::from(input.0) + seed).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as i64);
        let reach = Int::new((seed * seed) as i64);
        let value = match terms[input].sort() {
            Sort::Bool => scattered.mod_floor(&Int::new(2)),
            Sort::Int => &scattered.mod_floor(&(&(&reach + &reach) + &Int::ONE)) - &reach,
        };
        (input, value)
    }))
}
