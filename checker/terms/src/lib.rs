//! What the readers, the emitters, the checker and the engines of pfns share: building, walking, naming and evaluating
//! the kernel's terms, within stated limits.
#![deny(clippy::float_arithmetic)]

mod arithmetic;
pub mod arrays;
pub mod assignment;
pub mod blocks;
pub mod budget;
mod builder;
mod checked;
mod choice;
pub mod circuit;
pub mod conjunction;
pub mod digest;
pub mod eval;
pub mod game;
pub mod import;
pub mod limits;
pub mod names;
pub mod notation;
pub mod parameters;
mod ranges;
pub mod vacuity;
pub mod verdict;
mod walk;

pub use arithmetic::{IntExt, LinearExt};
pub use builder::Builder;
pub use checked::Checked;
pub use choice::Choice;
pub use ranges::{constant_ranges, declared_ranges};
pub use walk::{cone, renumber, statement_roots};
