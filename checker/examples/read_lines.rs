//! Reads many specs and controllers in one process, for the differential test in `tests/readers`.
//!
//! Each line of standard input is a JSON object with a `spec`, whether it `is_sygus`, some `points` that give variables
//! their values by name, a `domain`, and perhaps a `controller`. Each line of the answer has the message with which the
//! text is `refused`, or else its `warnings` and one of its `values` for each point.
//!
//! The value of a controller is that of its last function. The value of a spec is 1 if, for all values in the domain of
//! the inputs that the point leaves open, some values in it of the other open variables meet the spec; otherwise 0.

use pfns_check::limits::Limits;
use pfns_check::spec::controller::Controller;
use pfns_check::spec::{Format, Spec, SpecError, read_str};
use pfns_check::terms::Builder;
use pfns_kernel::{Int, Lit, Role, Sort, Term, Value};
use serde_json::{Value as Json, json};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let request: Json = serde_json::from_str(&line?)?;
        println!("{}", answer(&request).unwrap_or_else(|error| json!({ "refused": error.to_string() })));
    }
    Ok(())
}

fn answer(request: &Json) -> Result<Json, SpecError> {
    let limits = Limits::default();
    let format = if request["is_sygus"] == true { Format::Sygus } else { Format::Smt2 };
    let spec = read_str("spec", request["spec"].as_str().unwrap_or_default(), format, &limits)?;
    let points = request["points"].as_array().into_iter().flatten();
    let Some(text) = request["controller"].as_str() else {
        let domain: Vec<i64> = request["domain"].as_array().into_iter().flatten().filter_map(Json::as_i64).collect();
        let values: Vec<u8> = points.map(|point| is_met(&spec, point, &domain, &mut Vec::new()).into()).collect();
        return Ok(json!({ "warnings": spec.warnings.len(), "values": values }));
    };
    let mut builder = Builder::from_terms(&spec.terms);
    let reading = Controller::from_text("controller", text, &limits)?.read(&spec, &mut builder)?;
    let value = |point: &Json| {
        let given = spec.statement.variables.iter().map(|variable| point[&variable.name].as_i64().unwrap_or(0));
        let values = evaluate(builder.terms(), &given.collect::<Vec<_>>());
        reading.functions.last().and_then(|&(_, function)| match function {
            Value::Int(id) => values[id.index()].small(),
            Value::Bool(lit) => Some(holds(&values, lit).into()),
        })
    };
    Ok(json!({ "warnings": reading.warnings.len(), "values": points.map(value).collect::<Vec<_>>() }))
}

/// Whether the spec is met once its first variables have the `chosen` values. The inputs come first.
fn is_met(spec: &Spec, point: &Json, domain: &[i64], chosen: &mut Vec<i64>) -> bool {
    let Some(variable) = spec.statement.variables.get(chosen.len()) else {
        let values = evaluate(&spec.terms, chosen);
        return !holds(&values, spec.statement.assumptions) || holds(&values, spec.statement.requirements);
    };
    let choices = match (point[&variable.name].as_i64(), spec.terms[chosen.len()].sort()) {
        (Some(value), _) => vec![value],
        (None, Sort::Bool) => vec![0, 1],
        (None, Sort::Int) => domain.to_vec(),
    };
    let mut outcomes = choices.into_iter().map(|value| {
        chosen.push(value);
        let outcome = is_met(spec, point, domain, chosen);
        chosen.pop();
        outcome
    });
    if variable.role == Role::Input { outcomes.all(|met| met) } else { outcomes.any(|met| met) }
}

fn evaluate(terms: &[Term], variables: &[i64]) -> Vec<Int> {
    let mut values: Vec<Int> = variables.iter().map(|&value| Int::new(value)).collect();
    terms[variables.len()..].iter().for_each(|term| values.push(term.evaluate(&values)));
    values
}

fn holds(values: &[Int], lit: Lit) -> bool {
    (values[lit.term().index()] != Int::ZERO) != lit.is_negated()
}
