//! `--method psynf`.

use super::{departures, outputs, refusal, repeat, theorem, uses, verdict};
use pfns_certify::Method::Psynf;

fn order(text: &str) -> Vec<String> {
    let theorem = theorem(text, Psynf);
    let certificate = theorem.certificate();
    let name = |index: usize| certificate.statement.variables[index].name.clone();
    certificate.circuit.iter().map(|equation| name(equation.variable.index())).collect()
}

#[test]
fn each_output_takes_one_network_and_the_gates_grow_linearly() {
    let [few, many] = [10, 100].map(|count| verdict(&departures(count, &repeat(count, "y#", ", ")), Psynf));
    assert_eq!((many.total, uses(&many, "interval"), uses(&many, "local")), (true, 100, 1));
    assert!(many.gates <= 12 * few.gates, "{few}{many}");
}

#[test]
fn an_order_is_found_for_many_outputs() {
    let scattered: Vec<String> = (0..40).map(|at| format!("y{}", at * 17 % 40 + 1)).collect();
    assert_eq!(order(&departures(40, &scattered.join(", "))).join(" "), repeat(40, "y#", " "));
}

#[test]
fn the_first_output_decides_realizability() {
    // With both outputs quantified locally the formula is true, even where n < 0.
    let theorem = theorem("input n output a, b require 0 <= a <= n and b > a", Psynf);
    assert_eq!([-1, 0].map(|n| outputs(&theorem, &[n])), [None, Some(vec![0, 1])]);
}

#[test]
fn the_condition_may_need_a_projection_or_an_assumption() {
    let split = "input n output a, b require a >= 1 and b >= 1 and a + 2b <= n";
    let reason = refusal(split, Psynf);
    assert!(reason.contains("not in PSyNF") && reason.contains("level 1, local quantification of b"), "{reason}");
    assert_eq!(order(&format!("{split} require a + 2 <= n")), ["a", "b"]);
    assert_eq!(order(&format!("{split} require 1 + 2b <= n")), ["b", "a"]);

    let apart = "input m, n output a, b require 0 <= a <= m and 0 <= b <= n";
    assert!(refusal(apart, Psynf).contains("not in PSyNF"));
    assert_eq!(order(&format!("{apart} assume m >= 0")), ["b", "a"]);
}

#[test]
fn free_outputs_do_not_multiply_the_search() {
    let text = format!("input n output a, b, {} in 0..9 require a + b = n", repeat(40, "z#", ", "));
    assert!(refusal(&text, Psynf).contains("for any order"));
}

#[test]
fn boolean_outputs_take_part() {
    let theorem =
        theorem("input x output up : bool output y require (up <=> x > 0) and (up => y = x) and y >= 0", Psynf);
    assert_eq!(outputs(&theorem, &[4]), Some(vec![1, 4]));
    assert_eq!(outputs(&theorem, &[-4]).map(|outputs| outputs[0]), Some(0));
}
