//! Places in the files of a program, and what is wrong at one.

use crate::source::Span;
use pfns_terms::limits::{Limit, Limits};
use std::fmt::Display;

/// The most levels to which anything nests. The reader recurses, on a stack that is sized for this.
pub(super) const DEEPEST: u64 = 4_000;

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// A stretch of one of the files that have been read. File 0 is the controller.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Location {
    pub file: u32,
    pub span: Span,
}

/// An error or a warning.
#[derive(Debug)]
pub(super) struct Fault {
    /// `None` if it is about the controller as a whole.
    pub at: Option<Location>,
    pub cause: Box<str>,
}

impl Location {
    /// From here to the end of `last`, if that comes later in the same file.
    pub fn to(self, last: Location) -> Location {
        let follows = last.file == self.file && last.span.end >= self.span.end;
        if follows { Location { span: self.span.to(last.span), ..self } } else { self }
    }

    pub fn fault(self, cause: impl Display) -> Fault {
        Fault { at: Some(self), cause: cause.to_string().into() }
    }

    pub fn refuse<T>(self, cause: impl Display) -> Result<T> {
        Err(self.fault(cause))
    }

    /// The error for C that is valid, and not read.
    pub fn outside<T>(self, construct: impl Display) -> Result<T> {
        self.refuse(format_args!("{construct} is outside the subset of C that is read"))
    }

    pub fn check(self, limits: &Limits, limit: Limit, count: usize) -> Result<()> {
        limits.check(limit, count as u64).map_err(|exceeded| self.fault(exceeded))
    }

    pub fn check_depth(self, limits: &Limits, depth: usize) -> Result<()> {
        self.check(limits, Limit::Nesting, depth)?;
        if depth as u64 > DEEPEST {
            return self.refuse(format_args!("over the limit of {DEEPEST} levels of nesting in C"));
        }
        Ok(())
    }
}

impl Fault {
    pub fn whole(cause: impl Display) -> Fault {
        Fault { at: None, cause: cause.to_string().into() }
    }
}
