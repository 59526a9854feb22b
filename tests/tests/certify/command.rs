//! Exit codes, messages and files of the command.

use pfns_tests::command;
use std::fs;
use tempfile::TempDir;

const ALIGN: &str = "input x\noutput y\nrequire x <= y < x + 4 and y = 0 (mod 4)\n";

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
    folder: TempDir,
}

/// Runs the command on `spec.pa`, in a folder where `cert.bin` already holds "old".
fn run(spec: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("spec.pa"), spec).unwrap();
    fs::write(folder.path().join("cert.bin"), "old").unwrap();
    let output = command("pfns-certify").current_dir(&folder).arg("spec.pa").args(flags).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr), folder }
}

impl Run {
    fn file(&self, name: &str) -> Vec<u8> {
        fs::read(self.folder.path().join(name)).unwrap()
    }
}

/// n + 1 pigeons in n holes, which no resolution proof settles quickly.
fn pigeons(n: usize) -> String {
    let declare = (0..=n).map(|i| format!("output p{i} in 1..{n}\n"));
    declare.chain((0..=n).flat_map(|i| (0..i).map(move |j| format!("require p{i} != p{j}\n")))).collect()
}

#[test]
fn the_same_spec_gives_the_same_bytes_and_they_verify() {
    let (first, second) = (run(ALIGN, &[]), run(ALIGN, &["--timeout", "600", "--stats"]));
    assert_eq!((first.code, first.stderr.as_str()), (0, ""));
    assert_eq!(first.file("cert.bin"), second.file("cert.bin"));
    assert!(second.stderr.contains("1 cases") && second.stderr.contains("steps"), "{}", second.stderr);
    let mut check = command("pfns-check");
    assert!(
        check.current_dir(&first.folder).args(["cert.bin", "--spec", "spec.pa"]).output().unwrap().status.success()
    );
}

#[test]
fn a_failure_names_its_cause_and_keeps_the_files() {
    let hard = pigeons(25);
    let cases: [(&str, &[&str], i32, &str); 6] = [
        ("input x\noutput y\nrequire y = x * x\n", &[], 2, "spec.pa:3:"),
        (ALIGN, &["--timeout", "0"], 2, "positive"),
        (ALIGN, &["-o", "missing/cert.bin"], 2, "cannot write missing/cert.bin"),
        (ALIGN, &["-o", "./spec.pa"], 2, "would replace spec.pa"),
        (ALIGN, &["--max-steps", "3"], 3, "--max-steps"),
        (&hard, &["--timeout", "0.05"], 3, "time limit"),
    ];
    for (spec, flags, code, cause) in cases {
        let run = run(spec, flags);
        assert_eq!((run.code, run.stdout.as_str()), (code, ""), "{flags:?}: {}", run.stderr);
        assert!(run.stderr.lines().next().unwrap().contains(cause), "{flags:?}: {}", run.stderr);
        assert_eq!((run.file("cert.bin"), run.file("spec.pa")), (b"old".to_vec(), spec.as_bytes().to_vec()));
        assert_eq!(fs::read_dir(&run.folder).unwrap().count(), 2);
    }
}

#[test]
fn a_partial_spec_exits_0_with_its_counterexample() {
    let run = run("input x in 0..1 output y require 2y = x", &["--json"]);
    let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &json["total"], &json["counterexample"]["x"]), (0, &false.into(), &"1".into()));
}

#[test]
fn assumptions_that_never_hold_get_a_warning() {
    let run = run("input x, z assume 2x = 2z + 1 output y require y > x", &[]);
    assert_eq!(run.code, 0);
    assert!(run.stderr.starts_with("warning: the assumptions can never hold"), "{}", run.stderr);
}
