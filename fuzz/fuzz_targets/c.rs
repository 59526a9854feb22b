//! Any text through the reader of C and its preprocessor: no panic, and what it gives reads only inputs.
#![no_main]

use pfns_check::limits::Limits;
use pfns_check::spec::{Format, controller::Controller, read_str};
use pfns_check::terms::{Builder, cone};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut limits = Limits::default();
    (limits.work, limits.tokens, limits.elements, limits.terms) = (2_000_000, 20_000, 1_000, 50_000);
    let spec = read_str("spec", "input x[2] in 0..99\ninput p : bool\noutput y", Format::Pa, &limits).unwrap();
    let mut builder = Builder::from_terms(&spec.terms);
    let controller = Controller::from_text("controller.c", text, &limits).unwrap();
    let Ok(reading) = controller.read(&spec, &mut builder) else { return };
    let [(output, value)] = reading.functions[..] else { panic!("the spec has one output") };
    let obligations = reading.execution.obligations.iter().map(|obligation| obligation.lit.term());
    assert!(!cone(builder.terms(), obligations.chain([value.term().0]))[output.index()]);
});
