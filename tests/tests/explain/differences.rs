//! `--spec` says which part of a file differs, and `eval` which assumption an input breaks.

use crate::folder::{Folder, assert_has};

const SPEC: &str = "\
input level in 0..100
input rain, night : bool
output pump, gate
assume rain => level >= 10
require pump >= level - 60
require gate = (if night then 0 else level div 10)
require exists k: pump = 5k
minimize pump
";

#[test]
fn a_rejection_names_the_part_that_differs() {
    let folder = Folder::certified(SPEC);
    let table: [(&str, &str, &str, &[&str]); 14] = [
        (
            "- 60",
            "- 70",
            "the requirement on line 5 differs",
            &["pump >= level - 70", "certificate  pump >= level - 60"],
        ),
        ("div 10", "div 20", "the requirement on line 6 differs", &["level div 20", "level div 10"]),
        ("exists k: pump = 5k", "exists k: pump = 4k", "the requirement on line 7 differs", &["4k", "5*k"]),
        ("0..100", "0..120", "the assumption on line 1 differs", &["0..120", "certificate  0 <= level <= 100"]),
        (
            "minimize",
            "require gate < 9\nminimize",
            "the requirement on line 8 is not in the certificate",
            &["gate < 9"],
        ),
        ("assume rain => level >= 10\n", "", "leaves out one of the certificate's assumptions", &["rain => level"]),
        ("minimize pump", "maximize pump", "the objective on line 8 differs", &["maximize pump", "minimize pump"]),
        ("minimize pump", "", "leaves out one of the certificate's objectives", &["minimize pump"]),
        ("minimize pump", "minimize pump, gate", "the objective on line 8 is not in the certificate", &[]),
        ("rain, night", "night, rain", "the order differs: night on line 2 stands where the certificate has rain", &[]),
        ("gate", "sluice", "sluice on line 3 is an integer output that the certificate does not have", &[]),
        ("output pump, gate", "output pump input gate", "gate on line 3 is an integer input, and in the", &["output"]),
        ("rain, night : bool", "rain : bool let night = true", "does not declare night, which is a Boolean input", &[]),
        ("60\nrequire", "60 and\n", "the same conditions, but group them otherwise", &[]),
    ];
    for (old, new, cause, details) in table {
        folder.write("other.pa", SPEC.replace(old, new));
        let ran = folder.run("pfns-check cert.bin --spec other.pa --json").exits(1);
        let first = ran.err.lines().find(|line| line.starts_with("error: ")).unwrap();
        assert_has(first, &["cert.bin is about another spec than other.pa", cause]);
        assert_has(&ran.err, details);
        assert_has(ran.json()["reason"].as_str().unwrap(), &[cause]);
        let rows = ran.err.lines().filter(|line| line.starts_with("  line ") || line.starts_with("  certificate"));
        assert!(rows.count() <= 2, "an unchanged part is listed in\n{}", ran.err);
    }
}

#[test]
fn eval_names_the_assumption_that_an_input_breaks() {
    let folder = Folder::certified(SPEC);
    let table = [("level=101 rain=true", "0 <= level <= 100"), ("level=9 rain=true", "rain => level >= 10")];
    for (input, assumption) in table {
        let command = format!("pfns-check eval cert.bin night=false {input}");
        let expected = format!("outside-assumptions: this input does not meet the assumption {assumption}\n");
        assert_eq!(folder.run(&command).exits(1).out, expected);
        assert_has(&folder.run(&(command + " --json")).exits(1).err, &[assumption]);
    }
}

#[test]
fn an_assumption_that_unfolds_to_a_huge_text_is_cut_short() {
    let chain: String = (1..60).map(|n| format!("let s{n} = max(s{0}, {n} - s{0})\n", n - 1)).collect();
    let folder = Folder::certified(&format!("input s0 output y\n{chain}assume s59 <= 1000 require y = s0"));
    let out = folder.run("pfns-check eval cert.bin s0=5000").exits(1).out;
    assert!(out.len() < 400 && out.contains("max(") && out.ends_with("…\n"), "{out}");
}
