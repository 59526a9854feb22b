//! Tells what an audited controller does wrong.

use crate::{Cause, Fault, Refutation};
use pfns_check::names;
use pfns_check::spec::Spec;
use pfns_check::spec::controller::{Obligation, ObligationKind};
use pfns_kernel::{Int, Kind, Role, TermId};
use pfns_terms::assignment::Assignment;
use pfns_terms::game::Sides;
use serde_json::{Value, json};

fn assignment(spec: &Spec, role: Role, values: &[Int]) -> Assignment {
    Assignment::new(&spec.statement, &spec.terms, role, values)
}

fn of_memory(spec: &Spec, memory: TermId, value: &Int) -> Assignment {
    Assignment::of(&spec.statement, &spec.terms, [memory], std::slice::from_ref(value))
}

/// One step of a run.
struct Step {
    state: Assignment,
    inputs: Assignment,
    outputs: Option<Assignment>,
}

/// The run that ends in the fault, if the spec has state.
fn trace(spec: &Spec, fault: &Fault) -> Option<Vec<Step>> {
    let Kind::Game(memories) = &spec.kind else { return None };
    let Sides { state, inputs } = Sides::new(&spec.statement, memories);
    let step = |(input, outputs): (&Vec<Int>, Option<&Vec<Int>>)| {
        // The inputs are the first variables.
        let pick = |ids: &[TermId]| {
            let values: Vec<Int> = ids.iter().map(|id| input[id.index()].clone()).collect();
            Assignment::of(&spec.statement, &spec.terms, ids.iter().copied(), &values)
        };
        let outputs = outputs.map(|values| assignment(spec, Role::Output, values));
        Step { state: pick(&state), inputs: pick(&inputs), outputs }
    };
    let earlier = fault.earlier.iter().map(|(input, outputs)| (input, Some(outputs)));
    Some(earlier.chain([(&fault.input, fault.got.as_ref())]).map(step).collect())
}

/// The object that `audit --json` prints for a wrong controller.
pub fn json(spec: &Spec, fault: &Fault) -> Value {
    let outputs = |values: &Vec<Int>| assignment(spec, Role::Output, values).to_json();
    let mut object = json!({
        "verdict": "wrong",
        "input": assignment(spec, Role::Input, &fault.input).to_json(),
        "got": fault.got.as_ref().map(outputs),
        "possible": fault.possible.as_ref().map(outputs),
        "violated": null,
        "suboptimal": false,
    });
    match &fault.cause {
        Cause::Outputs(Refutation { violated, suboptimal, realizable, .. }) => {
            object["violated"] = json!({ "requirement": violated.text, "line": violated.line });
            object["suboptimal"] = (*suboptimal).into();
            realizable.inspect(|claimed| object["realizable"] = (*claimed).into());
        }
        Cause::Undefined(Obligation { file, place, cause, .. }) => {
            object["undefined"] = json!({ "file": file, "line": place.line, "cause": cause, "code": place.text });
        }
        Cause::Status { got, due } => object["status"] = json!({ "got": got, "due": due }),
        Cause::State { memory, is_initial, got, due } => {
            let [got, due] = [got.as_ref(), Some(due)].map(|value| Some(of_memory(spec, *memory, value?).to_json()));
            object[if *is_initial { "initial" } else { "next" }] = json!({ "got": got, "due": due });
        }
    }
    if let Some(steps) = trace(spec, fault) {
        let entry = |Step { state, inputs, outputs }: &Step| {
            let outputs = outputs.as_ref().map(Assignment::to_json);
            json!({ "state": state.to_json(), "inputs": inputs.to_json(), "outputs": outputs })
        };
        object["trace"] = steps.iter().map(entry).collect();
    }
    object
}

fn listed(assignment: &Assignment) -> String {
    match assignment.equations() {
        equations if equations.is_empty() => "(none)".into(),
        equations => equations.join(", "),
    }
}

/// What `audit` prints for a wrong controller.
pub fn text(spec: &Spec, fault: &Fault) -> String {
    let mut rows: Vec<(String, String)> = Vec::new();
    for (number, Step { state, inputs, outputs }) in (1..).zip(trace(spec, fault).unwrap_or_default()) {
        if let Some(outputs) = outputs.filter(|_| number <= fault.earlier.len()) {
            let step = format!("from {}: {}; it answers {}", listed(&state), listed(&inputs), listed(&outputs));
            rows.push((format!("step {number}"), step));
        }
    }
    let outputs = |values: &[Int]| listed(&assignment(spec, Role::Output, values));
    rows.push(("input".into(), listed(&assignment(spec, Role::Input, &fault.input))));
    rows.extend(fault.got.as_deref().map(|got| ("got".into(), outputs(got))));
    let (headline, label, detail) = cause(spec, &fault.cause);
    rows.push((label.into(), detail));
    rows.push(("possible".into(), outputs(fault.possible.as_deref().unwrap_or_default())));
    let rows: String = rows.iter().map(|(label, text)| format!("  {label:<11} {text}\n")).collect();
    format!("WRONG: the controller {headline}\n{rows}")
}

/// What the controller does, and the label and the text of the row that says where.
fn cause(spec: &Spec, cause: &Cause) -> (&'static str, &'static str, String) {
    match cause {
        Cause::Outputs(Refutation { violated, suboptimal, realizable, .. }) => {
            let headline = match realizable {
                Some(true) => "says `realizable` where no outputs exist",
                Some(false) => "denies `realizable` where outputs exist",
                None if *suboptimal => "meets the requirements, but is not optimal",
                None => "breaks a requirement",
            };
            let file = if *realizable == Some(false) { " of the controller" } else { "" };
            (headline, "violated", format!("line {}{file}: {}", violated.line, violated.text))
        }
        Cause::Undefined(Obligation { file, place, cause, kind, .. }) => {
            let headline = match kind {
                ObligationKind::Misfit => "has a type that is too narrow",
                ObligationKind::Unwritten => "leaves an output unset",
                _ => "has undefined behaviour",
            };
            (headline, "undefined", format!("{file}:{}: {cause}, in `{}`", place.line, place.text))
        }
        Cause::Status { got, due } => ("returns the wrong status", "status", format!("{got}, where {due} is right")),
        Cause::State { memory, is_initial, got, due } => {
            let unset = || format!("{} is not set", names::show(&spec.statement.variables[memory.index()].name));
            let got = got.as_ref().map_or_else(unset, |got| listed(&of_memory(spec, *memory, got)));
            let detail = format!("{got}, where the spec has {}", listed(&of_memory(spec, *memory, due)));
            ("keeps another state than the spec", if *is_initial { "initial" } else { "next" }, detail)
        }
    }
}
