//! Specs and controllers, from a text or a file.

use crate::error::Class;
use crate::task::Task;
use crate::values::{Array, arrays, choice};
use pfns_check::spec::{self, Format, controller};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// A spec or a query.
#[pyclass(frozen, module = "pfns._native")]
pub struct Spec {
    pub name: String,
    pub spec: Arc<spec::Spec>,
}

#[pymethods]
impl Spec {
    /// Reads `text`, or without one the file `name`.
    #[new]
    fn new(
        py: Python,
        task: &Task,
        name: PathBuf,
        text: Option<String>,
        format: Option<&str>,
        is_query: bool,
    ) -> PyResult<Spec> {
        let (format, limits) = (format.map(|word| choice("format", word)).transpose()?, task.limits);
        let (name, path) = (name.to_string_lossy().into_owned(), name);
        // `read_any_str` would answer a failure with another reading. `read_str` has one, which is the other's first.
        if let (Some(text), Some(format @ (Format::Pa | Format::Smt2 | Format::Sygus)), false) =
            (&text, format, is_query)
            && let Some(spec) = task.briefly(py, text.len(), |limits| Ok(spec::read_str(&name, text, format, limits)?))
        {
            return Ok(Spec { name, spec: spec.into() });
        }
        task.run(py, move || {
            let spec = match (text, is_query) {
                (Some(text), true) => spec::read_query_str(&name, &text, &limits),
                (Some(text), false) => spec::read_any_str(&name, &text, format.unwrap_or(Format::Pa), &limits),
                (None, true) => spec::read_query_file(path, &limits),
                (None, false) => spec::read_any_file(path, format, &limits),
            };
            Ok(Spec { name, spec: spec?.into() })
        })
    }

    fn text(&self) -> &str {
        &self.spec.text
    }

    fn warnings(&self) -> Vec<String> {
        self.spec.warnings.iter().map(ToString::to_string).collect()
    }

    fn arrays(&self) -> Vec<Array> {
        arrays(&self.spec.statement, &self.spec.terms)
    }
}

/// Another tool's functions, or a function in C.
#[pyclass(frozen, module = "pfns._native")]
pub struct Controller(pub Arc<controller::Controller>);

#[pymethods]
impl Controller {
    /// Takes `text`, or without one the file `name`.
    #[new]
    fn new(
        py: Python,
        task: &Task,
        name: PathBuf,
        text: Option<String>,
        function: Option<String>,
    ) -> PyResult<Controller> {
        let limits = task.limits;
        task.run(py, move || {
            let controller = match text {
                Some(text) => controller::Controller::from_text(&name.to_string_lossy(), &text, &limits)?,
                None => controller::Controller::from_file(name, &limits)?,
            };
            match function {
                None => Ok(Controller(controller.into())),
                Some(name) if controller.is_c() => Ok(Controller(controller.with_function(&name).into())),
                Some(_) => Err(Class::ValueError.of("function needs a controller in C")),
            }
        })
    }
}
