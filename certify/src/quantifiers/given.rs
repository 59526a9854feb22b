//! The chain for a circuit that is given, and not to be found.
//!
//! Audit it against the upper bound of the requirements. A rival that meets only that bound, or outputs of the circuit
//! that do, tighten it. Between such turns, exact elimination gets as much work.

use super::knowledge::Knowledge;
use super::{begin, circuit, join, link, play};
use crate::Options;
use crate::conclude::{Proved, conclude};
use crate::engines::variables;
use crate::error::Result;
use crate::tuning::{QUANTIFIER_FIRST_TURN, QUANTIFIER_TURN_GROWTH};
use pfns_kernel::{Certificate, Chain, Int, Question, Statement, Term, Value};
use pfns_prover::Proof;
use pfns_prover::logic::Model;
use pfns_terms::budget::Budget;
use pfns_terms::import::Import;

/// Proves the values to be a circuit for a statement without quantifiers, or gives a model that beats them.
pub(crate) type Auditor<'a> = dyn Fn(&mut Proof, &Statement, &[Value]) -> Result<Result<Proved, Model>> + 'a;

/// A controller, over the inputs.
pub(crate) struct Candidate<'a> {
    pub terms: &'a [Term],
    /// One for each visible output, and then perhaps its own `realizable`.
    pub values: Vec<Value>,
    pub has_condition: bool,
    pub audit: &'a Auditor<'a>,
}

/// The chain whose circuit is the candidate, or else an input at which that is wrong.
pub(crate) fn answer(
    question: &Question,
    options: &Options,
    mut candidate: Candidate,
) -> Result<Result<Chain, Vec<Int>>> {
    let (known, budget) = (&mut Knowledge::new(question, options), Budget::new(&options.limits));
    let (search, inputs) = (&mut begin(known)?, variables(&question.statement, true));
    let mut import = Import::new(candidate.terms, inputs.iter().copied(), &budget);
    for value in &mut candidate.values {
        *value = import.value(&mut search.terms, *value)?;
    }
    let mut work = QUANTIFIER_FIRST_TURN;
    let outcome = loop {
        let exactly = |search: &mut Proof| (0..question.blocks.len()).try_for_each(|at| known.eliminate(search, at));
        let allowed = if search.within(work, exactly)?.is_some() { u64::MAX } else { work };
        if let Some(outcome) = search.within(allowed, |search| lazily(known, search, &candidate))? {
            break outcome;
        }
        work = work.saturating_mul(QUANTIFIER_TURN_GROWTH);
    };
    Ok(match outcome {
        Ok(circuit) => Ok(join(known, search, circuit)?),
        Err(mut model) => Err(inputs.iter().map(|&input| model.term(&search.terms, input)).collect()),
    })
}

fn lazily(known: &mut Knowledge, search: &mut Proof, candidate: &Candidate) -> Result<Result<Certificate, Model>> {
    let Candidate { values, has_condition, audit, .. } = candidate;
    loop {
        let mut outcome = attempt(known, search, values, audit)?;
        // Its condition can be blamed only once its functions are known to be right.
        let mut misjudged = None;
        if *has_condition && outcome.is_err() {
            misjudged = outcome.err();
            outcome = attempt(known, search, &values[..values.len() - 1], audit)?;
        }
        match outcome {
            Ok(link) if circuit::survives(known, search, &link)? => return Ok(misjudged.map_or(Ok(link), Err)),
            Ok(_) => {}
            Err(mut rival) => {
                if play::settle(known, search, known.question.statement.requirements, &mut rival)? {
                    return Ok(Err(rival));
                }
            }
        }
    }
}

/// The audit against the upper bound of the requirements.
fn attempt(
    known: &mut Knowledge,
    search: &mut Proof,
    values: &[Value],
    audit: &Auditor,
) -> Result<Result<Certificate, Model>> {
    let statement = circuit::relaxation(known, search);
    link::apart(search, statement, values.to_vec(), |proof, statement, values| {
        Ok(match audit(proof, statement, &values)? {
            Ok(Proved { solution, if_total }) => Ok(conclude(proof, statement, solution, None, if_total)?),
            Err(model) => Err(model.with(&proof.terms, [])),
        })
    })
}
