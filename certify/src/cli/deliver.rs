//! Writes a certificate and says what it proves.

use super::arguments::{Common, Destination};
use super::failure::Failure;
use super::print;
use pfns_certify::{Certified, Progress};
use pfns_check::{Verdict, names, output};
use std::path::Path;
use std::time::Duration;

/// Refuses to put a certificate in place of a file that it is made from.
pub fn guard_sources(destination: &Destination, sources: &[&Path]) -> Result<(), Failure> {
    let Ok(target) = destination.output.canonicalize() else { return Ok(()) };
    match sources.iter().find(|source| source.canonicalize().is_ok_and(|source| source == target)) {
        Some(source) => Err(Failure::bad_input(format!(
            "the certificate would replace {}; name another file with -o",
            names::escape(&source.to_string_lossy())
        ))),
        None => Ok(()),
    }
}

/// `verdict` is the result in one word.
pub fn deliver(
    certified: &Certified,
    verdict: &str,
    destination: &Destination,
    common: &Common,
) -> Result<(), Failure> {
    if certified.vacuous {
        output::message("warning: the assumptions can never hold, so any circuit meets this spec");
    }
    let path = &destination.output;
    output::write_whole(path, &certified.bytes).map_err(|error| Failure::unwritable(path, &error))?;
    let (summary, path) = (Verdict::new(&certified.theorem), path.to_string_lossy());
    if common.json {
        let mut json = summary.to_json();
        json["verdict"] = verdict.into();
        json["certificate"] = path.as_ref().into();
        print(&output::json_line(&json))
    } else {
        let path = names::escape(&path);
        print(&format!(
            "{}: wrote {path}\n{summary}To verify it: pfns-check {path} --spec SPEC\n",
            verdict.to_uppercase()
        ))
    }
}

/// The table of `--stats`, on standard error.
pub fn stats(certified: &Certified, progress: &Progress, reading: Duration, certifying: Duration) {
    let engines: Duration = certified.parts.iter().map(|part| part.time).sum();
    let row =
        |name: &str, time: Duration, note: String| output::message(format_args!("{name:<12}{time:>10.2?}  {note}"));
    let certificate = certified.theorem.certificate();
    row("read", reading, format!("{} variables", certificate.statement.variables.len()));
    for part in &certified.parts {
        row(part.engine, part.time, format!("{} outputs, {} cases", part.outputs, part.cases));
    }
    let rest = certifying.saturating_sub(engines + certified.checking);
    row("assemble", rest, format!("{} gates, {} bytes", pfns_check::gates(certificate), certified.bytes.len()));
    row("kernel", certified.checking, format!("{} steps, {} terms", certificate.steps.len(), certificate.terms.len()));
    row("total", reading + certifying, format!("{} cases tried, {} conflicts", progress.cases(), progress.conflicts()));
}
