//! `pfns_check`: reading, verifying, evaluating and emitting.

use crate::{ROUND_UP, certified, read};
use pfns_check::emit::{self, Basis, EmitError};
use pfns_check::eval::{self, EvalError, Evaluator, Outcome};
use pfns_check::format::{self, FormatError};
use pfns_check::limits::{Exceeded, Limit, Limits};
use pfns_check::spec::controller::{self, Controller};
use pfns_check::spec::{self, Format, Place, Spec, SpecError, Warning};
use pfns_check::{Int, Theorem, Verdict, VerifyError};
use pfns_kernel::{Certificate, Lit, Rejection, Statement, Term};

#[test]
fn specs_are_read_from_texts_and_files() {
    let limits = Limits::default();
    let Spec { terms, statement, requirements, objectives, warnings, .. } = read(ROUND_UP);
    let (terms, statement): (Vec<Term>, Statement) = (terms, statement);
    let (requirements, objectives, warnings): (Vec<(Lit, Place)>, Vec<Place>, Vec<Warning>) =
        (requirements, objectives, warnings);
    let (line, text): (usize, &String) = (objectives[0].line, &objectives[0].text);
    assert_eq!((requirements[0].1.line, line, text.as_str(), warnings.len()), (3, 4, "y", 0));

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("spec.pa"), ROUND_UP).unwrap();
    for format in [None, Some(Format::Pa)] {
        let again: Spec = spec::read_file(folder.path().join("spec.pa"), format, &limits).unwrap();
        assert_eq!(format::digest(&again.statement, &again.terms), format::digest(&statement, &terms));
    }
    for format in [Format::Smt2, Format::Sygus] {
        let error: SpecError = spec::read_str("bad", "(", format, &limits).unwrap_err();
        assert!(error.to_string().starts_with("bad:1:"));
    }
}

#[test]
fn a_certificate_is_verified_and_summarized() {
    let verify: fn(&[u8], &Limits) -> Result<Theorem, VerifyError> = pfns_check::verify;
    let is_about: fn(&Theorem, &Spec) -> bool = pfns_check::is_about;
    let theorem = verify(&certified(ROUND_UP).bytes, &Limits::default()).unwrap();
    assert!(is_about(&theorem, &read(ROUND_UP)) && !is_about(&theorem, &read("output y require y = 1")));

    let verdict = Verdict::new(&theorem);
    let json: serde_json::Value = verdict.to_json();
    let Verdict { total, optimal, gates, rules, digest, .. } = verdict;
    let (gates, rules, digest): (usize, Vec<(&'static str, usize)>, String) = (gates, rules, digest);
    assert!(total && optimal && rules.len() == 7);
    assert!(json["gates"] == gates && json["digest"] == digest);
}

#[test]
fn files_are_encoded_decoded_and_refused() {
    let (encode, decode): (fn(&Certificate) -> Vec<u8>, _) = (format::encode, format::decode);
    let (magic, version): (&[u8; 8], u32) = (format::MAGIC, format::VERSION);
    let bytes = certified(ROUND_UP).bytes;
    let mut certificate: Certificate = decode(&bytes).unwrap();
    assert!(encode(&certificate) == bytes && bytes.starts_with(magic) && version >= 1);

    assert_eq!(format::decode(b"text"), Err(FormatError::NotACertificate));
    assert_eq!(format::decode(b"PFNSCERT\xff\0\0\0"), Err(FormatError::Version(255u32)));
    assert_eq!(format::decode(&[&bytes[..], b"!"].concat()), Err(FormatError::Trailing(1usize)));
    let verify = |bytes: &[u8]| pfns_check::verify(bytes, &Limits::default()).unwrap_err();
    assert_eq!(verify(&bytes[..20]), VerifyError::Format(FormatError::Damaged(String::from("it ends too early"))));
    certificate.steps.clear();
    assert!(matches!(verify(&encode(&certificate)), VerifyError::Rejected(Rejection { .. })));
}

#[test]
fn each_limit_has_a_field_and_a_flag() {
    let mut limits = Limits::default();
    let each: [(Limit, u64, &'static str); 8] = [
        (Limit::SpecBytes, limits.spec_bytes, "--max-spec-bytes"),
        (Limit::CertificateBytes, limits.certificate_bytes, "--max-certificate-bytes"),
        (Limit::DecodedBytes, limits.decoded_bytes, "--max-decoded-bytes"),
        (Limit::Nesting, limits.nesting, "--max-nesting"),
        (Limit::Digits, limits.digits, "--max-digits"),
        (Limit::Terms, limits.terms, "--max-terms"),
        (Limit::Steps, limits.steps, "--max-steps"),
        (Limit::Work, limits.work, "--max-work"),
    ];
    for (limit, most, flag) in each {
        let exceeded: Exceeded = limits.check(limit, most + 1).unwrap_err();
        assert_eq!((exceeded.limit, exceeded.allowed, limit.flag()), (limit, most, flag));
        assert_eq!((limits.check(limit, most), limits.exceeded(limit)), (Ok(()), exceeded));
    }
    limits.work = 1;
    let (made, exceeded) = (certified(ROUND_UP), limits.exceeded(Limit::Work));
    assert_eq!(pfns_check::verify(&made.bytes, &limits).unwrap_err(), VerifyError::Limit(exceeded));
    assert_eq!(eval::evaluate(&made.theorem, &[Int::ONE], &limits), Err(EvalError::Limit(exceeded)));
    assert_eq!(emit::proved_spec(&made.theorem, &limits), Err(EmitError::Limit(exceeded)));
    assert_eq!(FormatError::from(exceeded), FormatError::Limit(exceeded));
}

#[test]
fn a_circuit_is_evaluated() {
    let theorem = certified("input x output y assume x >= 0 require 2y = x").theorem;
    let mut evaluator = Evaluator::new(&theorem, &Limits::default());
    for (x, outputs) in [(6, Some(&[Int::new(3)][..])), (7, None), (-2, None)] {
        let outcome: Outcome = evaluator.evaluate(&[Int::new(x)]).unwrap();
        let status: &'static str = match &outcome {
            Outcome::Ok(values) if *values == vec![Int::new(3)] => "ok",
            Outcome::Ok(_) => "wrong",
            Outcome::Unrealizable => "unrealizable",
            Outcome::OutsideAssumptions => "outside-assumptions",
        };
        assert_eq!((outcome.status(), outcome.outputs()), (status, outputs));
    }
    assert_eq!(eval::evaluate(&theorem, &[], &Limits::default()), Err(EvalError::Inputs));
}

#[test]
fn a_circuit_is_emitted_in_each_language() {
    type Text = Result<String, EmitError>;
    let (theorem, limits) = (certified(ROUND_UP).theorem, Limits::default());
    let plain: [fn(&Theorem, &Limits) -> Text; 3] = [emit::sygus, emit::dot, emit::proved_spec];
    for (emit, start) in plain.into_iter().zip(["(\n(define-fun y ((x Int))", "digraph", "input x\n"]) {
        assert!(emit(&theorem, &limits).unwrap().starts_with(start));
    }
    for basis in [Basis::Standard, Basis::Paper, Basis::Prime] {
        let [functions, graph]: [Text; 2] = [emit::smt2, emit::smt2_graph].map(|emit| emit(&theorem, basis, &limits));
        assert!(
            functions.unwrap().contains("(define-fun realizable ") && graph.unwrap().contains("(define-fun graph ")
        );
    }
    let (c, rust): (String, String) = (emit::c(&theorem, "round"), emit::rust(&theorem));
    assert!(c.contains("round_eval(") && rust.contains("pub fn eval("));
    let report: fn(&Theorem, &str, &Limits) -> Text = pfns_check::report;
    assert!(report(&theorem, "round.bin", &limits).unwrap().contains("round.bin"));
    assert!(EmitError::Unfactored(Int::new(91)).to_string().contains("91"));
    assert!(EmitError::Parameters(String::from("pump")).to_string().contains("pump"));
}

#[test]
fn a_controller_is_matched() {
    let matches: fn(&Theorem, &Controller) -> Result<bool, SpecError> = controller::matches;
    let (theorem, limits) = (certified(ROUND_UP).theorem, Limits::default());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), emit::smt2(&theorem, Basis::Standard, &limits).unwrap()).unwrap();
    assert_eq!(matches(&theorem, &Controller::from_file(file.path(), &limits).unwrap()), Ok(true));
    let other: Result<Controller, SpecError> = Controller::from_text("c", "(define-fun y ((x Int)) Int x)", &limits);
    assert_eq!(matches(&theorem, &other.unwrap()), Ok(false));
}
