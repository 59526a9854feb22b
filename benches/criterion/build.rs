//! Certifies an example and emits it as Rust, for the benchmark of emitted code.

use pfns_check::spec::read_file;
use std::{env, error::Error, fs, path::Path};

const SPEC: &str = "../../examples/next_slot.pa";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SPEC}");
    let options = pfns_certify::Options::default();
    let theorem = pfns_certify::certify(&read_file(SPEC, None, &options.limits)?, &options)?.theorem;
    // `include!` takes no inner attributes, but a module in a file of its own does.
    let folder = env::var("OUT_DIR")?;
    let module = Path::new(&folder).join("next_slot.rs");
    fs::write(&module, pfns_check::emit::rust(&theorem))?;
    fs::write(Path::new(&folder).join("emitted.rs"), format!("#[path = {module:?}]\npub mod next_slot;\n"))?;
    Ok(())
}
