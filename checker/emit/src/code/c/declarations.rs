//! The types and the prototypes, which the source, the header and the harness all start with.

use super::spelling::{Prefix, type_name};
use crate::code::function::Function;
use crate::code::interface::{Entry, Interface};
use crate::code::syntax::Record;
use crate::code::text::inside;

/// The signature of the function that gives outputs.
pub(super) fn signature(interface: &Interface, name: &str) -> String {
    let start = if interface.has_state { format!("step({name}_state *state, ") } else { "eval(".into() };
    format!("{name}_status {name}_{start}const {name}_inputs *in, {name}_outputs *out)")
}

pub(super) fn init_signature(name: &str) -> String {
    format!("void {name}_init({name}_state *state)")
}

fn members(interface: &Interface, record: Record) -> String {
    let member = |entry: &Entry| {
        let (kind, dimensions) = (type_name(interface.kind(entry)), entry.member.declaration.dimensions());
        format!("{kind} {}{dimensions}; /* {} */", entry.member.identifier, interface.describe(entry))
    };
    let members = inside(interface.entries_of(record).map(member));
    if members.is_empty() { "    char none; /* C has no empty struct */\n".into() } else { members }
}

/// The declarations, within a guard.
pub(super) fn declarations(function: &Function, Prefix { name, upper }: &Prefix) -> String {
    let interface = &function.interface;
    let (digest, circuit) = (function.theorem.digest(), &function.circuit_digest);
    let [state, inputs, outputs] = [Record::State, Record::Inputs, Record::Outputs].map(|at| members(interface, at));
    let signature = signature(interface, name);
    let functions = if interface.has_state {
        format!(
            "typedef struct {{\n{state}}} {name}_state;\n\n/* Gives the state its first value. */\n{};\n\n\
             /* Takes one step. Writes to `state` and `out` only if it returns {upper}_OK. */\n{signature};",
            init_signature(name)
        )
    } else {
        format!("/* Writes to `out` only if it returns {upper}_OK. */\n{signature};")
    };
    format!(
        r#"#ifndef {upper}_DECLARED
#define {upper}_DECLARED

#include <stdbool.h>
#include <stdint.h>

#define {upper}_DIGEST "{digest}"
#define {upper}_CIRCUIT_DIGEST "{circuit}"

#ifdef __cplusplus
extern "C" {{
#endif

typedef enum {{
    {upper}_OK = 0,                  /* the outputs meet the requirements */
    {upper}_UNREALIZABLE = 1,        /* no outputs meet them at this input */
    {upper}_OUTSIDE_ASSUMPTIONS = 2, /* the input breaks an assumption */
    {upper}_OVERFLOW = 3             /* a value that is needed does not fit 64 bits */
}} {name}_status;

typedef struct {{
{inputs}}} {name}_inputs;

typedef struct {{
{outputs}}} {name}_outputs;

{functions}

#ifdef __cplusplus
}}
#endif

#endif
"#
    )
}
