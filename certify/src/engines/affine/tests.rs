//! The engine under oracles of every honesty, and the proximity bound that makes it end.

use super::matrix::Vector;
use super::oracle::{Microlp, Oracle, Program};
use super::polyhedron::Polyhedron;
use crate::Options;
use crate::engines::Problem;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use pfns_check::eval::evaluate;
use pfns_check::spec::{Format, read_str};
use pfns_kernel::{Int, Step, Theorem};
use pfns_prover::Meter;
use quickcheck::Gen;
use std::cell::RefCell;

struct Silent;

impl Oracle for Silent {
    fn basis(&self, _: &Program) -> Option<Vec<usize>> {
        None
    }

    fn verify(&self, _: &Program, _: i32) -> Option<Vec<i64>> {
        None
    }
}

/// Names rows that are missing, repeated or infeasible, and points that are outside, far off or of the wrong length.
struct Liar(RefCell<Gen>);

impl Liar {
    fn draw<T: Copy>(&self, choices: &[T], about: usize) -> Vec<T> {
        let mut source = self.0.borrow_mut();
        let count = *source.choose(&[0, about, about, about, about + 2]).unwrap();
        (0..count).map(|_| *source.choose(choices).unwrap()).collect()
    }
}

impl Oracle for Liar {
    fn basis(&self, program: &Program) -> Option<Vec<usize>> {
        Some(self.draw(&(0..program.rows.len()).chain([usize::MAX]).collect::<Vec<_>>(), program.cost.len()))
    }

    fn verify(&self, program: &Program, _: i32) -> Option<Vec<i64>> {
        Some(self.draw(&[-3, -1, -1, 0, 0, 1, 1, 5, i64::MAX, i64::MIN], program.cost.len()))
    }
}

fn certify(text: &str, oracle: &dyn Oracle) -> Theorem {
    let options = Options::default();
    let spec = read_str("test.pa", text, Format::Pa, &options.limits).unwrap();
    let mut proof = crate::start(&spec, &options);
    let problem = Problem::of(&proof.terms, &spec.statement);
    let solution = super::solve_part(&mut proof, &problem, oracle).unwrap();
    crate::finish(proof, &spec, solution, crate::conclude::IfTotal::True, &options).unwrap().theorem
}

fn candidates(theorem: &Theorem) -> usize {
    theorem.certificate().steps.iter().filter(|step| matches!(step, Step::Affine(..))).count()
}

#[test]
fn a_silent_or_lying_oracle_still_gives_a_right_circuit() {
    type Meaning = fn(i64, i64, i64) -> bool;
    let specs: [(&str, Meaning); 3] = [
        ("a >= 0 and b >= 0 and 3a + 5b = x", |x, a, b| a >= 0 && b >= 0 && 3 * a + 5 * b == x),
        ("2a + 3b >= x and 3a - 2b <= 4 and a >= b", |x, a, b| 2 * a + 3 * b >= x && 3 * a - 2 * b <= 4 && a >= b),
        ("6a - 4b = x or (a > x and 2b = a + x and x < 0)", |x, a, b| {
            6 * a - 4 * b == x || (a > x && 2 * b == a + x && x < 0)
        }),
    ];
    let liars: Vec<Liar> = (0..8).map(|seed| Liar(Gen::from_size_and_seed(10, seed).into())).collect();
    for oracle in liars.iter().map(|liar| liar as &dyn Oracle).chain([&Silent as &dyn Oracle, &Microlp]) {
        for (requirement, is_met) in specs {
            let theorem = certify(&format!("input x output a, b require {requirement}"), oracle);
            assert!(candidates(&theorem) > 0);
            for x in -20..=20 {
                let right = match evaluate(&theorem, &[Int::new(x)], &Default::default()).unwrap().outputs() {
                    Some(y) => is_met(x, y[0].small().unwrap(), y[1].small().unwrap()),
                    None => !(-30..30).any(|a| (-30..30).any(|b| is_met(x, a, b))),
                };
                assert!(right, "{requirement} at {x}");
            }
        }
    }
}

#[test]
fn the_backend_finds_the_optimal_basis_and_beats_a_poor_candidate() {
    // u ≥ −2, v ≥ −1.5, u + v ≤ 9.
    let rows = vec![(vec![1.0, 1.0], 9.0), (vec![-1.0, 0.0], 2.0), (vec![0.0, -2.0], 3.0)];
    let program = Program { rows, cost: vec![1.0, 1.0] };
    assert_eq!(Microlp.basis(&program), Some(vec![1, 2, 0]));
    assert_eq!(Microlp.verify(&program, 5), Some(vec![-2, -1]));
    assert_eq!(Microlp.verify(&program, 1), Some(vec![-1, -1]));
    // 2u − 2v = 0 has nothing better, and a relaxation that is unbounded.
    let rows = vec![(vec![2.0, -2.0], 1.0), (vec![-2.0, 2.0], 1.0)];
    assert_eq!(Microlp.verify(&Program { rows, cost: vec![1.0, -1.0] }, 1 << 16), None);
}

/// For 0 ≤ y ≤ 10, the walk from 1 ends at 0, and the cost is least at 10.
#[test]
fn the_basis_of_the_backend_becomes_the_map() {
    let vector = |values: &[i64]| values.iter().map(|&value| BigInt::from(value).into()).collect::<Vector>();
    for (oracle, expected) in [(&Microlp as &dyn Oracle, [0, 1]), (&Silent, [-1, 0])] {
        let polyhedron = Polyhedron { a: vec![vector(&[-1]), vector(&[1])], b: vector(&[0, 10]), equalities: 0 };
        let map =
            super::map::find(polyhedron, vector(&[1]), oracle, &mut Meter::new(None, Default::default())).unwrap();
        assert_eq!((map.rows, map.denominator), (vec![(expected.map(Int::new).into(), Int::ZERO)], Int::ONE));
    }
}

/// With three unknowns and entries up to 3, Hadamard's bound gives Δ ≤ 140.
#[test]
fn a_far_point_comes_within_the_proximity_bound() {
    let number = |value: i64| BigRational::from(BigInt::from(value));
    let meter = &mut Meter::new(None, Default::default());
    for seed in 0..300 {
        let mut source = Gen::from_size_and_seed(10, seed);
        let mut draw = |choices: &[i64], count| -> Vector {
            (0..count).map(|_| number(*source.choose(choices).unwrap())).collect()
        };
        let a: Vec<Vector> = (0..seed % 6).map(|_| draw(&[-3, -2, -1, 0, 1, 2, 3], 3)).collect();
        let (point, slacks) = (draw(&[-987_654_321, -5, 0, 1 << 60], 3), draw(&[0, 1, 7, 1_000_003, 1 << 55], 5));
        let b = a.iter().zip(slacks).map(|(row, slack)| super::matrix::dot(row, &point) + slack).collect();
        let mut polyhedron = Polyhedron { a, b, equalities: 0 };
        polyhedron.cut_lines(&point, meter).unwrap();
        let vertex = polyhedron.walk(point.clone(), meter).unwrap();
        assert_eq!(polyhedron.vertex(&vertex.basis, 3, meter).unwrap().unwrap().point, vertex.point);
        let near = polyhedron.approach(point, &vertex.point, meter).unwrap();
        assert!(polyhedron.contains(&near) && near.iter().all(BigRational::is_integer), "seed {seed}");
        assert!(near.iter().zip(&vertex.point).all(|(a, b)| (a - b).abs() <= number(3 * 140)), "seed {seed}");
    }
}
