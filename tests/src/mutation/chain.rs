//! Mutants of certificates of format 2.

use super::{bytes, structure};
use fastrand::Rng;
use pfns_check::format::{decode_chain, encode_chain};
use pfns_check::limits::Limits;
use pfns_kernel::{Certificate, Chain, ChainTheorem, Kind, Lit, TermId, Totality, Value, verify_chain};

/// The file of the mutant with this seed.
pub fn mutant(original: &Chain, seed: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(seed);
    if random.u8(..5) == 0 {
        let mut file = encode_chain(original);
        bytes::change(&mut file, &mut random);
        return file;
    }
    let mut chain = original.clone();
    while chain == *original {
        change(&mut chain, &mut random);
    }
    encode_chain(&chain)
}

/// Whether a mutant is verified. Fails if it answers the original's question otherwise than the original does.
pub fn judge(original: &ChainTheorem, file: &[u8]) -> Result<bool, String> {
    let verified = decode_chain(file).ok().and_then(|chain| verify_chain(chain, Limits::default().work).ok());
    let Some(theorem) = verified else { return Ok(false) };
    let (own, first) = (theorem.parts().0, original.parts().0);
    // The originals of lost games have the fewest steps that will do.
    let is_too_soon = own.invariant.is_none() && own.lost.len() < first.lost.len();
    let is_contrary = own.question == first.question && (is_total(&theorem) != is_total(original) || is_too_soon);
    if is_contrary { Err("it gives the other answer to the same question".into()) } else { Ok(true) }
}

/// Whether a spec is total, a query satisfiable, or a game won.
pub fn is_total(theorem: &ChainTheorem) -> bool {
    let (chain, derived) = theorem.parts();
    derived.circuit.is_some_and(|link| matches!(chain.links[link].conclusion.totality, Totality::Total(_)))
}

fn change(chain: &mut Chain, random: &mut Rng) {
    let Chain { question, eliminations, lost, invariant, links } = chain;
    let (first, second) = (random.usize(..links.len()), random.usize(..links.len()));
    let any_term = TermId(random.u32(..=question.terms.len() as u32));
    let block = random.choice(0..question.blocks.len());
    match (random.u8(..14), block) {
        (0, _) => links.swap(first, second),
        (1, _) => drop(links.remove(first)),
        (2, _) => links.insert(first, links[second].clone()),
        (3, _) => structure::change(&mut links[first], random),
        (4, _) => {
            question.kind =
                [Kind::Spec, Kind::Satisfy, Kind::Eliminate, Kind::Game(Vec::new())][random.usize(..4)].clone()
        }
        (5, Some(block)) => eliminations[block] = random.u32(..4),
        (6, Some(block)) => question.blocks[block].body = any_term.lit().xor(random.bool()),
        (7, Some(block)) => question.blocks[block].bound = vec![any_term],
        (8, Some(block)) => question.blocks[block].placeholder = any_term,
        (5, None) if !lost.is_empty() => drop(lost.remove(random.usize(..lost.len()))),
        (6, None) => *invariant = lost.last().filter(|_| invariant.is_none()).cloned(),
        (7 | 8, None) => {
            if let Some(region) = random.choice(lost.iter_mut().chain(invariant).collect::<Vec<_>>()) {
                region.holds = Lit(random.u32(..=2 * region.terms.len() as u32));
            }
        }
        (9, _) if matches!(&question.kind, Kind::Game(memories) if !memories.is_empty()) => {
            change_memory(&mut question.kind, any_term, random)
        }
        _ => {
            let (terms, statement) = (question.terms.clone(), question.statement.clone());
            let mut carrier = Certificate { terms, statement, ..links[first].clone() };
            structure::change(&mut carrier, random);
            (question.terms, question.statement) = (carrier.terms, carrier.statement);
        }
    }
}

fn change_memory(kind: &mut Kind, other: TermId, random: &mut Rng) {
    let Kind::Game(memories) = kind else { return };
    let at = random.usize(..memories.len());
    let value = if random.bool() { Value::Int(other) } else { Value::Bool(other.lit().xor(random.bool())) };
    match random.u8(..4) {
        0 => memories[at].initial = value,
        1 => memories[at].next = value,
        2 => memories[at].variable = other,
        _ => drop(memories.remove(at)),
    }
}
