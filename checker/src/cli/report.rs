//! `report`: verifies a certificate, and writes its page.

use super::arguments::Report;
use super::failure::{Exit, Failure, shown};
use super::load::{Loaded, Source, load_about};
use super::{guard, write};
use crate::Checked;
use crate::emit::{self, Trace};
use crate::limits::Limits;
use crate::spec::Trials;
use crate::warnings::Warnings;
use std::path::Path;

pub fn run(Report { files, spec }: Report, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    let sources: Vec<&Path> = [Some(files.certificate.as_path()), spec.spec.as_deref()].into_iter().flatten().collect();
    guard(files.output.as_deref(), &sources)?;
    let (loaded, source) = load_about(&files.certificate, &spec, &sources, limits, warnings)?;
    let name = files.certificate.file_name().unwrap_or_default().to_string_lossy();
    let traced = |circuit| source.as_ref().map(|source| trace(circuit, source, limits)).transpose();
    if let Loaded::Lost(theorem) = loaded
        && let Some(page) = emit::checked::lost_report(theorem, &name, traced(None)?.as_ref(), limits)?
    {
        return write(files.output, &page);
    }
    let theorem = loaded.of_spec("report")?;
    write(files.output, &emit::checked::report(theorem, &name, traced(Some(theorem))?.as_ref(), limits)?)
}

/// Fails unless every example holds. Without a circuit, none is tried.
fn trace(circuit: Option<Checked>, Source { path, spec }: &Source, limits: &Limits) -> Result<Trace, Failure> {
    let trials = circuit.map(|circuit| Trials::run(circuit, spec, limits)).transpose()?.unwrap_or_default();
    if let Some(failure) = trials.failure() {
        return Err(Failure::new(Exit::No, failure));
    }
    Ok(crate::trace(shown(path), spec, &trials))
}
