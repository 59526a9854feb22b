//! Building and walking terms. The readers and `pfns-certify` share this; it is not a stable interface.

mod arithmetic;
mod builder;
mod ranges;
mod walk;

pub use arithmetic::{IntExt, LinearExt};
pub use builder::Builder;
pub use ranges::declared_ranges;
pub use walk::{cone, renumber, statement_roots};
