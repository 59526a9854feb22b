//! Specs with state: the reader, the solver against brute force, and certificates that are tampered with.

mod brute;
mod forgeries;
mod random;
mod reader;
mod solver;

use pfns_certify::{CertifiedGame, Options};
use pfns_check::spec::{Format, Spec, read_any_str};

fn read(text: &str) -> Spec {
    read_any_str("game.pa", text, Format::Pa, &Default::default()).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

fn solve(text: &str) -> CertifiedGame {
    pfns_certify::certify_game(&read(text), &Options::default()).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}
