//! The libraries' errors, as the exceptions of `pfns.errors`.

use pfns_check::VerifyError;
use pfns_check::answer::AnswerError;
use pfns_check::emit::EmitError;
use pfns_check::eval::EvalError;
use pfns_check::spec::SpecError;
use pfns_check::spec::controller::CompareError;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception that needs no interpreter until it is raised.
pub struct Failure(Class, String);

/// Named as in Python.
#[derive(Debug, PartialEq, Eq)]
pub enum Class {
    SpecError,
    Rejected,
    ExampleFailed,
    Unrealizable,
    GaveUp,
    Timeout,
    InternalError,
    ValueError,
}

impl Class {
    pub fn of(self, cause: impl ToString) -> Failure {
        Failure(self, cause.to_string())
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(class, message): Failure) -> PyErr {
        if class == Class::ValueError {
            return PyValueError::new_err(message);
        }
        Python::attach(|py| {
            let made =
                py.import("pfns.errors").and_then(|errors| errors.call_method1(format!("{class:?}"), (message,)));
            made.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

impl From<SpecError> for Failure {
    fn from(error: SpecError) -> Failure {
        Class::SpecError.of(error)
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Failure {
        if matches!(error, VerifyError::Limit(_)) { Class::GaveUp } else { Class::Rejected }.of(error)
    }
}

impl From<CompareError> for Failure {
    fn from(error: CompareError) -> Failure {
        if matches!(error, CompareError::Limit(_)) { Class::GaveUp } else { Class::SpecError }.of(error)
    }
}

impl From<EvalError> for Failure {
    fn from(error: EvalError) -> Failure {
        if matches!(error, EvalError::Limit(_)) { Class::GaveUp } else { Class::ValueError }.of(error)
    }
}

impl From<AnswerError> for Failure {
    fn from(error: AnswerError) -> Failure {
        Class::GaveUp.of(error)
    }
}

impl From<EmitError> for Failure {
    fn from(error: EmitError) -> Failure {
        let class = match error {
            EmitError::Parameters(_) => Class::Rejected,
            EmitError::Name(_) => Class::SpecError,
            _ => Class::GaveUp,
        };
        class.of(error)
    }
}

impl From<pfns_certify::Error> for Failure {
    fn from(error: pfns_certify::Error) -> Failure {
        use pfns_certify::Error;
        let class = match error {
            Error::Timeout => Class::Timeout,
            Error::Unbounded { .. } | Error::Controller(_) => Class::SpecError,
            Error::Internal(_) => Class::InternalError,
            _ => Class::GaveUp,
        };
        class.of(error)
    }
}
