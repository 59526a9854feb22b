//! What identifies a certificate file, and the statement in it.

use bincode::config::standard;
use pfns_kernel::{Statement, Term};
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
    let hash = Sha256::digest(bytes.expect("plain data encodes into memory"));
    hash.iter().map(|byte| format!("{byte:02x}")).collect()
}
