//! Runs one command line.

mod arguments;
mod audit;
mod deliver;
mod failure;
mod form;
mod generate;
mod watch;

use arguments::{Arguments, Command, Common, Destination};
use clap::{CommandFactory, Parser};
use failure::Failure;
use pfns_certify::{Method, Options};
use pfns_check::output;
use pfns_check::spec::{self, Spec};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

pub fn run() -> ExitCode {
    let Arguments { command, spec, method, destination, common } = Arguments::parse();
    let result = match command {
        None => certify(&spec.expect("clap requires it"), method, &destination, &common),
        Some(Command::Audit(arguments)) => audit::run(&arguments, &common),
        Some(Command::Form(arguments)) => form::run(&arguments, &common),
        Some(Command::Generate(arguments)) => generate::run(&arguments, &common),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pfns-certify", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.map_or_else(Failure::report, |()| 0).into()
}

fn certify(path: &Path, method: Method, destination: &Destination, common: &Common) -> Result<(), Failure> {
    deliver::guard_sources(destination, &[path])?;
    let start = Instant::now();
    let spec = read(path, common)?;
    let reading = start.elapsed();
    let mut options = options(common);
    options.method = method;
    let certified = watch::watched(&options, || pfns_certify::certify(&spec, &options))?;
    if destination.stats {
        deliver::stats(&certified, &options.progress, reading, start.elapsed() - reading);
    }
    // Freeing a large certificate takes a good part of the time that building it did.
    deliver::deliver(&std::mem::ManuallyDrop::new(certified), "certified", destination, common)
}

/// Reads a spec, and prints its warnings.
fn read(path: &Path, common: &Common) -> Result<Spec, Failure> {
    let spec = spec::read_file(path, common.format, &common.limits)?;
    spec.warnings.iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    Ok(spec)
}

fn options(common: &Common) -> Options {
    let mut options = Options::default();
    options.jobs = common.jobs;
    (options.timeout, options.limits) = (common.timeout, common.limits);
    options
}

fn print(text: &str) -> Result<(), Failure> {
    output::print(text).map_err(|error| Failure::unwritable(Path::new("standard output"), &error))
}
