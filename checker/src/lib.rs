//! Verifies pfns certificates, evaluates their circuits and emits them as code.
//!
//! [`verify`] turns the bytes of a certificate into a [`Theorem`], which only the kernel can make.
//! Everything else takes that theorem.
//!
//! ```
//! use pfns_check::{Int, Verdict, emit, eval, limits::Limits, spec};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"))?;
//! // `pfns-certify round_up.pa -o round_up.bin` wrote the certificate.
//! let limits = Limits::default();
//! let theorem = pfns_check::verify(&std::fs::read("round_up.bin")?, &limits)?;
//!
//! // A theorem is about the spec inside its certificate, so compare that with yours.
//! assert!(pfns_check::is_about(&theorem, &spec::read_file("round_up.pa", None, &limits)?));
//! assert!(Verdict::new(&theorem).total);
//!
//! let outcome = eval::evaluate(&theorem, &[Int::new(1000)], &limits)?;
//! assert_eq!(outcome.outputs(), Some(&[Int::new(1024)][..]));
//! assert!(emit::smt2(&theorem, emit::Basis::Standard, &limits)?.starts_with("(define-fun padded ((size Int)) Int"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![deny(clippy::float_arithmetic)]

pub mod answer;
pub mod cli;
pub mod format;
pub mod output;
mod proved;
pub mod spec;
mod trace;
mod verification;
pub mod warnings;

pub use pfns_emit as emit;
pub use pfns_emit::report;
pub use pfns_kernel::{ChainTheorem, Int, Theorem};
pub use pfns_terms as terms;
pub use pfns_terms::Checked;
pub use pfns_terms::verdict::{Verdict, gates};
pub use pfns_terms::{assignment, eval, game, limits, names};
pub use proved::{Proved, Verified};
pub use trace::trace;
pub use verification::{VerifyError, answers, is_about, verify, verify_chain};
