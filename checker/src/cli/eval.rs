//! `eval` at one input.

use super::arguments::Eval;
use super::failure::{Exit, Failure};
use super::load::load;
use super::{guard, inputs, print, table};
use crate::assignment::Assignment;
use crate::emit::Line;
use crate::eval::{self, Evaluator, Outcome};
use crate::limits::Limits;
use crate::output;
use crate::warnings::Warnings;
use crate::{Checked, game::Sides};
use pfns_kernel::{Certificate, Int, Role, Value};
use serde_json::json;

/// The most characters of an assumption in a message.
const WIDTH: usize = 240;

pub fn run(arguments: &Eval, limits: &Limits, warnings: Warnings) -> Result<(), Failure> {
    if arguments.csv.as_ref().is_some_and(|table| table.as_os_str() == "-" && *table == arguments.certificate) {
        return Err(Failure::usage("only one file can come from standard input"));
    }
    guard(None, &[&arguments.certificate])?;
    let theorem = load(&arguments.certificate, limits, warnings)?.of_spec("eval")?;
    let inputs = inputs::ports(theorem, Role::Input);
    if let Some(path) = &arguments.csv {
        return table::run(theorem, path, arguments, limits, warnings);
    }
    let given = inputs::assigned(&inputs, &arguments.inputs, limits)?;
    let values: Vec<_> =
        given.into_iter().zip(theorem.initial_values()).map(|(given, first)| given.or(first)).collect();
    if values.contains(&None) {
        let missing = inputs.iter().zip(&values).filter(|(_, value)| value.is_none()).map(|(input, _)| input);
        return Err(Failure::usage(format!("no value for {}; give each input as NAME=VALUE", inputs::list(missing))));
    }
    let values: Vec<Int> = values.into_iter().flatten().collect();
    let mut evaluator = Evaluator::of(theorem, limits);
    let outcome = evaluator.evaluate(&values)?;
    let next = (theorem.is_game() && outcome.outputs().is_some()).then(|| next_state(theorem, &evaluator, &values));
    let next = next.transpose()?;

    let Certificate { statement, terms, .. } = theorem.certificate();
    let outputs = outcome.outputs().map(|values| Assignment::new(statement, terms, Role::Output, values));
    let broken = match outcome {
        Outcome::OutsideAssumptions => eval::broken_assumption(theorem, &values, limits)?,
        _ => None,
    };
    let assumption = broken.map(|lit| Line::new(terms, statement, Value::Bool(lit), WIDTH).text);
    let kind = if theorem.is_game() { "assumption or invariant" } else { "assumption" };
    let outside = assumption.map(|assumption| format!("this input does not meet the {kind} {assumption}"));
    if arguments.json {
        let outputs = outputs.as_ref().map(Assignment::to_json);
        let mut json = json!({ "status": outcome.status(), "outputs": outputs });
        if theorem.is_game() {
            json["next"] = next.as_ref().map(Assignment::to_json).into();
        }
        print(&output::json_line(&json))?;
        return outputs.map(drop).ok_or(Failure::new(Exit::No, outside.unwrap_or_default()));
    }
    print(&match (&outputs, outside) {
        (Some(outputs), _) => {
            let next = next.iter().flat_map(Assignment::equations).map(|equation| format!("next {equation}"));
            outputs.equations().into_iter().chain(next).map(|equation| equation + "\n").collect()
        }
        (None, Some(outside)) => format!("outside-assumptions: {outside}\n"),
        (None, None) => "unrealizable: no outputs meet the requirements at this input\n".into(),
    })?;
    outputs.map(drop).ok_or(Failure::new(Exit::No, ""))
}

/// The state after the step that `evaluator` has just taken at `inputs`.
fn next_state(theorem: Checked, evaluator: &Evaluator, inputs: &[Int]) -> Result<Assignment, Failure> {
    let Certificate { statement, terms, .. } = theorem.certificate();
    let mut values = inputs.to_vec();
    evaluator.advance(&mut values)?;
    let state: Vec<Int> =
        values.into_iter().zip(theorem.initial_values()).filter_map(|(value, first)| first.and(Some(value))).collect();
    Ok(Assignment::of(statement, terms, Sides::new(statement, theorem.memories()).state, &state))
}
