//! Runs one command line: reads the certificate, has it verified, and hands the theorem to a subcommand.

mod arguments;
mod cell;
mod check;
mod eval;
mod failure;
mod inputs;
mod list;
mod load;
mod report;
mod table;

use crate::limits::Limits;
use crate::warnings::Warnings;
use crate::{emit, format, output, spec};
use arguments::{Arguments, Code, Command, Digest, Target};
use clap::{CommandFactory, Parser};
use failure::Failure;
use load::{Loaded, load};
use pfns_kernel::Totality;
use serde_json::json;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Runs `pfns-check` and gives its exit status. The first word is the command's name.
///
/// This is for a process that does nothing else: it may end the process, and does not free what it builds.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let Arguments { command, check, warnings, limits } = Arguments::parse_from(words);
    let result = match command {
        None => check::run(&check, &limits, warnings),
        Some(Command::Eval(arguments)) => eval::run(&arguments, &limits, warnings),
        Some(Command::Emit { target }) => emit(target, &limits, warnings),
        Some(Command::Report(arguments)) => report::run(arguments, &limits, warnings),
        Some(Command::Digest(arguments)) => digest(&arguments, &limits, warnings),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pfns-check", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.map_or_else(Failure::report, |()| 0)
}

fn emit(target: Target, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    let files = target.files();
    guard(files.output.as_deref(), &[&files.certificate])?;
    let loaded = load(&files.certificate, limits, warnings)?;
    if let (Target::Spec(_), Loaded::Chain(theorem, _) | Loaded::Lost(theorem)) = (&target, loaded) {
        return write(files.output.clone(), &emit::proved_question(theorem, limits)?);
    }
    let theorem = loaded.of_spec("emit")?;
    let text = match &target {
        Target::Smt2 { basis, graph: true, .. } => emit::checked::smt2_graph(theorem, *basis, limits)?,
        Target::Smt2 { basis, graph: false, .. } => emit::checked::smt2(theorem, *basis, limits)?,
        Target::Sygus(_) => {
            let text = emit::checked::sygus(theorem, limits)?;
            if matches!(theorem.certificate().conclusion.totality, Totality::Partial(_)) {
                warnings.give(["the spec is partial: these functions meet it only where any can"])?;
            }
            text
        }
        Target::Spec(_) => emit::proved_spec(loaded.single("emit spec")?, limits)?,
        Target::C { code, header, prefix } => {
            let mut options = code_options(code);
            options.prefix.clone_from(prefix);
            match (header, code.harness) {
                (true, _) => emit::checked::c_header(theorem, &options),
                (_, true) => emit::checked::c_harness(theorem, &options, limits)?,
                _ => emit::checked::c_source(theorem, &options),
            }
        }
        Target::Rust(code) if code.harness => emit::checked::rust_harness(theorem, &code_options(code), limits)?,
        Target::Rust(code) => emit::checked::rust_source(theorem, &code_options(code)),
        Target::Dot(_) => emit::checked::dot(theorem, limits)?,
    };
    write(files.output.clone(), &text)
}

fn code_options(code: &Code) -> emit::CodeOptions {
    let mut options = emit::CodeOptions::default();
    options.narrow = code.narrow;
    options
}

/// Prints the digest that every certificate about this spec has.
fn digest(arguments: &Digest, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    guard(None, &[&arguments.spec])?;
    let spec = match arguments.query {
        true => spec::read_query_file(&arguments.spec, limits)?,
        false => spec::read_any_file(&arguments.spec, arguments.format, limits)?,
    };
    warnings.give(&spec.warnings)?;
    let digest = if spec.needs_chain() {
        format::question_digest(&spec.question())
    } else {
        format::digest(&spec.statement, &spec.terms)
    };
    print(&if arguments.json { output::json_line(&json!({ "digest": digest })) } else { digest + "\n" })
}

/// Refuses to write a result, to standard output if it has no file, over one of the files that the command reads.
fn guard(target: Option<&Path>, sources: &[&Path]) -> Result<(), Failure> {
    output::guard_sources(target.unwrap_or(Path::new("-")), sources).map_err(Failure::usage)
}

/// Opens a file, or standard input for `-`.
fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::file("read", path, &error))?))
}

fn print(text: &str) -> Result<(), Failure> {
    output::print(text).map_err(|error| Failure::file("write", Path::new("standard output"), &error))
}

/// Writes a result to its file, or prints it if it has none.
fn write(path: Option<PathBuf>, text: &str) -> Result<(), Failure> {
    match path.filter(|path| !output::is_standard_output(path)) {
        Some(path) => {
            output::write_whole(&path, text.as_bytes()).map_err(|error| Failure::file("write", &path, &error))
        }
        None => print(text),
    }
}
