//! What identifies a certificate file, and the statement in it.

use crate::circuit::Circuit;
use bincode::config::standard;
use pfns_kernel::{Kind, Question, Statement, Term};
use sha2::{Digest, Sha256};

/// The first bytes of every certificate.
pub const MAGIC: &[u8; 8] = b"PFNSCERT";

/// The terms up to the last that a well-formed statement uses. A reader's statement has exactly these.
pub fn statement_terms<'a>(statement: &Statement, terms: &'a [Term]) -> &'a [Term] {
    let roots = crate::statement_roots(statement);
    &terms[..roots.map(|id| id.index() + 1).fold(statement.variables.len(), usize::max)]
}

/// The SHA-256 of a well-formed statement's terms followed by the statement, both encoded, in hexadecimal.
pub fn digest(statement: &Statement, terms: &[Term]) -> String {
    let bytes = bincode::serde::encode_to_vec((statement_terms(statement, terms), statement), standard());
    hexadecimal_hash(&bytes.expect("plain data encodes into memory"))
}

/// The SHA-256 of the format's number followed by the encoded question, in hexadecimal.
///
/// A verified question that format 1 could hold has its statement's digest, so that a spec has only one.
pub fn question_digest(question: &Question) -> String {
    if question.blocks.is_empty() && question.kind == Kind::Spec {
        return digest(&question.statement, &question.terms);
    }
    let bytes = bincode::serde::encode_to_vec(([2u8, 0, 0, 0], question), standard());
    hexadecimal_hash(&bytes.expect("plain data encodes into memory"))
}

/// The SHA-256 of a circuit's encoded gates, results, assumptions and state, in hexadecimal. No name or proof is in it.
pub fn circuit_digest(circuit: &Circuit) -> String {
    let state: Vec<_> = circuit.state.iter().map(|state| (state.input, &state.initial, state.next)).collect();
    let bytes =
        bincode::serde::encode_to_vec((&circuit.terms, circuit.results(), circuit.assumptions, state), standard());
    hexadecimal_hash(&bytes.expect("plain data encodes into memory"))
}

fn hexadecimal_hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
