//! The `pfns-check` command.
#![deny(clippy::float_arithmetic)]

mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
