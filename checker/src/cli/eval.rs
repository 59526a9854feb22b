//! `eval` at one input.

use super::arguments::Eval;
use super::failure::{Exit, Failure};
use super::load::load;
use super::{guard, inputs, print, table};
use pfns_check::assignment::Assignment;
use pfns_check::emit::Line;
use pfns_check::eval::{self, Outcome};
use pfns_check::limits::Limits;
use pfns_check::output;
use pfns_check::warnings::Warnings;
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
    let values = inputs::assigned(&inputs, &arguments.inputs, limits)?;
    if let Some(path) = &arguments.csv {
        return table::run(theorem, path, &values, arguments, limits, warnings);
    }
    if values.contains(&None) {
        let missing = inputs.iter().zip(&values).filter(|(_, value)| value.is_none()).map(|(input, _)| input);
        return Err(Failure::usage(format!("no value for {}; give each input as NAME=VALUE", inputs::list(missing))));
    }
    let values: Vec<Int> = values.into_iter().flatten().collect();
    let outcome = eval::Evaluator::of(theorem, limits).evaluate(&values)?;

    let Certificate { statement, terms, .. } = theorem.certificate();
    let outputs = outcome.outputs().map(|values| Assignment::new(statement, terms, Role::Output, values));
    let broken = match outcome {
        Outcome::OutsideAssumptions => eval::broken_assumption(theorem, &values, limits)?,
        _ => None,
    };
    let assumption = broken.map(|lit| Line::new(terms, statement, Value::Bool(lit), WIDTH).text);
    let outside = assumption.map(|assumption| format!("this input does not meet the assumption {assumption}"));
    if arguments.json {
        let outputs = outputs.as_ref().map(Assignment::to_json);
        print(&output::json_line(&json!({ "status": outcome.status(), "outputs": outputs })))?;
        return outputs.map(drop).ok_or(Failure::new(Exit::No, outside.unwrap_or_default()));
    }
    print(&match (&outputs, outside) {
        (Some(outputs), _) => outputs.equations().into_iter().map(|equation| equation + "\n").collect(),
        (None, Some(outside)) => format!("outside-assumptions: {outside}\n"),
        (None, None) => "unrealizable: no outputs meet the requirements at this input\n".into(),
    })?;
    outputs.map(drop).ok_or(Failure::new(Exit::No, ""))
}
