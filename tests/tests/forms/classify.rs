//! The answers of `form`, with the paper's scheduling example in its three versions.

use crate::brute_force::{assert_equivalent, extends, inexact_point, is_assumed, is_met};
use crate::{cases, classify, convert};
use pfns_certify::forms::{Form, Order, OrderError};
use pfns_tests::{random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};
use serde_json::json;

const JOBS: &str = "input a, b, cap\noutput u, v\nrequire u >= 0 and v >= 0 and u + 2v <= cap and b + v + 1 < a + u\n";
const EVEN_STARTS: &str = "require a + u = 0 (mod 2)\nrequire b + v = 0 (mod 2)\n";
const SAME_PARITIES: &str = "
    require a mod 2 = 0 and u = 0 (mod 2) or a mod 2 = 1 and u = 1 (mod 2)
    require b mod 2 = 0 and v = 0 (mod 2) or b mod 2 = 1 and v = 1 (mod 2)\n";
const ROOM_FOR_U: &str = "require if b + v + 1 < a then 2v + a mod 2 <= cap else b - a + 3v + 2 <= cap\n";

/// The paper's ψ, ψ′ and ψ″, with u for δ1 and v for δ2.
pub fn schedules() -> [String; 3] {
    [[JOBS, EVEN_STARTS].concat(), [JOBS, SAME_PARITIES].concat(), [JOBS, SAME_PARITIES, ROOM_FOR_U].concat()]
}

#[test]
fn the_first_schedule_is_tame_in_neither_output() {
    let report = classify(&schedules()[0], &[]);
    assert_eq!(report.to_json()["tame"], json!({"u": false, "v": false}));
    assert!(!report.is(Form::Psynf) && !report.is(Form::Psysynf));
    assert!(report.to_string().contains("not tame in v\n  `b + v = 0 (mod 2)` (line 5)"), "{report}");
}

#[test]
fn the_second_schedule_is_tame_and_in_psynf_for_no_order() {
    for order in [&[][..], &["u", "v"], &["v", "u"]] {
        let report = classify(&schedules()[1], order);
        assert!(report.is(Form::Tame) && !report.is(Form::Psynf), "{report}");
        assert_eq!(report.to_json()["level"], 1);
    }
}

/// The paper gives the two orders the other way round.
#[test]
fn the_third_schedule_is_in_psynf_with_its_second_delay_first() {
    let [first, _, third] = schedules();
    assert_equivalent(&read_text(&first), &read_text(&third), &third);
    assert!(classify(&third, &["v", "u"]).is(Form::Psynf));
    assert!(!classify(&third, &["u", "v"]).is(Form::Psynf));
    let found = classify(&third, &[]);
    assert_eq!((found.is(Form::Psynf), found.is(Form::Psysynf), found.order()), (true, false, vec!["v", "u"]));

    assert!(inexact_point(&read_text(&third), 1).is_some());
    assert_eq!(inexact_point(&read_text(&third.replace("output u, v", "output v, u")), 1), None);
}

#[test]
fn a_counterexample_is_one_and_a_yes_has_none() {
    let (mut yes, mut no) = (0, 0);
    for seed in 0..cases(400) {
        let source = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed)).text();
        let Ok(text) = convert(&source, Form::Tame, &[]) else { continue };
        let spec = read_text(&text);
        let names: Vec<&str> = spec.statement.variables.iter().map(|variable| variable.name.as_str()).collect();
        let outputs = &names[crate::brute_force::inputs(&spec)..];
        if outputs.len() < 2 || spec.terms.len() > 300 {
            continue;
        }
        let answer = classify(&text, outputs).to_json();
        let Some(values) = answer["counterexample"].as_object() else {
            assert_eq!(inexact_point(&spec, 1), None, "seed {seed}\n{text}");
            yes += 1;
            continue;
        };
        let number = |value: &serde_json::Value| {
            value.as_bool().map_or_else(|| value.as_str().unwrap().parse().unwrap(), i64::from)
        };
        let point: Vec<i64> = names[..values.len()].iter().map(|&name| number(&values[name])).collect();
        assert!(is_assumed(&spec, &point) && is_met(&spec, &point) && !extends(&spec, &point, 300), "{answer}\n{text}");
        no += 1;
    }
    assert!(yes > 10 && no > 10, "{yes} specs are in PSyNF and {no} are not");
}

#[test]
fn an_order_names_each_output_once() {
    let spec = read_text("input x  output a, b  require exists k: a + b = 2k + x");
    assert_eq!(Order::new(&spec, &["b", "a"]), Order::new(&spec, &["b", "a", "k"]));
    assert_eq!(Order::new(&spec, &["a"]), Err(OrderError::Missing("b".into())));
    assert_eq!(Order::new(&spec, &["a", "b", "a"]), Err(OrderError::Repeated("a".into())));
    assert_eq!(Order::new(&spec, &["a", "x"]), Err(OrderError::Unknown("x".into())));
}
