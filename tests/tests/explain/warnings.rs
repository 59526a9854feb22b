//! Warnings of specs that ask for nothing, `--deny-warnings`, and where a certificate may be written.

use crate::folder::{Folder, assert_has};

const PLAIN: &str = "input x in 0..9\noutput y\nrequire y = x + 1\n";
/// Its grammar is ignored.
const GRAMMAR: &str = "(set-logic LIA)\n(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1 (+ S S)))))\n\
    (declare-var x Int)\n(constraint (> (f x) x))\n(check-synth)\n";

#[test]
fn every_command_warns_once_of_assumptions_that_never_hold() {
    let table = [
        ("input level in 90..10", "empty"),
        ("input level in 1..0", ""),
        ("input level\nassume level >= 7\nassume level <= 3", "the range 7..3 of level is empty"),
        ("input level\nassume false", ""),
        ("input level, flow\nassume 2 * level + 4 * flow = 1", ""),
        ("input level, flow\nassume level < flow\nassume flow + 3 < level", "can never hold"),
        ("input level\nassume level mod 4 = 1 and level mod 6 = 2", "can never hold"),
        ("input level\ninput a, b : bool\nassume a or b\nassume not a\nassume not b", "can never hold"),
    ];
    for (inputs, cause) in table {
        let folder = Folder::with(&format!("{inputs}\noutput valve in 0..1\nrequire level > 50 => valve = 1\n"));
        let commands = [
            "pfns-certify spec.pa",
            "pfns-check cert.bin --require-total",
            "pfns-check cert.bin --spec spec.pa",
            "pfns-check emit c cert.bin",
        ];
        for command in commands {
            let ran = folder.run(command).exits(0);
            assert!(matches!(ran.warnings()[..], [only] if only.contains(cause)), "{inputs}: {command}: {}", ran.err);
            assert_eq!(folder.run(&format!("{command} --deny-warnings")).exits(2).out, "");
        }
    }
}

#[test]
fn the_checker_warns_of_an_output_with_an_empty_range() {
    let folder = Folder::certified("input x\noutput gain in 8..2\nrequire gain >= x\n");
    let ran = folder.run("pfns-check cert.bin").exits(0);
    assert_eq!(ran.warnings(), ["no outputs meet this spec: the range 8..2 of gain is empty"]);
    assert_eq!(folder.run("pfns-check cert.bin --spec spec.pa").warnings().len(), 1);
}

#[test]
fn assumptions_that_one_input_meets_get_no_warning() {
    let folder = Folder::with("input a, b in 5..5\nassume a + b >= 10\noutput y\nrequire y > a and y < b\n");
    for command in ["pfns-certify spec.pa", "pfns-check cert.bin --spec spec.pa", "pfns-check report cert.bin"] {
        assert_eq!(folder.run(&format!("{command} --deny-warnings")).exits(0).err, "");
    }
}

#[test]
fn a_denied_warning_stops_every_command_before_it_writes() {
    let folder = Folder::with(PLAIN);
    folder.write("grammar.sl", GRAMMAR);
    folder.write("answer.txt", "(define-fun f ((x Int)) Int (+ x 1))");
    folder.run("pfns-certify grammar.sl").exits(0);
    let commands = [
        "pfns-certify grammar.sl -o out",
        "pfns-certify grammar.sl -o - --json",
        "pfns-certify audit grammar.sl answer.txt -o out",
        "pfns-certify form grammar.sl",
        "pfns-check cert.bin --spec grammar.sl --json",
        "pfns-check report cert.bin --spec grammar.sl -o out",
        "pfns-check digest grammar.sl",
    ];
    for command in commands {
        folder.write("out", "old");
        let denied = folder.run(&format!("{command} --deny-warnings")).exits(2);
        assert!(denied.err.starts_with("warning: grammar.sl:2:"), "{command}: {}", denied.err);
        assert_eq!((denied.out.as_str(), folder.read("out").unwrap()), ("", b"old".to_vec()), "{command}");
        assert_eq!(folder.run(command).exits(0).warnings().len(), 1, "{command}");
    }
}

#[test]
fn standard_output_gets_the_certificate_and_nothing_else() {
    let folder = Folder::certified(PLAIN);
    let certificate = folder.read("cert.bin").unwrap();
    for target in ["-", "/dev/stdout"] {
        let ran = folder.run(&format!("pfns-certify spec.pa -o {target}")).exits(0);
        assert_eq!(ran.bytes, certificate);
        assert_has(&ran.err, &["CERTIFIED", "digest"]);
        let ran = folder.run(&format!("pfns-certify spec.pa --json -o {target} > copy.bin")).exits(0);
        assert_eq!(folder.read("copy.bin").unwrap(), certificate);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&ran.err).unwrap()["total"], true);
    }
    assert_eq!(folder.read("-"), None);
    folder.write("right.smt2", "(define-fun y ((x Int)) Int (+ 1 x))");
    folder.run("pfns-certify audit spec.pa right.smt2 -o - | pfns-check - --spec spec.pa").exits(0);
    folder.write("wrong.smt2", "(define-fun y ((x Int)) Int x)");
    assert_eq!(folder.run("pfns-certify audit spec.pa wrong.smt2 -o -").exits(1).out, "");
}

#[test]
fn no_result_replaces_a_file_that_is_read() {
    let (folder, controller) = (Folder::certified(PLAIN), "(define-fun y ((x Int)) Int (+ 1 x))");
    folder.write("y.smt2", controller);
    folder.run("ln spec.pa hard.pa && ln -s spec.pa soft.pa").exits(0);
    let commands = [
        "pfns-certify spec.pa -o hard.pa",
        "pfns-certify spec.pa -o soft.pa",
        "pfns-certify - --format pa -o spec.pa < spec.pa",
        "pfns-certify spec.pa -o - >> spec.pa",
        "pfns-certify audit spec.pa y.smt2 -o y.smt2",
        "pfns-check report cert.bin --spec spec.pa -o soft.pa",
    ];
    for command in commands {
        assert_has(&folder.run(command).exits(2).err, &["would replace"]);
        assert_eq!([folder.read("spec.pa"), folder.read("y.smt2")], [PLAIN, controller].map(|text| Some(text.into())));
    }
}
