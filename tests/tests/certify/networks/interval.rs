//! `--method interval`.

use super::{bookings, outputs, refusal, repeat, theorem, uses, verdict};
use pfns_certify::Method::Interval;

/// The output for each x of a range.
fn table(requirement: &str, inputs: std::ops::RangeInclusive<i64>) -> Vec<Option<i64>> {
    let theorem = theorem(&format!("input x output y require {requirement}"), Interval);
    inputs.map(|x| outputs(&theorem, &[x]).map(|outputs| outputs[0])).collect()
}

#[test]
fn two_lists_of_two_intervals_can_meet_in_three() {
    let found = table("(1 <= y <= 3 or 5 <= y <= 7) and (y = 1 or 3 <= y <= 5) and x <= y", 1..=6);
    assert_eq!(found, [Some(1), Some(3), Some(3), Some(5), Some(5), None]);
}

#[test]
fn a_residue_that_no_atom_names_is_covered() {
    assert_eq!(table("y = x and (y = 2 (mod 5) or y > 0)", -3..=2), [Some(-3), None, None, None, Some(1), Some(2)]);
}

#[test]
fn a_lower_bound_rounds_up_and_one_point_is_not_empty() {
    assert_eq!(table("x <= 3y <= x + 1", -2..=3), [None, Some(0), Some(0), None, Some(1), Some(1)]);
}

#[test]
fn an_equality_on_a_remainder_is_a_congruence() {
    assert_eq!(table("y mod 7 = 3 and x <= y <= x + 1", 8..=11), [None, Some(10), Some(10), None]);
}

#[test]
fn each_disjunct_may_have_its_own_modulus() {
    let found = table("(y = x and y = 0 (mod 2)) or (y = -x and y = 0 (mod 3))", 1..=5);
    assert_eq!(found, [None, Some(2), Some(-3), Some(4), None]);
}

#[test]
fn the_size_of_a_modulus_costs_no_gates() {
    let gates = |m: &str| verdict(&bookings(4, &format!("y = 1 (mod {m}) or y = 5 (mod {m})")), Interval).gates;
    assert_eq!(gates("11"), gates("10^5000 + 1"));
}

#[test]
fn ten_times_the_bookings_take_at_most_25_times_the_gates() {
    let [few, many] = [100, 1000].map(|count| verdict(&bookings(count, "true"), Interval));
    assert!(!many.total && uses(&many, "interval") == 1 && many.gates <= 25 * few.gates, "{few}{many}");
}

#[test]
fn nesting_of_one_connective_costs_no_gates() {
    let inputs = repeat(200, "a#", ", ");
    let flat = repeat(200, "y != a#", " and ");
    let nested = format!("{} true {}", repeat(200, "(y != a# and", " "), ")".repeat(200));
    let gates = |holes| verdict(&format!("input {inputs} output y in 0..9 require {holes}"), Interval).gates;
    assert_eq!(gates(flat), gates(nested));
}

#[test]
fn an_open_end_makes_a_large_network_total() {
    for bound in ["y >= first", "3y <= first"] {
        let text = bookings(300, &format!("{bound} and y = 2 (mod 7)")).replace("first <= y <= last and", "");
        let verdict = verdict(&text, Interval);
        assert!(verdict.total && uses(&verdict, "witness") == 1, "{verdict}");
    }
}

#[test]
fn totality_can_rest_on_the_assumptions() {
    let from = |assumed: &str| verdict(&format!("{} assume {assumed}", bookings(30, "true")), Interval).total;
    let early = repeat(30, "e# <= last", " and ");
    assert!(from(&format!("first <= last and {early}")));
    assert!(!from(&format!("first <= last + 1 and {early}")));
}

#[test]
fn a_refusal_names_its_cause() {
    for (requirement, cause) in [
        ("y = x (mod 3)", "`y = x (mod 3)` is a congruence whose residue is not a constant"),
        ("2y = 1 (mod 5)", "with a coefficient on the output"),
        ("y != 1 (mod 3)", "does not name one residue"),
        ("y = 1 (mod 3) and y = 1 (mod 4)", "shares a conjunction with a congruence modulo"),
        ("max(y, 3) <= x", "inside min, max"),
    ] {
        let reason = refusal(&format!("input x output y require {requirement}"), Interval);
        assert!(reason.contains("not modulo-tame in y") && reason.contains(cause), "{reason}");
    }
    assert!(refusal("output a, b require a < b", Interval).contains("2 outputs (a, b)"));
    assert!(refusal("output p : bool require p", Interval).contains("only the Boolean p"));
}

#[test]
fn a_formula_whose_tree_is_exponential_is_given_up() {
    let lets = repeat(60, "let p# = (p@ or y = x + #) and (p@ or y = 2x - #)", "\n");
    let text = format!("input x output y let p0 = y > 0\n{lets} require p60");
    assert!(matches!(pfns_tests::certify_with(&text, Interval), Err(pfns_certify::Error::Limit(_))));
}
