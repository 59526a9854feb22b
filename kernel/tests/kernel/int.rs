//! `Int` against `BigInt`, above all where it leaves an `i64` or comes back.

use num_bigint::BigInt;
use pfns_kernel::Int;
use quickcheck::{Arbitrary, Gen};

fn samples() -> Vec<BigInt> {
    let mut random = Gen::from_size_and_seed(16, 2);
    let mut samples: Vec<BigInt> = (0..8).map(|_| i64::arbitrary(&mut random).into()).collect();
    for bits in [0, 32, 63, 64, 127] {
        for offset in [-1, 0, 1] {
            let value: BigInt = (BigInt::from(1) << bits) + offset;
            samples.extend([-&value, value]);
        }
    }
    samples
}

#[test]
fn arithmetic_and_order_are_exact() {
    let samples = samples();
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        for (got, expected) in [(&x + &y, a + b), (&x - &y, a - b), (&x * &y, a * b), (-&x, -a)] {
            assert_eq!((got.big(), got.small()), (expected.clone(), i64::try_from(expected).ok()), "{a}, {b}");
        }
        assert_eq!((x.cmp(&y), x.partial_cmp(&y), x == y), (a.cmp(b), Some(a.cmp(b)), a == b), "{a}, {b}");
        if *b > BigInt::ZERO {
            let quotient = x.div_floor(&y);
            let remainder = a - b * quotient.big();
            assert!(BigInt::ZERO <= remainder && remainder < *b, "{a} div {b}");
            assert_eq!(quotient, Int::from(quotient.big()));
        }
    }
}

#[test]
fn division_rounds_down() {
    for (a, k, quotient) in [(7, 2, 3), (-7, 2, -4), (-8, 2, -4), (-1, 9, -1), (0, 9, 0), (i64::MIN, 1, i64::MIN)] {
        assert_eq!(Int::new(a).div_floor(&Int::new(k)), Int::new(quotient));
    }
}

#[test]
#[should_panic(expected = "the divisor must be positive")]
fn a_divisor_of_zero_is_a_fault_of_the_caller() {
    Int::ONE.div_floor(&Int::ZERO);
}

#[test]
fn text_is_decimal() {
    for value in samples() {
        assert_eq!(format!("{0} {0:?}", Int::from(value.clone())), format!("{value} {value}"));
    }
    assert_eq!([Int::MINUS_ONE, Int::ZERO, Int::ONE].map(|value| value.to_string()), ["-1", "0", "1"]);
}

#[test]
fn words_grow_with_the_value() {
    let words = [0, 62, 63, 126, 127, 640].map(|bits| Int::from(BigInt::from(1) << bits).words());
    assert_eq!(words, [1, 1, 2, 2, 3, 11]);
}
