//! The certificate file: a magic number, a version, and the certificate in bincode's standard encoding.

use bincode::config::standard;
use pfns_kernel::{Certificate, Statement, Term};
use sha2::{Digest, Sha256};

/// The first bytes of every certificate.
pub const MAGIC: &[u8; 8] = b"PFNSCERT";
/// The format that [`encode`] writes.
pub const VERSION: u32 = 1;

/// Why some bytes are not a certificate.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The magic number is missing.
    #[error("this is not a pfns certificate")]
    NotACertificate,
    /// The version is not one that this build reads.
    #[error(
        "the certificate has format version {0}, and this pfns-check reads version {VERSION}; a newer one may read it"
    )]
    Version(u32),
    /// The body does not decode.
    #[error("the certificate is damaged: {0}")]
    Damaged(String),
    /// Something follows the body.
    #[error("the certificate is damaged: {0} bytes follow its end")]
    Trailing(usize),
}

/// The bytes of a certificate file.
pub fn encode(certificate: &Certificate) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
    bincode::serde::encode_into_std_write(certificate, &mut bytes, standard()).expect("plain data encodes into memory");
    bytes
}

/// Reads a certificate file. The result is not verified.
pub fn decode(bytes: &[u8]) -> Result<Certificate, FormatError> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(FormatError::NotACertificate)?;
    let cut_short = || FormatError::Damaged("it ends too early".into());
    let (version, body) = rest.split_first_chunk().ok_or_else(cut_short)?;
    match u32::from_le_bytes(*version) {
        VERSION => {}
        other => return Err(FormatError::Version(other)),
    }
    // The borrowing decoder checks a string's length against the input before it allocates.
    let (certificate, used) =
        bincode::serde::borrow_decode_from_slice(body, standard()).map_err(|error| match error {
            bincode::error::DecodeError::UnexpectedEnd { .. } => cut_short(),
            other => FormatError::Damaged(other.to_string()),
        })?;
    if used < body.len() { Err(FormatError::Trailing(body.len() - used)) } else { Ok(certificate) }
}

/// The terms up to the last that a well-formed statement uses. A reader's statement has exactly these.
pub fn statement_terms<'a>(statement: &Statement, terms: &'a [Term]) -> &'a [Term] {
    let roots = crate::terms::statement_roots(statement);
    &terms[..roots.map(|id| id.index() + 1).fold(statement.variables.len(), usize::max)]
}

/// The SHA-256 of a well-formed statement's terms followed by the statement, both encoded, in hexadecimal.
pub fn digest(statement: &Statement, terms: &[Term]) -> String {
    let bytes = bincode::serde::encode_to_vec((statement_terms(statement, terms), statement), standard());
    let hash = Sha256::digest(bytes.expect("plain data encodes into memory"));
    hash.iter().map(|byte| format!("{byte:02x}")).collect()
}
