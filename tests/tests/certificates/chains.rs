//! Certificates of format 2: the golden ones verify, and each way to cheat with a chain is rejected.

use pfns_check::format::{FormatError, decode_chain, encode_chain};
use pfns_check::spec::{Format, Spec, read_any_file, read_any_str, read_query_file, read_query_str};
use pfns_check::{VerifyError, answers, limits::Limits, verify, verify_chain};
use pfns_kernel::{Chain, Kind, Term};
use pfns_tests::mutation::chain::{is_total, judge, mutant};
use std::path::PathBuf;

/// Each file in `golden/chains/`, and whether it is total, satisfiable or won. Never write one again.
const GOLDEN: [(&str, bool); 7] = [
    ("noise.pa", true),
    ("sat", true),
    ("shared.smt2", true),
    ("unsat.smt2", false),
    ("eliminate.smt2", false),
    ("won", true),
    ("lost", false),
];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "golden", "chains", name].iter().collect()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name).with_extension("bin")).unwrap()
}

pub fn golden(name: &str) -> Chain {
    decode_chain(&bytes(name)).unwrap()
}

#[track_caller]
pub fn assert_rejected(chain: Chain, reason: &str) {
    let rejection = pfns_kernel::verify_chain(chain, u64::MAX).unwrap_err().to_string();
    assert!(rejection.ends_with(reason), "{rejection}");
}

fn query(text: &str) -> Spec {
    read_query_str("query", text, &Limits::default()).unwrap()
}

fn chain_of(spec: &Spec) -> Chain {
    pfns_certify::certify_chain(spec, &Default::default()).unwrap().theorem.parts().0.clone()
}

#[test]
fn golden_chains_verify_against_their_files() {
    let limits = Limits::default();
    for (name, total) in GOLDEN {
        let theorem = verify_chain(&bytes(name), &limits).unwrap();
        assert_eq!((is_total(&theorem), encode_chain(theorem.parts().0)), (total, bytes(name)), "{name}");
        let spec = match name.split_once('.') {
            Some((_, "pa")) => read_any_file(path(name), None, &limits),
            Some(_) => read_query_file(path(name), &limits),
            None => continue,
        };
        assert!(answers(&theorem, &spec.unwrap()), "{name}");
    }
}

#[test]
fn no_link_is_handed_out_as_a_theorem() {
    let error = verify(&bytes("noise"), &Limits::default()).unwrap_err();
    assert_eq!(error, VerifyError::Format(FormatError::Version(2)));
}

#[test]
fn links_come_whole_and_in_order() {
    let mut swapped = golden("noise");
    swapped.links.swap(0, 1);
    assert_rejected(swapped, "it binds other variables");
    let mut short = golden("noise");
    short.links.pop();
    assert_rejected(short, "it is missing");
    let mut unconfirmed = golden("sat");
    unconfirmed.links.pop();
    assert_rejected(unconfirmed, "it is missing");
}

#[test]
fn a_link_is_for_its_own_block() {
    let script = |factor| format!("(declare-const n Int) (get-qe (exists ((k Int)) (= n (* {factor} k))))");
    let mut chain = chain_of(&query(&script(2)));
    chain.links = chain_of(&query(&script(3))).links;
    assert_rejected(chain, "it is about another formula");
}

#[test]
fn a_link_may_not_capture_a_variable() {
    let mut free = golden("eliminate");
    free.question.blocks[0].bound.clear();
    assert_rejected(free, "it binds other variables");
    let mut captured = golden("eliminate");
    captured.question.blocks[0].bound[0].0 = 0;
    assert_rejected(captured, "a block is out of place, or binds what it may not");
}

#[test]
fn a_bound_serves_one_polarity() {
    let mut chain = chain_of(&query("(declare-const n Int) (assert (forall ((k Int)) (< k n))) (check-sat)"));
    chain.question.statement.requirements = !chain.question.statement.requirements;
    assert_rejected(chain, "it is about another spec");
}

#[test]
fn assumptions_are_exact() {
    let mut chain = golden("sat");
    chain.eliminations.fill(0);
    chain.question.statement.assumptions = chain.question.blocks[0].placeholder.lit();
    assert_rejected(chain, "a quantifier is only bounded, where it must be exact");
}

#[test]
fn a_query_is_not_a_spec() {
    let (text, limits) = ("(assert (forall ((x Int)) (exists ((y Int)) (< x y)))) (check-sat)", Limits::default());
    let theorem = verify_chain(&encode_chain(&chain_of(&query(text))), &limits).unwrap();
    assert!(!answers(&theorem, &read_any_str("spec", text, Format::Smt2, &limits).unwrap()));
    let mut open = golden("noise");
    open.question.kind = Kind::Satisfy;
    assert_rejected(open, "a `check-sat` has inputs or assumptions");
}

#[test]
fn a_placeholder_needs_its_block() {
    let mut chain = golden("eliminate");
    assert!(matches!(chain.question.terms[chain.question.blocks[0].placeholder.index()], Term::Variable(_)));
    (chain.question.blocks, chain.eliminations) = (Vec::new(), Vec::new());
    assert_rejected(chain, "a variable is out of place");
}

#[test]
fn no_mutant_changes_an_answer() {
    for (name, _) in GOLDEN {
        let original = verify_chain(&bytes(name), &Limits::default()).unwrap();
        let verdict = |seed| {
            judge(&original, &mutant(original.parts().0, seed)).unwrap_or_else(|fault| panic!("{name} {seed}: {fault}"))
        };
        let verified = (0..500).filter(|&seed| verdict(seed)).count();
        assert!(verified < 150, "{verified} mutants of {name} are verified");
    }
}
