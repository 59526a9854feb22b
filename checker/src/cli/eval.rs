//! `eval` at one input.

use super::arguments::Eval;
use super::failure::{Exit, Failure};
use super::{inputs, load, print, table};
use pfns_check::assignment::Assignment;
use pfns_check::eval::{self, Outcome};
use pfns_check::limits::Limits;
use pfns_check::output;
use pfns_kernel::{Certificate, Int, Role};
use serde_json::json;

pub fn run(arguments: &Eval, limits: &Limits) -> Result<(), Failure> {
    if arguments.csv.as_ref().is_some_and(|table| table.as_os_str() == "-" && *table == arguments.certificate) {
        return Err(Failure::usage("only one file can come from standard input"));
    }
    let theorem = load(&arguments.certificate, limits)?;
    let inputs = inputs::ports(theorem, Role::Input);
    let values = inputs::assigned(&inputs, &arguments.inputs, limits)?;
    if let Some(path) = &arguments.csv {
        return table::run(theorem, path, values, arguments.json, limits);
    }
    if values.contains(&None) {
        let missing = inputs.iter().zip(&values).filter(|(_, value)| value.is_none()).map(|(input, _)| input);
        return Err(Failure::usage(format!("no value for {}; give each input as NAME=VALUE", inputs::list(missing))));
    }
    let outcome = eval::evaluate(theorem, &values.into_iter().flatten().collect::<Vec<Int>>(), limits)?;

    let Certificate { statement, terms, .. } = theorem.certificate();
    let outputs = outcome.outputs().map(|values| Assignment::new(statement, terms, Role::Output, values));
    print(&match (&outputs, &outcome) {
        _ if arguments.json => {
            let outputs = outputs.as_ref().map(Assignment::to_json);
            output::json_line(&json!({ "status": outcome.status(), "outputs": outputs }))
        }
        (Some(outputs), _) => outputs.equations().into_iter().map(|equation| equation + "\n").collect(),
        (None, Outcome::Unrealizable) => "unrealizable: no outputs meet the requirements at this input\n".into(),
        (None, _) => "outside-assumptions: this input does not meet the spec's assumptions\n".into(),
    })?;
    outputs.map(drop).ok_or(Failure::new(Exit::No, ""))
}
