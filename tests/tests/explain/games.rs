//! Both commands on a spec with state.

use crate::folder::{Folder, assert_has};
use serde_json::{Value, json};

const STORE: &str = "input sold in 0..3\noutput order in 0..3\nstate stock = 4\nnext stock = stock + order - sold\n\
    require 0 <= stock <= 9\nminimize order\n";

fn short_store() -> String {
    STORE.replace("order in 0..3", "order in 0..1")
}

#[test]
fn a_won_game_shows_its_invariant() {
    let folder = Folder::certified(STORE);
    let checked = folder.run("pfns-check cert.bin --spec spec.pa --require-total").exits(0);
    assert_has(&checked.out, &["VERIFIED: the controller meets the spec in every run", "stock", "kept for ever"]);
    let json = folder.run("pfns-check cert.bin --json").exits(0).json();
    assert_eq!([&json["total"], &json["optimal"], &json["steps"]], [&json!(true), &json!(true), &Value::Null]);
    assert_eq!(json["invariant"], "0 <= stock <= 9");
    folder.write("other.pa", STORE.replace("stock = 4", "stock = 5"));
    assert_has(&folder.run("pfns-check cert.bin --spec other.pa").exits(1).err, &["another spec"]);
}

#[test]
fn a_lost_game_shows_a_run_and_its_conflict() {
    let folder = Folder::with(&short_store());
    let text = folder.run("pfns-certify spec.pa").exits(0).out;
    assert_has(&text, &["within 4 steps", "state stock   4", "output order", "line 5: 0 <= stock <= 9"]);
    let json = folder.run("pfns-certify spec.pa --json").exits(0).json();
    assert_eq!([&json["total"], &json["steps"], &json["conflict"][0]["line"]], [&json!(false), &json!(4), &json!(5)]);
    let first = &json["trace"][0];
    assert!(
        first["state"]["stock"] == "4" && first["inputs"]["sold"].is_string() && first["outputs"]["order"].is_string()
    );
    assert_eq!(json["trace"][3]["outputs"], Value::Null);
    assert_has(&folder.run("pfns-check cert.bin --spec spec.pa").exits(0).out, &["no controller meets the spec"]);
    for line in ["pfns-check cert.bin --require-total", "pfns-check eval cert.bin sold=1", "pfns-check emit c cert.bin"]
    {
        assert_has(&folder.run(line).exits(1).err, &["unrealizable"]);
    }
}

#[test]
fn a_table_is_a_run() {
    let folder = Folder::certified(STORE);
    folder.write("sales.csv", "sold\n3\n3\n2\n7\n0\n");
    let expected =
        "sold,stock,order,status\n3,4,0,ok\n3,1,2,ok\n2,0,2,ok\n7,0,,outside-assumptions\n0,,,outside-assumptions\n";
    assert_eq!(folder.run("pfns-check eval cert.bin --csv sales.csv").exits(0).out, expected);
    let rows = folder.run("pfns-check eval cert.bin --csv sales.csv --json").exits(0).out;
    let second: Value = serde_json::from_str(rows.lines().nth(1).unwrap()).unwrap();
    assert_eq!([&second["state"]["stock"], &second["outputs"]["order"]], ["1", "2"]);
}

#[test]
fn one_step_starts_in_the_state_given_or_the_first() {
    let folder = Folder::certified(STORE);
    assert_eq!(folder.run("pfns-check eval cert.bin sold=3").exits(0).out, "order = 0\nnext stock = 1\n");
    assert_eq!(folder.run("pfns-check eval cert.bin sold=3 stock=1").exits(0).out, "order = 2\nnext stock = 0\n");
    assert_has(&folder.run("pfns-check eval cert.bin sold=3 stock=10").exits(1).out, &["invariant"]);
}

#[test]
fn an_example_is_one_step() {
    let examples = "example sold = 3: order = 0\nexample sold = 3, stock = 0: order = 3\n";
    assert_eq!(
        Folder::with(&format!("{STORE}{examples}")).run("pfns-certify spec.pa --json").exits(0).json()["examples"],
        2
    );
    Folder::with(&format!("{STORE}example sold = 3: order = 1")).run("pfns-certify spec.pa").exits(1);
}

#[test]
fn a_first_value_may_be_left_out_of_a_table() {
    let folder = Folder::with("");
    let node = "node delay(x, y : int) returns (ok : bool);\nlet\n  --%REALIZABLE x;\n  ok = y = pre x;\n  --%PROPERTY ok;\ntel\n";
    folder.write("delay.lus", node);
    folder.run("pfns-certify delay.lus").exits(0);
    let outputs = |table: &str| {
        folder.write("run.csv", table);
        let ran = folder.run("pfns-check eval cert.bin --csv run.csv --json").exits(0);
        let output = |row: &str| serde_json::from_str::<Value>(row).unwrap()["outputs"]["y"].clone();
        (ran.out.lines().map(output).collect::<Value>(), ran.warnings().len())
    };
    assert_eq!(outputs("x,pre(x)\n5,8\n6,\n"), (json!(["8", "5"]), 0));
    assert_eq!(outputs("x\n5\n6\n"), (json!(["0", "5"]), 1));
}

#[test]
fn assumptions_that_a_controller_can_break_get_a_warning() {
    let folder = Folder::with(&format!("{STORE}assume sold + stock <= 6"));
    assert_has(folder.run("pfns-certify spec.pa").exits(0).warnings()[0], &["the assumptions can be impossible"]);
    folder.run("pfns-certify spec.pa --deny-warnings -o denied.bin").exits(2);
    assert_eq!(folder.read("denied.bin"), None);
}

#[test]
fn a_search_that_does_not_end_says_how_far_it_got() {
    // The winning states are no linear set, and an objective asks for all of them.
    let spec =
        "output o in -1..1  state x = 0  state v = 0  next v = v + o  next x = x - v  require x >= 0  maximize o";
    let folder = Folder::with(spec);
    assert_has(&folder.run("pfns-certify spec.pa --timeout 0.3").exits(3).err, &["some controller lasts"]);
    assert_eq!(folder.read("cert.bin"), None);
}

#[test]
fn stats_are_shown_for_both_verdicts() {
    let stats = |spec: &str| Folder::with(spec).run("pfns-certify spec.pa --stats").exits(0).err;
    assert_has(&stats(STORE), &["game", "1 outputs", "kernel"]);
    assert_has(&stats(&short_store()), &["4 lost regions", "0 gates", "kernel"]);
}
