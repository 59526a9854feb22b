//! Exit codes, output and messages of `form` and `generate`.

use crate::classify::schedules;
use serde_json::{Value, json};

/// Runs `pfns-certify` in a folder where `given.pa` holds the text. Gives the exit code and both outputs.
fn run(text: &str, arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("given.pa"), text).unwrap();
    let done = pfns_tests::command("pfns-certify").current_dir(&folder).args(arguments.split(' ')).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn the_exit_code_answers_for_the_required_form() {
    let codes = |flags: &str| schedules().map(|text| run(&text, &format!("form given.pa{flags}")).0);
    assert_eq!(codes(""), [1, 1, 0]);
    assert_eq!(codes(" --order u,v"), [1, 1, 1]);
    assert_eq!(codes(" --require tame"), [1, 0, 0]);
    assert_eq!(codes(" --require psysynf"), [1, 1, 1]);
}

#[test]
fn json_has_the_answers_and_the_counterexample() {
    let text = "input x in 3..3\noutput y, z\nrequire 2 <= y <= 3 and x <= z <= y\n";
    let (code, stdout, _) = run(text, "form given.pa --order y,z --json");
    let mut answer: Value = serde_json::from_str(&stdout).unwrap();
    assert_eq!((code, answer["reasons"].take().as_array().unwrap().len()), (1, 2));
    let expected = json!({
        "tame": {"y": true, "z": true}, "psynf": false, "psysynf": false, "order": ["y", "z"],
        "level": 1, "counterexample": {"x": "3", "y": "2"}, "reasons": null,
    });
    assert_eq!(answer, expected);
    assert!(run(text, "form given.pa --order y,z").1.contains("level 1 fails at x = 3, y = 2"));
}

#[test]
fn a_generated_spec_converts_to_one_that_passes() {
    let (_, spec, _) = run("", "generate schedule 2");
    for form in ["tame", "psynf", "psysynf"] {
        let (code, result, _) = run(&spec, &format!("form given.pa --to {form} --order d2,d1"));
        assert_eq!((code, run(&result, &format!("form given.pa --order d2,d1 --require {form}")).0), (0, 0));
        let (_, again, _) = run(&spec, &format!("form given.pa --to {form} --order d2,d1 --json"));
        assert_eq!(serde_json::from_str::<Value>(&again).unwrap(), json!({ "spec": result }));
    }
}

#[test]
fn failures_print_nothing_but_their_cause() {
    let wide = "input x\noutput y\nrequire x + y = 0 (mod 10^9)\n";
    for (arguments, code, cause) in [
        ("form given.pa --to tame", 3, "estimated size is 1.9e9 atoms"),
        ("form given.pa --order y,x", 2, "the order names x, which is not an output"),
        ("form absent.pa", 2, "absent.pa"),
        ("generate mu 1", 2, "the size must be from 2 to 1000, and is `1`"),
        ("generate psi -3", 2, "the size must be from 0"),
        ("generate crt given.pa", 2, "given.pa:1:1: expected the header"),
        ("generate crt absent.cnf", 2, "absent.cnf"),
        ("generate nothing 3", 2, "invalid value 'nothing'"),
    ] {
        let (status, stdout, stderr) = run(wide, arguments);
        assert!(status == code && stdout.is_empty(), "{arguments}: {status} {stdout}");
        assert!(stderr.lines().next().unwrap().contains(cause), "{arguments}: {stderr}");
    }
}

#[test]
fn qdimacs_is_read_in_any_encoding_and_with_any_line_ends() {
    let clean = "c two copies\np cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n";
    let (code, spec, _) = run(clean, "generate crt given.pa");
    assert!(code == 0 && spec.contains("input a"), "{spec}");
    let folder = tempfile::tempdir().unwrap();
    for text in [clean.replace('\n', "\r"), format!("\u{feff}{}\u{1a}", clean.replace('\n', "\r\n"))] {
        let units = [u16::to_le_bytes, u16::to_be_bytes].map(|unit| text.encode_utf16().flat_map(unit).collect());
        for bytes in units.into_iter().chain([text.into_bytes()]) {
            std::fs::write(folder.path().join("given.cnf"), bytes).unwrap();
            let mut generate = pfns_tests::command("pfns-certify");
            let done = generate.current_dir(&folder).args(["generate", "crt", "given.cnf"]).output().unwrap();
            assert_eq!(String::from_utf8(done.stdout).unwrap(), spec);
        }
    }
}
