//! Runs one command line: reads the certificate, has it verified, and hands the theorem to a subcommand.

mod arguments;
mod cell;
mod check;
mod eval;
mod failure;
mod inputs;
mod list;
mod table;

use arguments::{Arguments, Command, Digest, Files, Target};
use clap::{CommandFactory, Parser};
use failure::Failure;
use pfns_check::limits::Limits;
use pfns_check::{Theorem, emit, format, output, spec};
use pfns_kernel::Totality;
use serde_json::json;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub fn run() -> ExitCode {
    let Arguments { command, check, limits } = Arguments::parse();
    let result = match command {
        None => check::run(&check, &limits),
        Some(Command::Eval(arguments)) => eval::run(&arguments, &limits),
        Some(Command::Emit { target }) => emit(target, &limits),
        Some(Command::Report(files)) => report(files, &limits),
        Some(Command::Digest(arguments)) => digest(&arguments, &limits),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pfns-check", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn emit(target: Target, limits: &Limits) -> Result<(), Failure> {
    let files = target.files();
    guard(files.output.as_deref(), &[&files.certificate])?;
    let theorem = load(&files.certificate, limits)?;
    let text = match &target {
        Target::Smt2 { basis, graph: true, .. } => emit::smt2_graph(theorem, *basis, limits)?,
        Target::Smt2 { basis, graph: false, .. } => emit::smt2(theorem, *basis, limits)?,
        Target::Sygus(_) => {
            let text = emit::sygus(theorem, limits)?;
            if matches!(theorem.certificate().conclusion.totality, Totality::Partial(_)) {
                output::message("warning: the spec is partial: these functions meet it only where any can");
            }
            text
        }
        Target::Spec(_) => emit::proved_spec(theorem, limits)?,
        Target::C { prefix, .. } => emit::c(theorem, prefix),
        Target::Rust(_) => emit::rust(theorem),
        Target::Dot(_) => emit::dot(theorem, limits)?,
    };
    write(files.output.clone(), &text)
}

fn report(Files { certificate, output }: Files, limits: &Limits) -> Result<(), Failure> {
    guard(output.as_deref(), &[&certificate])?;
    let name = certificate.file_name().unwrap_or_default().to_string_lossy();
    write(output, &pfns_check::report(load(&certificate, limits)?, &name, limits)?)
}

/// Prints the digest that every certificate about this spec has.
fn digest(arguments: &Digest, limits: &Limits) -> Result<(), Failure> {
    let spec = spec::read_file(&arguments.spec, arguments.format, limits)?;
    spec.warnings.iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    if arguments.deny_warnings && !spec.warnings.is_empty() {
        return Err(Failure::usage("--deny-warnings makes each warning an error"));
    }
    let digest = format::digest(&spec.statement, &spec.terms);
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

/// Reads and verifies a certificate. The theorem is never freed, which would take a good part of the run.
fn load(path: &Path, limits: &Limits) -> Result<&'static Theorem, Failure> {
    // One byte past the limit shows that a file passes it, even an endless one. The header is always read.
    let most = limits.certificate_bytes.saturating_add(1).max(16);
    let mut bytes = Vec::with_capacity(path.metadata().map_or(0, |metadata| metadata.len().min(1 << 26)) as usize + 1);
    open(path)?.take(most).read_to_end(&mut bytes).map_err(|error| Failure::file("read", path, &error))?;
    let theorem = pfns_check::verify(&bytes, limits).map_err(|error| Failure::certificate(path, &error))?;
    Ok(Box::leak(Box::new(theorem)))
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
