//! Audits against quantifiers and state.

use crate::audit_c::{emitted, right, wrong};
use crate::folder::Folder;
use serde_json::{Value, json};

/// The least setting that covers the reading, whatever the sensor's error.
const MARGIN: &str = "input r in 0..50\noutput s\nrequire s <= 40\nrequire forall e in -2..2: s >= r + e\nminimize s";
const TANK: &str = "input draw in 0..2\noutput fill in 0..3\nstate level = 5\nnext level = level + fill - draw
require 2 <= level <= 9";

/// The report on one SMT-LIB function. If it is right, the checker must agree.
#[track_caller]
fn audit(spec: &str, controller: &str, code: i32) -> Value {
    let folder = Folder::with(spec);
    folder.write("given.smt2", controller);
    let report = folder.run("pfns-certify audit spec.pa given.smt2 --timeout 100 --json").exits(code).json();
    if code == 0 {
        let check = "pfns-check cert.bin --spec spec.pa --controller given.smt2 --deny-warnings";
        folder.run(check).exits(0);
        folder.write("given.smt2", controller.replacen(" Int (", " Int (+ 1 (", 1).replacen('\n', ")\n", 1));
        folder.run(check).exits(1);
    }
    report
}

#[test]
fn a_controller_is_audited_against_quantifiers() {
    let setting = |body: &str| format!("(define-fun s ((r Int)) Int {body})\n");
    assert_eq!(audit(MARGIN, &setting("(+ r 2)"), 0)["total"], false);
    for (own, line, suboptimal) in [(8, 4, false), (41, 3, false), (10, 5, true)] {
        let report = audit(MARGIN, &setting(&format!("(ite (= r 7) {own} (+ r 2))")), 1);
        let found = [&report["input"]["r"], &report["possible"]["s"], &report["violated"]["line"]];
        assert_eq!((found, &report["suboptimal"]), ([&json!("7"), &json!("9"), &json!(line)], &json!(suboptimal)));
    }
    let with = |limit: u8| format!("{}(define-fun realizable ((r Int)) Bool (<= r {limit}))", setting("(+ r 2)"));
    audit(MARGIN, &with(38), 0);
    assert_eq!([37, 39].map(|limit| audit(MARGIN, &with(limit), 1)["realizable"].clone()), [false, true]);
    right(MARGIN, "int setting(int r) { return r + 2; }");
    right(MARGIN, &emitted(MARGIN));
}

#[test]
fn a_range_that_depends_on_the_output_is_not_expanded() {
    const FIRST: &str = "input x in 0..1000000\noutput y\nrequire y >= x and y = 0 (mod 7)
require forall j in x..y - 1: j != 0 (mod 7)";
    right(FIRST, "int up(int x) { return (x + 6) / 7 * 7; }");
    assert_eq!(wrong(FIRST, "int up(int x) { return (x + 7) / 7 * 7; }")["violated"]["line"], 4);
}

#[test]
fn a_step_need_be_right_only_where_it_gets() {
    // From 9 this one would overflow the tank, but it never gets there.
    let report = audit(TANK, "(define-fun fill ((draw Int) (level Int)) Int (ite (= level 9) 3 draw))\n", 0);
    assert!(report["invariant"].is_string(), "{report}");
    right(TANK, "int fill_for(int draw, int level) { return (level << 28) > 0 ? draw : 0; }");
}

#[test]
fn a_wrong_step_gets_a_run_from_the_initial_state() {
    let report = audit(TANK, "(define-fun fill ((draw Int) (level Int)) Int 2)", 1);
    let (mut level, steps) = (5, report["trace"].as_array().unwrap());
    let number = |value: &Value| value.as_str().unwrap().parse::<i64>().unwrap();
    for step in steps {
        assert_eq!((number(&step["state"]["level"]), number(&step["outputs"]["fill"])), (level, 2));
        level += 2 - number(&step["inputs"]["draw"]);
    }
    assert!(number(&report["input"]["level"]) > 9 && steps.len() >= 4 && report["violated"]["line"] == 5, "{report}");

    let report = wrong(TANK, "int fill_for(int draw, int level) { return level + 2147483641 > 0 ? 2 : draw; }");
    assert!(number(&report["input"]["level"]) >= 7 && report["undefined"]["cause"] == "signed overflow", "{report}");
}

#[test]
fn a_step_that_keeps_the_state_must_keep_the_specs() {
    let step = |update: &str| {
        format!(
            "struct s {{ int level; }};\nint step(struct s *s, int draw) {{ s->level += {update}; return 1 + (s->level < 0); }}"
        )
    };
    let spec = TANK.replace("0..2", "1..1").replace("+ fill - draw", "+ fill - draw + (if level = 5 then 1 else 0)");
    right(&spec, &step("s->level == 5"));
    assert_eq!(wrong(&spec, &step("1"))["next"], json!({ "got": { "level": "7" }, "due": { "level": "6" } }));
}

#[test]
fn a_step_is_optimal_among_all_that_stay_safe() {
    let spec = format!("{TANK}\nminimize fill");
    right(&spec, "int least(int draw, int level) { return level - draw < 2 ? 2 - level + draw : 0; }");
    let report = wrong(&spec, "int steady(int draw, int level) { (void)level; return draw; }");
    assert_eq!([&report["suboptimal"], &report["possible"]["fill"]], [&json!(true), &json!("0")]);
    assert_eq!(wrong(&spec, "int never(int draw, int level) { return 0; }")["violated"]["line"], 5);
}

#[test]
fn an_emitted_step_is_right_from_its_own_initial_state() {
    let spec = format!("{TANK}\nminimize fill");
    right(&spec, &emitted(&spec));
    right(TANK, &emitted(TANK));
    right(TANK, &emitted(&spec));
    let report = wrong(&spec, &emitted(&spec.replace("level = 5", "level = 6")));
    assert_eq!(report["initial"], json!({ "got": { "level": "6" }, "due": { "level": "5" } }));
    // No state that can be reached fits this type, so only `init` can show the fault.
    let high = TANK.replace("level = 5", "level = 305").replace("2 <= level <= 9", "302 <= level <= 309");
    let report = wrong(&high, &emitted(&high).replace("int64_t level;", "uint8_t level;"));
    assert_eq!(report["initial"], json!({ "got": { "level": "49" }, "due": { "level": "305" } }));
}
