//! `audit`: certifies another tool's controller, or shows where it is wrong.

use super::arguments::{Common, Destination};
use super::deliver::{self, Delivery, Product};
use super::failure::Failure;
use super::stats::Stats;
use super::{faults, watch};
use crate::{Audit, ChainAudit, Fault};
use pfns_check::output;
use pfns_check::spec::controller::{Controller, Coverage};
use pfns_check::spec::{self, Spec};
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
    let coverage = controller.is_c().then(|| Coverage::of(&reading, &spec.kind));
    let accept = |certified: Product| {
        if destination.stats {
            Stats::of(certified).print(&options.progress, time_to_read, start.elapsed() - time_to_read);
        }
        Delivery { spec, certified, verdict: "correct", start }.deliver_covering(coverage, destination, common)
    };
    if spec.needs_chain() || controller.is_c() {
        let audit = || crate::audit_chain(spec, &controller, &options);
        return match watch::watched(spec, &options, common, audit)? {
            ChainAudit::Correct { certified, stall } => {
                common.warnings.give(stall)?;
                accept(Product::try_from(&*Box::leak(certified))?)
            }
            ChainAudit::Wrong(fault) => refuse(spec, &fault, destination, common),
        };
    }
    match watch::watched(spec, &options, common, || crate::audit(spec, &controller, &options))? {
        Audit::Correct(certified) => accept(Product::from(&*certified)),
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

fn refuse(spec: &Spec, fault: &Fault, destination: &Destination, common: &Common) -> Result<(), Failure> {
    let text = if common.json { output::json_line(&faults::json(spec, fault)) } else { faults::text(spec, fault) };
    deliver::tell(&text, destination).and(Err(Failure::no()))
}
