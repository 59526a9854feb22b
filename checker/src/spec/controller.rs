//! Whether a theorem is about a controller.

use pfns_emit::{self as emit, Basis};
use pfns_kernel::{Certificate, TermId, Theorem, Value};
use pfns_syntax::SpecError;
use pfns_syntax::controller::has_output_named_realizable;
use pfns_terms::Builder;
use std::collections::HashSet;

pub use pfns_syntax::controller::Controller;

/// Whether the theorem's circuit is the controller's functions, gate for gate.
///
/// That holds for the controller that was audited, and for the circuit as `emit` prints it. There is no search, so a
/// controller that computes the same values in another way does not match.
pub fn matches(theorem: &Theorem, controller: &Controller) -> Result<bool, SpecError> {
    let Certificate { terms, statement, circuit, .. } = theorem.certificate();
    // The builder gives an existing gate its old position, so equal positions mean equal functions.
    let mut builder = Builder::from_terms(terms);
    let functions = controller.functions(statement, &mut builder)?;
    let equations: HashSet<(TermId, Value)> =
        circuit.iter().map(|equation| (equation.variable, equation.value)).collect();
    if functions.iter().all(|function| equations.contains(function)) {
        return Ok(true);
    }
    let limits = controller.limits();
    let printed = match has_output_named_realizable(statement) {
        true => emit::sygus(theorem, limits),
        false => emit::smt2(theorem, Basis::Standard, limits),
    };
    let printed = printed.ok().and_then(|text| Controller::from_text("", &text, limits).ok());
    Ok(printed.is_some_and(|printed| printed.functions(statement, &mut builder) == Ok(functions)))
}
