//! The circuit in Rust, as a file that is a `no_std` crate by itself, or a module of any crate.

mod harness;
mod items;
mod spelling;

use super::function::Function;
use super::header::comment;
use super::options::CodeOptions;
use super::syntax::Record;
use super::text::{inside, list};
use super::tuning::PART;
use super::vectors::vectors;
use pfns_kernel::Int;
use pfns_terms::Checked;
use pfns_terms::eval::EvalError;
use pfns_terms::limits::Limits;
use spelling::{Scratch, Speller, number, type_name};

const ALLOWED: &str = "#[allow(unused_variables, unused_mut, clippy::all, clippy::pedantic)]";

/// The circuit as one `no_std` Rust file.
pub fn rust(theorem: Checked) -> String {
    rust_source(theorem, &CodeOptions::default())
}

/// The same, with a choice of types. Rust's names need no prefix.
pub fn rust_source(theorem: Checked, options: &CodeOptions) -> String {
    file(&Function::new(theorem, options.narrow))
}

/// [`rust_source`] with a function that compares it with the circuit at boundary vectors.
pub fn rust_harness(theorem: Checked, options: &CodeOptions, limits: &Limits) -> Result<String, EvalError> {
    let function = Function::new(theorem, options.narrow);
    Ok(file(&function) + &harness::self_test(&function, &vectors(&function, limits)?))
}

fn file(function: &Function) -> String {
    let interface = &function.interface;
    let (comment, digest, circuit) = (comment(function, "//!"), function.theorem.digest(), &function.circuit_digest);
    let mut items = items::definition(interface, Record::Inputs, "The spec's inputs.");
    items += &items::definition(interface, Record::Outputs, "The spec's outputs.");
    let mut signature = format!("/// Outputs that meet the requirements. It never panics.\n{ALLOWED}\npub fn eval(");
    if interface.has_state {
        items += &items::definition(interface, Record::State, "What the controller remembers.");
        let first = list("State {".into(), items::members(interface, Record::State, &function.first_values), "}");
        items +=
            &format!("/// The first state.\n#[must_use]\npub const fn init() -> State {{\n{}}}\n\n", inside(first));
        signature = format!(
            "/// Takes one step. It never panics, and an error leaves the state as it was.\n{ALLOWED}\n\
             pub fn step(state: &mut State, "
        );
    }
    for (position, (kind, rows)) in function.body.tables.0.iter().enumerate() {
        let open = format!("static TABLE_{position}: [{}; {}] = [", type_name(*kind), rows.len());
        items += &(list(open, rows.iter().map(|row| number(row, *kind)), "];").join("\n") + "\n\n");
    }
    let (body, parts) = body(function);
    format!(
        r#"{comment}
// As a module, the file has no use for `no_std`, and its crate need not use every item.
#![allow(unused_attributes, dead_code)]
#![no_std]

/// The SHA-256 of the statement that the certificate proves.
pub const DIGEST: &str = "{digest}";

/// The SHA-256 of the circuit that this code was made from.
pub const CIRCUIT_DIGEST: &str = "{circuit}";

/// Why there are no outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {{
    /// No outputs meet the requirements at this input.
    Unrealizable = 1,
    /// The input breaks an assumption.
    OutsideAssumptions = 2,
    /// A value that is needed does not fit 64 bits.
    Overflow = 3,
}}

{items}{signature}inputs: &Inputs) -> Result<Outputs, Error> {{
{body}}}
{parts}"#
    )
}

/// The body of the function, and the items into which a long one is split.
fn body(function: &Function) -> (String, String) {
    let (interface, statements) = (&function.interface, &function.body.statements);
    let zeros = items::members(interface, Record::Outputs, &vec![Int::ZERO; interface.fields.len()]);
    let mut lines = list("let mut outputs = Outputs {".into(), zeros, "};");
    let plain = Speller::default().statements(statements);
    if plain.len() <= PART {
        lines.extend(plain.into_iter().chain(function.answers().then(|| "Ok(outputs)".into())));
        return (inside(lines), String::new());
    }
    let mut speller = Speller { scratch: Some(Scratch::default()) };
    let mut parts: Vec<Vec<String>> = Vec::new();
    for statement in statements {
        let spelled = speller.statement(statement);
        match parts.last_mut() {
            Some(part) if part.len() + spelled.len() <= PART => part.extend(spelled),
            _ => parts.push(spelled),
        }
    }
    let arrays: Vec<_> = speller.scratch.into_iter().flat_map(|scratch| scratch.lengths).collect();
    let zeros =
        arrays.iter().map(|&(kind, length)| format!("{}s: [{}; {length}]", type_name(kind), number(&Int::ZERO, kind)));
    lines.extend(list("let scratch = &mut Scratch {".into(), zeros, "};"));
    let members = arrays.iter().map(|&(kind, length)| format!("{0}s: [{0}; {length}],", type_name(kind)));
    let mut items = format!("\n/// The variables that the parts share.\nstruct Scratch {{\n{}}}\n", inside(members));
    let (argument, parameter) = if interface.has_state { ("state, ", "state: &mut State, ") } else { ("", "") };
    for (position, part) in parts.into_iter().enumerate() {
        lines.push(format!("part_{position}({argument}inputs, &mut outputs, scratch)?;"));
        items += &format!(
            "\n{ALLOWED}\n#[allow(unreachable_code)]\n\
             fn part_{position}({parameter}inputs: &Inputs, outputs: &mut Outputs, scratch: &mut Scratch) \
             -> Result<(), Error> {{\n{}    Ok(())\n}}\n",
            inside(part)
        );
    }
    lines.push("Ok(outputs)".into());
    (inside(lines), items)
}
