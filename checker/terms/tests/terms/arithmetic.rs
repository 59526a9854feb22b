//! The operations that extend `Int` and `Linear`.

use crate::between;
use num_bigint::BigInt;
use num_integer::Integer;
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{IntExt, LinearExt};
use quickcheck::Gen;

#[test]
fn integers_agree_with_the_library_at_the_edges_of_64_bits() {
    let magnitudes = [0, 1, 6, 15, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, 3 << 64, 45 << 100];
    let samples: Vec<BigInt> = magnitudes.into_iter().flat_map(|n: i128| [n.into(), (-n).into()]).collect();
    let int = |value: &BigInt| Int::from(value.clone());
    for a in &samples {
        let (x, zero) = (int(a), &BigInt::ZERO);
        assert_eq!([x.is_negative(), x.is_zero(), x.is_positive()], [a < zero, a == zero, a > zero]);
        assert_eq!((x.is_one(), x.abs()), (*a == 1.into(), int(&a.clone().max(-a))));
        for b in &samples {
            assert_eq!(x.gcd(&int(b)), int(&a.gcd(b)), "{a}, {b}");
            if b > zero {
                assert_eq!([x.div_ceil(&int(b)), x.mod_floor(&int(b))], [int(&a.div_ceil(b)), int(&a.mod_floor(b))]);
                assert!(a <= zero || x.lcm(&int(b)) == int(&a.lcm(b)), "{a}, {b}");
            }
        }
    }
}

/// The form with four coefficients and then a constant.
fn form(dense: [i64; 5]) -> Linear {
    let terms = (0..4).map(|at| (TermId(at), Int::new(dense[at as usize]))).filter(|entry| !entry.1.is_zero());
    Linear { terms: terms.collect(), constant: Int::new(dense[4]) }
}

#[test]
fn forms_agree_with_dense_vectors() {
    let mut random = Gen::from_size_and_seed(16, 1);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| [(); 5].map(|()| between(&mut random, -2, 2)));
        let k = between(&mut random, -2, 2);
        let combined = |j: i64, k: i64| form(std::array::from_fn(|at| j * a[at] + k * b[at]));
        let (x, y, factor) = (form(a), form(b), Int::new(k));
        assert_eq!(x.add_scaled(&factor, &y), combined(1, k));
        assert_eq!([x.plus(&y), x.minus(&y)], [combined(1, 1), combined(1, -1)]);
        assert_eq!([x.times(&factor), x.negated()], [combined(k, 0), combined(-1, 0)]);
        assert_eq!(x.clone().offset(&factor), form([a[0], a[1], a[2], a[3], a[4] + k]));
        assert_eq!(x.without(TermId(1)), form([a[0], 0, a[2], a[3], a[4]]));
        assert_eq!(x.as_constant().is_some(), a[..4] == [0; 4]);
        assert_eq!(x.content(), Int::new(a[..4].iter().fold(0, |gcd, c| c.gcd(&gcd))));
        assert_eq!(x.value(|id| Int::new(b[id.index()])), Int::new(a[4] + (0..4).map(|i| a[i] * b[i]).sum::<i64>()));
    }
}
