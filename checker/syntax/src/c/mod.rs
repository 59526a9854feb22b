//! Reads a function in C as terms over the inputs of a statement.

mod findings;

pub use findings::{Execution, Obligation, ObligationKind, Status};
