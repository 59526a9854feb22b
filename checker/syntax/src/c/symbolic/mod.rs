//! C's integers as terms.
//!
//! A [`Number`]'s form is its value wherever the path holds and no earlier obligation has failed. Ranges are only
//! guesses: each use of one adds the obligation that it is right.

mod arithmetic;
mod bits;
mod choices;
mod comparisons;
mod context;
mod guesses;
mod number;
mod path;
mod range;

pub(super) use context::{Claim, Symbolic};
pub(super) use number::Number;
pub(super) use path::Path;
pub(super) use range::{Range, narrow};
