//! The syntactic check: what it accepts, what it rejects, and that it implies PSyNF.

use crate::brute_force::{inexact_point, is_met};
use crate::{cases, classify, convert, random_spec};
use pfns_certify::forms::Form;
use pfns_check::spec::{Format, read_str};
use pfns_tests::read_text;
use quickcheck::Gen;

fn spec(requirement: &str) -> String {
    format!("input x, w\noutput y, z\noutput flag : bool\nrequire {requirement}\n")
}

#[test]
fn accepted() {
    for requirement in [
        "y = x + 1 and z = y - w",
        "y >= x",
        "(y >= x or y = x) and y <= w and x <= w",
        "(y >= x or y = x) and y <= w and x < w",
        "2y = x and x = 0 (mod 2)",
        "2y = x and y < w and x < 2w and x mod 4 = 2",
        "2y = x + w and x = 1 (mod 2) and w = 1 (mod 2)",
        "2y = x and y = 1 (mod 3) and x = 2 (mod 6)",
        "y = x and (y <= w and x <= w or y >= 9 and x >= 9)",
        "y = x and flag and (flag or w > 0)",
        "y = x and x >= 0 or y = -x and x < 0",
        // The paper's shape, with A_0 = (x, x + 1) and A_1 = y + 1.
        "(z <= w or y = x and z = x + 1 or z = y + 1) and x + 1 <= w and y + 1 <= w",
    ] {
        assert!(classify(&spec(requirement), &["y", "z", "flag"]).is(Form::Psysynf), "{requirement}");
        assert_eq!(inexact_point(&read_text(&spec(requirement)), 0), None, "{requirement}");
    }
}

#[test]
fn rejected() {
    for (requirement, reason) in [
        ("y >= x and y >= w", "states no affine map for y"),
        ("y = max(x, w) and x > 0", "states no affine map for y"),
        ("y = 4 * (x div 4) and x > 0", "states no affine map for y"),
        ("2y = x and x > 0", "does not state that y is an integer"),
        ("2y = x and (x = 0 (mod 2) or w > 0)", "does not state that y is an integer"),
        ("y = x and y <= w", "does not state it at one value of y"),
        ("y = x and y <= w and x <= w + 1", "does not state it at one value of y"),
        ("2y = x and y = 0 (mod 2) and x = 0 (mod 2)", "does not state it at one value of y"),
        ("y = x and (y <= w or y >= 9 and x >= 9)", "does not state it at one value of y"),
        ("(flag or x > 0) and (not flag or w > 0)", "does not state it at one value of flag"),
    ] {
        let report = classify(&spec(requirement), &[]);
        assert!(!report.is(Form::Psysynf) && report.to_string().contains(reason), "{requirement}\n{report}");
    }
}

/// The paper's definition admits this, with M = 2, residues (0; 0, 1), A_0(x) = (0, x) and A_1(x, y) = x.
#[test]
fn maps_must_respect_the_residues() {
    let text = "input x  output y, z
        let maps = y = 0 and z = x or z = x
        let residues = x = 0 (mod 2) and y = 0 (mod 2) and z = 1 (mod 2)
        require (z >= x or maps) and x >= x and residues
        require (z <= x or maps) and x <= x and residues";
    assert!(is_met(&read_text(text), &[0, 0]) && inexact_point(&read_text(text), 1).is_some());
    let report = classify(text, &["y", "z"]);
    assert!(report.is(Form::Tame) && !report.is(Form::Psynf) && !report.is(Form::Psysynf), "{report}");
}

/// The paper's definition admits this too, with M = 1, A_0 = (0, x, w), A_1 = (x, w) and A_2 = 2z.
#[test]
fn maps_must_agree_with_each_other() {
    let text = "input x, w  output y, z, v
        let maps = y = 0 and z = x and v = w or z = x and v = w or v = 2z
        require (v >= w or maps) and w >= w and 2z >= w
        require (v <= w or maps) and w <= w and 2z <= w";
    assert!(inexact_point(&read_text(text), 1).is_some());
    let report = classify(text, &["y", "z", "v"]);
    assert!(report.is(Form::Tame) && !report.is(Form::Psynf) && !report.is(Form::Psysynf), "{report}");
}

/// The text with one small change.
fn mutant(text: &str, source: &mut Gen) -> String {
    let changes = [
        (" and ", " or "),
        (" or ", " and "),
        (" <= ", " < "),
        (" <= ", " >= "),
        (" >= ", " > "),
        (" > ", " >= "),
        (" < ", " <= "),
        (" + ", " - "),
        (" = ", " = 1 + "),
        (" = ", " <= "),
        ("(mod ", "(mod 2*"),
        ("(mod ", "(mod 1 + "),
        ("require ", "require true or "),
    ];
    let places = changes.iter().flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
    let places: Vec<_> = places.collect();
    source.choose(&places).map_or(text.into(), |(at, old, new)| [&text[..*at], new, &text[at + old.len()..]].concat())
}

#[test]
fn whatever_passes_is_in_psynf() {
    let (mut passed, mut failed) = (0, 0);
    for seed in 0..cases(200) {
        let mut source = Gen::from_size_and_seed(10, seed);
        let text = convert(&random_spec(&mut source), Form::Psysynf, &[]);
        let Some(text) = text.ok().filter(|text| text.len() < 1500 && text.contains("output")) else { continue };
        for _ in 0..12 {
            let text = mutant(&text, &mut source);
            let Ok(spec) = read_str("mutant.pa", &text, Format::Pa, &Default::default()) else { continue };
            let outputs = spec.statement.variables[crate::brute_force::inputs(&spec)..].iter();
            if classify(&text, &outputs.map(|output| output.name.as_str()).collect::<Vec<_>>()).is(Form::Psysynf) {
                assert_eq!(inexact_point(&spec, 0), None, "seed {seed}\n{text}");
                passed += 1;
            } else {
                failed += 1;
            }
        }
    }
    assert!(passed > 50 && failed > 50, "{passed} mutants pass and {failed} fail");
}
