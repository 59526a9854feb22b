//! Any text through the controller reader: no panic, and each function has its output's sort and reads only inputs.
#![no_main]

use pfns_check::limits::Limits;
use pfns_check::spec::{Format, controller::Controller, read_str};
use pfns_check::terms::{Builder, cone};

const SPEC: &str = "(declare-var x Int) (declare-var p Bool)
    (synth-fun y ((b Bool) (a Int)) Int) (synth-fun q ((a Int) (b Bool)) Bool)
    (define-fun h ((a Int) (b Int)) Int (* a (abs b))) (define-fun k () Int (y p x))
    (constraint (= (q x p) (> k (h 2 x))))";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut limits = Limits::default();
    (limits.work, limits.digits) = (2_000_000, 200);
    let spec = read_str("spec", SPEC, Format::Sygus, &limits).unwrap();
    let mut builder = Builder::from_terms(&spec.terms);
    let controller = Controller::from_text("controller", text, &limits).unwrap();
    let Ok(reading) = controller.read(&spec, &mut builder) else { return };
    for (output, value) in reading.functions {
        let (term, sort) = value.term();
        assert!(builder[term].sort() == sort && builder[output].sort() == sort);
        let used = cone(builder.terms(), [term]);
        let variables = builder.terms().iter().map(|term| matches!(term, pfns_kernel::Term::Variable(_)));
        assert!(variables.zip(used).skip(2).all(|(variable, used)| !(variable && used)));
    }
});
