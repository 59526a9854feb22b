//! Objectives: optima against brute force, unbounded objectives, and the kernel's refusal of a worse circuit.

use crate::random::{cases, certify_seeded};
use pfns_certify::{Error, Method};
use pfns_check::eval::evaluate;
use pfns_check::{Int, Verdict};
use pfns_kernel::{Cause, ClauseId, Optimum, Step};
use pfns_tests::{certify_text, certify_with, command, random::RankedSpec};
use quickcheck::{Arbitrary, Gen};

/// The certified outputs at some inputs, if there are any.
fn best(text: &str, inputs: &[i64]) -> Option<Vec<i64>> {
    let inputs: Vec<Int> = inputs.iter().map(|&value| Int::new(value)).collect();
    let outcome = evaluate(&certify_text(text).theorem, &inputs, &Default::default()).unwrap();
    outcome.outputs().map(|outputs| outputs.iter().map(|value| value.small().unwrap()).collect())
}

fn gates(text: &str) -> usize {
    Verdict::new(&certify_text(text).theorem).gates
}

#[test]
fn optima_agree_with_brute_force() {
    let certified = (0..cases(300)).map(|seed| {
        let spec = RankedSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let theorem = certify_seeded(&spec.text(), seed);
        spec.compare(&theorem);
        Verdict::new(&theorem).total
    });
    let (total, cases) = (certified.filter(|&total| total).count() as u64, cases(300));
    assert!(cases / 10 < total && total < cases * 9 / 10, "{total} of {cases} specs are total");
}

#[test]
fn optima_need_no_bounds_on_the_outputs() {
    let cone = "input n output a, b require 2a + 3b >= n and a - b >= 0 minimize a, b";
    assert_eq!(best(cone, &[-1001]), Some(vec![-200, -200]));
    // Only the difference matters, so the solutions hold a line.
    let line = best("input n output a, b require 6a - 6b >= n minimize a - b", &[13]).unwrap();
    assert_eq!(line[0] - line[1], 3);
    let nearest = "input t output y require y = 3 (mod 10) minimize abs(y - t) maximize y";
    assert_eq!([-3, -2, 7].map(|t| best(nearest, &[t]).unwrap()[0]), [-7, 3, 3]);
    let coins = "input n output a, b, c require a >= 0 and b >= 0 and c >= 0 and a + 3b + 4c = n minimize a + b + c, a";
    assert_eq!([6, 1002, -1].map(|n| best(coins, &[n])), [Some(vec![0, 2, 0]), Some(vec![0, 2, 249]), None]);
}

#[test]
fn cuts_over_a_remainder_and_a_quotient_end() {
    let text = "input p, q output a, b, c
        require a + 3c >= 2q + 6 and c >= 5q - 2p - 1 and a + b + (4q + 3b + 6) div 2 >= 3p - 3q + 4
        require (p + a - c - 2) mod 7 = 3c - p + q + 2 and b + c = -p - 2q - 1
        minimize a + b - c";
    let meets = |&(a, c): &(i64, i64)| {
        let b = -c - 1;
        a + 3 * c >= 6 && c >= -1 && a + b + (3 * b + 6).div_euclid(2) >= 4 && (a - c - 2).rem_euclid(7) == 3 * c + 2
    };
    let least = (-50..50).flat_map(|a| (-50..50).map(move |c| (a, c))).filter(meets).map(|(a, c)| a - 2 * c - 1).min();
    assert_eq!(best(text, &[0, 0]).map(|y| y[0] + y[1] - y[2]), least);
}

#[test]
fn a_method_that_cannot_optimize_says_so() {
    for method in [Method::Interval, Method::Psynf] {
        let refusal = certify_with("input x output y require y >= x minimize y", method).unwrap_err();
        assert!(matches!(&refusal, Error::NotApplicable(reason) if reason.contains("objective")), "{refusal}");
    }
}

#[test]
fn objectives_that_no_output_moves_are_certified() {
    assert_eq!(best("input x output y require y = x + 1 minimize x, 7", &[4]), Some(vec![5]));
    assert_eq!(best("input x require x > 0 maximize x", &[4]), Some(vec![]));
    assert_eq!(best("input x output y, z require 2y = 2z + 1 minimize y", &[4]), None);
}

#[test]
fn sizes_follow_the_shape_of_the_spec() {
    let window = |m: &str| gates(&format!("input x output y require y >= x and 10 <= y mod {m} <= 20 minimize y"));
    assert!(window("101") <= 10 && window("3^200") <= 10);
    let each = |item: fn(usize) -> String, separator| (0..30).map(item).collect::<Vec<_>>().join(separator);
    let (inputs, outputs) = (each(|i| format!("x{i}"), ", "), each(|i| format!("y{i}"), ", "));
    assert_eq!(
        gates(&format!("input {inputs} output y require {} minimize y", each(|i| format!("y >= x{i}"), " and "))),
        29
    );
    let distance = each(|i| format!("abs(y{i} - x{i})"), " + ");
    assert!(gates(&format!("input {inputs} output {outputs} in 0..9 minimize {distance}")) <= 30 * 30);
}

/// The number of the unbounded objective, and the inputs that the error names.
fn unbounded(text: &str) -> (usize, Vec<i64>) {
    match certify_with(text, Method::Auto) {
        Err(Error::Unbounded { objective, inputs, .. }) => (objective, inputs.iter().filter_map(Int::small).collect()),
        other => panic!("{other:?} for\n{text}"),
    }
}

#[test]
fn an_unbounded_objective_names_inputs_where_it_is() {
    for (text, objective, inputs) in [
        ("output y minimize y", 0, &[][..]),
        ("input x output y require y >= 0 or x = 17 minimize y", 0, &[17]),
        ("input b : bool output y require b or y <= 0 maximize y", 0, &[1]),
        ("input x in 0..5 output y, z require y >= 0 and 7z = x + 3 maximize y", 0, &[4]),
        ("input x in 3..3 output y, z require y >= x and z <= y and z = 1 (mod 5) minimize y, z", 1, &[3]),
        ("input x in 0..9 output y, z require y = 8 or (y = 16 - x and z = 0) minimize y, z", 1, &[]),
    ] {
        let (found, at) = unbounded(text);
        assert!(found == objective && (at == inputs || inputs.is_empty() && at[0] <= 8), "{found} at {at:?}: {text}");
    }
}

#[test]
fn a_ray_that_is_never_best_or_never_reached_is_no_error() {
    let outdone = "input x output y, z require y = x + 1 or (y = x and z >= x) minimize y, z";
    assert_eq!(best(outdone, &[5]), Some(vec![5, 5]));
    let excluded = "input x output y, z require (y >= 0 or x mod 2 = 1) and 2z = x minimize y";
    assert_eq!([4, 5].map(|x| best(excluded, &[x])), [Some(vec![0, 2]), None]);
    assert_eq!(best("input x assume x != 0 output y require y >= x or x = 0 minimize y", &[-3]), Some(vec![-3]));
}

#[test]
fn an_unbounded_objective_exits_2() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("spec.pa"), "input x output y require y >= 0 or x = 17 minimize y").unwrap();
    let output = command("pfns-certify").current_dir(&folder).arg("spec.pa").output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(stderr.lines().next().unwrap().contains("unbounded at x = 17"), "{stderr}");
    assert!(!folder.path().join("cert.bin").exists());
}

#[test]
fn outputs_that_are_right_but_not_optimal_are_rejected() {
    let greatest = certify_text("input x output y require x <= y <= x + 5 maximize y");
    let mut certificate = greatest.theorem.certificate().clone();
    // Claim that y = x + 5 is least. The circuit still meets the spec, and attains the value that it claims.
    certificate.statement.objectives[0].maximize = false;
    let old = certificate.conclusion.optima[0];
    let attained = ClauseId(certificate.steps.len() as u32);
    certificate.steps.push(Step::Cut(vec![(old.no_better, Int::ONE), (!old.no_better, Int::ONE)]));
    for bound in (0..=attained.0).map(ClauseId) {
        let claim = Optimum { as_good: old.no_better, no_better: old.as_good, attained, bound, ..old };
        certificate.conclusion.optima[0] = claim;
        let rejection = pfns_kernel::verify(certificate.clone(), u64::MAX).unwrap_err();
        assert_eq!(rejection.cause, Cause::Goal(bound, "no outputs beat the best value"));
    }
}
