//! The solver's own certificates, tampered with.

use crate::{read, solve};
use pfns_check::answers;
use pfns_kernel::{Chain, Region, verify_chain};
use pfns_tests::mutation::chain::{judge, mutant};

const SHIELD: &str = "input push in 0..2  output pull in -1..1  state x = 0  state v = 0
    next v = v + pull  next x = x + push - v  require -9 <= x <= 9 and 0 <= v <= 3  minimize v + pull";
const LEAK: &str = "input leak in 1..2  output fill in 0..1  state x = 4  next x = x - leak + fill  require x >= 0";

fn chain(text: &str) -> Chain {
    solve(text).theorem.parts().0.clone()
}

/// A formula over the variables of `SHIELD`.
fn region(formula: &str) -> Region {
    let spec = read(&format!("input push, x, v  output pull  require {formula}"));
    Region { terms: spec.terms, holds: spec.statement.requirements }
}

fn reason(chain: Chain) -> String {
    verify_chain(chain, u64::MAX).unwrap_err().to_string()
}

#[test]
fn no_other_invariant_passes() {
    let original = chain(SHIELD);
    let with = |formula| reason(Chain { invariant: Some(region(formula)), ..original.clone() });
    assert!(with("x >= 1").ends_with("it does not show the implication that is due"));
    assert!(with("x + push <= 9").ends_with("a region mentions a variable that is no memory"));
    assert!(with("x + pull <= 9").ends_with("a region mentions a variable that is no memory"));
}

#[test]
fn no_link_or_region_can_be_left_out() {
    for original in [chain(SHIELD), chain(LEAK)] {
        assert!(original.lost.len() > 2);
        for at in 0..original.links.len() {
            let mut short = original.clone();
            short.links.remove(at);
            assert!(verify_chain(short, u64::MAX).is_err(), "link {at}");
        }
        for at in 0..original.lost.len() {
            let mut short = original.clone();
            short.lost.remove(at);
            short.links.drain(2 * at..2 * at + 2);
            assert!(verify_chain(short, u64::MAX).is_err(), "region {at}");
        }
    }
}

#[test]
fn a_certificate_is_about_one_initial_state_and_one_step() {
    let theorem = solve(LEAK).theorem;
    assert!(answers(&theorem, &read(&LEAK.replace("x - leak + fill", "fill + x - leak"))));
    for (own, other) in
        [("x = 4", "x = 5"), ("- leak", "- 2*leak"), ("state x = 4  next x = x - leak + fill", "input x")]
    {
        assert!(!answers(&theorem, &read(&LEAK.replace(own, other))), "{other}");
    }
}

#[test]
fn no_mutant_changes_a_verdict() {
    for text in [SHIELD, LEAK] {
        let original = solve(text).theorem;
        let verdict = |seed| {
            judge(&original, &mutant(original.parts().0, seed)).unwrap_or_else(|fault| panic!("{seed}: {fault}"))
        };
        assert!((0..400).filter(|&seed| verdict(seed)).count() < 120);
    }
}
