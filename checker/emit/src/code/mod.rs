//! The circuit as C or Rust, with no heap or recursion, and only loops of a constant count.
//!
//! `lower` gives `gates` over 64 bits with their ranges, which `tables`, `conjunctions` and `sums` rewrite. `schedule`
//! makes them `steps`, each with a typed pattern, after the tests of `admission` and under the `branches` that pay.
//! `loops` finds what repeats, and `body` gives statements of one `syntax`, which `c` and `rust` only spell.

mod admission;
mod body;
mod bounds;
mod branches;
mod c;
mod conjunctions;
mod division;
mod flow;
mod function;
mod gates;
mod graph;
mod grouping;
mod header;
mod identifiers;
mod interface;
mod loops;
mod lower;
mod options;
mod patterns;
mod pieces;
mod rust;
mod schedule;
mod steps;
mod sums;
mod syntax;
mod tables;
mod text;
mod tuning;
mod vectors;
mod words;

pub use c::{c, c_harness, c_header, c_source};
pub use options::CodeOptions;
pub use rust::{rust, rust_harness, rust_source};
