//! From the bytes of a file to a theorem, within the limits.

use crate::format::{self, FormatError};
use crate::limits::{Exceeded, Limit, Limits, check_digits};
use crate::spec::Spec;
use pfns_kernel::{Cause, Certificate, ChainRejection, ChainTheorem, Rejection, Term, Theorem, Totality};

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
    /// The kernel found a fault in a chain.
    #[error(transparent)]
    Broken(#[from] ChainRejection),
    /// A memory does not start at a constant, which no reader allows.
    #[error("the certificate's state does not start at constants")]
    Unstarted,
    /// The certificate may be right, but is too large to check.
    #[error("the certificate is {0}")]
    Limit(#[from] Exceeded),
}

/// Decodes a certificate file and has the kernel check it.
pub fn verify(bytes: &[u8], limits: &Limits) -> Result<Theorem, VerifyError> {
    let certificate = format::decode_within(bytes, format::VERSION, limits).map_err(undecoded)?;
    check_sizes(std::slice::from_ref(&certificate), &[], limits)?;
    pfns_kernel::verify(certificate, limits.work).map_err(|rejection| match rejection.cause {
        Cause::Work => limits.exceeded(Limit::Work).into(),
        _ => rejection.into(),
    })
}

/// The same, for a file of format 2. The limits hold for all its links together.
pub fn verify_chain(bytes: &[u8], limits: &Limits) -> Result<ChainTheorem, VerifyError> {
    let chain: pfns_kernel::Chain = format::decode_within(bytes, format::CHAIN_VERSION, limits).map_err(undecoded)?;
    let regions = chain.lost.iter().chain(&chain.invariant).map(|region| &region.terms[..]);
    check_sizes(&chain.links, &regions.chain([&chain.question.terms[..]]).collect::<Vec<_>>(), limits)?;
    pfns_kernel::verify_chain(chain, limits.work).map_err(|rejection| match rejection.1.cause {
        Cause::Work => limits.exceeded(Limit::Work).into(),
        _ => rejection.into(),
    })
}

fn undecoded(error: FormatError) -> VerifyError {
    match error {
        FormatError::Limit(exceeded) => VerifyError::Limit(exceeded),
        error => VerifyError::Format(error),
    }
}

/// Whether the chain answers exactly this spec or query.
pub fn answers(theorem: &ChainTheorem, spec: &Spec) -> bool {
    theorem.parts().0.question == spec.question()
}

/// Whether the theorem is about exactly this spec.
pub fn is_about(theorem: &Theorem, spec: &Spec) -> bool {
    let certificate = theorem.certificate();
    !spec.needs_chain() && certificate.statement == spec.statement && certificate.terms.starts_with(&spec.terms)
}

/// Bounds each number that may be printed. The work limit bounds those of the proof's steps.
fn check_sizes(links: &[Certificate], other_terms: &[&[Term]], limits: &Limits) -> Result<(), Exceeded> {
    let terms = || links.iter().map(|link| &link.terms[..]).chain(other_terms.iter().copied());
    limits.check(Limit::Terms, terms().map(|terms| terms.len() as u64).sum())?;
    limits.check(Limit::Steps, links.iter().map(|link| link.steps.len() as u64).sum())?;
    let check = |value| check_digits(value, limits);
    for term in terms().flatten() {
        match term {
            Term::Linear(sum) | Term::Le(sum) => {
                sum.terms.iter().map(|entry| &entry.1).chain([&sum.constant]).try_for_each(check)?;
            }
            Term::Div(_, divisor) => check(divisor)?,
            _ => {}
        }
    }
    links.iter().try_for_each(|link| match &link.conclusion.totality {
        Totality::Partial(inputs) => inputs.iter().try_for_each(check),
        Totality::Total(_) => Ok(()),
    })
}
