//! `pfns_certify`: synthesis, audits, normal forms and generated specs.

use crate::{ROUND_UP, certified, read};
use pfns_certify::forms::{self, Form, Order, OrderError, Report};
use pfns_certify::generate::{self, Family, GenerateError};
use pfns_certify::{Audit, Certified, Error, Method, Options, PartStats, Progress, Refutation};
use pfns_check::limits::Limits;
use pfns_check::spec::controller::Controller;
use pfns_check::spec::{Format, Place, Spec, SpecError};
use pfns_kernel::{Int, Theorem};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

const WINDOW: &str = "input x output y require x < y < x + 5";

#[test]
fn each_method_certifies() {
    let certify: fn(&Spec, &Options) -> Result<Certified, Error> = pfns_certify::certify;
    for method in [Method::Auto, Method::General, Method::Interval, Method::Psynf, Method::Affine] {
        let (mut options, progress) = (Options::default(), Arc::new(Progress::default()));
        (options.method, options.timeout) = (method, Some(Duration::from_secs(600)));
        (options.limits, options.progress) = (Limits::default(), progress.clone());
        let Certified { theorem, bytes, vacuous, parts, checking, .. } = certify(&read(WINDOW), &options).unwrap();
        let _: (&Theorem, &Vec<u8>, &Vec<PartStats>, Duration) = (&theorem, &bytes, &parts, checking);
        let _: [u64; 2] = [progress.cases(), progress.conflicts()];
        assert!(!vacuous && pfns_check::format::encode(theorem.certificate()) == bytes);
        let PartStats { engine, outputs, cases, time, .. } = parts[0];
        let (engine, outputs, _, _): (&'static str, usize, usize, Duration) = (engine, outputs, cases, time);
        assert!(!engine.is_empty() && outputs == 1);
    }
    assert!(certified("input x output y assume x < x require y = x").vacuous);
}

#[test]
fn errors_say_why_there_is_no_certificate() {
    let error = pfns_certify::certify(&read("input x output y require y < x minimize y"), &Options::default());
    let Err(Error::Unbounded { objective, inputs, message, .. }) = error else { panic!("y has no least value") };
    let (objective, inputs, message): (usize, Vec<Int>, String) = (objective, inputs, message);
    assert!(objective == 0 && inputs.len() == 1 && !message.is_empty());

    let with_text: [fn(String) -> Error; 3] = [Error::Limit, Error::NotApplicable, Error::Internal];
    assert!(with_text.iter().all(|error| error("the cause".into()).to_string().contains("the cause")));
    assert!(Error::Timeout.to_string().contains("time"));
}

#[test]
fn a_controller_is_audited() {
    let audit: fn(&Spec, &Controller, &Options) -> Result<Audit, Error> = pfns_certify::audit;
    let audit = |text: &str| {
        let controller = Controller::from_text("c", text, &Limits::default()).unwrap();
        audit(&read(ROUND_UP), &controller, &Options::default())
    };
    for (offset, is_right) in [(3, true), (4, false)] {
        match audit(&format!("(define-fun y ((x Int)) Int (* 4 (div (+ x {offset}) 4)))")).unwrap() {
            Audit::Correct(certified) => {
                let certified: Box<Certified> = certified;
                assert!(is_right && pfns_check::is_about(&certified.theorem, &read(ROUND_UP)));
            }
            Audit::Wrong(Refutation { input, got, possible, violated, suboptimal, .. }) => {
                let ([input, got, possible], violated): ([Vec<Int>; 3], Place) = ([input, got, possible], violated);
                assert!(!is_right && suboptimal && violated.line == 4);
                assert_eq!((&got[0] - &input[0], possible), (Int::new(4), input));
            }
        }
    }
    let Err(Error::Controller(error)) = audit("(define-fun z ((x Int)) Int x)") else { panic!("y is missing") };
    assert!(SpecError::to_string(&error).starts_with("c:"));
}

#[test]
fn normal_forms_are_classified_and_reached() {
    let (spec, options) = (read(WINDOW), Options::default());
    let order: Order = Order::new(&spec, &["y"]).unwrap();
    let report: Result<Report, Error> = forms::classify(&spec, Some(&order), &options);
    let report = report.unwrap();
    let (names, json): (Vec<&str>, serde_json::Value) = (report.order(), report.to_json());
    assert!(names == ["y"] && json["psynf"] == true && report.is(Form::Tame));
    for form in [Form::Tame, Form::Psynf, Form::Psysynf] {
        let text: Result<String, Error> = forms::convert(&spec, form, None, &options);
        assert!(forms::classify(&read(&text.unwrap()), None, &options).unwrap().is(form));
    }
    assert_eq!(Order::new(&spec, &[String::from("z")]), Err(OrderError::Unknown(String::from("z"))));
    assert_eq!(Order::new(&spec, &["y", "y"]), Err(OrderError::Repeated(String::from("y"))));
    assert_eq!(Order::new(&spec, &[""; 0]), Err(OrderError::Missing(String::from("y"))));
}

#[test]
fn specs_are_generated() {
    for family in [Family::Mu, Family::Psi, Family::Schedule, Family::Holes, Family::Chain] {
        let sizes: RangeInclusive<u32> = family.sizes();
        let text: String = generate::family(family, 3, Format::Pa).unwrap();
        assert!(!read(&text).requirements.is_empty());
        assert_eq!(generate::family(family, sizes.end() + 1, Format::Pa), Err(GenerateError::Size(sizes)));
    }
    let error: Result<String, GenerateError> = generate::chinese_remainder("\np dnf", Format::Pa);
    let Err(GenerateError::Qdimacs { line, column, cause, .. }) = error else { panic!("the header is wrong") };
    assert_eq!((line, column, String::as_str(&cause).contains("header")), (2usize, 3usize, true));
}
