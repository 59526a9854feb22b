//! `pfns-certify generate`: prints one spec of a family.

use super::arguments::Common;
use super::failure::Failure;
use super::print;
use crate::generate::{self, Family};
use pfns_check::spec::Format;
use pfns_terms::limits::Limit;
use pfns_terms::names::escape;
use std::ffi::{OsStr, OsString};
use std::io::Read;

#[derive(clap::Args)]
pub struct Arguments {
    /// What to generate; --format picks its language, .pa by default
    #[arg(value_enum)]
    family: Name,
    /// The size n; for crt, a QDIMACS file or - for standard input
    #[arg(allow_negative_numbers = true)]
    argument: OsString,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Name {
    /// The lower bound: a divisor below 2^n, for which every circuit is exponential
    #[value(alias = "lower-bound")]
    Mu,
    /// The next multiple of 2^n: small in PSyNF, exponential in PSySyNF
    #[value(alias = "succinctness")]
    Psi,
    /// The paper's schedule for n jobs
    Schedule,
    /// One tame output that avoids n intervals
    Holes,
    /// n outputs in PSyNF
    Chain,
    /// A Boolean synthesis problem as one input and one output, by Chinese remaindering
    Crt,
}

pub fn run(arguments: &Arguments, common: &Common) -> Result<(), Failure> {
    if common.json {
        return Err(Failure::bad_input("generate prints a spec, and has no --json"));
    }
    let (argument, format) = (arguments.argument.to_string_lossy(), common.format.unwrap_or(Format::Pa));
    if format == Format::Lustre {
        return Err(Failure::bad_input(generate::GenerateError::Language.to_string()));
    }
    let shown = escape(&argument);
    let family = match arguments.family {
        Name::Mu => Family::Mu,
        Name::Psi => Family::Psi,
        Name::Schedule => Family::Schedule,
        Name::Holes => Family::Holes,
        Name::Chain => Family::Chain,
        Name::Crt => {
            let text = read(&arguments.argument, common).map_err(|e| Failure::bad_input(format!("{shown}: {e}")))?;
            let spec = generate::chinese_remainder(&text, format);
            return print(&spec.map_err(|error| Failure::bad_input(format!("{shown}:{error}")))?);
        }
    };
    let size = argument.parse().map_err(|_| generate::GenerateError::Size(family.sizes()));
    let spec = size.and_then(|n| generate::family(family, n, format));
    print(&spec.map_err(|error| Failure::bad_input(format!("{error}, and is `{shown}`")))?)
}

fn read(path: &OsStr, common: &Common) -> Result<String, Box<dyn std::error::Error>> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(common.limits.spec_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
    common.limits.check(Limit::SpecBytes, bytes.len() as u64)?;
    Ok(pfns_syntax::decode(bytes))
}
