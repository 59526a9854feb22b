//! The commands that write format 2: `solve`, and a spec with deeper quantifiers.

use super::arguments::{Common, Destination};
use super::deliver::tell;
use super::failure::{Failure, GAVE_UP, NO};
use super::{responses, watch};
use pfns_certify::{CertifiedChain, Error, Options};
use pfns_check::answer::Answer;
use pfns_check::spec::{self, Spec, Trials};
use pfns_check::{Checked, Verdict, names, output, warnings};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// An SMT-LIB script, or - for standard input
    script: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn solve(Arguments { script, destination }: &Arguments, common: &Common) -> Result<(), Failure> {
    output::guard_sources(&destination.output, &[script])?;
    let query = Box::leak(Box::new(spec::read_query_file(script, &common.limits)?));
    common.warnings.give(&query.warnings)?;
    certify(query, &super::options(common), destination, common)
}

/// Whatever can fail comes before the certificate is written.
pub fn certify(
    spec: &'static Spec,
    options: &Options,
    destination: &Destination,
    common: &Common,
) -> Result<(), Failure> {
    let certified = watch::watched(spec, options, common, || pfns_certify::certify_chain(spec, options))?;
    let CertifiedChain { theorem, bytes, .. } = Box::leak(Box::new(certified));
    let checked = Checked::of_chain(theorem).ok_or_else(|| Error::Internal("the chain has no circuit".into()))?;
    let answer =
        Answer::of(checked, &common.limits).map_err(|error| Failure { code: GAVE_UP, message: error.to_string() })?;
    let summary = match answer {
        Some(answer) if common.json => output::json_line(&answer.to_json("certified", checked)),
        Some(answer) => responses::text(spec, &answer),
        None => summary(spec, checked, &destination.output.to_string_lossy(), common)?,
    };
    output::write(&destination.output, bytes).map_err(|error| Failure::unwritable(&destination.output, &error))?;
    tell(&summary, destination)
}

fn summary(spec: &Spec, checked: Checked, path: &str, common: &Common) -> Result<String, Failure> {
    common.warnings.give(warnings::vacuity(checked, Some(spec)))?;
    let (verdict, trials) = (Verdict::of(checked), Trials::run(checked, spec, &common.limits)?);
    if let Some(message) = trials.failure() {
        return Err(Failure { code: NO, message });
    }
    if !common.json {
        let file = names::escape(path);
        return Ok(format!("CERTIFIED: wrote {file}\n{verdict}{trials}To verify it: pfns-check {file} --spec SPEC\n"));
    }
    let mut json = verdict.to_json();
    json["verdict"] = "certified".into();
    json["examples"] = trials.held().into();
    json["certificate"] = path.into();
    Ok(output::json_line(&json))
}
