//! Verifies pfns certificates, evaluates their circuits and emits them as code.
#![deny(clippy::float_arithmetic)]

#[doc(hidden)]
pub mod assignment;
mod budget;
mod circuit;
pub mod emit;
pub mod eval;
pub mod format;
pub mod limits;
pub mod names;
#[doc(hidden)]
pub mod output;
mod report;
pub mod spec;
#[doc(hidden)]
pub mod terms;
mod verdict;
mod verification;

pub use pfns_kernel::{Int, Theorem};
pub use report::report;
pub use verdict::{Verdict, gates};
pub use verification::{VerifyError, is_about, verify};
