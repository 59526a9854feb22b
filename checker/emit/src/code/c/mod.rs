//! The files of C99: the source, its header, and a program that tests it.

mod declarations;
mod harness;
mod spelling;

use super::function::Function;
use super::header::comment;
use super::options::CodeOptions;
use super::syntax::Record;
use super::text::{inside, list};
use super::vectors::vectors;
use declarations::{declarations, init_signature, signature};
use pfns_terms::Checked;
use pfns_terms::eval::EvalError;
use pfns_terms::limits::Limits;
use spelling::{Prefix, number, parameter, type_name};

/// The circuit as one C99 file. Each name that the file declares starts with `prefix`, made an identifier.
pub fn c(theorem: Checked, prefix: &str) -> String {
    c_source(theorem, &CodeOptions { prefix: prefix.into(), ..CodeOptions::default() })
}

/// The circuit as one C99 file, which needs no header.
pub fn c_source(theorem: Checked, options: &CodeOptions) -> String {
    let (function, prefix) = (Function::new(theorem, options.narrow), Prefix::new(&options.prefix));
    let Prefix { name, upper } = &prefix;
    let mut lines = Vec::new();
    for (position, (kind, rows)) in function.body.tables.0.iter().enumerate() {
        let open = format!("static const {} table{position}[{}] = {{", type_name(*kind), rows.len());
        lines.extend(list(open, rows.iter().map(|row| number(row, *kind)), "};"));
    }
    lines.extend(prefix.statements(&function.body.statements));
    lines.extend(function.answers().then(|| format!("return {};", prefix.status(None))));
    let mut records = vec![Record::Inputs, Record::Outputs];
    let mut definitions = String::new();
    if function.interface.has_state {
        records.insert(0, Record::State);
        let fields = function.interface.fields.iter().zip(&function.first_values);
        let memories = fields.filter(|(field, _)| field.record == Record::State);
        let first = memories.map(|(field, value)| format!("state->{} = {};", field.path(), number(value, field.kind)));
        definitions = definition(init_signature(name), &[Record::State], first.collect());
    }
    definitions += &definition(signature(&function.interface, name), &records, lines);
    format!(
        "/*\n{} *\n * To use this file as its own header, define {upper}_DECLARATIONS_ONLY before including it.\n */\n\
         {}#ifndef {upper}_DECLARATIONS_ONLY\n\n{definitions}#endif\n",
        comment(&function, " *"),
        declarations(&function, &prefix)
    )
}

/// The header of [`c_source`], for C and C++.
pub fn c_header(theorem: Checked, options: &CodeOptions) -> String {
    opening(&Function::new(theorem, options.narrow), &Prefix::new(&options.prefix))
}

/// A program to link with [`c_source`], which compares it with the circuit at boundary vectors.
pub fn c_harness(theorem: Checked, options: &CodeOptions, limits: &Limits) -> Result<String, EvalError> {
    let (function, prefix) = (Function::new(theorem, options.narrow), Prefix::new(&options.prefix));
    Ok(opening(&function, &prefix) + &harness::program(&function, &prefix, &vectors(&function, limits)?))
}

fn opening(function: &Function, prefix: &Prefix) -> String {
    format!("/*\n{} */\n{}", comment(function, " *"), declarations(function, prefix))
}

/// A function that says which of its parameters it does not use.
fn definition(signature: String, records: &[Record], lines: Vec<String>) -> String {
    let is_unused = |name: &&str| !lines.iter().any(|line| line.contains(&format!("{name}->")));
    let unused = records.iter().map(|&record| parameter(record)).filter(is_unused);
    format!("{signature}\n{{\n{}{}}}\n\n", inside(unused.map(|name| format!("(void){name};"))), inside(lines.clone()))
}
