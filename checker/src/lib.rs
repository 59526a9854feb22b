//! Verifies pfns certificates, evaluates their circuits and emits them as code.
#![deny(clippy::float_arithmetic)]

pub mod format;
pub mod limits;
pub mod names;
pub mod spec;
#[doc(hidden)]
pub mod terms;
