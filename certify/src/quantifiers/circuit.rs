//! The circuit of a question, from no more knowledge of its blocks than it takes.
//!
//! Solve the upper bound of the requirements, and try the circuit against the lower bound. Where it fails, decide the
//! requirements at that point. If they are false there, the upper bound has tightened, so solve it again.

use super::bounds::Images;
use super::knowledge::Knowledge;
use super::link::{self, Hint};
use super::play;
use crate::engines::variables;
use crate::error::Result;
use crate::points::constant_at;
use pfns_kernel::{Certificate, Lit, Objective, Statement};
use pfns_prover::logic::Model;
use pfns_prover::{Proof, Prover, literals};

/// A circuit for the upper bound of the requirements that meets their lower bound.
pub(super) fn lazily(known: &mut Knowledge, search: &mut Proof) -> Result<Certificate> {
    let asked = &known.question.statement;
    if asked.objectives.is_empty() && variables(asked, true).is_empty() && known.is_assumed_always(search) {
        let unknowns = variables(asked, false);
        let hint = match play::find(known, search, &unknowns, &[asked.requirements], &mut Model::default())? {
            Some(mut model) => {
                known.keep_at(search, &mut model);
                Hint::Witness(unknowns.iter().map(|&id| constant_at(&mut search.terms, id, &mut model)).collect())
            }
            None => Hint::Denied,
        };
        return relaxed(known, search, hint);
    }
    loop {
        let circuit = relaxed(known, search, Hint::Open(known.options))?;
        if survives(known, search, &circuit)? {
            return Ok(circuit);
        }
    }
}

/// Whether a circuit for the upper bound of the requirements meets them. If not, that bound has tightened.
pub(super) fn survives(known: &mut Knowledge, search: &mut Proof, circuit: &Certificate) -> Result<bool> {
    let required = known.question.statement.requirements;
    let (upper, computed) = (known.bounds(search, required).upper, premises(known, search, circuit));
    loop {
        let requirements = known.bounds(search, required);
        if requirements.upper != upper {
            return Ok(false);
        }
        if requirements.is_exact() {
            return Ok(true);
        }
        let mut prover = Prover::assuming(search, &[computed, !requirements.lower]);
        if prover.refute(search, &[])?.is_some() {
            return Ok(true);
        }
        let mut point = prover.model(search);
        play::settle(known, search, required, &mut point)?;
    }
}

/// The link that solves the upper bound of the requirements.
pub(super) fn relaxed(known: &mut Knowledge, search: &mut Proof, hint: Hint) -> Result<Certificate> {
    let statement = relaxation(known, search);
    link::prove(search, statement, hint)
}

/// The question's statement, with the upper bound of its requirements.
pub(super) fn relaxation(known: &mut Knowledge, search: &mut Proof) -> Statement {
    let asked = &known.question.statement;
    let mut image = |lit: Lit| known.bounds(search, lit).upper;
    let (assumptions, requirements) = (image(asked.assumptions), image(asked.requirements));
    let objectives =
        asked.objectives.iter().map(|goal| Objective { term: image(goal.term.lit()).term(), ..*goal }).collect();
    Statement { variables: asked.variables.clone(), assumptions, requirements, objectives }
}

/// The link that shows the circuit to meet the lower bound of the requirements, if that is another formula.
pub(super) fn confirmation(
    known: &mut Knowledge,
    search: &mut Proof,
    circuit: &Certificate,
) -> Result<Option<Certificate>> {
    let asked = &known.question.statement;
    let requirements = known.bounds(search, asked.requirements);
    if requirements.is_exact() {
        return Ok(None);
    }
    let statement = link::statement(asked.variables.len(), &[], premises(known, search, circuit), requirements.lower);
    link::prove(search, statement, Hint::Valid).map(Some)
}

/// That the assumptions hold, outputs exist, and they are the circuit's.
fn premises(known: &mut Knowledge, search: &mut Proof, circuit: &Certificate) -> Lit {
    let assumptions = known.bounds(search, known.question.statement.assumptions).lower;
    let computed: Vec<Lit> = literals(&circuit.circuit).chain([circuit.realizable]).collect();
    let imported = Images::import(&mut search.terms, &circuit.terms, &computed);
    search.terms.and(computed.iter().map(|&lit| imported.of(lit).lower).chain([assumptions]).collect())
}
