//! The command line.

use crate::{Method, Minimize};
use clap::{Args, Parser, Subcommand};
use pfns_check::spec::Format;
use pfns_check::warnings::Warnings;
use pfns_terms::limits::Limits;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  pfns-certify spec.pa                          write cert.bin; pfns-check cert.bin verifies it
  pfns-certify spec.smt2 -o out.bin --timeout 60
  pfns-certify audit spec.sl answer.txt         certify or refute another tool's controller
  pfns-certify solve script.smt2                answer a query, with a certificate
  pfns-certify form spec.pa --to psynf          print an equivalent spec in the paper's normal form
  pfns-certify generate schedule 3              print the paper's schedule for three jobs

Exit codes:
  0  done; a partial spec too
  1  the answer is no: a wrong controller, a failed example, or a spec that is not in the form asked for
  2  bad usage, a bad spec, or a file that cannot be read or written
  3  gave up: time, a limit, or a method that does not apply";

/// Builds a circuit that computes a spec's outputs whenever any exist, and writes a certificate of that
#[derive(Parser)]
#[command(name = "pfns-certify", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = false)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The spec: a .pa, .smt2, .sl or .lus file, or - for standard input
    #[arg(required = true)]
    pub spec: Option<PathBuf>,
    /// The engine
    #[arg(long, value_enum, default_value_t)]
    pub method: Method,
    /// How hard to try for a smaller circuit
    #[arg(long, value_enum, value_name = "EFFORT", default_value_t)]
    pub minimize: Minimize,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Certify a controller that another tool made, or show an input where it is wrong
    Audit(super::audit::Arguments),
    /// Answer an SMT-LIB script as a solver does, and certify the answer
    Solve(super::chain::Arguments),
    /// Say whether a spec is tame, in PSyNF and in PSySyNF, or convert it
    Form(super::form::Arguments),
    /// Print a spec of one of the paper's families, or a benchmark
    Generate(super::generate::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(pfns-certify completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// What the commands that write a certificate share.
#[derive(Args)]
pub struct Destination {
    /// Where to write the certificate; with - it goes to standard output, and the summary to standard error
    #[arg(short, long, value_name = "FILE", default_value = "cert.bin")]
    pub output: PathBuf,
    /// Say where the time went, and which engine solved each part
    #[arg(long)]
    pub stats: bool,
}

/// What all commands share.
#[derive(Args)]
pub struct Common {
    /// The spec's language, if its extension does not say
    #[arg(long, value_enum, global = true)]
    pub format: Option<Format>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, global = true)]
    pub timeout: Option<Duration>,
    /// Use at most this many cores; the certificate is the same [default: all]
    #[arg(short, long, value_name = "N", value_parser = jobs, global = true)]
    pub jobs: Option<NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    #[command(flatten)]
    pub warnings: Warnings,
    /// Bytes of memory at which to give up [default: a little below what the system allows]
    #[arg(long = "max-memory", value_name = "N", help_heading = "Limits", global = true)]
    pub memory: Option<u64>,
    #[command(flatten)]
    pub limits: Limits,
}

fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number of cores, at least 1")
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0).ok_or("expected a positive number")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_man_pages_are_current() {
        pfns_manual::assert_current(<super::Arguments as clap::CommandFactory>::command());
    }
}
