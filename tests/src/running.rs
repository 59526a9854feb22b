//! Certifying a spec in this process, and running the two commands.

use pfns_certify::{Certified, Error, Method, Options};
use pfns_check::spec::{Format, Spec, read_str};
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

/// Reads a `.pa` text, which must be a good spec.
pub fn read_text(text: &str) -> Spec {
    read_str("test.pa", text, Format::Pa, &Default::default()).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// Certifies a `.pa` text with one method.
pub fn certify_with(text: &str, method: Method) -> Result<Certified, Error> {
    let mut options = Options::default();
    options.method = method;
    pfns_certify::certify(&read_text(text), &options)
}

/// Certifies a `.pa` text, which must succeed.
pub fn certify_text(text: &str) -> Certified {
    certify_with(text, Method::Auto).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// The folder of the two commands, which are built first.
pub fn binaries() -> &'static PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let test = std::env::current_exe().expect("a test knows its path");
        let folder = test.ancestors().nth(2).expect("tests run from TARGET/PROFILE/deps");
        let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("dev".as_ref());
        let mut build = Command::new(env!("CARGO"));
        build.args(["build", "--quiet", "--workspace", "--bins", "--profile"]).arg(profile);
        assert!(build.current_dir(env!("CARGO_MANIFEST_DIR")).status().expect("cargo runs").success());
        folder.into()
    })
}

/// `pfns-certify` or `pfns-check`, ready to run.
pub fn command(name: &str) -> Command {
    Command::new(binaries().join(name))
}
