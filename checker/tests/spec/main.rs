//! The readers, the printer of specs, and how names are shown.

mod accepted;
mod answers;
mod arrays;
mod controller;
mod expressions;
mod files;
mod limits;
mod manual;
mod meaning;
mod messages;
mod names;
mod printer;
mod refused;
mod sugar;
mod values;

use pfns_check::format::digest;
use pfns_check::limits::Limits;
use pfns_check::spec::{Format, Spec, SpecError, read_str};
use quickcheck::Gen;
use values::{evaluate, holds};

fn try_read(format: Format, text: &str) -> Result<Spec, SpecError> {
    read_str("spec", text, format, &Limits::default())
}

fn read(format: Format, text: &str) -> Spec {
    try_read(format, text).unwrap_or_else(|error| panic!("{error}\nin:\n{text}"))
}

fn fingerprint(spec: &Spec) -> String {
    digest(&spec.statement, &spec.terms)
}

fn printed(spec: &Spec) -> String {
    pfns_check::emit::spec(&spec.terms, &spec.statement)
}

fn pick<T: Copy>(random: &mut Gen, choices: &[T]) -> T {
    *random.choose(choices).unwrap()
}

fn below(random: &mut Gen, count: usize) -> usize {
    <usize as quickcheck::Arbitrary>::arbitrary(random) % count
}

/// `count` texts, one after the other.
fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}
