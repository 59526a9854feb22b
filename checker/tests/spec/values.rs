//! Plain evaluation of terms, for these tests and the example `read_lines`.

use pfns_kernel::{Int, Lit, Term};

/// The value of each term, given those of the variables.
pub fn evaluate(terms: &[Term], variables: &[i64]) -> Vec<Int> {
    let mut values: Vec<Int> = variables.iter().map(|&value| Int::new(value)).collect();
    terms[variables.len()..].iter().for_each(|term| values.push(term.evaluate(&values)));
    values
}

pub fn holds(values: &[Int], lit: Lit) -> bool {
    (values[lit.term().index()] != Int::ZERO) != lit.is_negated()
}
