//! Audits of functions in C, through both commands.

use crate::folder::{Folder, assert_has};
use serde_json::{Value, json};

const MEAN: &str = "input a, b in 0..2000000000\noutput m\nrequire 2m <= a + b <= 2m + 1";
const SAFE_MEAN: &str = "int mean(int a, int b) { return (int)(((long)a + b) / 2); }";
const AUDIT: &str = "pfns-certify audit spec.pa code.c --timeout 100 --json";
const CHECK: &str = "pfns-check cert.bin --spec spec.pa --controller code.c --json";

/// The folder in which both commands have accepted the code.
#[track_caller]
pub fn right(spec: &str, code: &str) -> Folder {
    let folder = Folder::with(spec);
    folder.write("code.c", code);
    assert_eq!(folder.run(AUDIT).exits(0).json()["verdict"], "correct");
    assert_eq!(folder.run(CHECK).exits(0).json()["defined"], true);
    folder
}

#[track_caller]
pub fn wrong(spec: &str, code: &str) -> Value {
    let folder = Folder::with(spec);
    folder.write("code.c", code);
    let report = folder.run(AUDIT).exits(1).json();
    assert!(report["verdict"] == "wrong" && folder.read("cert.bin").is_none(), "{report}");
    report
}

pub fn emitted(spec: &str) -> String {
    Folder::certified(spec).run("pfns-check emit c cert.bin").exits(0).out
}

fn number(value: &Value) -> i64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn the_certificate_is_one_like_any_other() {
    let folder = right(MEAN, SAFE_MEAN);
    let digest = folder.run("pfns-check digest spec.pa").exits(0).out;
    assert_eq!(folder.run("pfns-check cert.bin --json").exits(0).json()["digest"], digest.trim());
    assert_eq!(folder.run("pfns-check eval cert.bin a=3 b=8").exits(0).out, "m = 5\n");
    for command in ["emit spec cert.bin", "emit smt2 cert.bin", "emit c cert.bin", "report cert.bin --spec spec.pa"] {
        folder.run(&format!("pfns-check {command}")).exits(0);
    }
    folder.write("spec.pa", MEAN.replace("2000000000", "1999999999"));
    folder.run(CHECK).exits(1);
}

#[test]
fn emitted_code_passes_with_merged_tests_loops_and_keys() {
    let specs = [
        "input a, b in 1..256  output p : bool  require p <=> abs(a - b) <= 17",
        "input fuse in 0..900  input amps[9] in 0..200  output on[9] : bool
         require sum(if on[i] then amps[i] else 0 for i in 0..8) <= fuse  maximize on",
        "input wanted in 0..5  input wear[5] in 0..999  input ready[5] : bool  output on[5] : bool
         require all(on[i] => ready[i] for i in 0..4) and count(on) >= wanted
         minimize sum(if on[i] then wear[i] else 0 for i in 0..4)",
    ];
    for spec in specs {
        right(spec, &emitted(spec));
    }
}

#[test]
fn a_twin_that_can_overflow_is_wrong_and_is_rejected() {
    let twin = "int mean(int a, int b)\n{\n    return (a + b) / 2;\n}";
    let report = wrong(MEAN, twin);
    assert!(number(&report["input"]["a"]) + number(&report["input"]["b"]) > i32::MAX.into());
    assert_eq!([&report["undefined"]["line"], &report["undefined"]["cause"]], [&json!(3), &json!("signed overflow")]);
    let folder = right(MEAN, SAFE_MEAN);
    folder.write("code.c", twin);
    assert_eq!(folder.run(CHECK).exits(1).json()["verdict"], "rejected");
}

#[test]
fn a_certificate_of_the_values_alone_is_rejected() {
    let folder = Folder::certified("input x in 0..9\noutput y\nrequire y = x + 1");
    folder.write("code.c", "int next(int x) { return x + 1; }");
    assert_has(&folder.run(CHECK).exits(1).err, &["is defined"]);
}

#[test]
fn each_kind_of_fault_is_named() {
    const HALF: &str = "input x in 0..300\noutput y\nrequire 2y = x";
    let undefined = |code: &str| {
        let report = wrong(HALF, code);
        assert!(report["undefined"]["cause"].is_string(), "{report}");
        number(&report["input"]["x"])
    };
    assert!(undefined("int half(unsigned char x) { return x / 2; }") > 255);
    // No outputs exist at 7, but the code must be defined there too.
    assert_eq!(undefined("int half(int x) { int y; if (x != 7) y = x / 2; return y; }"), 7);
    assert_eq!(undefined("void half(int x, int *y) { if (x != 8) *y = x / 2; }"), 8);
    right(HALF, "void half(int x, int *y) { if (x % 2 == 0) *y = x / 2; }");
    let report = wrong(HALF, "int half(int x) { return x == 8 ? 5 : x / 2; }");
    let found = [&report["got"]["y"], &report["possible"]["y"], &report["violated"]["line"], &report["undefined"]];
    assert_eq!(found, [&json!("5"), &json!("4"), &json!(3), &Value::Null]);
}

#[test]
fn a_function_is_chosen_by_name_and_a_header_is_kept() {
    let folder = Folder::with(MEAN);
    folder.write("other.h", "int first(int a, int b) { return a; }\n");
    folder.write("code.c", format!("#include \"other.h\"\n{SAFE_MEAN}"));
    folder.run(&format!("{AUDIT} --function first")).exits(1);
    folder.run(&format!("{AUDIT} --function mean -o other.h")).exits(2);
    folder.run(&format!("{AUDIT} --function mean")).exits(0);
    folder.run(&format!("{CHECK} --function mean")).exits(0);
    folder.run(&format!("{CHECK} --function first")).exits(1);
    folder.write("code.smt2", "(define-fun m ((a Int) (b Int)) Int a)");
    folder.run("pfns-certify audit spec.pa code.smt2 --function m").exits(2);
    folder.run("pfns-check cert.bin --controller code.smt2 --function m").exits(2);
}

#[test]
fn a_loop_past_the_limit_is_no_fault_of_the_code() {
    let folder = Folder::with("input a, b in 0..100\nassume a <= b\noutput y\nrequire y = b - a");
    folder.write("code.c", "int gap(int a, int b) { int y = 0; while (a + y != b) y++; return y; }");
    assert_has(&folder.run(&format!("{AUDIT} --max-unroll 4")).exits(3).err, &["code.c:1"]);
}

#[test]
fn a_controller_that_cannot_be_opened_comes_before_a_rejection() {
    let folder = Folder::certified(MEAN);
    folder.write("cert.bin", &folder.read("cert.bin").unwrap()[..40]);
    folder.run("pfns-check cert.bin").exits(1);
    assert_has(&folder.run("pfns-check cert.bin --controller missing.smt2").exits(2).err, &["missing.smt2"]);
}

#[test]
fn emitted_code_is_right_with_its_status() {
    const SLOT: &str = "input x in 0..99\nassume x != 50\noutput y in 0..90\nrequire y >= x and y = 0 (mod 4)";
    let code = emitted(SLOT);
    assert_eq!(right(SLOT, &code).run(CHECK).json()["may_overflow"], false);
    for (due, got) in [("UNREALIZABLE", "OUTSIDE_ASSUMPTIONS"), ("OUTSIDE_ASSUMPTIONS", "OVERFLOW")] {
        let report = wrong(SLOT, &code.replace(&format!("return PFNS_{due}"), &format!("return PFNS_{got}")));
        let [got, due] = [got, due].map(|status| status.to_lowercase().replace('_', "-"));
        assert_eq!(report["status"], json!({ "got": got, "due": due }));
    }
    // Other outputs than synthesis gives will do too.
    right(SLOT, &emitted(&format!("{SLOT}\nmaximize y")));
    right(SLOT, &emitted(&format!("{SLOT}\nminimize y")));
    assert_eq!(wrong(&format!("{SLOT}\nminimize y"), &emitted(&format!("{SLOT}\nmaximize y")))["suboptimal"], true);
}

#[test]
fn a_respelled_member_binds_to_its_own_name_in_any_order() {
    let code = emitted("input A, B in 0..9\noutput y\nrequire y = A - B");
    right("input B, A in 0..9\noutput y\nrequire y = A - B", &code);
    wrong("input B, A in 0..9\noutput y\nrequire y = B - A", &code);

    let game = "state Level = 5\ninput LEVEL in 0..2\noutput Fill\nnext Level = Level + Fill - LEVEL
require 2 <= Level <= 9";
    right(game, &emitted(game));

    let long = "Long".repeat(13);
    let names =
        ["Ab", "AB", "Ab_2", "ab_3", "static", "Static", "größe", "_1", &format!("{long}a"), &format!("{long}b")];
    let sum: String = (1..).zip(names).map(|(factor, name)| format!("{factor} * {name} + ")).collect();
    let arrays = "input Row[2], ROW[3] in 0..9\noutput Out[2]\nrequire Out[1] = Row[1] - ROW[1] - 2 * ROW[2]";
    let spec = format!("input {} in 0..9\n{arrays}\nrequire Out[0] = {sum}0", names.join(", "));
    right(&spec, &emitted(&spec));
}

#[test]
fn emitted_code_may_overflow_only_if_it_says_so() {
    const TRIPLE: &str = "input x\noutput y\nrequire 3x <= y <= 3x + 1";
    for objective in ["minimize y", "maximize y"] {
        let code = emitted(&format!("{TRIPLE}\n{objective}"));
        assert_eq!(right(TRIPLE, &code).run(CHECK).json()["may_overflow"], true);
        let denied = code.replace("Overflow: checked", "Overflow: impossible.");
        assert_eq!(wrong(TRIPLE, &denied)["status"]["got"], "overflow");
    }
}
