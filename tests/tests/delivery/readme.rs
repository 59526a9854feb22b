//! The README's spec is the one that it runs, its commands run as typed, and the links of the docs lead somewhere.

use crate::project;
use std::fs;
use std::process::Command;

#[test]
fn the_commands_run_as_typed_on_the_spec_that_is_shown() {
    let page = fs::read_to_string(project("README.md")).unwrap();
    assert!(page.contains(&fs::read_to_string(project("examples/loads.pa")).unwrap()));

    let folder = tempfile::tempdir().unwrap();
    assert!(Command::new("cp").arg("-R").arg(project("examples")).arg(folder.path()).status().unwrap().success());
    let path = format!("{}:{}", pfns_tests::binaries().display(), std::env::var("PATH").unwrap());
    let commands: Vec<&str> = page.lines().filter(|line| line.starts_with("pfns-c")).collect();
    assert!(commands.len() >= 5);
    for command in commands {
        let done = Command::new("sh").args(["-c", command]).current_dir(&folder).env("PATH", &path).output().unwrap();
        let expected = i32::from(command.contains("exits 1"));
        assert_eq!(done.status.code(), Some(expected), "{command}\n{}", String::from_utf8_lossy(&done.stderr));
    }
}

#[test]
fn each_link_names_a_file() {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain(["README.md", "CONTRIBUTING.md"].map(project));
    for page in pages.filter(|page| page.extension().is_some_and(|end| end == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        // Between backticks is code, where `](` starts no link.
        for link in text.split('`').step_by(2).flat_map(|prose| prose.split("](").skip(1)) {
            let file = link.split([')', '#']).next().unwrap();
            let is_local = !file.is_empty() && !file.contains("://");
            assert!(!is_local || page.with_file_name(file).exists(), "{} links to {file}", page.display());
        }
    }
}
