//! Why there is no certificate.

use pfns_check::VerifyError;
use pfns_kernel::Cause;
use pfns_terms::import::Uncopied;

/// Why synthesis stopped without a certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The time limit passed.
    #[error("gave up: the time limit passed")]
    Timeout,
    /// A stated limit of an engine was reached.
    #[error("gave up: {0}")]
    Limit(String),
    /// The method that was asked for cannot solve this spec.
    #[error("{0}")]
    NotApplicable(String),
    /// An objective has no best value at some inputs, so no circuit is optimal.
    #[error("{message}")]
    #[non_exhaustive]
    Unbounded {
        /// The objective's position, from 0. The earlier ones have best values there.
        objective: usize,
        /// Each input's value, in the order of declaration. True is 1 and false is 0.
        inputs: Vec<pfns_kernel::Int>,
        /// The same in words.
        message: String,
    },
    /// An audited controller cannot be read, or does not fit the spec's outputs.
    #[error(transparent)]
    Controller(#[from] pfns_check::spec::SpecError),
    /// An attempt used up its share of counted work. The engine that set the share catches this, so no caller sees it.
    #[error("gave up: an attempt used up its share of work")]
    Spent,
    /// A fault in pfns itself.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl From<pfns_prover::Error> for Error {
    fn from(error: pfns_prover::Error) -> Error {
        match error {
            pfns_prover::Error::Timeout => Error::Timeout,
            pfns_prover::Error::Spent => Error::Spent,
            pfns_prover::Error::Internal(cause) => Error::Internal(cause),
        }
    }
}

impl pfns_prover::Spendable for Error {
    fn is_spent(&self) -> bool {
        matches!(self, Error::Spent)
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Error {
        Error::Internal(cause.to_string())
    }
}

impl From<Uncopied> for Error {
    fn from(uncopied: Uncopied) -> Error {
        match uncopied {
            Uncopied::Free(_) => Error::Internal("a term mentions a variable that it may not".into()),
            Uncopied::Limit(exceeded) => Error::Limit(format!("the controller's terms are {exceeded}")),
        }
    }
}

impl From<VerifyError> for Error {
    fn from(error: VerifyError) -> Error {
        match error {
            VerifyError::Limit(_) => Error::Limit(error.to_string()),
            _ => Error::Internal(format!("the kernel rejects the certificate: {error}")),
        }
    }
}
