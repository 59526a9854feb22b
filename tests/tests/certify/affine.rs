//! `--method affine` against brute force, and on numbers that floating point cannot hold.

use pfns_certify::{Method, Options};
use pfns_check::eval::evaluate;
use pfns_check::{Int, Theorem, Verdict};
use pfns_tests::{certify_with, random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};

/// The first integer that an `f64` does not hold.
const BIG: i64 = (1 << 53) + 1;

fn uses(theorem: &Theorem) -> u64 {
    Verdict::new(theorem).to_json()["rules"]["affine"].as_u64().unwrap()
}

fn certify(text: &str) -> Theorem {
    certify_with(text, Method::Affine).unwrap_or_else(|error| panic!("{error}\nin\n{text}")).theorem
}

fn outputs(theorem: &Theorem, x: i64) -> Option<Vec<i64>> {
    let outcome = evaluate(theorem, &[Int::new(x)], &Default::default()).unwrap();
    outcome.outputs().map(|values| values.iter().map(|value| value.small().unwrap()).collect())
}

#[test]
fn circuits_agree_with_brute_force() {
    let cases = std::env::var("PFNS_CASES").map_or(300, |count| count.parse().expect("PFNS_CASES is a number"));
    let mut with_rule = 0;
    for seed in 0..cases {
        let spec = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let mut options = Options::default();
        // The time limit is only so that a hang names its spec.
        (options.method, options.timeout) = (Method::Affine, Some(std::time::Duration::from_secs(60)));
        let certified = pfns_certify::certify(&read_text(&spec.text()), &options);
        let theorem = certified.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{}", spec.text())).theorem;
        spec.compare(&theorem);
        with_rule += u64::from(uses(&theorem) > 0);
    }
    assert!(with_rule > cases / 4, "{with_rule} of {cases} proofs use the rule");
}

#[test]
fn coefficients_beyond_floating_point_stay_exact() {
    let cases = [
        (format!("output y require {BIG}y = x"), [(BIG, Some(vec![1])), (BIG - 1, None)]),
        (format!("output y require {BIG}y <= x < {BIG}y + {BIG}"), [(BIG, Some(vec![1])), (BIG - 1, Some(vec![0]))]),
        (format!("output y require {BIG} <= y <= x and y < {BIG} + 1"), [(BIG, Some(vec![BIG])), (BIG - 1, None)]),
        (
            format!("output y require x <= y < x + {BIG} and y = 0 (mod {BIG})"),
            [(1, Some(vec![BIG])), (BIG + 1, Some(vec![2 * BIG]))],
        ),
        // As floats, these two rows are parallel.
        (
            format!("output a, b require {BIG}a + ({BIG} - 1)*b = x and ({BIG} - 1)*a + ({BIG} - 2)*b = x - 1"),
            [(BIG, Some(vec![1, 0])), (BIG - 1, Some(vec![0, 1]))],
        ),
    ];
    for (text, points) in cases {
        let theorem = certify(&format!("input x {text}"));
        assert!(uses(&theorem) > 0, "{text}");
        points.into_iter().for_each(|(x, expected)| assert_eq!(outputs(&theorem, x), expected, "{text} at {x}"));
    }
}

/// The vertex x / 2 is an integer for even x only, whatever its quotient is.
#[test]
fn integrality_is_a_test_of_the_remainder() {
    let theorem = certify("input x output y require 2y = x");
    assert_eq!([1, 4].map(|x| outputs(&theorem, x)), [None, Some(vec![2])]);
}

/// Here n = Δ = 1, and the entry ±1 of D has the fractional norm 2, which is above the paper's bound nΔ².
#[test]
fn nothing_depends_on_the_bound_of_the_paper() {
    let theorem = certify("input x output y require x <= y <= x + 1");
    assert_eq!(uses(&theorem), 1);
    assert!(matches!(outputs(&theorem, -7).as_deref(), Some([-7 | -6])));
}

#[test]
fn the_same_spec_gives_the_same_bytes() {
    let text = "input x output a, b, c require min(a, b, c) >= 0 and 6a + 9b + 20c = x";
    let [first, second] = [(); 2].map(|()| certify_with(text, Method::Affine).unwrap());
    assert_eq!(first.bytes, second.bytes);
    assert_eq!([43, 44].map(|x| outputs(&first.theorem, x).is_some()), [false, true]);
}

#[test]
fn mixed_radix_takes_one_candidate() {
    let theorem = certify("input x output a in 0..99 output b in 0..999 output c require x = a + 100b + 100000c");
    assert_eq!((uses(&theorem), outputs(&theorem, 1_234_567)), (1, Some(vec![67, 345, 12])));
}
