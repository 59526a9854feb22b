//! Runs one command line: reads the certificate, has it verified, and hands the theorem to a subcommand.

mod arguments;
mod cell;
mod check;
mod eval;
mod failure;
mod inputs;
mod table;

use arguments::{Arguments, Command, Files, Target};
use clap::{CommandFactory, Parser};
use failure::Failure;
use pfns_check::limits::Limits;
use pfns_check::{Theorem, emit, output};
use pfns_kernel::Totality;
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
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pfns-check", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn emit(target: Target, limits: &Limits) -> Result<(), Failure> {
    let (text, files) = match target {
        Target::Smt2 { files, basis, graph } => {
            let print = if graph { emit::smt2_graph } else { emit::smt2 };
            (print(load(&files.certificate, limits)?, basis, limits)?, files)
        }
        Target::Sygus(files) => {
            let theorem = load(&files.certificate, limits)?;
            let text = emit::sygus(theorem, limits)?;
            if matches!(theorem.certificate().conclusion.totality, Totality::Partial(_)) {
                output::message("warning: the spec is partial: these functions meet it only where any can");
            }
            (text, files)
        }
        Target::Spec(files) => (emit::proved_spec(load(&files.certificate, limits)?, limits)?, files),
        Target::C { files, prefix } => (emit::c(load(&files.certificate, limits)?, &prefix), files),
        Target::Rust(files) => (emit::rust(load(&files.certificate, limits)?), files),
        Target::Dot(files) => (emit::dot(load(&files.certificate, limits)?, limits)?, files),
    };
    write(files.output, &text)
}

fn report(Files { certificate, output }: Files, limits: &Limits) -> Result<(), Failure> {
    let name = certificate.file_name().unwrap_or_default().to_string_lossy();
    write(output, &pfns_check::report(load(&certificate, limits)?, &name, limits)?)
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
    match path.filter(|path| path != Path::new("-")) {
        Some(path) => {
            output::write_whole(&path, text.as_bytes()).map_err(|error| Failure::file("write", &path, &error))
        }
        None => print(text),
    }
}
