//! Ways to cheat with the link that ties a function in C to a circuit. Each chain here passes the kernel.

use pfns_certify::{ChainAudit, Options, audit_chain};
use pfns_check::spec::controller::{Controller, compare, compare_chain};
use pfns_check::{format, verify_chain};
use pfns_kernel::{Certificate, Chain};
use pfns_tests::{certify_text, read_text};

/// It overflows from 2³⁰ on.
const DOUBLE: &str = "int twice(int x) { return x + x; }";

fn spec(most: i64) -> String {
    format!("input x in 0..{most}\noutput y\nrequire y = 2x")
}

fn controller(code: &str) -> Controller {
    Controller::from_text("code.c", code, &Default::default()).unwrap()
}

fn audited(spec: &str, code: &str) -> Chain {
    match audit_chain(&read_text(spec), &controller(code), &Options::default()).unwrap() {
        ChainAudit::Correct { certified, .. } => certified.theorem.parts().0.clone(),
        ChainAudit::Wrong(fault) => panic!("{fault:?}"),
    }
}

fn matches(chain: &Chain, code: &str) -> bool {
    let theorem = verify_chain(&format::encode_chain(chain), &Default::default()).unwrap();
    compare_chain(&theorem, &controller(code), None).unwrap().matches
}

fn with_last(chain: &Chain, last: Option<Certificate>) -> Chain {
    let mut chain = chain.clone();
    chain.links.pop();
    chain.links.extend(last);
    chain
}

#[test]
fn only_the_claims_own_link_will_do() {
    let (wide, safe) = (spec(1 << 30), "long twice(long x) { return x + x; }");
    let (chain, narrow) = (audited(&wide, safe), audited(&spec(1000), DOUBLE));
    assert!(matches(&chain, safe) && matches(&narrow, DOUBLE));
    let of = |text: &str| Some(certify_text(text).theorem.certificate().clone());
    let cheats = [
        ("the link of a twin", chain.links.last().cloned()),
        ("no link", None),
        ("stronger assumptions", narrow.links.last().cloned()),
        ("a partial theorem", of("input x in 0..1073741824\ninput y\nrequire 2x <= 2147483647")),
        ("an output for the input", of("output x, y\nrequire 2x <= 2147483647")),
        ("the circuit again", chain.links.first().cloned()),
    ];
    for (cheat, link) in cheats {
        assert!(!matches(&with_last(&chain, link), DOUBLE), "{cheat}");
    }
    assert!(!compare(&certify_text(&wide).theorem, &controller(DOUBLE), None).unwrap().matches);
}

#[test]
fn the_link_must_be_total() {
    use pfns_check::spec::controller::Claim;
    let (text, limits) = (spec(1 << 30), Default::default());
    let chain = audited(&text, "long twice(long x) { return x + x; }");
    let theorem = verify_chain(&format::encode_chain(&chain), &limits).unwrap();
    let mut stated = read_text(&text);
    let mut code = pfns_check::terms::Builder::from_terms(&stated.terms);
    let reading = controller(DOUBLE).read(&stated, &mut code).unwrap();
    let claim = Claim::new(&theorem, code.terms(), &reading, &limits).unwrap().unwrap();
    (stated.terms, stated.statement) = (claim.terms.clone(), claim.statement.clone());
    let partial = pfns_certify::certify(&stated, &Options::default()).unwrap().theorem.certificate().clone();
    assert_eq!(partial.statement, claim.statement);
    assert!(!matches(&with_last(&chain, Some(partial)), DOUBLE));
}

#[test]
fn a_link_is_about_one_circuit() {
    let loose = "input x in 0..9\noutput y\nrequire y >= x";
    let (same, more) = ("int f(int x) { return x; }", "int f(int x) { return x + 1; }");
    let (first, second) = (audited(loose, same), audited(loose, more));
    assert!(matches(&second, more) && !matches(&first, more));
    assert!(!matches(&with_last(&first, second.links.last().cloned()), more));
}
