//! Certificates of format version 1, which every later version must verify. Add to them; never write one again.

use pfns_check::format::{decode, digest, encode};
use pfns_check::{is_about, limits::Limits, spec, verify};
use pfns_kernel::{Certificate, Role, Term, Totality};
use std::{collections::BTreeSet, path::PathBuf};

/// Each spec in `golden/`, with its digest. Its certificate has the same name, and the extension `bin`.
const GOLDEN: [(&str, &str); 7] = [
    ("affine.pa", "e30a4b6cfab9e1069dbbcaa294f01507323542901de7cf783f2a68669a0c36cf"),
    ("audit.sl", "32cfb410b26113f6acdd3678eb438d7b1b4f69a4ed6c3bfdae06cc0f89d58cca"),
    ("big.pa", "78c321e3c8a637999755389d44d82214aa362a0f767426778c6e0f77282a755e"),
    ("interval.pa", "dac85f468a2c2df4b6a57d72afc6d05d2082909868bfc38bff51f0a673021283"),
    ("optimal.pa", "bc08e2ad13c76e894c3adc24be0d7da230ef24396a618e06164f119f063b11a3"),
    ("partial.pa", "55d661ab37a48cd22602d228e267825e3b3f1c93c3a2b21c980a9a39da310137"),
    ("psynf.pa", "48eeeeae420fb9aea1ef157493ff5f2e88672b824c962029a4589f4f1415f814"),
];

fn path(spec: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "golden", spec].iter().collect()
}

pub fn bytes(spec: &str) -> Vec<u8> {
    std::fs::read(path(spec).with_extension("bin")).unwrap()
}

pub fn certificate(spec: &str) -> Certificate {
    decode(&bytes(spec)).unwrap()
}

pub fn all() -> Vec<Certificate> {
    GOLDEN.iter().map(|(spec, _)| certificate(spec)).collect()
}

#[test]
fn each_verifies_against_its_spec_and_keeps_its_digest() {
    let limits = Limits::default();
    for (name, expected) in GOLDEN {
        let theorem = verify(&bytes(name), &limits).unwrap();
        let checked = theorem.certificate();
        assert!(is_about(&theorem, &spec::read_file(path(name), None, &limits).unwrap()), "{name}");
        assert_eq!(digest(&checked.statement, &checked.terms), expected, "{name}");
        assert_eq!(encode(checked), bytes(name), "{name}");
    }
}

#[test]
fn together_they_use_the_whole_format() {
    let all = all();
    let rules: BTreeSet<&str> = all.iter().flat_map(|c| &c.steps).map(|step| step.rule()).collect();
    assert_eq!(Vec::from_iter(rules), ["affine", "cut", "define", "interval", "local", "resolve", "witness"]);

    let terms = || all.iter().flat_map(|c| &c.terms);
    assert_eq!(terms().map(std::mem::discriminant).collect::<std::collections::HashSet<_>>().len(), 8);
    assert!(terms().any(|term| matches!(term, Term::Div(_, divisor) if divisor.small().is_none())));

    let variables = || all.iter().flat_map(|c| &c.statement.variables);
    assert!(variables().any(|variable| variable.role == Role::Hidden));
    assert!(variables().any(|variable| !variable.parameters.is_empty()));
    for flag in [false, true] {
        assert!(all.iter().flat_map(|c| &c.statement.objectives).any(|objective| objective.maximize == flag));
        assert!(all.iter().any(|c| matches!(c.conclusion.totality, Totality::Total(_)) == flag));
    }
}
