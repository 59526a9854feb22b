//! The command line of `pfns-check`. The comments on these types are its help.

use crate::emit::Basis;
use crate::limits::Limits;
use crate::spec::Format;
use crate::warnings::Warnings;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pfns-check cert.bin                                  verify a certificate
  pfns-check cert.bin --spec pump.pa --require-total   gate a build on it
  pfns-check eval cert.bin level=40 urgent=true        run the circuit
  pfns-check emit smt2 cert.bin                        print it for a solver

Exit codes:
  0  done
  1  the answer is no: rejected, not total, or no outputs at that input
  2  bad usage, a bad spec or table, or a file that cannot be read or written
  3  gave up at a limit";

const EVAL_EXAMPLES: &str = "\
Examples:
  pfns-check eval cert.bin level=40 urgent=true
  pfns-check eval cert.bin 'load=[3, 0, 7]' 'up[0]=true' 'up[1]=false'
  pfns-check eval cert.bin --csv readings.csv > results.csv
  pfns-check eval cert.bin --csv readings.csv urgent=false";

const EMIT_EXAMPLES: &str = "\
Examples:
  pfns-check emit spec cert.bin
  pfns-check emit sygus cert.bin
  pfns-check emit rust cert.bin -o controller.rs
  pfns-check emit c cert.bin -o controller.c
  pfns-check emit smt2 cert.bin -o controller.smt2
  pfns-check emit smt2 --basis paper cert.bin
  pfns-check emit c cert.bin --prefix pump --narrow -o pump.c
  pfns-check emit c cert.bin --prefix pump --narrow --header -o pump.h
  pfns-check emit dot cert.bin | dot -Tsvg > circuit.svg";

/// Verifies a certificate from pfns-certify: that its circuit meets its spec wherever any outputs can
#[derive(Parser)]
#[command(name = "pfns-check", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub check: Check,
    #[command(flatten)]
    pub warnings: Warnings,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Check {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT", required = true)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub spec: SpecFile,
    /// Reject unless the certificate is about this file's functions, in SMT-LIB, SyGuS or C
    #[arg(long)]
    pub controller: Option<PathBuf>,
    /// The controller's C function [default: the only one that is not static]
    #[arg(long, value_name = "NAME", requires = "controller")]
    pub function: Option<String>,
    /// Exit 1 if some input has no outputs
    #[arg(long)]
    pub require_total: bool,
    /// Print the verdict as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct SpecFile {
    /// Reject unless the certificate is about this spec; - is standard input
    #[arg(long)]
    pub spec: Option<PathBuf>,
    /// The language of the spec, if its extension does not tell
    #[arg(long, requires = "spec", ignore_case = true)]
    pub format: Option<Format>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Verify, then run the circuit at one input or over a table
    #[command(after_help = EVAL_EXAMPLES)]
    Eval(Eval),
    /// Verify, then print the circuit or the spec
    #[command(after_help = EMIT_EXAMPLES, subcommand_value_name = "TARGET", subcommand_help_heading = "Targets")]
    Emit {
        #[command(subcommand)]
        target: Target,
    },
    /// Verify, then describe the theorem, the circuit and its witnesses on one HTML page
    #[command(after_help = "Example:\n  pfns-check report cert.bin --spec pump.pa -o report.html")]
    Report(Report),
    /// Print the SHA-256 of a spec's statement, which each certificate about it has too
    #[command(after_help = "Example:\n  pfns-check-coq cert.bin --digest \"$(pfns-check digest pump.pa)\"")]
    Digest(Digest),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(pfns-check completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Eval {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    /// The value of an input, or a list for an array; with --csv, in every row
    #[arg(value_name = "NAME=VALUE")]
    pub inputs: Vec<String>,
    /// Append the outputs and a status to each row of this table; - is standard input
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// What a line break between two quotes of the table is
    #[arg(long, value_enum, default_value_t, requires = "csv", value_name = "READING")]
    pub line_breaks: LineBreaks,
    /// Print the result as JSON; with --csv, one line for each row
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum LineBreaks {
    /// Part of a cell, but refused if the next line reads as a row
    #[default]
    Auto,
    /// Part of a cell
    Cells,
    /// The end of a row, so that a lone quote is text
    Rows,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub spec: SpecFile,
}

#[derive(Args)]
pub struct Digest {
    /// The spec, or - for standard input
    pub spec: PathBuf,
    /// The language of the spec, if its extension does not tell
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Read an SMT-LIB script as a query, as `pfns-certify solve` does
    #[arg(long, conflicts_with = "format")]
    pub query: bool,
    /// Print the digest as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Target {
    /// The outputs and `realizable`, as SMT-LIB definitions
    Smt2 {
        #[command(flatten)]
        files: Files,
        /// The gates to use
        #[arg(long, value_enum, default_value_t)]
        basis: Basis,
        /// Print the function's graph, as an existential formula
        #[arg(long)]
        graph: bool,
    },
    /// The outputs, as the answer to a SyGuS problem
    Sygus(Files),
    /// The spec that was proved, in the .pa language
    Spec(Files),
    /// The circuit, as one C99 file with no heap or recursion
    C {
        #[command(flatten)]
        code: Code,
        /// Print the header instead, for C and C++
        #[arg(long, conflicts_with = "harness")]
        header: bool,
        /// The start of every name that the file declares
        #[arg(long, value_name = "NAME", default_value = "pfns")]
        prefix: String,
    },
    /// The circuit, as one no_std Rust file
    Rust(Code),
    /// The circuit, as a Graphviz graph
    Dot(Files),
}

impl Target {
    pub fn files(&self) -> &Files {
        match self {
            Target::Smt2 { files, .. } => files,
            Target::C { code, .. } | Target::Rust(code) => &code.files,
            Target::Sygus(files) | Target::Spec(files) | Target::Dot(files) => files,
        }
    }
}

#[derive(Args)]
pub struct Code {
    #[command(flatten)]
    pub files: Files,
    /// Give each member the smallest type that holds its range, not 64 bits
    #[arg(long)]
    pub narrow: bool,
    /// Print a test of the code at boundary vectors, to run on the target
    #[arg(long)]
    pub harness: bool,
}

#[derive(Args)]
pub struct Files {
    /// The certificate, or - for standard input
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    /// Write this file, whole or not at all, instead of standard output, which - names
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_man_pages_are_current() {
        pfns_manual::assert_current(<super::Arguments as clap::CommandFactory>::command());
    }
}
