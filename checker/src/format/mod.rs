//! The certificate file: a magic number, a version, and the certificate in bincode's standard encoding.

mod metered;

use crate::limits::{Exceeded, Limit, Limits};
use bincode::config::standard;
use bincode::error::DecodeError;
use metered::{Meter, Metered};
use pfns_kernel::{Certificate, Chain};
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

pub use pfns_terms::digest::{MAGIC, digest, question_digest, statement_terms};

/// The format that [`encode`] writes.
pub const VERSION: u32 = 1;

/// The format that [`encode_chain`] writes.
pub const CHAIN_VERSION: u32 = 2;

/// Why some bytes are not a certificate.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The magic number is missing.
    #[error("this is not a pfns certificate")]
    NotACertificate,
    /// The version is above the one that this function reads.
    #[error("the certificate has the newer format version {0}; {remedy}", remedy = remedy(*.0))]
    Version(u32),
    /// A function for format 2 was given format 1.
    #[error("the certificate has format version 1, which `verify` reads")]
    NotAChain,
    /// The body does not decode.
    #[error("the certificate is damaged: {0}")]
    Damaged(String),
    /// Something follows the body.
    #[error("the certificate is damaged: {0} bytes follow its end")]
    Trailing(usize),
    /// The file, or what it decodes to, is too large.
    #[error("the certificate is {0}")]
    Limit(#[from] Exceeded),
}

fn remedy(version: u32) -> &'static str {
    if version == CHAIN_VERSION {
        "`verify_chain` reads it"
    } else {
        "this pfns-check reads versions 1 and 2, so update it"
    }
}

/// The bytes of a certificate file.
pub fn encode(certificate: &Certificate) -> Vec<u8> {
    file(VERSION, certificate)
}

/// The bytes of a certificate file of format 2.
pub fn encode_chain(chain: &Chain) -> Vec<u8> {
    file(CHAIN_VERSION, chain)
}

/// Whether a file says that it has format 2.
pub fn is_chain(bytes: &[u8]) -> bool {
    bytes.strip_prefix(MAGIC).is_some_and(|rest| rest.starts_with(&CHAIN_VERSION.to_le_bytes()))
}

fn file(version: u32, body: &impl Serialize) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &version.to_le_bytes()].concat();
    bincode::serde::encode_into_std_write(body, &mut bytes, standard()).expect("plain data encodes into memory");
    bytes
}

/// Reads a certificate file, within the default limits. The result is not verified.
pub fn decode(bytes: &[u8]) -> Result<Certificate, FormatError> {
    decode_within(bytes, VERSION, &Limits::default())
}

/// The same, for format 2.
pub fn decode_chain(bytes: &[u8]) -> Result<Chain, FormatError> {
    decode_within(bytes, CHAIN_VERSION, &Limits::default())
}

pub(crate) fn decode_within<'a, T: Deserialize<'a>>(
    bytes: &'a [u8],
    wanted: u32,
    limits: &Limits,
) -> Result<T, FormatError> {
    let damaged = |cause: &str| FormatError::Damaged(cause.into());
    let rest = bytes.strip_prefix(MAGIC).ok_or(FormatError::NotACertificate)?;
    let (version, body) = rest.split_first_chunk().ok_or_else(|| damaged("it ends too early"))?;
    match u32::from_le_bytes(*version) {
        0 => return Err(damaged("there is no format version 0")),
        version if version == wanted => limits.check(Limit::CertificateBytes, bytes.len() as u64)?,
        VERSION => return Err(FormatError::NotAChain),
        newer => return Err(FormatError::Version(newer)),
    }
    let meter = Meter::new(Some(limits.decoded_bytes));
    match bincode::serde::seed_decode_from_slice(Metered::new(PhantomData, &meter), body, standard()) {
        Ok((certificate, used)) if used == body.len() => Ok(certificate),
        Ok((_, used)) => Err(FormatError::Trailing(body.len() - used)),
        Err(_) if meter.get().is_none() => Err(limits.exceeded(Limit::DecodedBytes).into()),
        Err(DecodeError::UnexpectedEnd { .. }) => Err(damaged("it ends too early")),
        Err(DecodeError::Utf8 { .. }) => Err(damaged("a name is not UTF-8")),
        Err(DecodeError::OtherString(cause)) => Err(damaged(&cause)),
        Err(_) => Err(damaged("a number is out of range")),
    }
}
