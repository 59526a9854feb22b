//! The `pfns-check` command.
#![deny(clippy::float_arithmetic)]

fn main() -> std::process::ExitCode {
    pfns_check::cli::run(std::env::args_os()).into()
}
