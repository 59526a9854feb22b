//! Every documented item of release 0.1.0, by its released path, as an outside program uses it.
//!
//! These files only grow. If one stops compiling, so do users' programs: restore the item, and leave the test as it is.
//! Types are written out, structs without `non_exhaustive` are built whole, and such enums are matched without `_`.

mod certify;
mod check;
mod kernel;
mod traits;

use pfns_certify::{Certified, Options};
use pfns_check::limits::Limits;
use pfns_check::spec::{Format, Spec, read_str};

/// Total, and with one best output.
const ROUND_UP: &str = "input x\noutput y\nrequire y >= x and y = 0 (mod 4)\nminimize y\n";

fn read(text: &str) -> Spec {
    read_str("test.pa", text, Format::Pa, &Limits::default()).unwrap()
}

fn certified(text: &str) -> Certified {
    pfns_certify::certify(&read(text), &Options::default()).unwrap()
}
