//! `report`: verifies a certificate, and writes its page.

use super::arguments::Report;
use super::failure::{Failure, shown};
use super::load::{Source, load};
use super::{guard, write};
use pfns_check::emit::{self, Excerpt, Trace};
use pfns_check::limits::Limits;
use pfns_check::spec::{Place, Spec};
use pfns_check::warnings::Warnings;
use std::path::Path;

pub fn run(Report { files, spec }: Report, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    let sources: Vec<&Path> = [Some(files.certificate.as_path()), spec.spec.as_deref()].into_iter().flatten().collect();
    guard(files.output.as_deref(), &sources)?;
    let source = Source::read(&spec, &sources, limits, warnings)?;
    let theorem = load(&files.certificate, source.as_ref(), limits, warnings)?;
    let name = files.certificate.file_name().unwrap_or_default().to_string_lossy();
    let page = match &source {
        Some(source) => emit::traced_report(theorem, &name, &trace(source), limits)?,
        None => emit::report(theorem, &name, limits)?,
    };
    write(files.output, &page)
}

fn trace(Source { path, spec }: &Source) -> Trace {
    let Spec { statement, assumptions, requirements, absorbed, objectives, warnings, .. } = spec;
    let mut trace = Trace::default();
    trace.file = shown(path);
    trace.assumptions = in_order(assumptions.iter().map(|entry| excerpt(&entry.1, "")));
    trace.requirements =
        in_order(requirements.iter().map(|entry| &entry.1).chain(absorbed).map(|place| excerpt(place, "")));
    let keywords = statement.objectives.iter().map(|goal| if goal.maximize { "maximize " } else { "minimize " });
    trace.objectives = in_order(objectives.iter().zip(keywords).map(|(place, keyword)| excerpt(place, keyword)));
    trace.warnings = warnings.iter().map(ToString::to_string).collect();
    trace
}

fn excerpt(place: &Place, keyword: &str) -> Excerpt {
    Excerpt { line: place.line, text: format!("{keyword}{}", place.text), comment: String::new() }
}

/// By line, and once each: an array or a generator states many parts in one place.
fn in_order(excerpts: impl Iterator<Item = Excerpt>) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = excerpts.collect();
    excerpts.sort_by_key(|excerpt| excerpt.line);
    excerpts.dedup();
    excerpts
}
