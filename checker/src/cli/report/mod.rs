//! `report`: verifies a certificate, and writes its page.

mod excerpt;

use super::arguments::Report;
use super::failure::{Exit, Failure, shown};
use super::load::{Loaded, Source, load_about};
use super::{guard, write};
use excerpt::File;
use pfns_check::Checked;
use pfns_check::assignment::listed;
use pfns_check::emit::{self, Example, Excerpt, Trace};
use pfns_check::limits::Limits;
use pfns_check::spec::{Place, Spec, Trials};
use pfns_check::warnings::Warnings;
use pfns_kernel::Role;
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
    let Spec { statement, assumptions, requirements, absorbed, objectives, warnings, .. } = spec;
    let (file, mut trace) = (File::new(&spec.text), Trace::default());
    trace.file = shown(path);
    trace.assumptions = excerpts(&file, assumptions.iter().map(|entry| (&entry.1, "")));
    let requirements = requirements.iter().map(|entry| &entry.1).chain(absorbed);
    trace.requirements = excerpts(&file, requirements.map(|place| (place, "")));
    let keywords = statement.objectives.iter().map(|goal| if goal.maximize { "maximize " } else { "minimize " });
    trace.objectives = excerpts(&file, objectives.iter().zip(keywords));
    trace.warnings = warnings.iter().map(ToString::to_string).collect();
    for (example, outcome) in spec.examples.iter().zip(&trials.outcomes) {
        let outputs = listed(statement, &spec.terms, Role::Output, outcome.outputs().unwrap_or_default()).join(", ");
        trace.examples.push(Example {
            excerpt: file.excerpt(&example.place, ""),
            inputs: example.inputs.clone(),
            outputs,
        });
    }
    Ok(trace)
}

/// Each place after its keyword, in the order of the file.
///
/// A declaration or a generator states many parts in one stretch, which is quoted once.
fn excerpts<'a>(file: &File, places: impl Iterator<Item = (&'a Place, &'a str)>) -> Vec<Excerpt> {
    let mut places: Vec<(&Place, &str)> = places.collect();
    places.sort_by_key(|entry| entry.0.bytes.start);
    places.dedup_by_key(|entry| entry.0.bytes.end);
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (place, keyword) in places {
        let mut excerpt = file.excerpt(place, keyword);
        // The first part of a line has the line's comment.
        if excerpts.last().is_some_and(|last| last.line == excerpt.line) {
            excerpt.comment.clear();
        }
        excerpts.push(excerpt);
    }
    excerpts
}
