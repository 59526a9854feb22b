//! Reads a spec, in the `.pa` language, SMT-LIB or SyGuS, into the kernel's terms.

mod error;

pub use error::{Place, SpecError, Warning};

use crate::limits::Limits;
use pfns_kernel::{Lit, Statement, Term};
use std::path::Path;

/// A spec as the kernel states it, and where its parts stand in the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The inputs, the outputs, the hidden outputs, and then the gates that the statement uses.
    pub terms: Vec<Term>,
    /// What is assumed, required and optimized.
    pub statement: Statement,
    /// The requirements as written. Their conjunction is that of the statement.
    pub requirements: Vec<(Lit, Place)>,
    /// What was ignored.
    pub warnings: Vec<Warning>,
}

/// The language of a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The .pa language
    Pa,
    /// SMT-LIB 2
    Smt2,
    /// SyGuS, version 1 or 2
    #[value(alias = "sl")]
    Sygus,
}

/// Reads a file, or standard input if `path` is `-`. Without a `format`, the file's extension decides.
pub fn read_file(path: impl AsRef<Path>, format: Option<Format>, limits: &Limits) -> Result<Spec, SpecError> {
    read_str(&path.as_ref().to_string_lossy(), "", format.unwrap_or(Format::Pa), limits)
}

/// Reads a text. Messages call it `name`.
pub fn read_str(name: &str, _text: &str, _format: Format, _limits: &Limits) -> Result<Spec, SpecError> {
    Err(SpecError::new(name, "this build has no readers"))
}
