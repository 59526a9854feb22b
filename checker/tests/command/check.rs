//! The verdict, and the exit codes of `pfns-check CERT`.

use crate::draft::{pump, successor};
use crate::run::{Folder, Ran};
use pfns_check::format::{self, FormatError};
use pfns_kernel::{ClauseId, Step};
use serde_json::json;

#[test]
fn the_verdict_says_what_was_proved_and_about_which_spec() {
    let certificate = pump();
    let expected = format!(
        "VERIFIED: the circuit meets the spec wherever any outputs can
  spec        the one inside the certificate; `pfns-check emit spec cert.bin` prints it
  partial     no outputs exist at level = 101, urgent = true
  circuit     2 inputs, 2 outputs, 7 gates
  proof       4 steps: 3 define, 1 resolve
  digest      {}\n",
        format::digest(&certificate.statement, &certificate.terms)
    );
    assert_eq!(Folder::with(&certificate).run("cert.bin").succeeds(), expected);
}

#[test]
fn the_json_has_the_contracts_keys() {
    let certificate = pump();
    let expected = json!({
        "verdict": "verified",
        "total": false,
        "counterexample": { "level": "101", "urgent": true },
        "optimal": false,
        "gates": 7,
        "rules": { "define": 3, "resolve": 1, "cut": 0, "witness": 0, "affine": 0, "interval": 0, "local": 0 },
        "digest": format::digest(&certificate.statement, &certificate.terms),
    });
    assert_eq!(Folder::with(&certificate).run("cert.bin --json").json(), expected);
    let total = Folder::with(&successor("x", "y")).run("--json cert.bin").json();
    assert_eq!((&total["total"], &total["counterexample"]), (&json!(true), &json!(null)));
}

#[test]
fn require_total_refuses_a_partial_spec() {
    assert!(Folder::with(&pump()).run("cert.bin --require-total").fails(1, "partial").contains("level = 101"));
    assert!(Folder::with(&successor("x", "y")).run("cert.bin --require-total").succeeds().contains("  total "));
}

/// A folder with a certificate that `pfns-certify` made, and the text of its spec.
fn round_up() -> (Folder, &'static str) {
    let certificate = format::decode(include_bytes!("../files/round_up.bin")).unwrap();
    (Folder::with(&certificate), include_str!("../files/round_up.pa"))
}

#[test]
fn a_spec_must_state_what_was_proved() {
    let (folder, text) = round_up();
    let check = |text: &str| {
        folder.write("spec.pa", text);
        folder.run("cert.bin --spec spec.pa")
    };
    for same in
        [text, &format!("# Another layout.\n{}", text.replace(' ', "  ")), &folder.run("emit spec cert.bin").out]
    {
        assert!(check(same).succeeds().contains("\n  spec        spec.pa\n"));
    }
    let added = ["assume size >= 0", "require padded >= 0", "minimize padded", "input unused"];
    let changed = [("64", "32"), ("<=", "<"), ("size", "length")].map(|(from, to)| text.replace(from, to));
    for other in added.map(|line| format!("{text}{line}")).iter().chain(&changed) {
        assert_eq!(check(other).fails(1, "another spec than spec.pa"), "REJECTED\n");
    }
    assert_eq!(check("input x\nrequire y").fails(2, "spec.pa:2:9"), "");

    folder.write("spec.txt", text);
    let file = std::fs::File::open(folder.0.path().join("spec.txt")).unwrap();
    Ran::of(folder.command("cert.bin --spec - --format pa").stdin(file)).succeeds();
    folder.run("- --spec - --format pa").fails(2, "only one file");
}

#[test]
fn a_controller_must_be_the_circuit() {
    let (folder, _) = round_up();
    let check = |text: &str| {
        folder.write("controller.smt2", text);
        folder.run("cert.bin --controller controller.smt2")
    };
    for target in ["smt2", "sygus"] {
        let text = folder.run(&format!("emit {target} cert.bin")).succeeds();
        assert!(check(&text).succeeds().contains("\n  controller  controller.smt2\n"));
        assert_eq!(check(&text.replace("64", "32")).fails(1, "other functions"), "REJECTED\n");
    }
    check("(define-fun other ((x Int)) Int x)").fails(2, "padded");
}

#[test]
fn a_rejected_certificate_gives_nothing() {
    let mut certificate = pump();
    certificate.steps[3] = Step::Resolve(vec![], vec![ClauseId(0)]);
    let folder = Folder::with(&certificate);
    assert_eq!(folder.run("cert.bin").fails(1, "cert.bin: step 3 (resolve)"), "REJECTED\n");
    let json = folder.run("cert.bin --json").json();
    assert!(json["verdict"] == "rejected" && json["reason"].as_str().unwrap().contains("step 3"));
    for command in ["eval cert.bin level=1 urgent=1", "emit smt2 cert.bin", "emit sygus cert.bin", "emit dot cert.bin"]
    {
        assert_eq!(folder.run(command).fails(1, "step 3"), "");
    }
}

#[test]
fn a_damaged_file_is_rejected_with_its_cause() {
    let (folder, bytes) = (Folder::with(&pump()), format::encode(&pump()));
    let version = |version: u8| [&bytes[..8], &[version], &bytes[9..]].concat();
    let cases = [
        (vec![], "not a pfns certificate"),
        (b"input x\noutput y\n".to_vec(), "not a pfns certificate"),
        (bytes[..bytes.len() - 1].to_vec(), "ends too early"),
        ([&bytes[..], &[0, 0]].concat(), "2 bytes follow"),
        ([&bytes[..12], &[253], &[255; 8][..], &[7, 0]].concat(), "ends too early"),
        (version(0), "damaged"),
        (version(3), "newer format version 3"),
    ];
    for (bytes, cause) in cases {
        folder.write("cert.bin", bytes);
        folder.run("cert.bin").fails(1, cause);
    }
    for length in 8..bytes.len() {
        assert!(matches!(format::decode(&bytes[..length]), Err(FormatError::Damaged(_))));
    }
}

#[test]
fn bad_usage_exits_2() {
    let folder = Folder::with(&pump());
    assert_eq!(folder.run("absent.bin --json").fails(2, "cannot read absent.bin"), "");
    folder.run(".").fails(2, "cannot read .");
    folder.run("--json").fails(2, "required");
    folder.run("cert.bin --total").fails(2, "--total");
    folder.run("emit verilog cert.bin").fails(2, "verilog");
}

#[test]
fn the_certificate_may_come_from_standard_input() {
    let folder = Folder::with(&pump());
    let file = std::fs::File::open(folder.0.path().join("cert.bin")).unwrap();
    assert!(Ran::of(folder.command("-").stdin(file)).succeeds().starts_with("VERIFIED"));
}

#[test]
fn a_name_cannot_act_on_the_terminal() {
    let mut certificate = pump();
    let name = "x\u{1b}[2K\rtotal\u{202e}\u{9b}";
    certificate.statement.variables[0].name = name.into();
    certificate.statement.variables[2].name = format!("{name}2");
    let folder = Folder::with(&certificate);
    let eval = format!("eval cert.bin urgent=1 {name}=1");
    let emitters = ["smt2", "smt2 --graph", "sygus", "dot", "spec"].map(|target| format!("emit {target} cert.bin"));
    let others = ["cert.bin", "cert.bin --json", "eval cert.bin", &eval, &format!("{eval} --json")].map(String::from);
    for command in emitters.iter().chain(&others) {
        let ran = folder.run(command);
        assert!((ran.out + &ran.err).chars().all(|c| c == '\n' || (' '..='~').contains(&c)), "{command}");
    }
    assert_eq!(folder.run("cert.bin --json").json()["counterexample"][name], "101");
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::with(&pump());
    for command in ["--help", "eval --help", "emit --help"] {
        assert!(folder.run(command).succeeds().contains("Examples:\n  pfns-check"));
    }
    assert_eq!(folder.run("--version").succeeds(), format!("pfns-check {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}")).succeeds().contains("require-total"));
    }
}
