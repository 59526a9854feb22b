//! Each family means what it should, in each language.

use crate::brute_force::{is_met, points};
use crate::classify;
use pfns_certify::forms::Form;
use pfns_certify::generate::{Family, GenerateError, chinese_remainder, family};
use pfns_check::eval::evaluate;
use pfns_check::spec::{Format, Spec, read_str};
use pfns_kernel::Int;
use pfns_tests::{certify_text, read_text};
use quickcheck::Gen;

const FAMILIES: [Family; 5] = [Family::Mu, Family::Psi, Family::Schedule, Family::Holes, Family::Chain];

fn text(name: Family, n: u32) -> String {
    family(name, n, Format::Pa).unwrap()
}

fn read(text: &str, format: Format) -> Spec {
    read_str("generated", text, format, &Default::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The outputs of a certified circuit at one input.
fn outputs(theorem: &pfns_kernel::Theorem, input: i64) -> Option<Vec<i64>> {
    let outcome = evaluate(theorem, &[Int::new(input)], &Default::default()).unwrap();
    Some(outcome.outputs()?.iter().map(|value| value.small().unwrap()).collect())
}

#[test]
fn the_three_languages_state_the_same() {
    for (name, n) in FAMILIES.into_iter().flat_map(|name| name.sizes().take(4).map(move |n| (name, n))) {
        let [pa, others @ ..] =
            [Format::Pa, Format::Smt2, Format::Sygus].map(|f| read(&family(name, n, f).unwrap(), f));
        let mut source = Gen::from_size_and_seed(10, n.into());
        let mut value = || *source.choose(&[-1, 0, 0, 1, 1, 2, 2, 4, 7]).unwrap();
        for _ in 0..2000 {
            let point: Vec<i64> = pa.statement.variables.iter().map(|_| value()).collect();
            assert!(others.iter().all(|other| is_met(other, &point) == is_met(&pa, &point)), "{name:?} {n} {point:?}");
        }
    }
}

#[test]
fn the_largest_sizes_can_be_read_and_no_larger_are_made() {
    for name in FAMILIES {
        let largest = *name.sizes().end();
        assert!(!read(&family(name, largest, Format::Sygus).unwrap(), Format::Sygus).requirements.is_empty());
        assert_eq!(family(name, largest + 1, Format::Pa), Err(GenerateError::Size(name.sizes())));
        assert_eq!(family(name, largest, Format::Lustre), Err(GenerateError::Language));
    }
}

#[test]
fn mu_finds_a_divisor_exactly_where_there_is_a_small_one() {
    let theorem = certify_text(&text(Family::Mu, 3)).theorem;
    for x in -220..220 {
        let found = outputs(&theorem, x);
        assert_eq!(found.is_some(), (2..8).any(|d| x % d == 0), "{x}");
        assert!(found.is_none_or(|y| (2..8).contains(&y[0]) && y[0] * y[1] == x), "{x}");
    }
}

#[test]
fn psi_rounds_up_and_is_in_psynf_only() {
    let theorem = certify_text(&text(Family::Psi, 3)).theorem;
    assert_eq!([-9, -8, 0, 7].map(|x| outputs(&theorem, x).unwrap()[0]), [-8, 0, 8, 8]);
    let report = classify(&text(Family::Psi, 300), &[]);
    assert!(report.is(Form::Psynf) && !report.is(Form::Psysynf), "{report}");
}

#[test]
fn the_schedule_is_the_papers() {
    let spec = read_text(&text(Family::Schedule, 2));
    for point in points(&spec, 5, 3) {
        let [t1, t2, budget, d1, d2] = point[..] else { panic!("there are five variables") };
        let (first, second) = (t1 + d1, t2 + d2);
        let fits = first % 2 == 0 && second % 2 == 0 && first != second && d1.min(d2) >= 0 && d1 + 2 * d2 <= budget;
        assert_eq!(is_met(&spec, &point), fits, "{point:?}");
    }
}

#[test]
fn the_benchmarks_are_in_psynf_as_declared() {
    assert!(classify(&text(Family::Holes, 30), &["free"]).is(Form::Psynf));
    assert!(classify(&text(Family::Chain, 3), &["step1", "step2", "step3"]).is(Form::Psynf));
}

#[test]
fn the_reduction_solves_random_boolean_problems() {
    // Variables 1 and 2 are inputs, 3 and 4 outputs; the outputs take the first primes.
    let assignment = |a: i64, b: i64| [a % 5 == 0, a % 7 == 0, b % 2 == 0, b % 3 == 0];
    for seed in 0..20 {
        let mut source = Gen::from_size_and_seed(10, seed);
        let clauses = [(); 5].map(|()| [(); 2].map(|()| *source.choose(&[1i64, 2, 3, 4, -1, -2, -3, -4]).unwrap()));
        let lines: String = clauses.iter().map(|[a, b]| format!("{a} {b} 0\n")).collect();
        let spec = chinese_remainder(&format!("c random\np cnf 4 5\na 2 1 0\ne 3 4 0\n{lines}"), Format::Pa).unwrap();
        let satisfies = |values: [bool; 4]| {
            clauses.iter().all(|clause| clause.iter().any(|l| values[l.unsigned_abs() as usize - 1] == (*l > 0)))
        };
        let theorem = certify_text(&spec).theorem;
        for a in [1, 5, 7, -35] {
            match outputs(&theorem, a) {
                Some(b) => assert!(satisfies(assignment(a, b[0])), "{spec}"),
                None => assert!(!(0..6).any(|b| satisfies(assignment(a, b))), "{spec}"),
            }
        }
    }
}

#[test]
fn edge_cases_of_qdimacs() {
    for (problem, requirement) in [
        ("p cnf 0 0", "require true\n"),
        ("p cnf 1 1\r\n0\r\n", "require false\n"),
        ("p cnf 9 1\n-9\n 0", "require b != 0 (mod 2)\n"),
    ] {
        assert!(chinese_remainder(problem, Format::Pa).unwrap().ends_with(requirement), "{problem}");
    }
    for (problem, message) in [
        ("", "1:1: expected the header"),
        ("p dnf 1 1", "1:3: expected the header"),
        ("p cnf -1 1", "1:7: expected a count"),
        ("p cnf 2 0\ne 1 0\na 2 0", "3:1: `a` follows `e`"),
        ("p cnf 2 0\na 1 0\ne  1 0", "3:4: variable 1 is quantified twice"),
        ("p cnf 2 0\na -1 0", "2:3: expected a variable without a sign"),
        ("p cnf 2 1\na 1 0\n1 2 0", "3:3: variable 2 is in no `a` or `e` line"),
        ("p cnf 2 1\n1 -3 0", "2:3: variable 3 is over the header's 2"),
        ("p cnf 2 1\n1 2", "2:4: expected a variable or the closing 0, but the file ends"),
        ("p cnf 2 1\n1 x 0", "2:3: expected a variable or the closing 0, found `x`"),
        ("p cnf 2 2\n1 0", "1:9: the header counts 2 clauses, and the file has 1"),
    ] {
        let error = chinese_remainder(problem, Format::Pa).unwrap_err().to_string();
        assert!(error.starts_with(message), "{problem}: {error}");
    }
}
