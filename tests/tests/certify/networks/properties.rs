//! The networks against brute force, on seeded random specs. `PFNS_CASES` sets their number.

use super::formula::{Formula, Sum, pick};
use super::{outputs, theorem, uses};
use pfns_certify::{Error, Method};
use pfns_check::{Theorem, Verdict};
use pfns_tests::{certify_with, random::RandomSpec};
use quickcheck::{Arbitrary, Gen};

const SMALL: &[i64] = &[-1, 0, 0, 1];

fn sources(cases: u64) -> impl ExactSizeIterator<Item = Gen> {
    let cases = std::env::var("PFNS_CASES").map_or(cases, |count| count.parse().expect("PFNS_CASES is a number"));
    (0..cases as u32).map(|seed| Gen::from_size_and_seed(10, seed.into()))
}

/// Every point of `dimensions` coordinates that are at most `reach` from 0.
fn cube(dimensions: usize, reach: i64) -> Vec<Vec<i64>> {
    let extend = |point: Vec<i64>| (-reach..=reach).map(move |value| [&point[..], &[value]].concat());
    (0..dimensions).fold(vec![vec![]], |points, _| points.into_iter().flat_map(extend).collect())
}

/// Panics unless the circuit's outputs meet the formula, or it has none and no candidate does.
fn compare(theorem: &Theorem, formula: &Formula, inputs: &[i64], candidates: &[Vec<i64>]) {
    let meets = |outputs: &Vec<i64>| formula.holds(&[inputs, outputs].concat(), &[]);
    let got = outputs(theorem, inputs);
    assert!(got.as_ref().map_or_else(|| !candidates.iter().any(meets), meets), "{got:?} at {inputs:?} for {formula}");
}

/// A formula over v0 and v1 that is tame in v2. Each of its disjuncts has a modulus of its own.
fn tame(source: &mut Gen) -> Formula {
    let disjunct = |source: &mut Gen| {
        let modulus = pick(source, &[2, 3, 4, 7]);
        Formula::draw(source, 3, &|source| {
            let sum = Sum::draw(source, &[SMALL, &[-2, 0, 0, 1], &[-3, -2, -1, -1, 0, 1, 1, 2, 5]]);
            let plain = Sum::draw(source, &[&[0], &[0], &[-1, 1]]);
            match pick(source, b"<<<<<<=ddr") {
                b'<' => Formula::AtMostZero(sum),
                b'=' => Formula::Zero(sum),
                b'd' => Formula::Divisible(plain, modulus),
                _ => Formula::Remainder(plain, pick(source, &[0, 1, 2]), modulus),
            }
        })
    };
    Formula::Any((0..pick(source, &[1, 1, 2])).map(|_| Formula::All(vec![disjunct(source)])).collect())
}

#[test]
fn every_tame_formula_gets_a_right_network() {
    let (candidates, mut counts) = (cube(1, 30), [0, 0]);
    for mut source in sources(300) {
        let formula = tame(&mut source);
        let theorem = theorem(&format!("input v0, v1 output v2 require {formula}"), Method::Interval);
        cube(2, 3).iter().for_each(|inputs| compare(&theorem, &formula, inputs, &candidates));
        let verdict = Verdict::new(&theorem);
        counts[usize::from(verdict.total)] += uses(&verdict, "interval").min(1);
    }
    assert!(counts.iter().all(|&count| count > 20), "partial and total networks: {counts:?}");
}

/// Whether the outputs v1 to v3, each from −1 to 1, meet the PSyNF condition in `order` for each v0 in that range.
fn is_in_psynf(formula: &Formula, order: [usize; 3]) -> bool {
    let points = cube(4, 1);
    (1..3).all(|level| {
        let (kept, dropped) = order.split_at(level);
        let agree = |a: &[i64], b: &[i64]| kept.iter().chain([&0]).all(|&variable| a[variable] == b[variable]);
        let extends = |point: &Vec<i64>| points.iter().any(|other| agree(point, other) && formula.holds(other, &[]));
        points.iter().filter(|point| formula.holds(point, dropped)).all(extends)
    })
}

#[test]
fn psynf_applies_just_where_some_order_meets_the_condition() {
    const ORDERS: [[usize; 3]; 6] = [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]];
    let (candidates, mut counts) = (cube(3, 1), [0; 3]);
    for mut source in sources(300) {
        // No two atoms are alike or opposite, so the reader keeps the tree that brute force quantifies.
        let drawn = std::cell::RefCell::new(Vec::new());
        let atom = |source: &mut Gen| loop {
            let Sum(coefficients, constant) = Sum::draw(source, &[SMALL; 4]);
            let opposite: Vec<i64> = coefficients.iter().map(|coefficient| -coefficient).collect();
            if coefficients != opposite && !drawn.borrow().contains(&coefficients) {
                drawn.borrow_mut().extend([coefficients.clone(), opposite]);
                break Formula::AtMostZero(Sum(coefficients, constant % 2));
            }
        };
        let formula = Formula::All(vec![Formula::draw(&mut source, 2, &atom), Formula::draw(&mut source, 1, &atom)]);
        let text = format!("input v0 in -1..1 output v1, v2, v3 in -1..1 require {formula}");
        let first = ORDERS.iter().position(|&order| is_in_psynf(&formula, order));
        match certify_with(&text, Method::Psynf) {
            Ok(certified) => {
                let order = certified.theorem.certificate().circuit.iter().map(|equation| equation.variable.index());
                let order: [usize; 3] = order.collect::<Vec<_>>().try_into().expect("there are three outputs");
                assert!(is_in_psynf(&formula, order) && (first != Some(0) || order == ORDERS[0]), "{order:?} {text}");
                (-1..=1).for_each(|input| compare(&certified.theorem, &formula, &[input], &candidates));
            }
            Err(error) => assert!(matches!(error, Error::NotApplicable(_)) && first.is_none(), "{error}: {text}"),
        }
        counts[first.map_or(2, |first| first.min(1))] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "as declared, reordered and refused: {counts:?}");
}

#[test]
fn any_spec_is_solved_rightly_or_refused() {
    let mut solved = 0;
    for mut source in sources(400) {
        let spec = RandomSpec::arbitrary(&mut source);
        match certify_with(&spec.text(), Method::Psynf) {
            Ok(certified) => spec.compare(&certified.theorem),
            Err(Error::NotApplicable(_)) => continue,
            Err(error) => panic!("{error}\n{}", spec.text()),
        }
        solved += 1;
    }
    assert!(solved > 80, "{solved} specs are solved");
}

#[test]
fn auto_tames_congruences_and_lifts_gates() {
    const INPUTS: usize = 14;
    let y = INPUTS;
    let sum = |entries: &[(usize, i64)], constant| {
        let mut coefficients = vec![0; INPUTS + 1];
        entries.iter().for_each(|&(variable, coefficient)| coefficients[variable] = coefficient);
        Sum(coefficients, constant)
    };
    let at_most = |a, b| Formula::AtMostZero(sum(&[(a, 1), (b, -1)], 0));
    let (candidates, mut counts) = (cube(1, 12), [0, 0]);
    for mut source in sources(40) {
        let untame = Formula::draw(&mut source, 1, &|source| {
            let entries = [(0, pick(source, SMALL)), (y, pick(source, &[1, 1, -1, 2]))];
            let (linear, modulus) = (sum(&entries, pick(source, &[0, 1, 2])), pick(source, &[2, 3, 3, 4]));
            match pick(source, b"ddirb") {
                b'd' => Formula::Divisible(linear, modulus),
                b'i' => Formula::Indivisible(linear, modulus),
                b'r' => Formula::Remainder(linear, 1, modulus),
                _ => Formula::Beyond(linear, sum(&[(1, 1)], -8)),
            }
        });
        let holes = (1..INPUTS / 2).map(|at| Formula::Any(vec![at_most(y, 2 * at), at_most(2 * at + 1, y)]));
        let formula = Formula::All(holes.chain([at_most(0, y), at_most(y, 1), untame]).collect());
        let names: Vec<String> = (0..INPUTS).map(|index| format!("v{index}")).collect();
        let theorem = theorem(&format!("input {} output v{y} require {formula}", names.join(", ")), Method::Auto);
        for _ in 0..50 {
            let inputs: Vec<i64> = (0..INPUTS).map(|_| i64::from(u8::arbitrary(&mut source) % 25) - 12).collect();
            compare(&theorem, &formula, &inputs, &candidates);
        }
        counts[uses(&Verdict::new(&theorem), "interval").min(1)] += 1;
    }
    assert!(counts[1] > 3 * counts[0], "without and with networks: {counts:?}");
}
