//! `state` and `next` in the `.pa` language.

use crate::{read, solve};
use pfns_check::Checked;
use pfns_check::game::Run;
use pfns_check::spec::{Format, read_any_str, read_str};

/// The first three states of a spec without inputs.
fn states(text: &str) -> Vec<Vec<i64>> {
    let solved = solve(text);
    let mut run = Run::new(Checked::of_chain(&solved.theorem).unwrap(), &Default::default());
    let mut step = || {
        let state = run.state().unwrap().iter().map(|value| value.small().unwrap()).collect();
        assert!(run.step(&[]).unwrap().outputs().is_some());
        state
    };
    vec![step(), step(), step()]
}

#[test]
fn states_start_and_move_as_written() {
    let cases: [(&str, [&[i64]; 3]); 9] = [
        ("state x = 2^3 - 1  next x = 2x", [&[7], &[14], &[28]]),
        ("state a, b = 1  next a = b  next b = a + b", [&[1, 1], &[1, 2], &[2, 3]]),
        ("state on : bool = true  next on = not on", [&[1], &[0], &[1]]),
        (
            "state p : bool = false  state q : bool = true  next p = q or p  next q = p and q",
            [&[0, 1], &[1, 0], &[1, 0]],
        ),
        ("state r[3] = [1, 2, 3]  next r = [r[(i + 1) mod 3] for i in 0..2]", [&[1, 2, 3], &[2, 3, 1], &[3, 1, 2]]),
        ("state m[2][1] = [5, [6]]  next m[0][0] = 0  next m[1] = m[0]", [&[5, 6], &[0, 5], &[0, 0]]),
        ("let t = [2, 0, 1]  state mode = 0 in 0..2  next mode = t[mode]", [&[0], &[2], &[1]]),
        ("state x = 0  next x = if exists k: x = 2k then x + 3 else x + 1", [&[0], &[3], &[4]]),
        ("state state = 1  state next = 2  next state = next  next next = state", [&[1, 2], &[2, 1], &[1, 2]]),
    ];
    for (text, expected) in cases {
        assert_eq!(states(&format!("{text}  require true")), expected, "{text}");
    }
}

#[test]
fn a_range_is_required_of_each_next_value() {
    assert_eq!(solve("state x = 0 in 0..2  next x = x + 1").trace.len(), 3);
}

#[test]
fn faults_are_named_with_their_place() {
    let cases = [
        ("state x = 0", "1:7: the state x has no next value"),
        ("state x[2] = 0  next x[0] = 1", "1:7: the state x[1] has no next value"),
        ("state x", "`=` and an initial value"),
        ("input i  state x = i", "1:20: `i` is not a constant"),
        ("state x = true", "1:11: `true` is a Boolean"),
        ("state x : bool = 0", "1:18: `0` is an integer"),
        ("state x[2] = [1, 2, 3]", "where an array of length 2 is expected"),
        ("state x = [1]", "where a single value is expected"),
        ("state x = 5 in 0..4", "1:11: `5` is outside the range of its state"),
        ("state x in 0..4 = 1", "a state's range follows its initial value"),
        ("input i  next i = 1", "1:15: `i` is not a state"),
        ("state x = 0  next x = 1  next x = 2", "1:31: `x` is given two next values"),
        ("state x = 0  next x = x > 0", "1:23: `x > 0` is a Boolean"),
        ("state x[2] = 0  next x[i] = 1 for i in 0..1", "a whole array is `next x = [e for i in LO..HI]`"),
        ("state x = 0  output y  next x = y  assume y > 0", "mentions the output y"),
    ];
    for (text, message) in cases {
        let error = read_any_str("game.pa", text, Format::Pa, &Default::default()).unwrap_err().to_string();
        assert!(error.contains(message), "{text}\n{error}");
    }
}

#[test]
fn the_new_words_are_still_names() {
    let spec = read("input state, next  output y\nrequire y = state +\nnext\nrequire y >=\nstate");
    assert!(!spec.needs_chain() && spec.requirements.len() == 2);
}

#[test]
fn the_reader_of_format_1_refuses_state() {
    let error = read_str("game.pa", "state x = 0  next x = x", Format::Pa, &Default::default()).unwrap_err();
    assert!(error.to_string().contains("the spec has state"), "{error}");
}
