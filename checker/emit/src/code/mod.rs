//! The circuit as C or Rust over 64-bit integers, with no heap, recursion or loop.
//!
//! `lower` turns the terms into one straight-line `program`, whose range analysis decides where an overflow check is
//! needed. `c` and `rust` only spell that program.

mod c;
mod header;
mod identifiers;
mod lower;
mod program;
mod rust;
mod sums;

pub use c::c;
pub use rust::rust;

/// Statements as the body of a function.
fn indented(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| format!("    {line}\n")).collect()
}
