//! `audit`: certifies another tool's controller, or shows where it is wrong.

use super::arguments::{Common, Destination};
use super::deliver::{self, Delivery};
use super::failure::Failure;
use super::watch;
use pfns_certify::{Audit, Refutation};
use pfns_check::output;
use pfns_check::spec::{Spec, controller::Controller};
use pfns_kernel::Role;
use pfns_terms::Builder;
use pfns_terms::assignment::Assignment;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// The spec: a .pa, .smt2 or .sl file, or - for standard input
    spec: PathBuf,
    /// A define-fun for each output, as cvc5, z3 or pfns-check emit prints them, or - for standard input
    controller: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(Arguments { spec, controller, destination }: &Arguments, common: &Common) -> Result<(), Failure> {
    if spec.as_os_str() == "-" && spec == controller {
        return Err(Failure::bad_input("the spec and the controller cannot both come from standard input"));
    }
    output::guard_sources(&destination.output, &[spec, controller])?;
    let start = Instant::now();
    let (spec, controller) = (super::read(spec, common)?, Controller::from_file(controller, &common.limits)?);
    common.warnings.give(controller.read(spec, &mut Builder::from_terms(&spec.terms))?.warnings)?;
    let (reading, options) = (start.elapsed(), super::options(common));
    match watch::watched(spec, &options, common, || pfns_certify::audit(spec, &controller, &options))? {
        Audit::Correct(certified) => {
            if destination.stats {
                deliver::stats((&*certified).into(), &options.progress, reading, start.elapsed() - reading);
            }
            Delivery { spec, certified: (&*certified).into(), verdict: "correct", start }.deliver(destination, common)
        }
        Audit::Wrong(refutation) => {
            deliver::tell(&describe(spec, &refutation, common.json), destination).and(Err(Failure::no()))
        }
    }
}

fn describe(spec: &Spec, refutation: &Refutation, json: bool) -> String {
    let Refutation { input, got, possible, violated, suboptimal, realizable, .. } = refutation;
    let [input, got, possible] = [(Role::Input, input), (Role::Output, got), (Role::Output, possible)]
        .map(|(role, values)| Assignment::new(&spec.statement, &spec.terms, role, values));
    if json {
        let mut object = serde_json::json!({
            "verdict": "wrong",
            "input": input.to_json(),
            "got": got.to_json(),
            "possible": (*realizable != Some(true)).then(|| possible.to_json()),
            "violated": { "requirement": violated.text, "line": violated.line },
            "suboptimal": suboptimal,
        });
        if let Some(claimed) = realizable {
            object["realizable"] = (*claimed).into();
        }
        return output::json_line(&object);
    }
    let [input, got, possible] = [input, got, possible].map(|assignment| match assignment.equations() {
        equations if equations.is_empty() => "(none)".into(),
        equations => equations.join(", "),
    });
    let fault = match realizable {
        Some(true) => "says `realizable` where no outputs exist",
        Some(false) => "denies `realizable` where outputs exist",
        None if *suboptimal => "meets the requirements, but is not optimal",
        None => "breaks a requirement",
    };
    let file = if *realizable == Some(false) { " of the controller" } else { "" };
    let (line, text) = (violated.line, &violated.text);
    format!(
        "WRONG: the controller {fault}\n  input       {input}\n  got         {got}\n  \
         violated    line {line}{file}: {text}\n  possible    {possible}\n"
    )
}
