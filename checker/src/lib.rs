//! Verifies pfns certificates, evaluates their circuits and emits them as code.
#![deny(clippy::float_arithmetic)]

pub mod format;
#[doc(hidden)]
pub mod terms;
