//! Prints a verified circuit, or its spec, for other tools. Every text comes from the terms that the kernel checked.
#![deny(clippy::float_arithmetic)]

pub mod checked;
mod code;
mod dot;
mod invariant;
mod report;
mod single;
mod smtlib;
mod spec;

pub use invariant::{invariant, invariant_rows};
pub use code::CodeOptions;
pub use report::{Example, Excerpt, Trace, report, traced_report};
pub use single::{c, dot, rust, smt2, smt2_graph, sygus};
pub use smtlib::Basis;
pub use spec::{Formulas, Line, spec};

use pfns_kernel::{Certificate, Int, Theorem};
use pfns_terms::budget::{Budget, pay_for_text};
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::statement_roots;

/// The spec that the theorem is about, in the `.pa` language.
pub fn proved_spec(theorem: &Theorem, limits: &Limits) -> Result<String, EmitError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    pay_for_text(terms, statement, statement_roots(statement), &Budget::new(limits))?;
    Ok(spec(terms, statement))
}

/// Why a theorem gives no text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The text would be too large.
    #[error("the text is {0}")]
    Limit(#[from] Exceeded),
    /// The prime basis needs the factors of this divisor.
    #[error(
        "cannot factor the divisor {0}: its prime factors above 2^20 are more than one, or above 2^64\n  \
         help: --basis paper keeps divisors whole"
    )]
    Unfactored(Int),
    /// The certificate gives this function parameters that no SyGuS problem has.
    #[error("the certificate is damaged: the parameters of {0} do not stand for the inputs under distinct names")]
    Parameters(String),
    /// This output cannot be defined under its own name.
    #[error(
        "the output {0} cannot be defined in SMT-LIB: its name has another meaning there, or cannot be spelled\n  \
         help: rename it in the spec; `emit smt2 --graph` takes any name"
    )]
    Name(String),
}
