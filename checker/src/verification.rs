//! From the bytes of a file to a theorem, within the limits.

use crate::format::{self, FormatError};
use crate::limits::{Exceeded, Limit, Limits, check_digits};
use crate::spec::Spec;
use pfns_kernel::{Cause, Certificate, Rejection, Term, Theorem, Totality};

/// Why some bytes gave no theorem.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The bytes are not a certificate that this version reads.
    #[error(transparent)]
    Format(FormatError),
    /// The kernel found a fault.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// The certificate may be right, but is too large to check.
    #[error("the certificate is {0}")]
    Limit(#[from] Exceeded),
}

/// Decodes a certificate file and has the kernel check it.
pub fn verify(bytes: &[u8], limits: &Limits) -> Result<Theorem, VerifyError> {
    let certificate = format::decode_within(bytes, limits).map_err(|error| match error {
        FormatError::Limit(exceeded) => VerifyError::Limit(exceeded),
        error => VerifyError::Format(error),
    })?;
    check_sizes(&certificate, limits)?;
    pfns_kernel::verify(certificate, limits.work).map_err(|rejection| match rejection.cause {
        Cause::Work => limits.exceeded(Limit::Work).into(),
        _ => rejection.into(),
    })
}

/// Whether the theorem is about exactly this spec.
pub fn is_about(theorem: &Theorem, spec: &Spec) -> bool {
    let certificate = theorem.certificate();
    certificate.statement == spec.statement && certificate.terms.starts_with(&spec.terms)
}

/// Bounds each number that may be printed. The work limit bounds those of the proof's steps.
fn check_sizes(certificate: &Certificate, limits: &Limits) -> Result<(), Exceeded> {
    limits.check(Limit::Terms, certificate.terms.len() as u64)?;
    limits.check(Limit::Steps, certificate.steps.len() as u64)?;
    let check = |value| check_digits(value, limits);
    for term in &certificate.terms {
        match term {
            Term::Linear(sum) | Term::Le(sum) => {
                sum.terms.iter().map(|entry| &entry.1).chain([&sum.constant]).try_for_each(check)?;
            }
            Term::Div(_, divisor) => check(divisor)?,
            _ => {}
        }
    }
    match &certificate.conclusion.totality {
        Totality::Partial(inputs) => inputs.iter().try_for_each(check),
        Totality::Total(_) => Ok(()),
    }
}
