//! The trusted kernel of pfns: the only code that can say "verified".
//!
//! A spec has inputs x, outputs y, assumptions A(x) and requirements R(x, y). Write φ for A ⇒ R.
//! If [`verify`] returns a [`Theorem`], then for every x:
//!
//! 1. realizable(x) implies φ(x, C(x)), where C is the certificate's circuit;
//! 2. φ(x, y) for any y implies realizable(x);
//! 3. where A(x) holds, no y with R(x, y) is lexicographically better than C(x);
//!
//! and realizable holds everywhere, or is false at the certificate's counterexample.
//!
//! Each step derives one clause that is true for every value of the variables.
//!
//! | Rule | Derives |
//! | --- | --- |
//! | `define` | a defining clause of a gate |
//! | `resolve` | a clause, by unit propagation through earlier clauses |
//! | `cut` | a clause whose negated literals add up to a false inequality |
//! | `witness` | D from y ≠ t ∨ D, where neither t nor D mentions y |
//! | `affine` | that y = Db + d solves Ay ≤ b wherever it is integral and meets the system |
//! | `interval` | that a merging network decides a formula in one unknown, and picks a solution |
//! | `local` | φ ⇒ φ′, where φ′ is φ with some atoms replaced by true |
//!
//! [`verify_chain`] joins such theorems into a [`ChainTheorem`]: the same three claims about formulas with quantifiers,
//! the answer to a query, or that a game is won or lost over runs of any length.
#![deny(missing_docs, clippy::float_arithmetic)]

mod certificate;
mod chain;
mod conclusion;
mod context;
mod gates;
mod int;
mod rejection;
mod rules;
mod term;

pub use certificate::*;
pub use chain::*;
pub use gates::{Gates, Terms};
pub use int::Int;
pub use rejection::{Cause, ChainRejection, Place, Rejection};
pub use rules::{affine::*, interval::*, local::*};
pub use term::{Linear, Lit, Sort, Term, TermId, Value};

/// A certificate that the kernel has accepted. Only [`verify`] makes one.
#[derive(Debug)]
pub struct Theorem(Certificate);

impl Theorem {
    /// What was checked.
    pub fn certificate(&self) -> &Certificate {
        &self.0
    }
}

/// Checks a certificate within `work` units, each about one literal visited or one word multiplied.
pub fn verify(certificate: Certificate, work: u64) -> Result<Theorem, Rejection> {
    check(&certificate, work)?;
    Ok(Theorem(certificate))
}

/// Gives the work that is left.
fn check(certificate: &Certificate, work: u64) -> Result<u64, Rejection> {
    let mut context = context::Context::new(certificate, work)?;
    for (index, step) in certificate.steps.iter().enumerate() {
        context.derive(step).map_err(|cause| cause.at(Place::Step { index, rule: step.rule() }))?;
    }
    conclusion::check(&context, certificate).map_err(|cause| cause.at(Place::Conclusion))?;
    Ok(context.work.get())
}
