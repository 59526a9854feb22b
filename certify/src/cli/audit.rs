//! `audit`: certifies another tool's controller, or shows where it is wrong.

use super::arguments::{Common, Destination};
use super::deliver::{self, Delivery};
use super::failure::{Failure, NO};
use super::{faults, watch};
use pfns_certify::{Audit, CertifiedChain, ChainAudit, Error, Fault};
use pfns_check::spec::controller::{Controller, Coverage};
use pfns_check::spec::{self, Spec, Trials};
use pfns_check::{Checked, Verdict, emit, names, output, warnings};
use pfns_terms::Builder;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// The spec: a .pa, .smt2, .sl or .lus file, or - for standard input
    spec: PathBuf,
    /// A .c file; or a define-fun for each output, as cvc5, z3 or pfns-check emit prints them, or - for standard input
    controller: PathBuf,
    /// The C function to audit [default: the only one that is not static]
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(arguments: &Arguments, common: &Common) -> Result<(), Failure> {
    let Arguments { spec, controller, destination, .. } = arguments;
    if spec.as_os_str() == "-" && spec == controller {
        return Err(Failure::bad_input("the spec and the controller cannot both come from standard input"));
    }
    output::guard_sources(&destination.output, &[spec, controller])?;
    let start = Instant::now();
    let spec = super::keep(spec::read_any_file(spec, common.format, &common.limits)?, common)?;
    let controller = load(arguments, common)?;
    let reading = controller.read(spec, &mut Builder::from_terms(&spec.terms))?;
    let headers: Vec<&Path> = reading.execution.headers.iter().map(PathBuf::as_path).collect();
    output::guard_sources(&destination.output, &headers)?;
    common.warnings.give(&reading.warnings)?;
    let (time_to_read, options) = (start.elapsed(), super::options(common));
    if spec.needs_chain() || controller.is_c() {
        let coverage = controller.is_c().then(|| Coverage::of(&reading, &spec.kind));
        return match watch::watched(spec, &options, common, || pfns_certify::audit_chain(spec, &controller, &options))?
        {
            ChainAudit::Correct(certified) => accept(spec, Box::leak(certified), coverage, destination, common),
            ChainAudit::Wrong(fault) => refuse(spec, &fault, destination, common),
        };
    }
    match watch::watched(spec, &options, common, || pfns_certify::audit(spec, &controller, &options))? {
        Audit::Correct(certified) => {
            if destination.stats {
                deliver::stats((&*certified).into(), &options.progress, time_to_read, start.elapsed() - time_to_read);
            }
            Delivery { spec, certified: (&*certified).into(), verdict: "correct", start }.deliver(destination, common)
        }
        Audit::Wrong(refutation) => refuse(spec, &refutation.into(), destination, common),
    }
}

fn load(Arguments { controller, function, .. }: &Arguments, common: &Common) -> Result<Controller, Failure> {
    let controller = Controller::from_file(controller, &common.limits)?;
    match function {
        None => Ok(controller),
        Some(name) if controller.is_c() => Ok(controller.with_function(name)),
        Some(_) => Err(Failure::bad_input("--function needs a controller in C")),
    }
}

/// Whatever can fail comes before the certificate is written.
fn accept(
    spec: &Spec,
    certified: &CertifiedChain,
    coverage: Option<Coverage>,
    destination: &Destination,
    common: &Common,
) -> Result<(), Failure> {
    let checked = Checked::of_chain(&certified.theorem).ok_or(Error::Internal("the chain has no circuit".into()))?;
    common.warnings.give(warnings::vacuity(checked, Some(spec)))?;
    let (verdict, trials) = (Verdict::of(checked), Trials::run(checked, spec, &common.limits)?);
    if let Some(message) = trials.failure() {
        return Err(Failure { code: NO, message });
    }
    let path = destination.output.to_string_lossy();
    let summary = if common.json {
        let mut json = verdict.to_json();
        json["verdict"] = "correct".into();
        json["examples"] = trials.held().into();
        json["certificate"] = path.as_ref().into();
        coverage.inspect(|coverage| coverage.add_to(&mut json));
        emit::invariant(checked).into_iter().for_each(|text| json["invariant"] = text.into());
        output::json_line(&json)
    } else {
        let (file, invariant) = (names::escape(&path), emit::invariant_rows(checked).unwrap_or_default());
        let coverage = coverage.as_ref().map(Coverage::to_string).unwrap_or_default();
        let check = format!("To verify it: pfns-check {file} --spec SPEC --controller CONTROLLER");
        format!("CORRECT: wrote {file}\n{coverage}{verdict}{invariant}{trials}{check}\n")
    };
    let unwritable = |error| Failure::unwritable(&destination.output, &error);
    output::write(&destination.output, &certified.bytes).map_err(unwritable)?;
    deliver::tell(&summary, destination)
}

fn refuse(spec: &Spec, fault: &Fault, destination: &Destination, common: &Common) -> Result<(), Failure> {
    let text = if common.json { output::json_line(&faults::json(spec, fault)) } else { faults::text(spec, fault) };
    deliver::tell(&text, destination).and(Err(Failure::no()))
}
