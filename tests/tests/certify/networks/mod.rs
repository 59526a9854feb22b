//! Interval networks, PSyNF, and the choice between them and the general engine.

mod formula;
mod interval;
mod properties;
mod psynf;
mod route;

use pfns_certify::{Error, Method};
use pfns_check::{Int, Theorem, Verdict};
use pfns_tests::certify_with;

fn theorem(text: &str, method: Method) -> Theorem {
    certify_with(text, method).unwrap_or_else(|error| panic!("{error}\nin\n{text}")).theorem
}

fn verdict(text: &str, method: Method) -> Verdict {
    Verdict::new(&theorem(text, method))
}

fn uses(verdict: &Verdict, rule: &str) -> usize {
    verdict.rules.iter().find(|entry| entry.0 == rule).expect("it is a rule").1
}

/// Why the method does not apply.
fn refusal(text: &str, method: Method) -> String {
    match certify_with(text, method) {
        Err(Error::NotApplicable(reason)) => reason,
        other => panic!("{:?}\nfor\n{text}", other.map(|certified| certified.parts)),
    }
}

/// The outputs, if there are any at these inputs.
fn outputs(theorem: &Theorem, inputs: &[i64]) -> Option<Vec<i64>> {
    let inputs: Vec<Int> = inputs.iter().copied().map(Int::new).collect();
    let outcome = pfns_check::eval::evaluate(theorem, &inputs, &Default::default()).expect("small inputs evaluate");
    Some(outcome.outputs()?.iter().map(|value| value.small().expect("outputs are small")).collect())
}

/// `pattern` for each number from 1 to `count`, with `#` replaced by the number and `@` by the one before it.
fn repeat(count: usize, pattern: &str, separator: &str) -> String {
    let item = |i: usize| pattern.replace('#', &i.to_string()).replace('@', &(i - 1).to_string());
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

/// A slot from `first` to `last` that is in none of `count` bookings, and also meets `more`.
fn bookings(count: usize, more: &str) -> String {
    let (inputs, free) = (repeat(count, "s#, e#", ", "), repeat(count, "not (s# <= y < e#)", " and "));
    format!("input first, last, {inputs} output y require first <= y <= last and {free} require {more}")
}

/// Departures that follow each other, each on a multiple of 5 and outside a closure, declared as `outputs`.
fn departures(count: usize, outputs: &str) -> String {
    let stages = repeat(count, "require y# >= y@ + 2 and y# = 0 (mod 5) and not (s# <= y# < e#)", "\n");
    format!("input y0, {} output {outputs}\n{stages}", repeat(count, "s#, e#", ", "))
}
