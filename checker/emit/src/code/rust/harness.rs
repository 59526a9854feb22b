//! A self-test in Rust, which needs no library and so runs on the target.

use super::items::value;
use super::spelling::error;
use crate::code::function::Function;
use crate::code::syntax::Record;
use crate::code::text::inside;
use crate::code::vectors::Vector;

/// What follows the code.
pub(super) fn self_test(function: &Function, vectors: &[Vector]) -> String {
    let interface = &function.interface;
    let row = |Vector { before, after, refusal }: &Vector| {
        let result = refusal.map_or_else(|| format!("Ok({})", value(interface, Record::Outputs, after)), error);
        let mut parts = vec![value(interface, Record::Inputs, before), result];
        if interface.has_state {
            parts.extend([before, after].map(|values| value(interface, Record::State, values)));
        }
        format!("({}),", parts.join(", "))
    };
    let (rows, count) = (inside(vectors.iter().map(row)), vectors.len());
    let excused = if function.may_overflow { " && result != Err(Error::Overflow)" } else { "" };
    let (states, start, call, is_wrong) = if interface.has_state {
        let start = "    if init() != VECTORS[0].2 {\n        return Err(1);\n    }\n";
        let call = "let mut state = vector.2;\n        let result = step(&mut state, &vector.0);";
        (", State, State", start, call, "(result, state) != (vector.1, vector.3)")
    } else {
        ("", "", "let result = eval(&vector.0);", "result != vector.1")
    };
    format!(
        r#"
/// What the verified circuit gives, in exact arithmetic.
#[allow(clippy::all, clippy::pedantic)]
static VECTORS: [(Inputs, Result<Outputs, Error>{states}); {count}] = [
{rows}];

/// Compares the code with the circuit. The error is the number of the first vector that fails, from 1.
pub fn self_test() -> Result<(), usize> {{
{start}    for (number, vector) in (1..).zip(&VECTORS) {{
        {call}
        if {is_wrong}{excused} {{
            return Err(number);
        }}
    }}
    Ok(())
}}

#[test]
fn every_vector_passes() {{
    assert_eq!(self_test(), Ok(()));
}}
"#
    )
}
