//! Systems of linear inequalities over integer unknowns, whose right sides are terms over the inputs.
//!
//! A [`System`] gets rid of unknowns by steps that keep its integer solutions, and remembers how to get them back.
//! Rounding of a term over the inputs stays symbolic, as one `div` gate, so no modulus is ever enumerated.

mod equalities;
mod row;
mod shadow;
mod system;

pub(crate) use row::{Row, divided, extreme, lowest_terms, total};
pub(crate) use shadow::{Bound, Bounds};
pub(crate) use system::System;
