//! The printers for a theorem of format 1.

use crate::{Basis, EmitError, checked};
use pfns_kernel::Theorem;
use pfns_terms::limits::Limits;

/// A `define-fun` for each output and one for `realizable`; see [`checked::smt2`].
pub fn smt2(theorem: &Theorem, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
    checked::smt2(theorem.into(), basis, limits)
}

/// The circuit's graph as an existential formula; see [`checked::smt2_graph`].
pub fn smt2_graph(theorem: &Theorem, basis: Basis, limits: &Limits) -> Result<String, EmitError> {
    checked::smt2_graph(theorem.into(), basis, limits)
}

/// A SyGuS 2.1 answer; see [`checked::sygus`].
pub fn sygus(theorem: &Theorem, limits: &Limits) -> Result<String, EmitError> {
    checked::sygus(theorem.into(), limits)
}

/// The circuit in C; see [`checked::c`].
pub fn c(theorem: &Theorem, prefix: &str) -> String {
    checked::c(theorem.into(), prefix)
}

/// The circuit in Rust; see [`checked::rust`].
pub fn rust(theorem: &Theorem) -> String {
    checked::rust(theorem.into())
}

/// The circuit for Graphviz; see [`checked::dot`].
pub fn dot(theorem: &Theorem, limits: &Limits) -> Result<String, EmitError> {
    checked::dot(theorem.into(), limits)
}
