//! A test program in C, which needs no library and so runs on the target.

use super::spelling::{Prefix, number};
use crate::code::function::Function;
use crate::code::interface::{Entry, Field, Interface};
use crate::code::syntax::{Record, Type};
use crate::code::text::inside;
use crate::code::vectors::Vector;
use pfns_kernel::Int;

/// The initializer of a struct with these values of the fields.
fn initializer(interface: &Interface, record: Record, values: &[Int]) -> String {
    let member = |entry: &Entry| {
        let numbers = values[entry.fields.clone()].iter().map(|value| number(value, interface.kind(entry)));
        entry.member.declaration.list(numbers).replace('[', "{").replace(']', "}")
    };
    let members: Vec<String> = interface.entries_of(record).map(member).collect();
    format!("{{{}}}", if members.is_empty() { number(&Int::ZERO, Type::I8) } else { members.join(", ") })
}

/// A function that tells whether two structs are equal. Their padding may differ.
fn comparison(interface: &Interface, record: Record, kind: &str) -> String {
    let test = |field: &Field| format!("if (a->{0} != b->{0}) {{ return false; }}", field.path());
    let mut lines: Vec<String> = interface.fields.iter().filter(|field| field.record == record).map(test).collect();
    let last = if lines.is_empty() { "return a->none == b->none;" } else { "return true;" };
    lines.push(last.into());
    format!("static bool {kind}_equal(const {kind} *a, const {kind} *b)\n{{\n{}}}\n\n", inside(lines))
}

/// What follows the declarations.
pub(super) fn program(function: &Function, prefix: &Prefix, vectors: &[Vector]) -> String {
    let (interface, Prefix { name, upper }) = (&function.interface, prefix);
    let row = |Vector { before, after, refusal }: &Vector| {
        let mut parts =
            vec![initializer(interface, Record::Inputs, before), initializer(interface, Record::Outputs, after)];
        parts.extend(
            [before, after]
                .map(|values| initializer(interface, Record::State, values))
                .into_iter()
                .filter(|_| interface.has_state),
        );
        format!("{{{}, {}}},", parts.join(", "), prefix.status(*refusal))
    };
    let (rows, count) = (inside(vectors.iter().map(row)), vectors.len());
    let zero = initializer(interface, Record::Outputs, &vec![Int::ZERO; interface.fields.len()]);
    let mut comparisons = comparison(interface, Record::Outputs, &format!("{name}_outputs"));
    let mut is_right = format!("(status == vector->status) && {name}_outputs_equal(&out, &vector->out)");
    let (mut states, mut start) = (String::new(), String::new());
    let mut call = format!("const {name}_status status = {name}_eval(&vector->in, &out);");
    if interface.has_state {
        comparisons += &comparison(interface, Record::State, &format!("{name}_state"));
        is_right += &format!(" &&\n            {name}_state_equal(&state, &vector->after)");
        states = format!("    {name}_state before;\n    {name}_state after;\n");
        start = format!(
            "    {name}_state state = {name}_vectors[0].after;\n    {name}_init(&state);\n    \
             if (!{name}_state_equal(&state, &{name}_vectors[0].before)) {{ return 1; }}\n"
        );
        call = format!(
            "state = vector->before;\n        const {name}_status status = {name}_step(&state, &vector->in, &out);"
        );
    }
    let excused = if function.may_overflow { format!(" && (status != {upper}_OVERFLOW)") } else { String::new() };
    format!(
        r#"
typedef struct {{
    {name}_inputs in;
    {name}_outputs out;
{states}    {name}_status status;
}} {name}_vector;

/* What the verified circuit gives, in exact arithmetic. */
static const {name}_vector {name}_vectors[{count}] = {{
{rows}}};

{comparisons}/* Gives 0 if every vector passes, and else the number of the first that fails, from 1. */
int32_t {name}_self_test(void);

int32_t {name}_self_test(void)
{{
{start}    for (int32_t i = 0; i < {count}; i++) {{
        const {name}_vector *vector = &{name}_vectors[i];
        {name}_outputs out = {zero};
        {call}
        const bool is_right = {is_right};
        if (!is_right{excused}) {{ return i + 1; }}
    }}
    return 0;
}}

#ifndef {upper}_NO_MAIN
int main(void)
{{
    return (int){name}_self_test();
}}
#endif
"#
    )
}
