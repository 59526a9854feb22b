//! A file is written whole or not at all, and a closed pipe or a full disk is no panic.
#![cfg(target_os = "linux")]

use crate::draft::pump;
use crate::run::{Folder, Ran};
use pfns_check::output::write_whole;
use std::fs::{self, File, Permissions};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::process::Command;

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.0.path()).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_file_keeps_its_links_and_its_permissions() {
    let folder = Folder::with(&pump());
    let path = |name: &str| folder.0.path().join(name);
    let mode = |name: &str| fs::metadata(path(name)).unwrap().permissions().mode() & 0o777;
    symlink("target", path("link")).unwrap();
    write_whole(path("link"), b"first").unwrap();
    assert_eq!(mode("target"), mode("cert.bin"));

    fs::set_permissions(path("target"), Permissions::from_mode(0o640)).unwrap();
    write_whole(path("link"), b"second").unwrap();
    assert!(path("link").is_symlink());
    assert_eq!((fs::read(path("target")).unwrap(), mode("target")), (b"second".to_vec(), 0o640));

    fs::set_permissions(path("target"), Permissions::from_mode(0o444)).unwrap();
    symlink("loop", path("loop")).unwrap();
    for name in ["link", "loop", "absent/file", "."] {
        assert!(write_whole(path(name), b"third").is_err(), "{name}");
    }
    assert_eq!(fs::read(path("target")).unwrap(), b"second");
    assert_eq!(names(&folder), ["cert.bin", "link", "loop", "target"]);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let folder = Folder::with(&pump());
    folder.write("out", "old");
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" emit smt2 cert.bin -o out";
    let mut shell = Command::new("sh");
    shell.current_dir(folder.0.path()).args(["-c", script, env!("CARGO_BIN_EXE_pfns-check")]);
    Ran::of(&mut shell).fails(2, "cannot write out");
    assert_eq!(fs::read(folder.0.path().join("out")).unwrap(), b"old");
    assert_eq!(names(&folder), ["cert.bin", "out"]);
}

#[test]
fn dev_stdout_is_written_to_and_not_replaced() {
    let folder = Folder::with(&pump());
    let text = folder.run("emit smt2 cert.bin").succeeds();
    assert_eq!(folder.run("emit smt2 cert.bin -o /dev/stdout").succeeds(), text);
    folder.write("log", "old\n");
    let log = File::options().append(true).open(folder.0.path().join("log")).unwrap();
    Ran::of(folder.command("emit smt2 cert.bin -o /dev/stdout").stdout(log)).succeeds();
    assert_eq!(fs::read_to_string(folder.0.path().join("log")).unwrap(), format!("old\n{text}"));
}

#[test]
fn a_closed_pipe_keeps_the_exit_code_and_a_full_disk_exits_2() {
    let folder = Folder::with(&pump());
    folder.write("in.csv", format!("level,urgent\n{}", "1,1\n".repeat(5000)));
    folder.write("empty.bin", "");
    let table = "eval cert.bin --csv in.csv";
    let commands = ["cert.bin", "emit smt2 cert.bin", table, &format!("{table} --json"), "completions bash"];
    for (command, code) in commands.map(|command| (command, 0)).into_iter().chain([("empty.bin", 1)]) {
        let (_, closed) = std::io::pipe().unwrap();
        assert_eq!(Ran::of(folder.command(command).stdout(closed.try_clone().unwrap()).stderr(closed)).code, code);
        let full = File::options().write(true).open("/dev/full").unwrap();
        Ran::of(folder.command(command).stdout(full)).fails(2, "cannot write standard output");
    }
}

#[test]
fn no_name_of_a_file_that_is_read_is_written() {
    let folder = Folder::with(&pump());
    let path = |name: &str| folder.0.path().join(name);
    let before = fs::read(path("cert.bin")).unwrap();
    symlink("cert.bin", path("soft")).unwrap();
    symlink(".", path("here")).unwrap();
    fs::hard_link(path("cert.bin"), path("hard")).unwrap();
    for command in ["emit c", "emit spec", "report"] {
        for files in ["cert.bin -o cert.bin", "cert.bin -o here/soft", "soft -o ./cert.bin", "cert.bin -o hard"] {
            folder.run(&format!("{command} {files}")).fails(2, "which this command reads");
        }
        let input = File::open(path("cert.bin")).unwrap();
        Ran::of(folder.command(&format!("{command} - -o cert.bin")).stdin(input)).fails(2, "on standard input");
    }
    for command in
        ["cert.bin", "eval cert.bin level=1 urgent=1", "emit c cert.bin", "report cert.bin", "digest cert.bin"]
    {
        let end = File::options().append(true).open(path("cert.bin")).unwrap();
        Ran::of(folder.command(command).stdout(end)).fails(2, "would replace cert.bin");
    }
    assert_eq!(fs::read(path("cert.bin")).unwrap(), before);

    // The rows that are added would be read in turn, for ever.
    folder.write("in.csv", "level,urgent\n1,1\n");
    let end = File::options().append(true).open(path("in.csv")).unwrap();
    Ran::of(folder.command("eval cert.bin --csv in.csv").stdout(end)).fails(2, "would replace in.csv");
}

#[test]
fn every_name_of_standard_output_prints_even_to_a_socket() {
    let folder = Folder::with(&pump());
    let text = folder.run("emit spec cert.bin").succeeds();
    symlink("/dev/stdout", folder.0.path().join("out")).unwrap();
    for name in ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "out"] {
        // A service manager hands out sockets, which cannot be opened by name.
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        Ran::of(folder.command(&format!("emit spec cert.bin -o {name}")).stdout(OwnedFd::from(theirs))).succeeds();
        assert_eq!(std::io::read_to_string(&mut ours).unwrap(), text, "{name}");
    }
    assert_eq!(names(&folder), ["cert.bin", "out"]);
}
