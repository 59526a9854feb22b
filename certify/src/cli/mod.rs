//! Runs one command line.

mod arguments;
mod audit;
mod chain;
mod deliver;
mod explain;
mod failure;
mod faults;
mod form;
mod game;
mod generate;
mod memory;
mod responses;
mod stats;
mod watch;

pub use explain::{add_partial, requirements_json};
pub use faults::{json as fault_json, text as fault_text};
pub use game::Run;
pub use responses::text as responses;

use crate::{Method, Minimize, Options};
use arguments::{Arguments, Command, Common, Destination};
use clap::{CommandFactory, Parser};
use deliver::{Delivery, Product};
use failure::Failure;
use pfns_check::output;
use pfns_check::spec::{self, Spec};
use stats::Stats;
use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

/// Runs `pfns-certify` and gives its exit status. The first word is the command's name.
///
/// This is for a process that does nothing else: it may end the process, and does not free what it builds.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let Arguments { command, spec, method, minimize, destination, common } = Arguments::parse_from(words);
    let result = match command {
        None => certify(&spec.expect("clap requires it"), method, minimize, &destination, &common),
        Some(Command::Audit(arguments)) => audit::run(&arguments, &common),
        Some(Command::Solve(arguments)) => chain::solve(&arguments, &common),
        Some(Command::Form(arguments)) => form::run(&arguments, &common),
        Some(Command::Generate(arguments)) => generate::run(&arguments, &common),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pfns-certify", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.map_or_else(Failure::report, |()| 0)
}

fn certify(
    path: &Path,
    method: Method,
    minimize: Minimize,
    destination: &Destination,
    common: &Common,
) -> Result<(), Failure> {
    output::guard_sources(&destination.output, &[path])?;
    let start = Instant::now();
    let spec = read(path, common)?;
    let reading = start.elapsed();
    let mut options = options(common);
    options.method = method;
    options.minimize = minimize;
    if matches!(spec.kind, pfns_kernel::Kind::Game(_)) {
        return game::certify(spec, reading, &options, destination, common);
    }
    // A certificate is never freed, which takes a good part of the time that building it did.
    let certified = watch::watched(spec, &options, common, || match spec.needs_chain() {
        true => Product::try_from(&*Box::leak(Box::new(crate::certify_chain(spec, &options)?))),
        false => Ok(Product::from(&*Box::leak(Box::new(crate::certify(spec, &options)?)))),
    })?;
    if destination.stats {
        Stats::of(certified).print(&options.progress, reading, start.elapsed() - reading);
    }
    Delivery { spec, certified, verdict: "certified", start }.deliver(destination, common)
}

/// Reads a spec, and keeps it.
fn read(path: &Path, common: &Common) -> Result<&'static Spec, Failure> {
    keep(spec::read_any_file(path, common.format, &common.limits)?, common)
}

/// Gives a spec's warnings. It is never freed, so the thread that watches the run can name its parts.
fn keep(spec: Spec, common: &Common) -> Result<&'static Spec, Failure> {
    common.warnings.give(&spec.warnings)?;
    Ok(Box::leak(Box::new(spec)))
}

fn options(common: &Common) -> Options {
    Options { jobs: common.jobs, timeout: common.timeout, limits: common.limits, ..Options::default() }
}

fn print(text: &str) -> Result<(), Failure> {
    output::print(text).map_err(|error| Failure::unwritable(Path::new("standard output"), &error))
}
