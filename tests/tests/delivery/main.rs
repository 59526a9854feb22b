//! What is made from a certificate: compiled C and Rust, the report, and the tutorial that leads to both.

mod code;
mod compiled;
mod readme;
mod recipes;
mod report;
mod shapes;
mod shipping;
mod tutorial;

use pfns_check::Theorem;
use pfns_check::spec::{Format, read_str};
use std::fs;
use std::path::PathBuf;

/// A path in the repository.
fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The name and the text of each spec in `examples/`.
fn examples() -> Vec<(String, String)> {
    let mut paths: Vec<_> = fs::read_dir(project("examples")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "pa" || end == "smt2" || end == "sl"));
    paths.sort();
    paths.iter().map(|path| (path.display().to_string(), fs::read_to_string(path).unwrap())).collect()
}

/// Certifies a spec in the language that its name tells.
fn theorem(name: &str, text: &str) -> Theorem {
    let format = [(".smt2", Format::Smt2), (".sl", Format::Sygus)].into_iter().find(|entry| name.ends_with(entry.0));
    let spec = read_str(name, text, format.map_or(Format::Pa, |entry| entry.1), &Default::default());
    // The emitters are tested on the very gates that a spec names.
    let mut options = pfns_certify::Options::default();
    options.minimize = pfns_certify::Minimize::Off;
    let certified = pfns_certify::certify(&spec.unwrap_or_else(|error| panic!("{error}")), &options);
    certified.unwrap_or_else(|error| panic!("{error}\nin\n{text}")).theorem
}
