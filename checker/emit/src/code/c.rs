//! Spells a function in C99.

use super::lower::{Function, Line, Refusal};
use super::program::{Operand, Operation, Register, RegisterId, Word};
use super::{header, identifiers, indented};
use pfns_kernel::Sort;
use pfns_terms::Checked;
use std::collections::BTreeSet;

const RECORD: &str = "in->";

/// A function of `a` and `b` that C lacks: its type, its name and its body. Only those in use are emitted.
type Helper = (&'static str, &'static str, &'static str);

const ADD_OVERFLOWS: Helper = ("bool", "add_overflows", "b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b");
const SUB_OVERFLOWS: Helper = ("bool", "sub_overflows", "b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b");
// In these three, b is positive.
const MUL_OVERFLOWS: Helper = ("bool", "mul_overflows", "a > INT64_MAX / b || a < INT64_MIN / b");
const DIV_FLOOR: Helper = ("int64_t", "div_floor", "a % b < 0 ? a / b - 1 : a / b");
const MOD_FLOOR: Helper = ("int64_t", "mod_floor", "a % b < 0 ? a % b + b : a % b");

/// The circuit as one C99 file. Each name that the file declares starts with `prefix`, made an identifier.
pub fn c(theorem: Checked, prefix: &str) -> String {
    let function = Function::new(theorem);
    let name = identifiers::identifier(prefix).trim_end_matches('_').to_owned();
    let upper = name.to_ascii_uppercase();
    let mut speller = Speller { function: &function, name: &name, upper: &upper, helpers: BTreeSet::new() };
    let body = speller.body();
    let define = |(kind, helper, value): &Helper| {
        format!("static {kind} {name}_{helper}(int64_t a, int64_t b)\n{{\n    return {value};\n}}\n\n")
    };
    let helpers: String = speller.helpers.iter().map(define).collect();

    let (inputs, outputs) = header::members(&function, |member, about| {
        let (kind, dimensions) = (type_name(member.declaration.sort == Sort::Bool), member.declaration.dimensions());
        format!("    {kind} {}{dimensions}; /* {about} */\n", member.identifier)
    });
    let [inputs, outputs] = [inputs, outputs].map(|members| {
        if members.is_empty() { "    char none; /* C has no empty struct */\n".into() } else { members }
    });
    let (comment, digest) = (header::comment(theorem, &function, " *"), header::digest(theorem));
    let signature = format!("{name}_status {name}_eval(const {name}_inputs *in, {name}_outputs *out)");
    format!(
        r#"/*
{comment} *
 * To use this file as its own header, define {upper}_DECLARATIONS_ONLY before including it.
 */
#ifndef {upper}_DECLARED
#define {upper}_DECLARED

#include <stdbool.h>
#include <stdint.h>

#define {upper}_DIGEST "{digest}"

typedef enum {{
    {upper}_OK = 0,                  /* the outputs meet the requirements */
    {upper}_UNREALIZABLE = 1,        /* no outputs meet them at this input */
    {upper}_OUTSIDE_ASSUMPTIONS = 2, /* the input breaks an assumption */
    {upper}_OVERFLOW = 3             /* a value on the way does not fit 64 bits */
}} {name}_status;

typedef struct {{
{inputs}}} {name}_inputs;

typedef struct {{
{outputs}}} {name}_outputs;

/* Writes to `out` only if it returns {upper}_OK. */
{signature};

#endif
#ifndef {upper}_DECLARATIONS_ONLY

{helpers}{signature}
{{
{body}}}

#endif
"#
    )
}

fn type_name(boolean: bool) -> &'static str {
    if boolean { "bool" } else { "int64_t" }
}

/// A decimal constant has a signed type that is wide enough, but the least value has no decimal spelling.
fn constant(value: i64) -> String {
    if value == i64::MIN { "INT64_MIN".into() } else { value.to_string() }
}

struct Speller<'a> {
    function: &'a Function<'a>,
    name: &'a str,
    upper: &'a str,
    helpers: BTreeSet<Helper>,
}

impl Speller<'_> {
    fn body(&mut self) -> String {
        let function = self.function;
        let tests = function.range_tests(RECORD, constant).into_iter();
        let mut lines: Vec<String> = tests.map(|test| self.exit(&test, status(Refusal::OutsideAssumptions))).collect();
        for line in &function.body {
            match *line {
                Line::Compute(id) => lines.extend(self.compute(id)),
                Line::RefuseIf(flag, refusal) => lines.push(self.exit(&function.flag(flag, RECORD), status(refusal))),
            }
        }
        for (field, operand) in function.outputs.iter().zip(function.result.iter().flatten()) {
            let value = match *operand {
                Operand::Word(word) => self.word(word),
                Operand::Flag(flag) => function.flag(flag, RECORD),
            };
            lines.push(format!("out->{} = {value};", field.path));
        }
        for parameter in ["out", "in"] {
            if !lines.iter().any(|line| line.contains(&format!("{parameter}->"))) {
                lines.insert(0, format!("(void){parameter};"));
            }
        }
        lines.push(format!(
            "return {}_{};",
            self.upper,
            function.result.as_ref().map_or_else(|r| status(*r), |_| "OK")
        ));
        indented(lines)
    }

    fn exit(&self, condition: &str, status: &str) -> String {
        format!("if ({condition}) {{ return {}_{status}; }}", self.upper)
    }

    fn word(&self, word: Word) -> String {
        match word {
            Word::Constant(value) => constant(value),
            Word::Register(id) => self.function.name(id, RECORD),
        }
    }

    fn call(&mut self, helper: Helper, a: Word, b: Word) -> String {
        self.helpers.insert(helper);
        format!("{}_{}({}, {})", self.name, helper.1, self.word(a), self.word(b))
    }

    /// Two constants meet only where they overflow. A compiler would warn of that, though the check comes first.
    fn infix(&self, a: Word, sign: &str, b: Word) -> String {
        a.register().or(b.register()).map_or("0".into(), |_| format!("{} {sign} {}", self.word(a), self.word(b)))
    }

    /// The overflow check, if one is needed, and the declaration.
    fn compute(&mut self, id: RegisterId) -> impl Iterator<Item = String> + use<> {
        use Operation::*;
        let function = self.function;
        let Register { operation, checked, .. } = &function.program.registers[id.0];
        let overflows = checked.then(|| match *operation {
            Add(a, b) => self.call(ADD_OVERFLOWS, a, b),
            Subtract(a, b) => self.call(SUB_OVERFLOWS, a, b),
            Multiply(a, factor) => self.call(MUL_OVERFLOWS, a, Word::Constant(factor)),
            MultiplyWide(a) => format!("{} != 0", self.word(a)),
            _ => unreachable!("only sums and products overflow"),
        });
        let signed = |a| function.program.range(a).0 < 0;
        let value = match *operation {
            Input(_) => function.name(id, RECORD),
            Add(a, b) => self.infix(a, "+", b),
            Subtract(a, b) => self.infix(a, "-", b),
            Multiply(a, factor) => self.infix(a, "*", Word::Constant(factor)),
            MultiplyWide(_) => "0".into(),
            Divide(a, divisor) if signed(a) => self.call(DIV_FLOOR, a, Word::Constant(divisor)),
            Divide(a, divisor) => self.infix(a, "/", Word::Constant(divisor)),
            Remainder(a, divisor) if signed(a) => self.call(MOD_FLOOR, a, Word::Constant(divisor)),
            Remainder(a, divisor) => self.infix(a, "%", Word::Constant(divisor)),
            Max(a, b) => format!("{} ? {} : {}", self.infix(a, ">", b), self.word(a), self.word(b)),
            Min(a, b) => format!("{} ? {} : {}", self.infix(a, "<", b), self.word(a), self.word(b)),
            Select(flag, a, b) => format!("{} ? {} : {}", function.flag(flag, RECORD), self.word(a), self.word(b)),
            AtMost(a, b) => self.infix(a, "<=", b),
            Less(a, b) => self.infix(a, "<", b),
            All(ref flags) => flags.iter().map(|&flag| function.flag(flag, RECORD)).collect::<Vec<_>>().join(" && "),
        };
        let declaration = format!("const {} {} = {value};", type_name(operation.is_test()), function.name(id, RECORD));
        overflows.map(|condition| self.exit(&condition, "OVERFLOW")).into_iter().chain([declaration])
    }
}

fn status(refusal: Refusal) -> &'static str {
    match refusal {
        Refusal::OutsideAssumptions => "OUTSIDE_ASSUMPTIONS",
        Refusal::Unrealizable => "UNREALIZABLE",
    }
}
