//! The untrusted side: certificates, audits, and why a spec is partial.

use crate::error::{Class, Result};
use crate::sources::{Controller, Spec};
use crate::task::Task;
use crate::theorem::Theorem;
use crate::values::choice;
use pfns_certify::cli::{self, Run};
use pfns_certify::{Audit, CertifiedChain, ChainAudit, Fault, Options};
use pfns_check::Verified;
use pfns_check::answer::Answer;
use pfns_check::spec::{self, controller};
use pfns_check::terms::Builder;
use pfns_kernel::Kind;
use pyo3::prelude::*;
use serde_json::json;
use std::num::NonZeroUsize;

/// A certificate, and what the kernel made of it.
#[derive(IntoPyObject)]
pub struct Made {
    bytes: Vec<u8>,
    theorem: Theorem,
    /// For a lost game, the JSON of its `trace` and `conflict`.
    loss: Option<String>,
}

impl Made {
    fn new(bytes: Vec<u8>, verified: Verified) -> Made {
        Made { bytes, theorem: Theorem(verified.into()), loss: None }
    }

    fn of_chain(certified: CertifiedChain) -> Result<Made> {
        Ok(Made::new(certified.bytes, certified.theorem.try_into()?))
    }
}

/// The end of an audit. A fault is JSON, with the command's words under `text`.
#[derive(IntoPyObject)]
pub enum Finding {
    Correct(Made),
    Wrong(String),
}

fn texts(warnings: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    warnings.into_iter().map(|warning| warning.to_string()).collect()
}

fn options(task: &Task, jobs: Option<i64>) -> Result<Options> {
    let cores = |jobs| usize::try_from(jobs).ok().and_then(NonZeroUsize::new);
    let mut options = task.options();
    options.jobs = jobs.map(|jobs| cores(jobs).ok_or(Class::ValueError.of("jobs must be at least 1"))).transpose()?;
    Ok(options)
}

/// Certifies a spec of any kind, or a query. Gives its warnings too.
#[pyfunction]
pub fn certify(
    py: Python,
    task: &Task,
    spec: &Spec,
    method: &str,
    minimize: Option<&str>,
    jobs: Option<i64>,
) -> PyResult<(Made, Vec<String>)> {
    let (spec, mut options) = (spec.spec.clone(), options(task, jobs)?);
    options.method = choice("method", method)?;
    options.minimize = minimize.map(|word| choice("minimize", word)).transpose()?.unwrap_or_default();
    task.run(py, move || {
        if matches!(spec.kind, Kind::Game(_)) {
            return game(&spec, &options);
        }
        if spec.needs_chain() {
            return Ok((Made::of_chain(pfns_certify::certify_chain(&spec, &options)?)?, Vec::new()));
        }
        let certified = pfns_certify::certify(&spec, &options)?;
        Ok((Made::new(certified.bytes, certified.theorem.into()), Vec::new()))
    })
}

fn game(spec: &spec::Spec, options: &Options) -> Result<(Made, Vec<String>)> {
    let game = pfns_certify::certify_game(spec, options)?;
    let mut made = Made::new(game.bytes, game.theorem.try_into()?);
    if !game.trace.is_empty() {
        let (trace, conflict) = (Run::new(spec, &game.trace).to_json(), cli::requirements_json(&game.conflict));
        made.loss = Some(json!({ "trace": trace, "conflict": conflict }).to_string());
    }
    Ok((made, texts(game.stall)))
}

/// Certifies a controller, or finds its fault. Gives the warnings too.
#[pyfunction]
pub fn audit(
    py: Python,
    task: &Task,
    spec: &Spec,
    controller: &Controller,
    jobs: Option<i64>,
) -> PyResult<(Finding, Vec<String>)> {
    let (spec, controller, options) = (spec.spec.clone(), controller.0.clone(), options(task, jobs)?);
    task.run(py, move || {
        let mut warnings = texts(controller.read(&spec, &mut Builder::from_terms(&spec.terms))?.warnings);
        Ok((finding(&spec, &controller, &options, &mut warnings)?, warnings))
    })
}

fn finding(
    spec: &spec::Spec,
    controller: &controller::Controller,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Finding> {
    let wrong = |fault: &Fault| {
        let mut json = cli::fault_json(spec, fault);
        json["text"] = cli::fault_text(spec, fault).into();
        Finding::Wrong(json.to_string())
    };
    if !spec.needs_chain() && !controller.is_c() {
        return Ok(match pfns_certify::audit(spec, controller, options)? {
            Audit::Correct(certified) => Finding::Correct(Made::new(certified.bytes, certified.theorem.into())),
            Audit::Wrong(refutation) => wrong(&refutation.into()),
        });
    }
    Ok(match pfns_certify::audit_chain(spec, controller, options)? {
        ChainAudit::Correct { certified, stall } => {
            warnings.extend(texts(stall));
            Finding::Correct(Made::of_chain(*certified)?)
        }
        ChainAudit::Wrong(fault) => wrong(&fault),
    })
}

/// The JSON of why a spec is partial. The theorem must be about it.
#[pyfunction]
pub fn diagnose(py: Python, task: &Task, spec: &Spec, theorem: &Theorem) -> PyResult<Option<String>> {
    let (spec, verified, options) = (spec.spec.clone(), theorem.0.clone(), task.options());
    task.run(py, move || {
        let Some(checked) = verified.proved().checked() else { return Ok(None) };
        Ok(pfns_certify::diagnose_checked(&spec, checked, &options)?.map(|diagnosis| {
            let mut json = json!({});
            cli::add_partial(&mut json, &diagnosis);
            json.to_string()
        }))
    })
}

/// What a solver prints for the query. The theorem must answer it.
#[pyfunction]
pub fn responses(py: Python, task: &Task, query: &Spec, theorem: &Theorem) -> PyResult<String> {
    let (query, verified, limits) = (query.spec.clone(), theorem.0.clone(), task.limits);
    task.run(py, move || {
        let answer = verified.proved().checked().map(|checked| Answer::of(checked, &limits)).transpose()?.flatten();
        Ok(cli::responses(&query, &answer.ok_or_else(|| Class::ValueError.of("the theorem answers no query"))?))
    })
}
