//! Specs of many independent parts: their proofs stay linear, and the number of cores changes no byte.

use pfns_certify::{Certified, Options};
use pfns_check::Verdict;
use pfns_tests::{certify_text, read_text};
use std::num::NonZeroUsize;

/// `part` for each number below `count`, which takes the place of `#`.
fn repeated(count: usize, part: &str, separator: &str) -> String {
    Vec::from_iter((0..count).map(|at| part.replace('#', &at.to_string()))).join(separator)
}

/// Valves that share a limit and a quotient, with `objectives` over them all.
fn valves(count: usize, objectives: &[(&str, &str)]) -> String {
    let part = "input ask# in 0..900  assume ask# <= limit + #  output open#, spare#
        require 0 <= 3*open# + spare# <= ask# + limit div 7 and 0 <= spare# <= 2 and open# <= limit";
    let objective = |(term, separator): &(&str, &str)| format!("\nmaximize {}", repeated(count, term, separator));
    format!(
        "input limit in 0..500\n{}{}",
        repeated(count, part, "\n"),
        String::from_iter(objectives.iter().map(objective))
    )
}

const SHAPES: [&[(&str, &str)]; 4] =
    [&[], &[("open#", " + ")], &[("open#", ", ")], &[("open#", " + "), ("spare#", " + ")]];

fn with_jobs(text: &str, jobs: usize) -> Certified {
    let mut options = Options::default();
    options.jobs = NonZeroUsize::new(jobs);
    pfns_certify::certify(&read_text(text), &options).unwrap()
}

#[test]
fn the_bytes_do_not_depend_on_the_cores() {
    for shape in SHAPES {
        let text = valves(60, shape);
        let one = with_jobs(&text, 1);
        assert!(Verdict::new(&one.theorem).total);
        assert!([2, 7].iter().all(|&jobs| with_jobs(&text, jobs).bytes == one.bytes), "{shape:?}");
    }
}

#[test]
fn certificates_grow_about_linearly() {
    for shape in SHAPES {
        let [small, large] = [40, 160].map(|count| certify_text(&valves(count, shape)).bytes.len());
        assert!(large < 6 * small, "{small} and {large} bytes for {shape:?}");
    }
}

#[test]
fn a_counterexample_meets_the_assumptions_of_all_parts() {
    let parts = repeated(30, "input a# in 5..9  output y#  require a# <= y# <= 9", "\n");
    let certified = certify_text(&format!("{parts}\ninput b in 1..3  output z  require b <= 2*z <= 2"));
    assert_eq!(Verdict::new(&certified.theorem).to_json()["counterexample"]["b"].to_string().trim_matches('"'), "3");
}

#[test]
fn a_far_assumption_still_counts() {
    let inputs = repeated(100, "input a#", "\n");
    let chain = Vec::from_iter((1..100).map(|at| format!("assume a{} <= a{at}", at - 1))).join("\n");
    let text = format!("{inputs}\n{chain}\noutput y, z\nrequire a0 <= y <= a99 and a1 <= z <= a98");
    assert!(Verdict::new(&certify_text(&text).theorem).total);
}
