//! Reads many specs and controllers in one process, for the differential test in `tests/readers`.
//!
//! Each line of standard input is a JSON object with a `spec`, its `language`, some `points` that give variables
//! their values by name, a `domain`, and perhaps a `controller`. Each line of the answer has the message with which the
//! text is `refused`, or else its `warnings` and one of its `values` for each point.
//!
//! The value of a controller is that of its last function. The value of a spec is 1 if, for all values in the domain of
//! the inputs that the point leaves open, some values in it of the other open variables meet the spec; otherwise 0.
//! A query is read as such a spec too. Each quantifier that stays in the statement ranges over the domain.

#[path = "../tests/spec/values.rs"]
mod values;

use pfns_check::limits::Limits;
use pfns_check::spec::controller::Controller;
use pfns_check::spec::{Format, Spec, SpecError, read_any_str, read_query_str};
use pfns_check::terms::Builder;
use pfns_check::terms::blocks::Blocks;
use pfns_kernel::{Int, Lit, Role, Sort, TermId, Value};
use serde_json::{Value as Json, json};
use values::{evaluate, holds};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let request: Json = serde_json::from_str(&line?)?;
        println!("{}", answer(&request).unwrap_or_else(|error| json!({ "refused": error.to_string() })));
    }
    Ok(())
}

fn answer(request: &Json) -> Result<Json, SpecError> {
    let limits = Limits::default();
    let text = request["spec"].as_str().unwrap_or_default();
    let spec = match request["language"].as_str() {
        Some("query") => read_query_str("spec", text, &limits)?,
        Some("smtlib" | "quantified") => read_any_str("spec", text, Format::Smt2, &limits)?,
        _ => read_any_str("spec", text, Format::Sygus, &limits)?,
    };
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
        let mut given = chosen.clone();
        given.resize(Blocks(&spec.blocks).variables(&spec.terms), 0);
        let holds = |formula| is_true(spec, domain, &given, formula);
        return !holds(spec.statement.assumptions) || holds(spec.statement.requirements);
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

/// Whether a formula of the spec holds at these values of all the free and bound variables.
fn is_true(spec: &Spec, domain: &[i64], given: &[i64], formula: Lit) -> bool {
    let (blocks, mut values) = (Blocks(&spec.blocks), given.iter().map(|&value| Int::new(value)).collect::<Vec<_>>());
    let used = pfns_check::terms::cone(&spec.terms, [formula.term()]);
    for (index, term) in spec.terms.iter().enumerate().skip(given.len()) {
        values.push(match blocks.at(TermId(index as u32)) {
            _ if !used[index] => Int::ZERO,
            Some(block) => Int::new(exists(spec, domain, &mut given.to_vec(), &block.bound, block.body).into()),
            None => term.evaluate(&values),
        });
    }
    holds(&values, formula)
}

fn exists(spec: &Spec, domain: &[i64], given: &mut [i64], bound: &[TermId], body: Lit) -> bool {
    let Some((first, rest)) = bound.split_first() else { return is_true(spec, domain, given, body) };
    let choices = if spec.terms[first.index()].sort() == Sort::Bool { &[0, 1] } else { domain };
    choices.iter().any(|&value| {
        given[first.index()] = value;
        exists(spec, domain, given, rest, body)
    })
}
