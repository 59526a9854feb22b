//! `eval` at one input.

use crate::draft::{ints, pump, successor, theorem};
use crate::run::Folder;
use pfns_check::eval::{EvalError, evaluate};
use pfns_check::limits::Limits;
use serde_json::json;

#[test]
fn each_status_has_its_exit_code() {
    let folder = Folder::with(&pump());
    assert_eq!(folder.run("eval cert.bin urgent=false level=-7").succeeds(), "flow = -3\nalarm = false\n");
    let cases = [
        (5, 0, json!({ "status": "ok", "outputs": { "flow": "10", "alarm": true } })),
        (101, 1, json!({ "status": "unrealizable", "outputs": null })),
        (-51, 1, json!({ "status": "outside-assumptions", "outputs": null })),
    ];
    for (level, code, expected) in cases {
        let ran = folder.run(&format!("eval cert.bin level={level} urgent=true --json"));
        assert_eq!((ran.code, ran.json()), (code, expected));
    }
}

#[test]
fn integers_are_exact_at_any_size() {
    let ran = Folder::with(&successor("x", "y")).run(&format!("eval cert.bin x={}", "9".repeat(500)));
    assert_eq!(ran.succeeds(), format!("y = 1{}\n", "0".repeat(500)));
}

#[test]
fn a_bad_argument_is_named() {
    let folder = Folder::with(&pump());
    let cases = [
        ("level=1", "no value for urgent"),
        ("level=1 urgent=1 flow=2", "`flow` is not an input; the inputs are: level, urgent"),
        ("level=1 level=2 urgent=1", "level is given twice"),
        ("level=1.5 urgent=1", "level: `1.5` is not an integer"),
        ("level=1 urgent=2", "urgent: `2` is not a Boolean"),
        ("level", "`level` is not NAME=VALUE"),
    ];
    for (arguments, cause) in cases {
        assert_eq!(folder.run(&format!("eval cert.bin {arguments}")).fails(2, cause), "");
    }
}

#[test]
fn the_library_refuses_values_that_do_not_fit() {
    for values in [&[1][..], &[1, 2], &[1, 1, 1]] {
        assert_eq!(evaluate(&theorem(&pump()), &ints(values), &Limits::default()), Err(EvalError::Inputs));
    }
}
