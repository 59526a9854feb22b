//! Reads a spec, in the `.pa` language, SMT-LIB or SyGuS, into the kernel's terms.
//!
//! `source` decodes the text. A front end, `pa` or `smt`, parses it and resolves its names. The `elaborator` under
//! them all checks sorts and limits, builds the terms and collects the statement. Nothing recurses on the input.
#![deny(clippy::float_arithmetic)]

pub mod controller;
mod elaborator;
mod error;
mod example;
mod line_breaks;
mod pa;
mod smt;
mod source;

pub use error::{Place, SpecError, Warning};
pub use example::{Example, Trial};
pub use source::decode;

use elaborator::Elaborator;
use line_breaks::{PA_COMMENTS, SMT_COMMENTS, disputed_break, false_break};
use pfns_kernel::{Lit, Statement, Term};
use pfns_terms::Builder;
use pfns_terms::limits::Limits;
use source::Source;
use std::path::Path;
use std::sync::Arc;

/// A spec as the kernel states it, and where its parts stand in the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The inputs, the outputs, the hidden outputs, and then the gates that the statement uses.
    pub terms: Vec<Term>,
    /// What is assumed, required and optimized.
    pub statement: Statement,
    /// The file, decoded, with each line ending in a line feed.
    pub text: String,
    /// Where each of the statement's variables is declared.
    pub declarations: Vec<Place>,
    /// The assumptions as written. Their conjunction is that of the statement.
    pub assumptions: Vec<(Lit, Place)>,
    /// The requirements as written. Their conjunction is that of the statement.
    pub requirements: Vec<(Lit, Place)>,
    /// The requirements that have left no term: each is always true, or stands beside a `clash` or a false one.
    pub absorbed: Vec<Place>,
    /// Two requirements that are each other's negation, which makes the statement's the constant false.
    pub clash: Option<Clash>,
    /// The declared ranges of the outputs that are a factor, a divisor or an index. The terms of such an operation
    /// mean what the text says only within those ranges.
    pub presumed: Vec<Place>,
    /// Where the term of each of the statement's objectives stands.
    pub objectives: Vec<Place>,
    /// Tests of the spec. They are no part of the statement.
    pub examples: Vec<Example>,
    /// What may not mean what its writer thinks.
    pub warnings: Vec<Warning>,
    script: Script,
}

/// The text of a spec in SMT-LIB or SyGuS, whose functions a controller may call. Empty for another language.
#[derive(Clone, Debug, Default)]
struct Script {
    name: String,
    text: Arc<str>,
}

/// A requirement and its negation, with the terms that the statement has no use for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// The statement's variables, and then gates of their own.
    pub terms: Vec<Term>,
    /// The two, over those terms.
    pub requirements: [(Lit, Place); 2],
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

impl Format {
    fn of_path(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "pa" => Some(Format::Pa),
            "smt2" | "smt" => Some(Format::Smt2),
            "sl" | "sy" | "sygus" => Some(Format::Sygus),
            _ => None,
        }
    }
}

/// Reads a file, or standard input if `path` is `-`. Without a `format`, the file's extension decides.
pub fn read_file(path: impl AsRef<Path>, format: Option<Format>, limits: &Limits) -> Result<Spec, SpecError> {
    let source = Source::open(path.as_ref(), limits)?;
    let format = format.or_else(|| Format::of_path(path.as_ref())).ok_or_else(|| {
        source.whole("no extension says which language this is; give --format").help("pfns reads .pa, .smt2 and .sl")
    })?;
    read(&source, format, limits)
}

/// Reads a text. Messages call it `name`.
pub fn read_str(name: &str, text: &str, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    read(&Source::new(name, text.into(), limits)?, format, limits)
}

fn read(source: &Source, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    let mut builder = Builder::default();
    let mut elaborator = Elaborator::new(source, limits, &mut builder);
    let comments = if format == Format::Pa { PA_COMMENTS } else { SMT_COMMENTS };
    let swallowed = false_break(source, comments);
    for warning in swallowed.iter().cloned().chain(disputed_break(source, comments)) {
        elaborator.warn(warning);
    }
    let with_script = |spec| Spec { script: Script { name: source.name.clone(), text: (*source.text).into() }, ..spec };
    let spec = match format {
        Format::Pa => pa::read(elaborator),
        Format::Smt2 => smt::read_smtlib(elaborator).map(with_script),
        Format::Sygus => smt::read_sygus(elaborator).map(with_script),
    };
    // What the error misses may stand in that comment.
    spec.map_err(|error| match swallowed {
        Some(warning) => SpecError(format!("{error}\nwarning: {warning}").into()),
        None => error,
    })
}
