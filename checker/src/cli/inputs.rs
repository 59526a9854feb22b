//! The inputs and outputs of a theorem as `eval` sees them, and the values that the command line gives.

use super::cell;
use super::failure::Failure;
use pfns_check::limits::Limits;
use pfns_check::{Theorem, names};
use pfns_kernel::{Int, Role, Sort};

/// Names that a message lists.
const LISTED: usize = 12;

pub struct Port<'a> {
    pub name: &'a str,
    /// The name, safe to print.
    pub shown: String,
    pub sort: Sort,
}

/// The variables of one role, in the order of declaration.
pub fn ports(theorem: &Theorem, role: Role) -> Vec<Port<'_>> {
    let certificate = theorem.certificate();
    let variables = certificate.statement.variables.iter().zip(&certificate.terms);
    let named = variables.zip(names::show_variables(&certificate.statement));
    named
        .filter(|((variable, _), _)| variable.role == role)
        .map(|((variable, term), shown)| Port { name: &variable.name, shown, sort: term.sort() })
        .collect()
}

/// The first few names, for a message.
pub fn list<'a>(ports: impl IntoIterator<Item = &'a Port<'a>>) -> String {
    let names: Vec<&str> = ports.into_iter().map(|port| port.shown.as_str()).collect();
    match names.len() {
        0 => "none".into(),
        1..=LISTED => names.join(", "),
        count => format!("{} and {} more", names[..LISTED].join(", "), count - LISTED),
    }
}

/// For each input, its value if one of the `NAME=VALUE` arguments gives it.
pub fn assigned(inputs: &[Port], arguments: &[String], limits: &Limits) -> Result<Vec<Option<Int>>, Failure> {
    let mut values = vec![None; inputs.len()];
    for argument in arguments {
        let misshapen = || Failure::usage(format!("{} is not NAME=VALUE", cell::quote(argument)));
        let (name, text) = argument.rsplit_once('=').ok_or_else(misshapen)?;
        let unquoted = cell::trim(name).trim_matches('|');
        let position = (inputs.iter().position(|input| input.name == name))
            .or_else(|| inputs.iter().position(|input| input.shown == name || input.name == unquoted));
        let unknown = || format!("{} is not an input; the inputs are: {}", cell::quote(name), list(inputs));
        let position = position.ok_or_else(|| Failure::usage(unknown()))?;
        let input = &inputs[position];
        let value = cell::parse(text, input.sort, limits).map_err(|failure| failure.at(&input.shown))?;
        if values[position].replace(value).is_some() {
            return Err(Failure::usage(format!("{} is given twice", input.shown)));
        }
    }
    Ok(values)
}
