//! The main command: verifies a certificate and prints the verdict.

use super::arguments::Check;
use super::failure::{Exit, Failure, shown};
use super::load::{Loaded, admit, load_about};
use super::print;
use crate::limits::Limits;
use crate::spec::Trials;
use crate::spec::controller::{Controller, Coverage};
use crate::warnings::Warnings;
use crate::{Checked, Verdict, answer::Answer, emit, output};
use serde_json::json;
use std::io::IsTerminal;
use std::path::Path;

const GREEN: u8 = 32;
const RED: u8 = 31;
const INSIDE: &str = "the one inside the certificate; `pfns-check emit spec` prints it";

pub fn run(arguments: &Check, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    let path = arguments.certificate.as_deref().expect("clap requires it");
    let Established { loaded, trials, coverage } = match establish(path, arguments, limits, warnings) {
        Ok(established) => established,
        Err(failure) if failure.exit == Exit::Usage => return Err(failure),
        Err(failure) => {
            print(&match arguments.json {
                true => output::json_line(&json!({ "verdict": "rejected", "reason": failure.cause })),
                false => format!("{}\n", headline("REJECTED", RED)),
            })?;
            return Err(failure);
        }
    };
    if let Some(checked) = loaded.checked()
        && let Some(answer) = Answer::of(checked, limits).map_err(|error| Failure::new(Exit::GaveUp, error))?
    {
        return print(&query(arguments, checked, &answer));
    }
    let verdict = loaded.verdict();
    if arguments.json {
        let mut json = verdict.to_json();
        loaded.checked().and_then(emit::invariant).into_iter().for_each(|text| json["invariant"] = text.into());
        coverage.inspect(|coverage| coverage.add_to(&mut json));
        trials.as_ref().inspect(|trials| json["examples"] = trials.held().into());
        print(&output::json_line(&json))?;
    } else {
        print(
            &(text(path, arguments, loaded, &verdict, coverage)
                + &trials.as_ref().map(Trials::to_string).unwrap_or_default()),
        )?;
    }
    if let Some(failure) = trials.and_then(|trials| trials.failure()) {
        return Err(Failure::new(Exit::No, failure));
    }
    if arguments.require_total && verdict.steps.is_some() {
        return Err(Failure::new(Exit::No, "the spec is unrealizable, and --require-total asks for a controller"));
    }
    if arguments.require_total && !verdict.total {
        return Err(Failure::new(Exit::No, "the spec is partial, and --require-total asks for outputs at every input"));
    }
    Ok(())
}

/// A theorem that is about the files that the user names.
struct Established {
    loaded: Loaded,
    /// What came of the spec's examples.
    trials: Option<Trials>,
    /// What is proved of a controller in C.
    coverage: Option<Coverage>,
}

/// A file that cannot be opened is reported before a certificate that is rejected.
fn establish(path: &Path, arguments: &Check, limits: &Limits, warnings: Warnings) -> Result<Established, Failure> {
    let files = [Some(path), arguments.spec.spec.as_deref(), arguments.controller.as_deref()];
    let files: Vec<&Path> = files.into_iter().flatten().collect();
    admit(&files)?;
    let mut controller = arguments.controller.as_ref().map(|file| Controller::from_file(file, limits)).transpose()?;
    if let Some(name) = &arguments.function {
        let in_c = controller.filter(Controller::is_c).ok_or(Failure::usage("--function needs a controller in C"))?;
        controller = Some(in_c.with_function(name));
    }
    let (loaded, source) = load_about(path, &arguments.spec, &files, limits, warnings)?;
    if arguments.require_total && loaded.is_query() {
        loaded.of_spec("--require-total")?;
    }
    let (spec, mut coverage) = (source.as_ref().map(|source| &source.spec), None);
    if let Some((controller, file)) = controller.zip(arguments.controller.as_deref()) {
        loaded.of_spec("--controller")?;
        let comparison = loaded.compare(&controller, spec)?;
        warnings.give(&comparison.warnings)?;
        if !comparison.matches {
            let (path, file) = (shown(path), shown(file));
            let cause = match controller.is_c() {
                true => format!("{path} does not prove that the code of {file} is defined and gives its outputs"),
                false => format!("{path} is about other functions than those of {file}"),
            };
            return Err(Failure::new(Exit::No, cause + "; `pfns-certify audit` certifies a controller"));
        }
        coverage = comparison.coverage;
    }
    let trials = spec.zip(loaded.checked()).map(|(spec, checked)| Trials::run(checked, spec, limits)).transpose()?;
    Ok(Established { loaded, trials, coverage })
}

fn query(arguments: &Check, checked: Checked, answer: &Answer) -> String {
    if arguments.json {
        return output::json_line(&answer.to_json("verified", checked));
    }
    let script = arguments.spec.spec.as_deref().map_or(INSIDE.into(), shown);
    let (headline, digest) = (headline("VERIFIED", GREEN), checked.digest());
    format!("{headline}: the answer to a query\n  query       {script}\n{answer}  digest      {digest}\n")
}

fn text(path: &Path, arguments: &Check, loaded: Loaded, verdict: &Verdict, coverage: Option<Coverage>) -> String {
    let claim = match loaded.checked() {
        None => "no controller meets the spec",
        Some(checked) if checked.is_game() => "the controller meets the spec in every run",
        Some(_) if verdict.total => "the circuit meets the spec at every input",
        Some(_) => "the circuit meets the spec wherever any outputs can",
    };
    let spec = match &arguments.spec.spec {
        Some(spec) => shown(spec),
        None => format!("the one inside the certificate; `pfns-check emit spec {}` prints it", shown(path)),
    };
    let controller = arguments.controller.as_ref().map(|file| format!("  controller  {}\n", shown(file)));
    let coverage = coverage.as_ref().map(Coverage::to_string).unwrap_or_default();
    let invariant = loaded.checked().and_then(emit::invariant_rows).unwrap_or_default();
    let (headline, controller) = (headline("VERIFIED", GREEN), controller.unwrap_or_default());
    format!("{headline}: {claim}\n  spec        {spec}\n{controller}{coverage}{verdict}{invariant}")
}

fn headline(word: &str, colour: u8) -> String {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if std::io::stdout().is_terminal() && !is_plain { format!("\x1b[1;{colour}m{word}\x1b[0m") } else { word.into() }
}
