//! A run that gives up names the hard part of its spec, and a long one shows progress on a terminal.

use crate::folder::{Folder, assert_has};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::Read;

const ITEMS: usize = 60;

/// An easy part, and a subset sum over large weights whose circuit no engine can keep small.
fn easy_and_hard() -> String {
    let mut weights = fastrand::Rng::with_seed(7);
    let picks: Vec<String> = (0..ITEMS).map(|item| format!("pick{item}")).collect();
    let mut sum = || {
        let addends = picks.iter().map(|pick| format!("(if {pick} then {} else 0)", weights.u64(1 << 50..1 << 51)));
        addends.collect::<Vec<_>>().join(" + ")
    };
    format!(
        "input level in 0..9\ninput target\noutput alarm : bool\noutput {} : bool\n\
         require alarm or level < 5\nrequire {} = target\nminimize {}\n",
        picks.join(", "),
        sum(),
        sum()
    )
}

#[track_caller]
fn assert_blames_the_hard_part(err: &str) {
    assert_has(err, &["hard        pick0, pick1,", "and 48 more", "line 6: (if pick0", "line 7: minimize (if pick0"]);
    assert_has(err, &["help: give a range, `in LO..HI`, to target", "help: rank the outputs"]);
    assert!(!err.contains("alarm") && !err.contains("level"), "{err}");
}

#[test]
fn the_time_limit_names_the_hard_part() {
    let folder = Folder::with(&easy_and_hard());
    let ran = folder.run("pfns-certify spec.pa --timeout 1").exits(3);
    assert!(ran.err.starts_with("error: gave up: the time limit passed\n"), "{}", ran.err);
    assert_blames_the_hard_part(&ran.err);
    assert_has(&ran.err, &["help: raise --timeout"]);
    assert_eq!((ran.out.as_str(), folder.read("cert.bin")), ("", None));
    assert!(!ran.err.contains(['\r', '\x1b']), "progress without a terminal");
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_names_the_hard_part() {
    let folder = Folder::with(&easy_and_hard());
    let ran = folder.run("pfns-certify spec.pa --max-memory 1000000 --timeout 60").exits(3);
    assert!(ran.err.starts_with("error: gave up: the memory limit is reached"), "{}", ran.err);
    assert_has(&ran.err, &["pick0", "line 6: (if pick0", "help: raise --max-memory"]);
    assert_eq!(folder.read("cert.bin"), None);
}

#[test]
fn a_named_method_is_named_as_a_cause() {
    let folder = Folder::with("input x in 0..9\noutput a, b in 0..9\nrequire a + b = x\n");
    let ran = folder.run("pfns-certify spec.pa --method interval").exits(3);
    assert_has(&ran.err, &["exactly one integer output", "line 3: a + b = x", "help: leave out --method"]);
}

#[test]
fn a_terminal_shows_progress_and_has_it_erased() {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
    let name = pty::ptsname(&master, Vec::new()).unwrap();
    let terminal = rustix::fs::open(name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
    let folder = Folder::with(&easy_and_hard());
    let mut child = folder.command("exec pfns-certify spec.pa --timeout 2").stderr(terminal).spawn().unwrap();

    let mut screen = Vec::new();
    // Reading fails once the command has closed the terminal.
    _ = File::from(master).read_to_end(&mut screen);
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let screen = String::from_utf8(screen).unwrap();
    let (progress, message) = screen.rsplit_once("\r\x1b[K").expect("progress is erased");
    assert_has(progress, &[" s, ", " conflicts", "; at pick0"]);
    assert!(progress.split("\r\x1b[K").all(|line| line.len() < 80 && !line.contains('\n')), "{progress:?}");
    assert!(message.starts_with("error: gave up"), "{message}");
    assert_blames_the_hard_part(message);
}
