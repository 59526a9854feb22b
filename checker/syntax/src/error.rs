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
/// Further errors of the file may follow, each on a line that starts with `error: `.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(pub(super) Box<str>);

impl SpecError {
    /// Adds the way out.
    pub(super) fn help(self, help: impl fmt::Display) -> SpecError {
        SpecError(format!("{self}\n  help: {help}").into())
    }

    pub(super) fn help_if(self, help: Option<impl fmt::Display>) -> SpecError {
        help.into_iter().fold(self, SpecError::help)
    }

    /// The same, with `cause` at the end of its first line.
    pub(super) fn because(&self, cause: impl fmt::Display) -> SpecError {
        let (first, rest) = self.0.split_at(self.0.find('\n').unwrap_or(self.0.len()));
        SpecError(format!("{first}{cause}{rest}").into())
    }

    /// Adds another error of the same file.
    pub(super) fn and(self, next: SpecError) -> SpecError {
        SpecError(format!("{self}\nerror: {next}").into())
    }
}

/// Something in a file that may not mean what its writer thinks. It displays like a [`SpecError`]; the caller adds
/// `warning: `.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: SpecError,
    is_empty_range: bool,
}

impl Warning {
    pub(super) fn empty_range(message: SpecError) -> Warning {
        Warning { message, is_empty_range: true }
    }

    /// Whether it says that a range or a set has no values.
    pub fn is_empty_range(&self) -> bool {
        self.is_empty_range
    }
}

impl From<SpecError> for Warning {
    fn from(message: SpecError) -> Warning {
        Warning { message, is_empty_range: false }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.message.fmt(f)
    }
}
