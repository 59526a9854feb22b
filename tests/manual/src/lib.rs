//! The man pages in `docs/man`. A test of each command hands its definition to [`assert_current`].
//!
//! Examples and exit codes come from the text after a command's help. A subcommand without its own takes its parent's.

mod page;

use clap::Command;
use page::Page;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// If this environment variable is set, the pages are written before they are compared.
const WRITE: &str = "PFNS_WRITE_MAN";

/// Panics unless the command's pages are exactly those that its definition gives.
pub fn assert_current(command: Command) {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut wanted = BTreeMap::new();
    collect(&command, &[], &mut wanted);

    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/man");
    if std::env::var_os(WRITE).is_some() {
        committed(&folder, &command).keys().for_each(|name| fs::remove_file(folder.join(name)).unwrap());
        wanted.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }
    let found = committed(&folder, &command);
    for name in wanted.keys().chain(found.keys()) {
        let is_current = wanted.get(name) == found.get(name);
        assert!(
            is_current,
            "docs/man/{name} is out of date; run `{WRITE}=1 cargo test --workspace --lib --bins man_pages`"
        );
    }
}

/// Adds the pages of a command and of all below it, by file name.
fn collect(command: &Command, ancestors: &[&Command], pages: &mut BTreeMap<String, String>) {
    let page = Page { command, ancestors };
    pages.insert(page.file_name(), page.render().expect("a vector takes any bytes"));
    for subcommand in command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()) {
        collect(subcommand, &[ancestors, &[command]].concat(), pages);
    }
}

fn committed(folder: &Path, command: &Command) -> BTreeMap<String, String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap().replace("\r\n", "\n");
    names.filter(|name| name.starts_with(command.get_name())).map(|name| (name.clone(), read(&name))).collect()
}
