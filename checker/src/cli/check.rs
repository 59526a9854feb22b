//! The main command: verifies a certificate and prints the verdict.

use super::arguments::Check;
use super::failure::{Exit, Failure, shown};
use super::{load, print};
use pfns_check::limits::Limits;
use pfns_check::{Theorem, Verdict, output, spec};
use serde_json::json;
use std::io::IsTerminal;
use std::path::Path;

const GREEN: u8 = 32;
const RED: u8 = 31;

pub fn run(arguments: &Check, limits: &Limits) -> Result<(), Failure> {
    let path = arguments.certificate.as_deref().expect("clap requires it");
    let verdict = match establish(path, arguments, limits) {
        Ok(theorem) => Verdict::new(theorem),
        Err(failure) if failure.exit == Exit::Usage => return Err(failure),
        Err(failure) => {
            print(&match arguments.json {
                true => output::json_line(&json!({ "verdict": "rejected", "reason": failure.cause })),
                false => format!("{}\n", headline("REJECTED", RED)),
            })?;
            return Err(failure);
        }
    };
    print(&if arguments.json { output::json_line(&verdict.to_json()) } else { text(path, arguments, &verdict) })?;
    if arguments.require_total && !verdict.total {
        return Err(Failure::new(Exit::No, "the spec is partial, and --require-total asks for outputs at every input"));
    }
    Ok(())
}

/// The certificate's theorem, if it is about the files that the user names.
fn establish(path: &Path, arguments: &Check, limits: &Limits) -> Result<&'static Theorem, Failure> {
    let Some(spec_path) = &arguments.spec else { return load(path, limits) };
    let spec = spec::read_file(spec_path, arguments.format, limits)?;
    spec.warnings.iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    let theorem = load(path, limits)?;
    if !pfns_check::is_about(theorem, &spec) {
        let (path, spec_path) = (shown(path), shown(spec_path));
        let cause = format!("{path} is about another spec than {spec_path}; `pfns-check emit spec {path}` prints it");
        return Err(Failure::new(Exit::No, cause));
    }
    Ok(theorem)
}

fn text(path: &Path, arguments: &Check, verdict: &Verdict) -> String {
    let claim = if verdict.total { "at every input" } else { "wherever any outputs can" };
    let spec = match &arguments.spec {
        Some(spec) => shown(spec),
        None => format!("the one inside the certificate; `pfns-check emit spec {}` prints it", shown(path)),
    };
    format!("{}: the circuit meets the spec {claim}\n  spec        {spec}\n{verdict}", headline("VERIFIED", GREEN))
}

fn headline(word: &str, colour: u8) -> String {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if std::io::stdout().is_terminal() && !is_plain { format!("\x1b[1;{colour}m{word}\x1b[0m") } else { word.into() }
}
