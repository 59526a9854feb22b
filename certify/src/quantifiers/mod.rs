//! Questions with quantifiers, answered by a chain of links.
//!
//! Two methods take turns of counted work, and share what they learn. One eliminates each block exactly, from the
//! innermost outward. The other, in `circuit` and `play`, learns only the instances and denials that the answer needs.

mod bounds;
mod circuit;
mod decider;
mod exact;
pub(crate) mod given;
mod knowledge;
pub(crate) mod link;
mod play;

pub(crate) use decider::Decider;
pub(crate) use exact::{Exact, eliminate_all, import};

use crate::Options;
use crate::error::{Error, Result};
use crate::tuning::{QUANTIFIER_FIRST_TURN, QUANTIFIER_TURN_GROWTH};
use knowledge::Knowledge;
use link::Hint;
use pfns_kernel::{Certificate, Chain, Kind, Question};
use pfns_prover::{PartStats, Proof};

/// Answers a spec or a query.
pub(crate) fn answer(question: &Question, options: &Options) -> Result<Chain> {
    answer_in_parts(question, options).map(|(chain, _)| chain)
}

/// The same, with how the engines solved each part of each link.
pub(crate) fn answer_in_parts(question: &Question, options: &Options) -> Result<(Chain, Vec<PartStats>)> {
    if matches!(question.kind, Kind::Game(_)) {
        return Err(Error::NotApplicable("this spec has state; call `certify_game`".into()));
    }
    let known = &mut Knowledge::new(question, options);
    let search = &mut begin(known)?;
    let circuit = take_turns(known, search)?;
    Ok((join(known, search, circuit)?, std::mem::take(&mut search.meter.parts)))
}

/// Starts a search, and eliminates the blocks for which bounds will not do.
fn begin(known: &mut Knowledge) -> Result<Proof> {
    let mut search = known.search();
    known.eliminate_due(&mut search)?;
    Ok(search)
}

/// The chain of what is known, and of the circuit's link.
fn join(known: &mut Knowledge, search: &mut Proof, circuit: Certificate) -> Result<Chain> {
    let question = known.question;
    let confirmation = circuit::confirmation(known, search, &circuit)?;
    let (mut links, mut eliminations) = (Vec::new(), Vec::new());
    for block in 0..question.blocks.len() {
        let own = known.links(search, block)?;
        eliminations.push(own.len() as u32);
        links.extend(own);
    }
    links.push(circuit);
    links.extend(confirmation);
    Ok(Chain { question: question.clone(), eliminations, lost: Vec::new(), invariant: None, links })
}

/// Gives the circuit's link. A `check-sat` needs one point, so it is played first. A spec is eliminated first, since
/// a circuit for exact requirements is smaller than one for a list of instances.
fn take_turns(known: &mut Knowledge, search: &mut Proof) -> Result<Certificate> {
    let is_closed = known.question.kind == Kind::Satisfy && known.question.statement.objectives.is_empty();
    let mut work = QUANTIFIER_FIRST_TURN;
    if !is_closed && let Some(circuit) = search.within(work, |search| exactly(known, search))? {
        return Ok(circuit);
    }
    loop {
        match search.within(work, |search| circuit::lazily(known, search)) {
            Ok(Some(circuit)) => return Ok(circuit),
            Ok(None) => {}
            // That was shown of the upper bound only.
            Err(Error::Unbounded { .. }) => return exactly(known, search),
            Err(error) => return Err(error),
        }
        work = work.saturating_mul(QUANTIFIER_TURN_GROWTH);
        if let Some(circuit) = search.within(work, |search| exactly(known, search))? {
            return Ok(circuit);
        }
    }
}

fn exactly(known: &mut Knowledge, search: &mut Proof) -> Result<Certificate> {
    (0..known.facts.len()).try_for_each(|block| known.eliminate(search, block))?;
    let hint = Hint::Open(known.options);
    circuit::relaxed(known, search, hint)
}
