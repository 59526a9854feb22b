//! Reads a spec, in the `.pa` language, SMT-LIB, SyGuS or Lustre, into the kernel's terms.
//!
//! `source` decodes the text. A front end, `pa`, `smt` or `lustre`, parses it and resolves its names. The `elaborator` under
//! them all checks sorts and limits, builds the terms and collects the statement. Nothing recurses on the input.
#![deny(clippy::float_arithmetic)]

mod c;
pub mod controller;
mod elaborator;
mod error;
mod example;
mod line_breaks;
mod lustre;
mod pa;
mod request;
mod smt;
mod source;

pub use error::{Place, SpecError, Warning};
pub use example::{Example, Trial};
pub use request::{Probe, Request};
pub use source::decode;

use elaborator::Elaborator;
use line_breaks::{LUSTRE_COMMENTS, PA_COMMENTS, SMT_COMMENTS, disputed_break, false_break};
use pfns_kernel::{Block, Kind, Lit, Question, Statement, Term};
use pfns_terms::Builder;
use pfns_terms::limits::Limits;
use source::Source;
use std::cell::Cell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

/// A spec as the kernel states it, and where its parts stand in the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The inputs, the outputs, the hidden outputs, any bound variables, and then the gates that the statement uses.
    pub terms: Vec<Term>,
    /// What is assumed, required and optimized.
    pub statement: Statement,
    /// The quantifiers that stay in the statement.
    pub blocks: Vec<Block>,
    /// Whether the file was read as a spec or as a query.
    pub kind: Kind,
    /// The responses that a query asks for, in order.
    pub requests: Vec<Request>,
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

impl Spec {
    /// Whether only a certificate of format 2 can be about this.
    pub fn needs_chain(&self) -> bool {
        !self.blocks.is_empty() || self.kind != Kind::Spec
    }

    /// What such a certificate states.
    pub fn question(&self) -> Question {
        let Spec { terms, statement, blocks, kind, .. } = self;
        Question { terms: terms.clone(), statement: statement.clone(), blocks: blocks.clone(), kind: kind.clone() }
    }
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
    /// A Lustre contract, in JKind's form or Kind 2's
    #[value(alias = "lus")]
    Lustre,
}

impl Format {
    fn of_path(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "pa" => Some(Format::Pa),
            "smt2" | "smt" => Some(Format::Smt2),
            "sl" | "sy" | "sygus" => Some(Format::Sygus),
            "lus" => Some(Format::Lustre),
            _ => None,
        }
    }
}

/// Reads a file, or standard input if `path` is `-`. Without a `format`, the file's extension decides.
///
/// A spec that needs format 2 is refused; [`read_any_file`] reads those too.
pub fn read_file(path: impl AsRef<Path>, format: Option<Format>, limits: &Limits) -> Result<Spec, SpecError> {
    let source = Source::open(path.as_ref(), limits)?;
    read_single(&source, language(&source, path.as_ref(), format)?, limits)
}

/// Reads a text. Messages call it `name`.
pub fn read_str(name: &str, text: &str, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    read_single(&Source::new(name, text.into(), limits)?, format, limits)
}

/// Like [`read_file`], with state, and quantifiers anywhere. A spec that [`read_file`] reads is the same here.
pub fn read_any_file(path: impl AsRef<Path>, format: Option<Format>, limits: &Limits) -> Result<Spec, SpecError> {
    let source = Source::open(path.as_ref(), limits)?;
    read_any(&source, language(&source, path.as_ref(), format)?, limits)
}

/// Like [`read_str`], with state, and quantifiers anywhere.
pub fn read_any_str(name: &str, text: &str, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    read_any(&Source::new(name, text.into(), limits)?, format, limits)
}

/// Reads an SMT-LIB script as a solver does, from standard input if `path` is `-`.
pub fn read_query_file(path: impl AsRef<Path>, limits: &Limits) -> Result<Spec, SpecError> {
    read(&Source::open(path.as_ref(), limits)?, Format::Smt2, Reading::Query, limits)
}

/// The same, for a text.
pub fn read_query_str(name: &str, text: &str, limits: &Limits) -> Result<Spec, SpecError> {
    read(&Source::new(name, text.into(), limits)?, Format::Smt2, Reading::Query, limits)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// A spec whose bound variables all become inputs and outputs.
    Plain,
    /// A spec with blocks.
    Quantified,
    /// SyGuS, with a tuple for each constraint.
    Tuples,
    Query,
}

fn language(source: &Source, path: &Path, format: Option<Format>) -> Result<Format, SpecError> {
    format.or_else(|| Format::of_path(path)).ok_or_else(|| {
        source
            .whole("no extension says which language this is; give --format")
            .help("pfns reads .pa, .smt2, .sl and .lus")
    })
}

/// Reads a spec that format 1 can hold.
fn read_single(source: &Source, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    let spec = read(source, format, Reading::Plain, limits)?;
    if spec.needs_chain() { Err(source.whole("the spec has state, which only format 2 can hold")) } else { Ok(spec) }
}

fn read_any(source: &Source, format: Format, limits: &Limits) -> Result<Spec, SpecError> {
    let has_quantifier = Rc::default();
    match read_noting(source, format, Reading::Plain, limits, &has_quantifier) {
        Err(_) if has_quantifier.get() => read(source, format, Reading::Quantified, limits),
        Err(_) if format == Format::Sygus => read(source, format, Reading::Tuples, limits),
        plain => plain,
    }
}

fn read(source: &Source, format: Format, reading: Reading, limits: &Limits) -> Result<Spec, SpecError> {
    read_noting(source, format, reading, limits, &Rc::default())
}

/// Sets `has_quantifier` if the reading meets one, before it ends or fails.
fn read_noting(
    source: &Source,
    format: Format,
    reading: Reading,
    limits: &Limits,
    has_quantifier: &Rc<Cell<bool>>,
) -> Result<Spec, SpecError> {
    let mut builder = Builder::default();
    let mut elaborator = Elaborator::new(source, limits, &mut builder);
    elaborator.makes_blocks = reading != Reading::Plain;
    elaborator.has_quantifier = has_quantifier.clone();
    let comments = match format {
        Format::Pa => PA_COMMENTS,
        Format::Lustre => LUSTRE_COMMENTS,
        Format::Smt2 | Format::Sygus => SMT_COMMENTS,
    };
    let swallowed = false_break(source, comments);
    for warning in swallowed.iter().cloned().chain(disputed_break(source, comments)) {
        elaborator.warn(warning);
    }
    let with_script = |spec| Spec { script: Script { name: source.name.clone(), text: (*source.text).into() }, ..spec };
    let spec = match format {
        _ if reading == Reading::Query => smt::read_query(elaborator),
        Format::Pa => pa::read(elaborator),
        Format::Lustre => lustre::read(elaborator),
        Format::Smt2 => smt::read_smtlib(elaborator).map(with_script),
        Format::Sygus if reading == Reading::Tuples => smt::read_tuples(elaborator).map(with_script),
        Format::Sygus => smt::read_sygus(elaborator).map(with_script),
    };
    // What the error misses may stand in that comment.
    spec.map_err(|error| match swallowed {
        Some(warning) => SpecError(format!("{error}\nwarning: {warning}").into()),
        None => error,
    })
}
