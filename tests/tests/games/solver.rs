//! Games that take more than plain iteration, and what is said of assumptions that can become impossible.

use crate::solve;
use pfns_certify::Stall;
use pfns_check::{Checked, emit};
use pfns_kernel::{Certificate, Step};

fn invariant(text: &str) -> String {
    emit::invariant(Checked::of_chain(&solve(text).theorem).unwrap()).unwrap()
}

#[test]
fn widening_wins_where_iteration_never_ends() {
    let glider = "input gust in 0..1  output trim in -1..1  state height = 3  state sink = 0
        next sink = sink + trim  next height = height - sink + gust  require height >= 0";
    assert_eq!(invariant(glider), "height >= 0 and sink <= 0");
    let twins = "input up : bool  state x, y = 0  let move = if up then 1 else -1
        next x = x + move  next y = y + move  require x = 0 => y = 0";
    assert!(["x = y", "y = x"].contains(&invariant(twins).as_str()), "{}", invariant(twins));
}

#[test]
fn states_that_no_run_reaches_are_left_alone() {
    // Each negative count is lost, a round after the one above it. With an objective, nothing may be widened.
    let counter = "output o in 0..1  state n = 0  next n = n + 1  require n != -1  maximize o";
    assert_eq!(invariant(counter), "n >= 0");
}

#[test]
fn quantifiers_stand_in_assumptions_and_requirements() {
    let noisy = |margin: i64| {
        solve(&format!(
            "input seen  output u in -3..3  state x = 0  assume exists e in -1..1: seen = x + e  next x = x + u
             require forall n in -2..2: -{margin} <= x + u + n <= {margin}  maximize u"
        ))
    };
    assert!(noisy(2).trace.is_empty());
    assert_eq!(noisy(1).trace.len(), 1);
}

#[test]
fn assumptions_that_can_become_impossible_are_found() {
    let stall = |assumption: &str| {
        solve(&format!("input i  output o in 0..1  state x = 0  next x = x + o  assume {assumption}  require x <= 9"))
            .stall
    };
    assert_eq!(stall("x <= i <= 3"), Some(Stall::After(4)));
    assert_eq!(stall("x < i <= 0"), Some(Stall::AtOnce));
    assert_eq!(stall("1 <= 2*i <= 1"), Some(Stall::AtOnce));
    assert_eq!(stall("x <= i <= 10"), None);
    assert_eq!(stall("0 <= i <= x"), None);
}

#[test]
fn the_proof_that_a_circuit_stays_reuses_steps_with_witnesses() {
    // To prove this again by search takes minutes.
    let cruise = solve(
        "input lead in -3..2  input want in -4..2  output own in -4..2  state gap = 100  state v, ahead = 10
         assume 0 <= ahead + lead <= 28  next ahead = ahead + lead  next v = v + own  next gap = gap + ahead - v
         require 0 <= v + own <= 28 and gap >= 5  minimize abs(own - want)",
    );
    let [.., circuit, confirmation] = &cruise.theorem.parts().0.links[..] else { panic!("a link is missing") };
    let has_witness = |link: &Certificate| link.steps.iter().any(|step| matches!(step, Step::Witness(..)));
    assert!(has_witness(circuit) && !has_witness(confirmation));
    assert!(confirmation.steps.len() < 4 * circuit.steps.len());
}
