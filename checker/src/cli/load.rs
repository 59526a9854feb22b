//! From the files of a command line to a theorem that is about the user's spec, if they name one.

use super::arguments::SpecFile;
use super::failure::{Exit, Failure, shown};
use super::{guard, open};
use crate::limits::Limits;
use crate::spec::{self, Spec};
use crate::warnings::Warnings;
use crate::{Checked, Proved, Theorem, Verified, format};
use std::io::Read;
use std::path::Path;

/// A theorem of either format. It is never freed, which would take a good part of the run.
pub type Loaded = Proved<'static>;

impl Loaded {
    /// The circuit, for a command or flag that makes no sense of a query.
    pub(super) fn of_spec(self, what: &str) -> Result<Checked<'static>, Failure> {
        match self.is_query() {
            true => Err(Failure::usage(format!("`{what}` takes a spec's certificate, and this one answers a query"))),
            false => self
                .checked()
                .ok_or_else(|| Failure::new(Exit::No, "the spec is unrealizable, so there is no controller")),
        }
    }

    /// The theorem, for a command or flag that reads only format 1.
    pub(super) fn single(self, what: &str) -> Result<&'static Theorem, Failure> {
        match self {
            Loaded::Single(theorem) => Ok(theorem),
            Loaded::Chain(..) | Loaded::Lost(_) => {
                Err(Failure::usage(format!("`{what}` does not take a certificate of format 2")))
            }
        }
    }
}

/// The spec that `--spec` names.
pub struct Source<'a> {
    pub path: &'a Path,
    pub spec: Spec,
}

/// Verifies a certificate, and warns if its theorem is empty.
pub fn load(path: &Path, limits: &Limits, warnings: Warnings) -> Result<Loaded, Failure> {
    let loaded = verify(path, &read(path, limits)?, limits)?;
    warn(loaded, None, warnings).map(|()| loaded)
}

/// The same, but rejects a theorem that is not about the spec, if there is one. `files` are all that the command reads.
pub fn load_about<'a>(
    path: &Path,
    file: &'a SpecFile,
    files: &[&Path],
    limits: &Limits,
    warnings: Warnings,
) -> Result<(Loaded, Option<Source<'a>>), Failure> {
    admit(files)?;
    let Some(spec_path) = &file.spec else { return Ok((load(path, limits, warnings)?, None)) };
    // A chain says how its file is to be read. Otherwise a fault in the spec comes first.
    let bytes = read(path, limits)?;
    let chain = format::is_chain(&bytes).then(|| verify(path, &bytes, limits)).transpose()?;
    let spec = match chain {
        Some(loaded) if loaded.is_query() => spec::read_query_file(spec_path, limits)?,
        _ => spec::read_any_file(spec_path, file.format, limits)?,
    };
    warnings.give(&spec.warnings)?;
    let loaded = chain.map_or_else(|| verify(path, &bytes, limits), Ok)?;
    if let Some(difference) = difference(loaded, &spec, &shown(path)) {
        let cause = format!("{} is about another spec than {}: {difference}", shown(path), shown(spec_path));
        return Err(Failure::new(Exit::No, cause));
    }
    warn(loaded, Some(&spec), warnings)?;
    Ok((loaded, Some(Source { path: spec_path, spec })))
}

/// Refuses files that one command cannot read together, before it reads any.
pub fn admit(files: &[&Path]) -> Result<(), Failure> {
    if files.iter().filter(|&&file| file == Path::new("-")).count() > 1 {
        return Err(Failure::usage("only one file can come from standard input"));
    }
    guard(None, files)
}

fn difference(loaded: Loaded, spec: &Spec, path: &str) -> Option<String> {
    let difference = loaded.difference(spec)?;
    Some(format!("{difference}\n  help: `pfns-check emit spec {path}` prints the certificate's spec"))
}

fn warn(loaded: Loaded, spec: Option<&Spec>, warnings: Warnings) -> Result<(), Failure> {
    Ok(warnings.give(loaded.vacuity(spec))?)
}

fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, Failure> {
    // One byte past the limit shows that a file passes it, even an endless one. The header is always read.
    let most = limits.certificate_bytes.saturating_add(1).max(16);
    let mut bytes = Vec::with_capacity(path.metadata().map_or(0, |metadata| metadata.len().min(1 << 26)) as usize + 1);
    open(path)?.take(most).read_to_end(&mut bytes).map_err(|error| Failure::file("read", path, &error))?;
    Ok(bytes)
}

fn verify(path: &Path, bytes: &[u8], limits: &Limits) -> Result<Loaded, Failure> {
    let verified = Verified::new(bytes, limits).map_err(|error| Failure::certificate(path, &error))?;
    Ok(Box::leak(Box::new(verified)).proved())
}
