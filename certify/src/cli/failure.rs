//! Why the command stops, and the exit code that says so.

use crate::Error;
use pfns_check::eval::EvalError;
use pfns_check::output::Overwrite;
use pfns_check::spec::SpecError;
use pfns_check::warnings::Denied;
use pfns_check::{names, output};
use std::{io, path::Path};

pub const NO: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const GAVE_UP: u8 = 3;

pub struct Failure {
    pub code: u8,
    /// Empty if the result on standard output says it all.
    pub message: String,
}

impl Failure {
    /// The answer is no.
    pub fn no() -> Failure {
        Failure { code: NO, message: String::new() }
    }

    pub fn bad_input(message: impl ToString) -> Failure {
        Failure { code: BAD_INPUT, message: message.to_string() }
    }

    pub fn unwritable(path: &Path, error: &io::Error) -> Failure {
        Failure::bad_input(format!("cannot write {}: {error}", names::escape(&path.to_string_lossy())))
    }

    /// Prints the message, and gives the exit code.
    pub fn report(self) -> u8 {
        if !self.message.is_empty() {
            output::message(format_args!("error: {}", self.message));
        }
        self.code
    }
}

impl From<SpecError> for Failure {
    fn from(error: SpecError) -> Failure {
        Failure::bad_input(error)
    }
}

impl From<Denied> for Failure {
    fn from(denied: Denied) -> Failure {
        Failure::bad_input(denied)
    }
}

impl From<EvalError> for Failure {
    fn from(error: EvalError) -> Failure {
        Failure { code: GAVE_UP, message: format!("an example cannot be tried: {error}") }
    }
}

impl From<Overwrite> for Failure {
    fn from(overwrite: Overwrite) -> Failure {
        Failure::bad_input(overwrite)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let code = if matches!(error, Error::Unbounded { .. } | Error::Controller(_)) { BAD_INPUT } else { GAVE_UP };
        Failure { code, message: error.to_string() }
    }
}
