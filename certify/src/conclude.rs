//! From a solution of the spec to a certificate: totality, and the clauses that the kernel's conclusion asks for.

use crate::engines::{Least, Level, Solution, variables};
use crate::error::Result;
use pfns_kernel::{Certificate, ClauseId, Conclusion, Int, Lit, Optimum, Statement, Step, Term, TermId, Totality};
use pfns_prover::Prover;
use pfns_prover::decide;
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::LinearExt;

/// The step that derives the clause "not the assumptions", if they can never hold.
pub(crate) fn deny_assumptions(proof: &mut Proof, statement: &Statement) -> Result<Option<ClauseId>> {
    let assumed = statement.assumptions;
    if Model::default().holds(&proof.terms, assumed) {
        return Ok(None);
    }
    let mut prover = Prover::assuming(proof, &[assumed]);
    let Some(core) = prover.refute(proof, &[])? else { return Ok(None) };
    let lemma = prover.lemma(proof, &core);
    Ok(Some(proof.push(Step::Resolve(vec![!assumed], vec![lemma.id]))))
}

/// The `realizable` that the certificate of a total spec has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfTotal {
    True,
    /// The solution's, with the proof that it always holds: it is a part of an audited controller.
    AsGiven,
}

/// A solution whose circuit is an audited controller.
pub(crate) struct Proved {
    pub solution: Solution,
    pub if_total: IfTotal,
}

/// Makes the certificate of a solution of the whole statement, out of the proof's terms and steps.
///
/// Soundness rests on the `denial` of the assumptions, if there is one. So that step stays, and `pfns-check` sees it.
pub(crate) fn conclude(
    proof: &mut Proof,
    statement: &Statement,
    solution: Solution,
    denial: Option<ClauseId>,
    if_total: IfTotal,
) -> Result<Certificate> {
    let (assumed, required) = (statement.assumptions, statement.requirements);
    let inputs = variables(statement, true);
    let opaque = [assumed, required, solution.realizable].map(Lit::term);
    let spec = !proof.terms.raw(Term::And(vec![assumed, !required])).lit();
    let (realizable, totality, always) = match totality(proof, assumed, &solution, &inputs)? {
        Ok(always) if if_total == IfTotal::AsGiven => {
            let realizable = proof.terms.implies(assumed, solution.realizable);
            (realizable, Totality::Total(proof.deduce(&[&always], &[], realizable, &opaque)?.id), Some(always))
        }
        Ok(always) => (proof.terms.constant(true), Totality::Total(proof.truth().id), Some(always)),
        Err(point) => (proof.terms.implies(assumed, solution.realizable), Totality::Partial(point), None),
    };
    let premises: Vec<Lit> = literals(&solution.equations).chain([realizable]).collect();
    let sound = match denial {
        Some(denial) => {
            let assumed_where_broken = proof.push(Step::Define(spec.term(), 0, Vec::new()));
            proof.push(Step::Resolve(vec![spec], vec![assumed_where_broken, denial]))
        }
        None => proof.deduce(&always.iter().chain([&solution.sound]).collect::<Vec<_>>(), &premises, spec, &opaque)?.id,
    };
    let complete = proof.deduce(&[&solution.complete], &[spec], realizable, &opaque)?.id;
    let mut optima = Vec::new();
    for (objective, Least { level, attained, bound }) in statement.objectives.iter().zip(&solution.optima) {
        let Level { ref value, as_good, no_better } = *level;
        let value = proof.terms.int(if objective.maximize { value.negated() } else { value.clone() });
        let lemmas: Vec<&Lemma> = always.iter().chain([attained]).collect();
        // Only the equations that the lemma cites, or many objectives would take quadratic time.
        let cited = attained.clause.iter().filter(|&&lit| lit != as_good && lit != !solution.realizable);
        let premises: Vec<Lit> = cited.map(|&lit| !lit).chain([realizable, assumed]).collect();
        let attained = proof.deduce(&lemmas, &premises, as_good, &opaque)?.id;
        optima.push(Optimum { value, as_good, no_better, attained, bound: bound.id });
    }
    Ok(crate::trim::trim(Certificate {
        terms: std::mem::take(&mut proof.terms).into_terms(),
        statement: statement.clone(),
        circuit: solution.equations,
        realizable,
        steps: std::mem::take(&mut proof.steps),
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
    let answer = match &solution.counterexample {
        Some(model) => Err(model.clone()),
        None => decide(proof, assumed, solution.realizable)?,
    };
    Ok(answer.map_err(|mut model| inputs.iter().map(|&input| model.term(&proof.terms, input)).collect()))
}
