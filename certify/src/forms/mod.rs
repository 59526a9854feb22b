//! The paper's normal forms: which of them a spec is in, and an equivalent spec in each.
//!
//! A form is a property of the requirements. The assumptions limit the inputs at which the PSyNF condition must hold.
//!
//! ```
//! use pfns_certify::forms::{Form, classify, convert};
//! use pfns_check::spec::{Format, read_str};
//!
//! let options = pfns_certify::Options::default();
//! let read = |text: &str| read_str("even.pa", text, Format::Pa, &options.limits);
//! let spec = read("input x  output y  require y > x and x + y = 0 (mod 2)")?;
//! assert!(!classify(&spec, None, &options)?.is(Form::Tame));
//!
//! let converted = read(&convert(&spec, Form::Psysynf, None, &options)?)?;
//! assert!(classify(&converted, None, &options)?.is(Form::Psysynf));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod budget;
mod cases;
mod congruences;
mod conversion;
mod order;
mod psysynf;
mod report;
mod rewrite;
mod shape;
mod taming;

pub use conversion::convert;
pub use order::{Order, OrderError};
pub use report::{Report, classify};

/// A normal form. Each implies those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Form {
    /// Each output's congruences name constant residues, modulo one number in each conjunction
    Tame,
    /// Tame, and replacing the atoms of the last outputs by true quantifies them exactly
    Psynf,
    /// Each conjunction states an affine map for each output, and that the map works
    Psysynf,
}
