//! The controller and the headers that it includes.

use super::fault::{Fault, Location, Result};
use crate::error::{Place, SpecError};
use crate::source::Source;
use pfns_terms::limits::{Limit, Limits};
use std::path::{Path, PathBuf};

struct File {
    source: Source<'static>,
    /// `None` for a text and for a standard header.
    path: Option<PathBuf>,
}

#[derive(Default)]
pub(super) struct Files {
    files: Vec<File>,
    bytes: usize,
}

impl Files {
    pub fn add(&mut self, source: Source<'static>, path: Option<PathBuf>) -> u32 {
        self.bytes += source.text.len();
        self.files.push(File { source, path });
        self.files.len() as u32 - 1
    }

    pub fn source(&self, file: u32) -> &Source<'static> {
        &self.files[file as usize].source
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source<'static>> {
        self.files.iter().map(|file| &file.source)
    }

    /// What tells a file from any other, however it is named.
    pub fn identity(&self, file: u32) -> Option<PathBuf> {
        self.files[file as usize].path.as_ref()?.canonicalize().ok()
    }

    /// Loads the header `name` beside the file that holds `at`, if there is one.
    pub fn open_beside(&mut self, at: Location, name: &str, limits: &Limits) -> Result<Option<u32>> {
        let directory = self.files[at.file as usize].path.as_deref().and_then(Path::parent);
        let Some(path) = directory.map(|directory| directory.join(name)).filter(|path| path.is_file()) else {
            return Ok(None);
        };
        let source = Source::open(&path, limits).map_err(|error| at.fault(error))?;
        at.check(limits, Limit::SpecBytes, self.bytes + source.text.len())?;
        Ok(Some(self.add(source, Some(path))))
    }

    pub fn headers(&self) -> Vec<PathBuf> {
        self.files.iter().skip(1).filter_map(|file| file.path.clone()).collect()
    }

    pub fn place(&self, at: Location) -> Place {
        self.source(at.file).place(at.span)
    }

    pub fn message(&self, fault: Fault) -> SpecError {
        match fault.at {
            Some(at) => self.source(at.file).error(at.span, fault.cause),
            None => self.source(0).whole(fault.cause),
        }
    }
}
