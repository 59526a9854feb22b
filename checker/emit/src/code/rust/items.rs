//! The structs of the interface in Rust, and their values.

use super::spelling::{number, type_name};
use crate::code::interface::{Entry, Interface};
use crate::code::syntax::Record;
use crate::code::text::inside;
use pfns_kernel::Int;

/// An array's type or value, from that of an element.
fn repeated(entry: &Entry, element: String) -> String {
    entry.member.declaration.shape.iter().rfold(element, |inner, length| format!("[{inner}; {length}]"))
}

pub(super) fn definition(interface: &Interface, record: Record, about: &str) -> String {
    let member = |entry: &Entry| {
        let kind = repeated(entry, type_name(interface.kind(entry)));
        [format!("/// {}", interface.describe(entry)), format!("pub {}: {kind},", entry.member.identifier)]
    };
    let members = inside(interface.entries_of(record).flat_map(member));
    format!("/// {about}\n#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub struct {record:?} {{\n{members}}}\n\n")
}

/// The members of a struct with these values of the fields, each as `name: value`.
pub(super) fn members(interface: &Interface, record: Record, values: &[Int]) -> Vec<String> {
    let member = |entry: &Entry| {
        let numbers: Vec<String> =
            values[entry.fields.clone()].iter().map(|n| number(n, interface.kind(entry))).collect();
        let value = if numbers.iter().all(|number| *number == numbers[0]) {
            repeated(entry, numbers[0].clone())
        } else {
            entry.member.declaration.list(numbers)
        };
        format!("{}: {value}", entry.member.identifier)
    };
    interface.entries_of(record).map(member).collect()
}

/// The struct, on one line.
pub(super) fn value(interface: &Interface, record: Record, values: &[Int]) -> String {
    format!("{record:?} {{ {} }}", members(interface, record, values).join(", "))
}
