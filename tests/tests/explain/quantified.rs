//! What the commands say of a spec whose certificate is a chain.

use crate::folder::{Folder, assert_has};

const NOISY: &str = "input level in 0..100
output pump in 0..60
require forall noise in -2..2: level + noise + pump >= 40
require ∀ noise in -2..2: level + noise + pump <= 200
minimize pump
";

const TANK: &str = "input draw in 0..3
state level = 50
output fill in 0..3
state was_low[2] : bool = [false, true]
next level = level + fill - draw
next was_low = [level < 40, was_low[0]]
require 45 <= level <= 55
";

#[test]
fn the_spec_prints_with_its_quantifiers_and_its_state() {
    let nested = "input `forall`, k1  output y  output hidden h
        let far(a) = abs(11111111 * a - 22222222 * k1) + (a + `forall`) div 3
        assume exists half: k1 = 2half
        require h > y and ∀ a in 0..1: exists b : bool: exists c: (b <=> far(a) > c) and (b or far(a) < y + c)";
    for (spec, part) in
        [(NOISY, "require forall k1: "), (nested, "∀ k"), (TANK, "state was_low[2] : bool = [false, true]")]
    {
        let folder = Folder::certified(spec);
        let printed = folder.run("pfns-check emit spec cert.bin").exits(0).out;
        assert_has(&printed, &[part]);
        folder.write("back.pa", printed);
        folder.run("pfns-check cert.bin --spec back.pa").exits(0);
    }
}

#[test]
fn the_digest_ignores_the_order_and_the_names_of_quantifiers() {
    let digest = |parts: [&str; 2]| {
        let folder = Folder::with(&format!("input x  output y  require {}  require {}", parts[0], parts[1]));
        folder.run("pfns-check digest spec.pa").exits(0).out
    };
    let (first, second) = ("forall a: exists b: a + b > y", "forall c, d: c < d or c + x > d + y");
    assert_eq!(digest([first, second]), digest([second, first]));
    assert_eq!(digest([first, second]), digest(["forall unused, d: exists a: d + a > y", second]));
    assert_ne!(digest([first, second]), digest(["exists b: forall a: a + b > y", second]));
}

#[test]
fn a_difference_names_its_line() {
    for (spec, other, parts) in [
        (NOISY, NOISY.replace("200", "199"), ["the requirement on line 4 differs", "certificate  forall k1: "]),
        (NOISY, NOISY.replace("minimize", "maximize"), ["the objective on line 5 differs", "minimize pump"]),
        (TANK, TANK.replace("= 50", "= 51"), ["the initial value of level, which line 2", "certificate  50"]),
        (TANK, TANK.replace("- draw", ""), ["the next value of level", "certificate  level + fill - draw"]),
        (NOISY, TANK.into(), ["the file is a spec with state", "emit spec"]),
    ] {
        let folder = Folder::certified(spec);
        folder.write("other.pa", other);
        assert_has(&folder.run("pfns-check cert.bin --spec other.pa").exits(1).err, &parts);
    }
}

#[test]
fn examples_are_tried() {
    let folder = Folder::certified(&format!("{NOISY}example level = 10: pump = 32"));
    assert_eq!(folder.run("pfns-check cert.bin --spec spec.pa --json").exits(0).json()["examples"], 1);
    for (more, code, message) in [
        ("example level = 10: pump = 30", 1, "its condition is false with pump = 32"),
        ("assume exists k: level = 2k\nexample level = 11", 1, "line 6 assumes exists k"),
        ("example level = 10: exists k: pump = 2k", 2, "cannot stand in an example"),
    ] {
        assert_has(&Folder::with(&format!("{NOISY}{more}")).run("pfns-certify spec.pa").exits(code).err, &[message]);
    }
}

#[test]
fn a_partial_spec_gets_its_conflict() {
    for (limit, lines, never) in [("90", vec![2, 4], false), ("43", vec![3, 4], true)] {
        let spec = NOISY.replace("200", limit).replace("0..100", if never { "10..20" } else { "50..100" });
        let json = Folder::with(&spec).run("pfns-certify spec.pa --json").exits(0).json();
        let conflict: Vec<_> = json["conflict"].as_array().unwrap().iter().map(|part| part["line"].clone()).collect();
        assert_eq!(conflict, lines);
        assert_eq!([&json["never"], &json["conflict_minimal"]], [never, true]);
    }
}

#[test]
fn statistics_warnings_and_forms() {
    let folder = Folder::with(&format!("{NOISY}output spare"));
    let ran = folder.run("pfns-certify spec.pa --stats").exits(0);
    assert_has(&ran.err, &["no requirement depends on the output spare", "2 quantifiers", "kernel"]);
    assert_has(&folder.run("pfns-certify form spec.pa").exits(2).err, &["defined for one formula without quantifiers"]);
}

#[test]
fn the_report_shows_the_question() {
    let page = |spec: &str| Folder::certified(spec).run("pfns-check report cert.bin --spec spec.pa").exits(0).out;
    assert_has(&page(NOISY), &["require forall k1: ", "<h2>Plot</h2>", "a chain of 3 theorems"]);
    assert_has(&page(TANK), &["<h2>Invariant</h2>", "state level</text>", "60 steps from the initial state"]);
    let lost = page(&TANK.replace("fill in 0..3", "fill in 0..1"));
    assert_has(&lost, &["VERIFIED, UNREALIZABLE", "made to fail within 4 steps", "<h2>Where it is lost</h2>"]);
}
