//! The conflict, `never` and the realizable condition of a partial spec.

use crate::folder::{Folder, assert_has};
use pfns_certify::{Diagnosis, diagnose};
use pfns_check::eval::evaluate;
use pfns_check::{Int, Theorem, Verdict};
use pfns_kernel::Totality;
use pfns_tests::{certify_text, random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};
use serde_json::json;

const HEATER: &str = "\
input demand in 0..400
input eco : bool
output power in 0..300
output fan in 0..5
require power >= demand
require 100 * fan >= power
require eco => fan >= 1
";

fn diagnosis(text: &str) -> Option<(Diagnosis, Theorem)> {
    let theorem = certify_text(text).theorem;
    diagnose(&read_text(text), &theorem, &Default::default()).unwrap().map(|diagnosis| (diagnosis, theorem))
}

fn lines(diagnosis: &Diagnosis) -> Vec<usize> {
    diagnosis.conflict.iter().map(|place| place.line).collect()
}

#[test]
fn the_command_shows_the_conflict_and_the_missing_assumption() {
    let folder = Folder::with(HEATER);
    let text = folder.run("pfns-certify spec.pa").exits(0).out;
    assert_has(&text, &["line 3: power in 0..300\n", "line 5: power >= demand\n", "exactly where demand <= 300\n"]);
    assert!(!text.contains("never") && !text.contains("line 6"), "{text}");
    let json = folder.run("pfns-certify spec.pa --json").exits(0).json();
    let conflict =
        json!([{ "line": 3, "requirement": "power in 0..300" }, { "line": 5, "requirement": "power >= demand" }]);
    assert_eq!(
        [&json["conflict"], &json["never"], &json["realizable"]],
        [&conflict, &json!(false), &json!("demand <= 300")]
    );

    folder.write("spec.pa", format!("{HEATER}require power < demand - 5"));
    assert_has(&folder.run("pfns-certify spec.pa").exits(0).out, &["never       no input within the assumptions"]);
    folder.write("spec.pa", format!("{HEATER}assume demand <= 300"));
    assert_eq!(folder.run("pfns-certify spec.pa --json").json().get("conflict"), None);
}

#[test]
fn conflicts_of_each_shape() {
    let table: [(&str, &[usize], bool); 8] = [
        ("input x\noutput y\nrequire y = x\nrequire x != 4", &[4], false),
        ("input x\noutput y\nrequire y >= x\nrequire false", &[4], true),
        ("input x\noutput y\nrequire y > x\nrequire y < x + 9\nrequire y < x", &[3, 5], true),
        ("input x\noutput y\nrequire y > x\nrequire y < x + 9\nrequire y <= x", &[3, 5], true),
        ("input x in 0..0\noutput y\nrequire y > x\nrequire x > 0\nrequire x <= 0", &[4], true),
        ("input x in 0..1\noutput y\nrequire y >= 0\nrequire exists k: y = 2k\nrequire y = x", &[4, 5], false),
        ("input x in 5..9\noutput a, b, c in 0..2\nrequire c > 0\nrequire a + b >= x", &[2, 4], true),
        ("input x output y require y > x require y > 0 require y < x", &[1, 1], true),
    ];
    for (text, expected, never) in table {
        let (found, _) = diagnosis(text).unwrap();
        assert_eq!((&lines(&found)[..], found.never, found.is_minimal), (expected, Some(never), true), "{text}");
    }
}

#[test]
fn the_condition_leaves_out_what_is_assumed() {
    let table = [
        ("input x in 0..99 output y in 0..5 require y = x", "x <= 5"),
        ("input x output y in 0..5 require y = x", "0 <= x <= 5"),
        ("input x output y require 3y = x", "x = 0 (mod 3)"),
        ("input lo, hi in 0..9 output y in 0..9 require lo <= y <= hi", "hi >= lo"),
        ("input a, b : bool output y : bool require a => y require b => not y", "not a or not b"),
        ("input x in 0..20 output y require y = x and x != 7", "x != 7"),
    ];
    for (text, condition) in table {
        assert_eq!(diagnosis(text).unwrap().0.condition.as_deref(), Some(condition), "{text}");
    }
}

/// Whether outputs exist at `input` for the requirements on the `kept` lines alone.
fn can_hold(text: &str, kept: &[usize], input: &[Int]) -> bool {
    let stays = |(number, line): &(usize, &str)| !line.starts_with("require") || kept.contains(number);
    let fewer: String = (1..).zip(text.lines()).filter(stays).map(|(_, line)| format!("{line}\n")).collect();
    evaluate(&certify_text(&(fewer + "require true")).theorem, input, &Default::default()).unwrap().outputs().is_some()
}

/// Each claim is put to the kernel, as a spec of its own.
#[test]
fn random_diagnoses_are_right() {
    let (mut partial, mut conditions) = (0, 0);
    for seed in 0..300 {
        let text = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed)).text();
        let Some((diagnosis, theorem)) = diagnosis(&text) else { continue };
        let Totality::Partial(input) = &theorem.certificate().conclusion.totality else { unreachable!() };
        let conflict = lines(&diagnosis);
        assert!(diagnosis.is_minimal && !can_hold(&text, &conflict, input), "{conflict:?} in\n{text}");
        for spared in &conflict {
            let others: Vec<usize> = conflict.iter().copied().filter(|line| line != spared).collect();
            assert!(can_hold(&text, &others, input), "line {spared} is not needed in\n{text}");
        }

        let is_total = |text: String| Verdict::new(&certify_text(&text).theorem).total;
        let all_chosen = text.replace("input", "output").replace("assume", "require");
        assert_eq!(diagnosis.never, Some(!is_total(all_chosen.clone())), "{text}");
        if let Some(condition) = &diagnosis.condition {
            assert!(is_total(format!("{text}assume {condition}")), "{condition} is too weak for\n{text}");
            assert!(
                !is_total(format!("{all_chosen}require not ({condition})")),
                "{condition} is too strong for\n{text}"
            );
            conditions += 1;
        }
        partial += 1;
    }
    assert!(partial > 60 && conditions > 30, "{partial} are partial, and {conditions} have a condition");
}

/// As it is written, each product can be met by a factor outside its range.
#[test]
fn a_conflict_that_leans_on_the_range_of_a_factor_lists_it() {
    let declarations = "input x in 0..999\noutput gain[2] in {1, 4}\noutput y in 0..9\noutput z\n";
    for (requirements, expected) in [
        ("require gain[1] * y >= x", &[2, 3, 5][..]),
        ("require z = 9\nrequire gain[0] * z >= x", &[2, 5, 6]),
        ("require gain[0] * z >= 0\nrequire z > x\nrequire z < 500", &[6, 7]),
    ] {
        let found = diagnosis(&format!("{declarations}{requirements}")).unwrap().0;
        assert_eq!(lines(&found), expected, "{requirements}");
    }
}
