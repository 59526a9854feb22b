//! Writes `heater.rs`, but only from a certificate that proves `heater.pa` at every input.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const SPEC: &str = "heater.pa";

fn main() -> Result<(), String> {
    println!("cargo::rerun-if-changed={SPEC}");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let (certificate, code) = (out.join("heater.bin"), out.join("heater.rs"));

    // What the old spec gave is removed first, and the code is written last. So a failure leaves nothing to compile.
    for old in [&certificate, &code].into_iter().filter(|path| path.exists()) {
        fs::remove_file(old).map_err(|error| format!("cannot remove {}: {error}", old.display()))?;
    }
    let (certify, check) = (|| tool("PFNS_CERTIFY", "pfns-certify"), || tool("PFNS_CHECK", "pfns-check"));
    run(certify().args([SPEC, "--deny-warnings", "--timeout", "600", "-o"]).arg(&certificate))?;
    run(check().arg(&certificate).args(["--spec", SPEC, "--require-total", "--deny-warnings"]))?;
    run(check().args(["emit", "rust"]).arg(&certificate).arg("-o").arg(&code))?;

    // The file opens with inner attributes, which `include!` refuses. A module with a path may have them.
    fs::write(out.join("modules.rs"), format!("#[path = {code:?}]\nmod heater;\n")).map_err(|error| error.to_string())
}

/// The program that an environment variable names, or else the one on the `PATH`.
fn tool(variable: &str, name: &str) -> Command {
    println!("cargo::rerun-if-env-changed={variable}");
    Command::new(env::var_os(variable).unwrap_or(name.into()))
}

fn run(command: &mut Command) -> Result<(), String> {
    let program = command.get_program().display().to_string();
    // Cargo takes a build script's standard output as instructions.
    match command.stdout(std::io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{program} failed with {status}")),
        Err(error) => Err(format!("cannot run {program}: {error}")),
    }
}
