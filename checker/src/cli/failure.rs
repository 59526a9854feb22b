//! Every way in which the command ends with an exit code other than 0.

use crate::emit::EmitError;
use crate::eval::EvalError;
use crate::spec::SpecError;
use crate::spec::controller::CompareError;
use crate::warnings::Denied;
use crate::{VerifyError, names, output};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    No = 1,
    Usage = 2,
    GaveUp = 3,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    /// For standard error. It is empty if standard output has said it all.
    pub cause: String,
}

/// A path that is safe to print.
pub fn shown(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { names::escape(&path.to_string_lossy()).into_owned() }
}

impl Failure {
    pub fn new(exit: Exit, cause: impl ToString) -> Failure {
        Failure { exit, cause: cause.to_string() }
    }

    pub fn usage(cause: impl ToString) -> Failure {
        Failure::new(Exit::Usage, cause)
    }

    pub fn file(verb: &str, path: &Path, error: &std::io::Error) -> Failure {
        Failure::usage(format!("cannot {verb} {}: {error}", shown(path)))
    }

    pub fn certificate(path: &Path, error: &VerifyError) -> Failure {
        let exit = if matches!(error, VerifyError::Limit(_)) { Exit::GaveUp } else { Exit::No };
        Failure::new(exit, error).at(shown(path))
    }

    /// The same, with its place in front.
    pub fn at(self, place: impl std::fmt::Display) -> Failure {
        Failure { exit: self.exit, cause: format!("{place}: {}", self.cause) }
    }

    pub fn report(self) -> u8 {
        if !self.cause.is_empty() {
            output::message(format_args!("error: {}", self.cause));
        }
        self.exit as u8
    }
}

impl From<SpecError> for Failure {
    fn from(error: SpecError) -> Failure {
        Failure::usage(error)
    }
}

impl From<CompareError> for Failure {
    fn from(error: CompareError) -> Failure {
        Failure::new(if matches!(error, CompareError::Limit(_)) { Exit::GaveUp } else { Exit::Usage }, error)
    }
}

impl From<Denied> for Failure {
    fn from(denied: Denied) -> Failure {
        Failure::usage(denied)
    }
}

impl From<EvalError> for Failure {
    fn from(error: EvalError) -> Failure {
        Failure::new(if matches!(error, EvalError::Limit(_)) { Exit::GaveUp } else { Exit::Usage }, error)
    }
}

impl From<EmitError> for Failure {
    fn from(error: EmitError) -> Failure {
        let exit = match error {
            EmitError::Parameters(_) => Exit::No,
            EmitError::Name(_) => Exit::Usage,
            _ => Exit::GaveUp,
        };
        Failure::new(exit, error)
    }
}
