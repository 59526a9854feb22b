//! What a reader says about a file.

use std::fmt;

pub(super) type Result<T> = std::result::Result<T, SpecError>;

/// A stretch of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Its text on one line, shortened if long, and safe to print.
    pub text: String,
    /// Where it is in [`Spec::text`](crate::Spec::text).
    pub bytes: std::ops::Range<usize>,
}

/// Why a file is refused. It displays as `FILE:LINE:COLUMN: cause`, then the source line; the caller adds `error: `.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(pub(super) Box<str>);

impl SpecError {
    /// Adds the way out.
    pub(super) fn help(self, help: impl fmt::Display) -> SpecError {
        SpecError(format!("{self}\n  help: {help}").into())
    }
}

/// Something in a file that is ignored. It displays like a [`SpecError`]; the caller adds `warning: `.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(super) SpecError);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
