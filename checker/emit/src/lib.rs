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

pub use code::CodeOptions;
pub use invariant::{invariant, invariant_rows};
pub use report::{Example, Excerpt, Trace, report};
pub use single::{c, dot, rust, smt2, smt2_graph, sygus};
pub use smtlib::{Basis, symbol};
pub use spec::{Formulas, Line, spec};

use pfns_kernel::{Certificate, ChainTheorem, Int, Kind, Question, Role, Theorem};
use pfns_terms::blocks::{Blocks, memories, question_roots};
use pfns_terms::budget::{Budget, pay_for_text};
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::statement_roots;

/// The spec that the theorem is about, in the `.pa` language.
pub fn proved_spec(theorem: &Theorem, limits: &Limits) -> Result<String, EmitError> {
    spec_within(theorem.certificate(), &Budget::new(limits))
}

fn spec_within(Certificate { terms, statement, .. }: &Certificate, budget: &Budget) -> Result<String, EmitError> {
    pay_for_text(terms, statement, statement_roots(statement), budget)?;
    Ok(spec(terms, statement))
}

/// What a chain is about: a spec in the `.pa` language, or a query in SMT-LIB.
pub fn proved_question(theorem: &ChainTheorem, limits: &Limits) -> Result<String, EmitError> {
    question(&theorem.parts().0.question, limits)
}

/// The same, for a well-formed question. For one that a reader made, the text reads back to the same digest.
pub fn question(question: &Question, limits: &Limits) -> Result<String, EmitError> {
    let budget = Budget::new(limits);
    pay_for_text(&question.terms, &question.statement, question_roots(question), &budget)?;
    // Each use of a shared gate may list all the variables that are not declared.
    let (terms, blocks) = (&question.terms, Blocks(&question.blocks));
    let declared = question.statement.variables.iter();
    let declared = declared.filter(|variable| question.kind != Kind::Eliminate || variable.role == Role::Input);
    let uses: usize = terms.iter().map(|term| term.operands().count() + 1).sum();
    budget.keep((uses as u64).saturating_mul(2 * (blocks.variables(terms) - declared.count()) as u64))?;
    match question.kind {
        Kind::Satisfy | Kind::Eliminate => smtlib::query(question),
        _ => Ok(spec::written(terms, &question.statement, blocks, memories(&question.kind))),
    }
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
