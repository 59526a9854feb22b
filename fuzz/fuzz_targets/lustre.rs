//! Any text through the Lustre reader. A refusal is safe to print, and a contract is a well-formed game.
#![no_main]

use pfns_check::limits::Limits;
use pfns_check::spec::{Format, Spec, read_any_str};
use pfns_kernel::{Kind, Role};
use std::collections::HashSet;

fn check(spec: &Spec) {
    let Kind::Game(memories) = &spec.kind else { panic!("a contract is a game") };
    let variables = &spec.statement.variables;
    let names: HashSet<&str> = variables.iter().map(|variable| variable.name.as_str()).collect();
    assert!(names.len() == variables.len() && !names.contains(""));
    for (position, term) in spec.terms.iter().enumerate() {
        assert!(term.operands().all(|operand| operand.term().0.index() < position));
    }
    for memory in memories {
        let sort = spec.terms[memory.variable.index()].sort();
        assert!(variables[memory.variable.index()].role == Role::Input);
        assert!(memory.initial.term().1 == sort && memory.next.term().1 == sort);
        assert!(spec.terms[memory.initial.term().0.index()].operands().next().is_none());
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Small, so that work which the reader fails to count shows as a timeout.
    let mut limits = Limits::default();
    (limits.work, limits.digits) = (2_000_000, 200);
    match read_any_str("contract", text, Format::Lustre, &limits) {
        Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n')),
        Ok(spec) => check(&spec),
    }
});
