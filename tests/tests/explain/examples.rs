//! Each command that has both a spec and a circuit tries the spec's examples.

use crate::folder::{Folder, assert_has};

const SPEC: &str = "\
input size in 0..100
output padded
require size <= padded < size + 8 and padded = 0 (mod 8) and size != 77
example size = 9: padded = 16
";

#[test]
fn those_that_hold_are_counted() {
    let folder = Folder::with(&format!("{SPEC}example size = 0"));
    for command in ["pfns-certify spec.pa", "pfns-check cert.bin --spec spec.pa"] {
        assert_has(&folder.run(command).exits(0).out, &["examples    2 of 2 held\n"]);
        assert_eq!(folder.run(&format!("{command} --json")).exits(0).json()["examples"], 2);
    }
}

#[test]
fn one_that_fails_exits_1_and_nothing_is_written() {
    let folder = Folder::certified(SPEC);
    folder.run("pfns-check emit sygus cert.bin -o answer.txt").exits(0);
    let table = [
        ("size = 3: padded = 4", "padded = 8"),
        ("size = 77", "no outputs"),
        ("size = 101", "line 1 assumes size in 0..100"),
    ];
    let commands = [
        "pfns-certify spec.pa -o out",
        "pfns-certify audit spec.pa answer.txt -o out",
        "pfns-check cert.bin --spec spec.pa",
        "pfns-check report cert.bin --spec spec.pa -o out",
    ];
    for (example, cause) in table {
        folder.write("spec.pa", format!("{SPEC}example {example}"));
        for command in commands {
            let err = folder.run(command).exits(1).err;
            assert!(err.starts_with("error: spec.pa:5:") && err.contains(cause), "{command}: {err}");
            assert_eq!(folder.read("out"), None);
        }
        commands[..3]
            .iter()
            .for_each(|command| assert_eq!(folder.run(&format!("{command} --json")).json()["examples"], 1));
    }
}
