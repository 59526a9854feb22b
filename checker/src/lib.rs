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
//!
//! Items that this documentation does not show serve `pfns-certify`, and may change in any release.
#![deny(clippy::float_arithmetic)]

#[doc(hidden)]
pub mod assignment;
mod budget;
mod circuit;
pub mod emit;
pub mod eval;
pub mod format;
pub mod limits;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod output;
mod report;
pub mod spec;
#[doc(hidden)]
pub mod terms;
mod verdict;
mod verification;

pub use pfns_kernel::{Int, Theorem};
pub use report::report;
pub use verdict::Verdict;
#[doc(hidden)]
pub use verdict::gates;
pub use verification::{VerifyError, is_about, verify};
