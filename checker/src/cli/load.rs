//! From the files of a command line to a theorem that is about the user's spec, if they name one.

use super::arguments::SpecFile;
use super::failure::{Exit, Failure, shown};
use super::{guard, open};
use pfns_check::Theorem;
use pfns_check::limits::Limits;
use pfns_check::spec::{self, Difference, Spec};
use pfns_check::warnings::{self, Warnings};
use std::io::Read;
use std::path::Path;

/// The spec that `--spec` names.
pub struct Source<'a> {
    pub path: &'a Path,
    pub spec: Spec,
}

impl<'a> Source<'a> {
    /// Reads the spec, if there is one, and gives its warnings. `files` are all that the command reads.
    pub fn read(
        file: &'a SpecFile,
        files: &[&Path],
        limits: &Limits,
        warnings: Warnings,
    ) -> Result<Option<Source<'a>>, Failure> {
        if files.iter().filter(|&&file| file == Path::new("-")).count() > 1 {
            return Err(Failure::usage("only one file can come from standard input"));
        }
        guard(None, files)?;
        let Some(path) = &file.spec else { return Ok(None) };
        let spec = spec::read_file(path, file.format, limits)?;
        warnings.give(&spec.warnings)?;
        Ok(Some(Source { path, spec }))
    }
}

/// Verifies a certificate, rejects it unless it is about `source`, and warns if its theorem is empty.
pub fn load(
    path: &Path,
    source: Option<&Source>,
    limits: &Limits,
    warnings: Warnings,
) -> Result<&'static Theorem, Failure> {
    let theorem = verify(path, limits)?;
    if let Some(Source { path: file, spec }) = source
        && !pfns_check::is_about(theorem, spec)
    {
        let (path, file, difference) = (shown(path), shown(file), Difference::between(theorem, spec));
        let help = format!("`pfns-check emit spec {path}` prints the certificate's spec");
        return Err(Failure::new(
            Exit::No,
            format!("{path} is about another spec than {file}: {difference}\n  help: {help}"),
        ));
    }
    warnings.give(warnings::vacuity(theorem, source.map(|source| &source.spec)))?;
    Ok(theorem)
}

/// The theorem is never freed, which would take a good part of the run.
fn verify(path: &Path, limits: &Limits) -> Result<&'static Theorem, Failure> {
    // One byte past the limit shows that a file passes it, even an endless one. The header is always read.
    let most = limits.certificate_bytes.saturating_add(1).max(16);
    let mut bytes = Vec::with_capacity(path.metadata().map_or(0, |metadata| metadata.len().min(1 << 26)) as usize + 1);
    open(path)?.take(most).read_to_end(&mut bytes).map_err(|error| Failure::file("read", path, &error))?;
    let theorem = pfns_check::verify(&bytes, limits).map_err(|error| Failure::certificate(path, &error))?;
    Ok(Box::leak(Box::new(theorem)))
}
