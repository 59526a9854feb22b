//! A theorem, which only the kernel makes, and what ties it to the user's files.

use crate::error::{Class, Result};
use crate::sources::{Controller, Spec};
use crate::task::Task;
use crate::values::{Array, arrays};
use pfns_check::answer::Answer;
use pfns_check::limits::Limits;
use pfns_check::spec::{self, Trials};
use pfns_check::{Checked, Proved, Verified, emit};
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, module = "pfns._native")]
pub struct Theorem(pub Arc<Verified>);

/// The circuit, for a use that makes no sense of a query.
pub fn circuit(proved: Proved<'_>) -> Result<Checked<'_>> {
    if proved.is_query() {
        return Err(Class::ValueError.of("this needs a theorem about a spec, and this one answers a query"));
    }
    proved.checked().ok_or_else(|| Class::Unrealizable.of("the spec is unrealizable, so there is no controller"))
}

/// Fails unless every example holds. Without a circuit, none is tried.
pub fn trials(proved: Proved, spec: &spec::Spec, limits: &Limits) -> Result<Trials> {
    let trials = proved.checked().map(|checked| Trials::run(checked, spec, limits)).transpose()?.unwrap_or_default();
    trials.failure().map_or(Ok(trials), |cause| Err(Class::ExampleFailed.of(cause)))
}

#[pymethods]
impl Theorem {
    /// Verifies a certificate.
    #[new]
    fn new(py: Python, task: &Task, certificate: &[u8]) -> PyResult<Theorem> {
        if let Some(verified) = task.briefly(py, certificate.len(), |limits| Ok(Verified::new(certificate, limits)?)) {
            return Ok(Theorem(verified.into()));
        }
        let (bytes, limits) = (certificate.to_vec(), task.limits);
        task.run(py, move || Ok(Theorem(Verified::new(&bytes, &limits)?.into())))
    }

    fn is_query(&self) -> bool {
        self.0.proved().is_query()
    }

    /// Fails unless the theorem is about `spec`, whose examples hold. Gives their number.
    fn tie(&self, py: Python, task: &Task, spec: &Spec) -> PyResult<usize> {
        if let Some(difference) = py.detach(|| self.0.proved().difference(&spec.spec)) {
            let cause = format!("the certificate is about another spec than {}: {difference}", spec.name);
            return Err(Class::Rejected.of(cause).into());
        }
        if spec.spec.examples.is_empty() {
            return Ok(0);
        }
        let (verified, spec, limits) = (self.0.clone(), spec.spec.clone(), task.limits);
        task.run(py, move || Ok(trials(verified.proved(), &spec, &limits)?.held()))
    }

    /// Fails unless the circuit is the controller. Gives the warnings, and whether it may return its overflow status.
    fn cover(
        &self,
        py: Python,
        task: &Task,
        controller: &Controller,
        spec: Option<&Spec>,
    ) -> PyResult<(Vec<String>, bool)> {
        let (verified, controller, spec) = (self.0.clone(), controller.0.clone(), spec.map(|spec| spec.spec.clone()));
        task.run(py, move || {
            circuit(verified.proved())?;
            let comparison = verified.proved().compare(&controller, spec.as_deref())?;
            if !comparison.matches {
                return Err(Class::Rejected.of("the certificate is not about this controller; `audit` certifies one"));
            }
            let may_overflow = comparison.coverage.is_some_and(|coverage| coverage.may_overflow);
            Ok((comparison.warnings.iter().map(ToString::to_string).collect(), may_overflow))
        })
    }

    fn vacuity(&self, spec: Option<&Spec>) -> Option<String> {
        self.0.proved().vacuity(spec.map(|spec| &*spec.spec)).map(|vacuity| vacuity.to_string())
    }

    /// The JSON of `pfns-check`, with the rows of its text under `text`.
    fn verdict(&self, py: Python, task: &Task) -> PyResult<String> {
        let (verified, limits) = (self.0.clone(), task.limits);
        task.run(py, move || {
            let (proved, checked) = (verified.proved(), verified.proved().checked());
            let verdict = proved.verdict();
            let (mut json, mut text) = (verdict.to_json(), verdict.to_string());
            if let Some(checked) = checked
                && let Some(answer) = Answer::of(checked, &limits)?
            {
                (json, text) = (answer.to_json("verified", checked), answer.to_string());
                json["gates"] = verdict.gates.into();
            }
            json["invariant"] = checked.and_then(emit::invariant).into();
            json["text"] = (text + &checked.and_then(emit::invariant_rows).unwrap_or_default()).into();
            Ok(json.to_string())
        })
    }

    fn arrays(&self) -> Vec<Array> {
        let certificate = self.0.proved().checked().map(Checked::certificate);
        certificate.map(|certificate| arrays(&certificate.statement, &certificate.terms)).unwrap_or_default()
    }
}
