//! Specs that each need one technique of the prover or of the general engine.

use pfns_certify::Method;
use pfns_check::Verdict;
use pfns_kernel::Term;
use pfns_tests::certify_with;

fn verdict(text: &str) -> Verdict {
    Verdict::new(&certify_with(text, Method::General).unwrap_or_else(|error| panic!("{error}\nin\n{text}")).theorem)
}

fn list(count: usize, item: impl Fn(usize) -> String, separator: &str) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn unbounded_problems_without_integer_points_end() {
    for formula in [
        "2a - 2b = 1",
        "a + b = 2c + 1 and a - b = 2d",
        "1 <= 3a - 3b + c <= 2 and c = 6d",
        // A prism over a triangle that holds no lattice point, with no side bounded on its own.
        "4a + 4b - 8c >= 1 and 3a - b - 2c <= 1 and 3b - a - 2c <= 1",
        "1000003a - 999983b = c and 1 <= c <= 3 and 0 <= a <= 1000",
    ] {
        assert!(verdict(&format!("input a, b, c, d require not ({formula})")).total, "{formula}");
    }
}

#[test]
fn unbounded_problems_with_integer_points_end() {
    for formula in ["1000003a - 999983b = 1 and a >= 0", "1 <= 1001a - 1003b + 77c <= 2 and 13a + 17c >= 1000 + 5d"] {
        assert!(!verdict(&format!("input a, b, c, d require not ({formula})")).total, "{formula}");
    }
}

#[test]
fn the_size_of_a_modulus_costs_no_gates() {
    let gates = |m: &str| verdict(&format!("input x, r output y require x <= y < x + {m} and y = r (mod {m})")).gates;
    assert_eq!(gates("7"), gates("3^2000"));
}

#[test]
fn the_max_of_n_readings_takes_n_minus_one_gates() {
    let name = |i| format!("x{i}");
    let (above, among) = (list(40, |i| format!("y >= x{i}"), " and "), list(40, |i| format!("y = x{i}"), " or "));
    assert_eq!(verdict(&format!("input {} output y require {above} require {among}", list(40, name, ", "))).gates, 39);
}

#[test]
fn remainders_and_digits_take_linearly_many_gates() {
    let primes = [101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157];
    let congruences = list(12, |i| format!("require y = r{i} (mod {})", primes[i]), "\n");
    let remainders =
        verdict(&format!("input {} output y require y >= 0 {congruences}", list(12, |i| format!("r{i}"), ", ")));
    assert!(remainders.total && remainders.gates <= 12, "{remainders}");

    let (digits, sum) = (list(30, |i| format!("d{i}"), ", "), list(30, |i| format!("7^{i} * d{i}"), " + "));
    let digits = verdict(&format!("input n in 0..7^30 - 1 output {digits} in 0..6 require n = {sum}"));
    assert!(digits.total && digits.gates <= 90, "{digits}");
}

#[test]
fn exact_change_is_total_just_past_the_frobenius_number() {
    // 47 · 83 − 47 − 83 = 3771.
    let from = |least| {
        verdict(&format!("input n assume n >= {least} output a, b require a >= 0 and b >= 0 and 47a + 83b = n"))
    };
    assert!(from(3772).total);
    assert!(!from(3771).total);
}

#[test]
fn circular_definitions_are_solved_and_not_followed() {
    assert!(verdict("input x output a, b require a = b + x and b = a - x").total);
    assert!(!verdict("input x output a, b require a = b + x and b = a + 1").total);
    assert!(verdict("input p : bool output a, b : bool require (a <=> (b or p)) and (b <=> a)").total);
}

#[test]
fn a_witness_is_traded_for_a_simpler_one() {
    let output = |text: &str| {
        let theorem = certify_with(text, Method::General).unwrap().theorem;
        let certificate = theorem.certificate();
        certificate.terms[certificate.circuit[0].value.term().0.index()].clone()
    };
    let capped = output("input low, cap output y require 7 <= y <= cap and y div 5 >= low");
    assert!(matches!(capped, Term::Variable(_)), "{capped:?}");
    let wrapped = output("input a, b output y require (64y + a + 1023b) mod 1024 = 0");
    assert!(matches!(wrapped, Term::Div(..)), "{wrapped:?}");
}

#[test]
fn digits_under_a_remainder_are_quotients() {
    let text = "input word output line in 0..29 output cell in 0..16 output shift in 0..2
        require (word - 19line - cell) mod 600 = 0 and (2word - 20line - cell - shift) mod 700 = 0";
    assert!(verdict(text).gates <= 40);
}

#[test]
fn digits_through_a_wrapping_counter_take_the_ends_of_their_range() {
    let text = "input x, z output a, b, c
        let first = (7*((7x + z mod 64) mod 2^30) + a mod 64) mod 2^30
        let second = (7first + b mod 64) mod 2^30
        require a mod 64 <= 6 and b mod 64 <= 6 and c mod 64 <= 6
        require first < 2^29 and second < 2^29 and (7second + c mod 64) mod 2^30 >= 2^29";
    assert!(!verdict(text).total);
}
