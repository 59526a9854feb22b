//! Runs each command of a tutorial in a copy of its folder, and compares what it prints with the page.

use crate::project;
use std::fs;
use std::process::Command;

/// A command of a `console` block, the lines below it, and whether their numbers depend on an engine's choices.
struct Exchange<'a> {
    command: &'a str,
    shown: Vec<&'a str>,
    numbers_vary: bool,
}

fn exchanges(page: &str) -> Vec<Exchange<'_>> {
    let mut exchanges: Vec<Exchange> = Vec::new();
    for block in page.split("```console").skip(1) {
        let mut lines = block.split_once("\n```").unwrap().0.lines();
        let numbers_vary = lines.next() == Some(" numbers-vary");
        for line in lines {
            match line.strip_prefix("$ ") {
                Some(command) => exchanges.push(Exchange { command, shown: Vec::new(), numbers_vary }),
                None => exchanges.last_mut().unwrap().shown.push(line),
            }
        }
    }
    exchanges
}

/// Whether the printed lines are those shown, where a line `…` stands for any lines.
fn agree(shown: &[String], printed: &[String]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "…" => (0..=printed.len()).any(|skip| agree(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && agree(rest, &printed[1..]),
    }
}

#[test]
fn the_first_tutorial_prints_what_its_page_shows() {
    let files = ["Makefile", "charger.pa", "draft.pa", "garage.pa", "main.c", "vendor.smt2"];
    follow("docs/tutorial.md", "examples/charger", &files);
}

#[test]
fn the_tutorial_with_state_prints_what_its_page_shows() {
    follow("docs/shield.md", "examples/shield", &["draft.pa", "main.c", "oven.pa", "run.csv"]);
}

fn follow(page: &str, example: &str, files: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    for name in files {
        fs::copy(project(example).join(name), folder.path().join(name)).unwrap();
    }
    let path = format!("{}:{}", pfns_tests::binaries().display(), std::env::var("PATH").unwrap());
    let page = fs::read_to_string(project(page)).unwrap();
    let exchanges = exchanges(&page);
    assert!(exchanges.len() >= 10);

    let mut status = 0;
    for (index, Exchange { command, shown, numbers_vary }) in exchanges.iter().enumerate() {
        // Each command has a shell of its own, which starts with the `$?` of the one before.
        let script = format!("exec 2>&1; (exit {status}); {command}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).current_dir(&folder).env("PATH", &path).env("LC_ALL", "C");
        let output = shell.env_remove("MAKEFLAGS").env_remove("MAKELEVEL").output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let compared = |line: &str| line.replace(|c: char| *numbers_vary && c.is_ascii_digit(), "");
        let shown: Vec<String> = shown.iter().copied().map(compared).collect();
        assert!(agree(&shown, &printed.lines().map(compared).collect::<Vec<_>>()), "$ {command}\n{printed}");

        status = output.status.code().unwrap();
        let announced = exchanges.get(index + 1).is_some_and(|next| next.command == "echo $?");
        assert!(status == 0 || announced, "`{command}` exits {status}, and the page does not say so");
    }
}
