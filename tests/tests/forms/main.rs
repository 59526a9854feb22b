//! The normal forms and the generated families, against brute force and through the command.

mod brute_force;
mod classify;
mod command;
mod convert;
mod generate;
mod psysynf;

use pfns_certify::forms::{self, Form, Order, Report};
use pfns_certify::{Error, Options};
use pfns_tests::{random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};

fn order(text: &str, names: &[&str]) -> Option<Order> {
    (!names.is_empty()).then(|| Order::new(&read_text(text), names).unwrap())
}

/// The report for an order, or with no names for any.
fn classify(text: &str, names: &[&str]) -> Report {
    let report = forms::classify(&read_text(text), order(text, names).as_ref(), &Options::default());
    report.unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

fn convert(text: &str, form: Form, names: &[&str]) -> Result<String, Error> {
    forms::convert(&read_text(text), form, order(text, names).as_ref(), &Options::default())
}

/// The number of random specs in a property; `PFNS_CASES` sets it.
fn cases(usual: u64) -> u64 {
    std::env::var("PFNS_CASES").map_or(usual, |count| count.parse().expect("PFNS_CASES is a number"))
}

/// A random spec with few divisions. With more, its conversions are too large for brute force.
fn random_spec(source: &mut Gen) -> String {
    let is_small = |text: &String| text.matches("div").count() + text.matches("mod").count() <= 3;
    std::iter::repeat_with(|| RandomSpec::arbitrary(source).text()).find(is_small).expect("the draws never end")
}
