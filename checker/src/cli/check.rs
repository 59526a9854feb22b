//! The main command: verifies a certificate and prints the verdict.

use super::arguments::Check;
use super::failure::{Exit, Failure, shown};
use super::{load, print};
use pfns_check::limits::Limits;
use pfns_check::spec::controller::{self, Controller};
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
    let files = [Some(path), arguments.spec.as_deref(), arguments.controller.as_deref()];
    if files.iter().filter(|&&file| file == Some(Path::new("-"))).count() > 1 {
        return Err(Failure::usage("only one file can come from standard input"));
    }
    let spec = arguments.spec.as_ref().map(|file| spec::read_file(file, arguments.format, limits)).transpose()?;
    spec.iter().flat_map(|spec| &spec.warnings).for_each(|warning| output::message(format_args!("warning: {warning}")));
    let controller = arguments.controller.as_ref().map(|file| Controller::from_file(file, limits)).transpose()?;

    let theorem = load(path, limits)?;
    let path = shown(path);
    if let Some((spec, file)) = spec.zip(arguments.spec.as_deref())
        && !pfns_check::is_about(theorem, &spec)
    {
        let cause =
            format!("{path} is about another spec than {}; `pfns-check emit spec {path}` prints it", shown(file));
        return Err(Failure::new(Exit::No, cause));
    }
    if let Some((controller, file)) = controller.zip(arguments.controller.as_deref())
        && !controller::matches(theorem, &controller)?
    {
        let cause = format!("{path} is about other functions than those of {}", shown(file));
        return Err(Failure::new(Exit::No, cause + "; `pfns-certify audit` certifies a controller"));
    }
    Ok(theorem)
}

fn text(path: &Path, arguments: &Check, verdict: &Verdict) -> String {
    let claim = if verdict.total { "at every input" } else { "wherever any outputs can" };
    let spec = match &arguments.spec {
        Some(spec) => shown(spec),
        None => format!("the one inside the certificate; `pfns-check emit spec {}` prints it", shown(path)),
    };
    let controller = arguments.controller.as_ref().map(|file| format!("  controller  {}\n", shown(file)));
    let (headline, controller) = (headline("VERIFIED", GREEN), controller.unwrap_or_default());
    format!("{headline}: the circuit meets the spec {claim}\n  spec        {spec}\n{controller}{verdict}")
}

fn headline(word: &str, colour: u8) -> String {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if std::io::stdout().is_terminal() && !is_plain { format!("\x1b[1;{colour}m{word}\x1b[0m") } else { word.into() }
}
