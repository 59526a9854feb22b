//! Spells a function in Rust, as a file that is a `no_std` crate by itself, or a module of any crate.

use super::identifiers::Member;
use super::lower::{Function, Line, Refusal};
use super::program::{Operand, Operation, Register, RegisterId, Word};
use super::{header, indented};
use pfns_kernel::Sort;
use pfns_terms::Checked;

const RECORD: &str = "inputs.";
/// The most statements in one function. Each `let` opens a scope, and many thousands overflow the compiler's stack.
const PART: usize = 500;

/// The circuit as one `no_std` Rust file.
pub fn rust(theorem: Checked) -> String {
    let mut function = Function::new(theorem);
    function.in_arrays = function.body.len() > PART;
    let (inputs, outputs) = header::members(&function, |member, about| {
        let element = type_name(member.declaration.sort == Sort::Bool).to_owned();
        let kind = member.declaration.shape.iter().rfold(element, |inner, length| format!("[{inner}; {length}]"));
        format!("    /// {about}\n    pub {}: {kind},\n", member.identifier)
    });
    let (comment, digest) = (header::comment(theorem, &function, "//!"), header::digest(theorem));
    let (body, parts) = body(&function);
    let parameter = if function.in_arrays || body.contains(RECORD) { "inputs" } else { "_inputs" };
    format!(
        r#"{comment}
// As a module, the file has no use for `no_std`, and its crate need not use every item.
#![allow(unused_attributes, dead_code)]
#![no_std]

/// The SHA-256 of the statement that the certificate proves.
pub const DIGEST: &str = "{digest}";

/// Why there are no outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {{
    /// No outputs meet the requirements at this input.
    Unrealizable = 1,
    /// The input breaks an assumption.
    OutsideAssumptions = 2,
    /// A value on the way does not fit 64 bits.
    Overflow = 3,
}}

/// The spec's inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {{
{inputs}}}

/// The spec's outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outputs {{
{outputs}}}

/// Outputs that meet the requirements. It never panics.
#[allow(clippy::all, clippy::pedantic)]
pub fn eval({parameter}: &Inputs) -> Result<Outputs, Error> {{
{body}}}
{parts}"#
    )
}

fn type_name(boolean: bool) -> &'static str {
    if boolean { "bool" } else { "i64" }
}

/// The ends go by name, since the compiler warns of a comparison with either as a literal.
fn constant(value: i64) -> String {
    match value {
        i64::MIN => "i64::MIN".into(),
        i64::MAX => "i64::MAX".into(),
        _ => value.to_string(),
    }
}

fn word(function: &Function, word: Word) -> String {
    match word {
        Word::Constant(value) => constant(value),
        Word::Register(id) => function.name(id, RECORD),
    }
}

fn error(refusal: Refusal) -> &'static str {
    match refusal {
        Refusal::OutsideAssumptions => "Err(Error::OutsideAssumptions)",
        Refusal::Unrealizable => "Err(Error::Unrealizable)",
    }
}

/// The body of `eval`, and the functions into which a long one is split.
fn body(function: &Function) -> (String, String) {
    let exit = |condition: String, refusal| format!("if {condition} {{ return {}; }}", error(refusal));
    let tests = function.range_tests(RECORD, constant).into_iter();
    let mut lines: Vec<String> = tests.map(|test| exit(test, Refusal::OutsideAssumptions)).collect();
    let statement = |line: &Line| match *line {
        Line::Compute(id) => compute(function, id),
        Line::RefuseIf(flag, refusal) => exit(function.flag(flag, RECORD), refusal),
    };
    let mut parts = String::new();
    if function.in_arrays {
        let length = function.body.len();
        lines.push(format!("let (words, flags) = (&mut [0; {length}], &mut [false; {length}]);"));
        for (number, part) in function.body.chunks(PART).enumerate() {
            lines.push(format!("part_{number}(inputs, words, flags)?;"));
            parts += &format!(
                "\n#[allow(unused_variables, clippy::all, clippy::pedantic)]\n\
                 fn part_{number}(inputs: &Inputs, words: &mut [i64; {length}], flags: &mut [bool; {length}]) \
                 -> Result<(), Error> {{\n{}    Ok(())\n}}\n",
                indented(part.iter().map(statement))
            );
        }
    } else {
        lines.extend(function.body.iter().map(statement));
    }
    match &function.result {
        Err(refusal) => lines.push(error(*refusal).into()),
        Ok(operands) => {
            lines.push("Ok(Outputs {".into());
            let mut values = operands.iter().map(|operand| match *operand {
                Operand::Word(value) => word(function, value),
                Operand::Flag(value) => function.flag(value, RECORD),
            });
            for Member { declaration, identifier, .. } in &function.output_members {
                let value = declaration.list(values.by_ref().take(declaration.elements().len()));
                lines.push(format!("    {identifier}: {value},"));
            }
            lines.push("})".into());
        }
    }
    (indented(lines), parts)
}

fn compute(function: &Function, id: RegisterId) -> String {
    use Operation::*;
    let Register { operation, checked, .. } = &function.program.registers[id.0];
    let word = |value| word(function, value);
    let call = |name: &str, a, b| format!("i64::{name}({}, {})", word(a), word(b));
    let infix = |a, sign: &str, b| format!("{} {sign} {}", word(a), word(b));
    let arithmetic = |name: &str, a, sign: &str, b| {
        if *checked { call(name, a, b) + ".ok_or(Error::Overflow)?" } else { infix(a, sign, b) }
    };
    let value = match *operation {
        Input(_) => function.name(id, RECORD),
        Add(a, b) => arithmetic("checked_add", a, "+", b),
        Subtract(a, b) => arithmetic("checked_sub", a, "-", b),
        Multiply(a, factor) => arithmetic("checked_mul", a, "*", Word::Constant(factor)),
        MultiplyWide(a) => format!("if {} == 0 {{ Ok(0) }} else {{ Err(Error::Overflow) }}?", word(a)),
        Divide(a, divisor) => call("div_euclid", a, Word::Constant(divisor)),
        Remainder(a, divisor) => call("rem_euclid", a, Word::Constant(divisor)),
        Max(a, b) => call("max", a, b),
        Min(a, b) => call("min", a, b),
        Select(flag, a, b) => format!("if {} {{ {} }} else {{ {} }}", function.flag(flag, RECORD), word(a), word(b)),
        AtMost(a, b) => infix(a, "<=", b),
        Less(a, b) => infix(a, "<", b),
        All(ref flags) => flags.iter().map(|&flag| function.flag(flag, RECORD)).collect::<Vec<_>>().join(" && "),
    };
    let (name, kind) = (function.name(id, RECORD), type_name(operation.is_test()));
    if function.in_arrays { format!("{name} = {value};") } else { format!("let {name}: {kind} = {value};") }
}
