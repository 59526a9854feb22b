//! The `pfns-certify` command.

fn main() -> std::process::ExitCode {
    pfns_certify::cli::run(std::env::args_os()).into()
}
