//! The minimizer: it changes no output and adds no gate, and it finds what a reader would.

use crate::random::cases;
use pfns_certify::{Certified, Error, Method, Minimize, Options};
use pfns_check::Verdict;
use pfns_tests::random::{RandomSpec, RankedSpec};
use pfns_tests::read_text;
use quickcheck::{Arbitrary, Gen};

fn certify(text: &str, method: Method, effort: Minimize) -> Result<Certified, Error> {
    let mut options = Options::default();
    (options.method, options.minimize) = (method, effort);
    pfns_certify::certify(&read_text(text), &options)
}

fn gates(certified: &Certified) -> usize {
    Verdict::new(&certified.theorem).gates
}

/// The fully minimized circuit of a spec, and the gates that it has lost.
fn minimized(text: &str) -> (Certified, usize) {
    let run = |effort| certify(text, Method::General, effort).unwrap_or_else(|error| panic!("{error}\nin\n{text}"));
    let (plain, small) = (run(Minimize::Off), run(Minimize::Full));
    let saved = gates(&plain).checked_sub(gates(&small)).unwrap_or_else(|| panic!("the circuit has grown:\n{text}"));
    (small, saved)
}

#[test]
fn minimized_circuits_agree_with_brute_force() {
    let (cases, mut smaller) = (cases(300), 0);
    for seed in 0..cases {
        let spec = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let (certified, saved) = minimized(&spec.text());
        spec.compare(&certified.theorem);
        smaller += u64::from(saved > 0);
    }
    assert!(smaller > cases / 10, "only {smaller} of {cases} circuits are smaller");
}

#[test]
fn minimized_circuits_stay_optimal() {
    let (cases, mut smaller) = (cases(150), 0);
    for seed in 0..cases {
        let spec = RankedSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let (certified, saved) = minimized(&spec.text());
        spec.compare(&certified.theorem);
        smaller += u64::from(saved > 0);
    }
    assert!(smaller > cases / 10, "only {smaller} of {cases} circuits are smaller");
}

#[test]
fn definitions_shrink_to_what_a_reader_would_write() {
    let table = [
        ("input a in 0..9  output y  require y = max(a, 0) + min(a, 9)", 1),
        ("input a, b  output y  require y = -max(-a, -b)", 1),
        ("input a, b  output y  require y = a + max(0, b - a)", 1),
        ("input a, b  output y  require y = (if a < b then b else a)", 1),
        ("input a  output y  require y = (if a < 0 then -a else a)", 2),
        ("input a, b, c  input p : bool  output y  require y = (if p then a + c else b + c)", 2),
        ("input a, b  input p : bool  output y  require y = (if p then (if p then a else 7*b) else b)", 1),
        ("input a, b  assume a <= b  output y  require y = max(a, b) - min(a, b)", 1),
        ("input a, b  output y, z  require y = max(a, b) and z = a + b - min(a, b)", 1),
        ("input a  output y  require y = -((2 - a) div 3)", 1),
        ("input a  output y  require y = a div 3 div 5", 1),
        ("input a in 0..99  output p : bool  require p <=> (max(a, 7) + min(a, 50) div 9 < 8)", 1),
        ("input a  output p : bool  require p <=> (a < 5 and a < 9 and not a > 20)", 1),
    ];
    for (text, expected) in table {
        assert_eq!(gates(&certify(text, Method::Auto, Minimize::Quick).unwrap()), expected, "{text}");
    }
}
