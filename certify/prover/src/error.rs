//! Why a query has no answer.

use pfns_kernel::Cause;

/// Why the prover stopped.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The time limit passed.
    #[error("the time limit passed")]
    Timeout,
    /// An attempt used up its share of counted work.
    #[error("an attempt used up its share of work")]
    Spent,
    /// A fault in pfns itself.
    #[error("{0}")]
    Internal(String),
}

/// The result of anything that spends work.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error that may stand for [`Error::Spent`], so that [`crate::Proof::within`] can catch it.
pub trait Spendable {
    /// Whether an attempt used up its share of counted work.
    fn is_spent(&self) -> bool;
}

impl Spendable for Error {
    fn is_spent(&self) -> bool {
        matches!(self, Error::Spent)
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Error {
        Error::Internal(cause.to_string())
    }
}
