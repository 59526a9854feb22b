//! Past a limit comes a refusal that names its flag. Below it, depth and sharing cost no more than the text.

use crate::{each, fingerprint, printed, read, try_read};
use pfns_check::limits::Limits;
use pfns_check::spec::Format::{Pa, Smt2};
use pfns_check::spec::read_str;

const DEEP: usize = 30_000;

#[test]
fn each_limit_names_its_flag() {
    type Field = fn(&mut Limits) -> &mut u64;
    let squares = format!("let a0 = 10 {} require a3 > 0", each(3, |i| format!("let a{} = a{i} * a{i} ", i + 1)));
    let rows: [(_, &str, Field, u64, &str); 8] = [
        (Pa, "require true", |limits| &mut limits.spec_bytes, 12, "--max-spec-bytes"),
        (Pa, "require (((true)))", |limits| &mut limits.nesting, 3, "--max-nesting"),
        (Smt2, "(assert (not (not true)))", |limits| &mut limits.nesting, 3, "--max-nesting"),
        (Pa, "require 1_000 > 0", |limits| &mut limits.digits, 4, "--max-digits"),
        (Smt2, "(assert (> 1000 0))", |limits| &mut limits.digits, 4, "--max-digits"),
        (Pa, "require 2^100 > 0", |limits| &mut limits.digits, 31, "--max-digits"),
        (Pa, &squares, |limits| &mut limits.digits, 8, "--max-digits"),
        (Pa, "input x, y require x < y", |limits| &mut limits.terms, 3, "--max-terms"),
    ];
    for (format, text, field, enough, flag) in rows {
        let mut limits = Limits::default();
        *field(&mut limits) = enough;
        assert!(read_str("spec", text, format, &limits).is_ok(), "{text}");
        *field(&mut limits) -= 1;
        let message = read_str("spec", text, format, &limits).unwrap_err().to_string();
        assert!(message.lines().next().unwrap().ends_with(&format!("{flag} raises it")), "{message}");
    }
}

#[test]
fn a_short_text_cannot_ask_for_much() {
    let squares = each(60, |i| format!("let a{} = a{i} * a{i} ", i + 1));
    for text in ["require 9^9^9^9 > 0".into(), format!("let a0 = 3 {squares}")] {
        assert!(try_read(Pa, &text).unwrap_err().to_string().contains("--max-digits"));
    }
    let calls = each(60, |i| format!("(define-fun f{} ((a Int)) Int (+ (f{i} (* 2 a)) (f{i} (+ a a 1))))", i + 1));
    let text = format!("(define-fun f0 ((a Int)) Int (abs a)) {calls} (assert (forall ((x Int)) (> (f60 x) 0)))");
    let mut limits = Limits::default();
    limits.work /= 100;
    assert!(read_str("spec", &text, Smt2, &limits).unwrap_err().to_string().contains("--max-work"));
}

#[test]
fn depth_overflows_no_stack() {
    let close = ")".repeat(DEEP);
    for (format, text) in [
        (Pa, format!("input x require 0 < {}x{close}", "-(".repeat(DEEP))),
        (Pa, format!("input x output y require y = {} 0", each(DEEP, |i| format!("if x = {i} then 1 else ")))),
        (Pa, format!("input x require {} x > 0 {close}", each(DEEP, |i| format!("x > {i} and not (")))),
        (
            Smt2,
            format!("(declare-const x Int) (assert {} (> x 0) {close})", "(let ((x (div (+ x x x) 2))) ".repeat(DEEP)),
        ),
        (Smt2, format!("(assert {} true {close})", "(exists ((k Int)) ".repeat(DEEP))),
    ] {
        let spec = read(format, &text);
        assert_eq!(fingerprint(&read(Pa, &printed(&spec))), fingerprint(&spec));
    }
}

/// Quadratic work would pass the work limit.
#[test]
fn a_long_sum_costs_its_length_however_it_is_written() {
    let inputs = each(DEEP, |i| format!("input x{i} "));
    let flat = read(Pa, &format!("{inputs} require 0 < 0 {}", each(DEEP, |i| format!("+ x{i}"))));
    let lets =
        format!("{inputs} let s0 = 0 {} require 0 < s{DEEP}", each(DEEP, |i| format!("let s{} = s{i} + x{i} ", i + 1)));
    let constants = each(DEEP, |i| format!("(declare-const x{i} Int)"));
    let nested = format!("{constants} (assert (< 0 {} 0 {}))", each(DEEP, |i| format!("(+ x{i} ")), ")".repeat(DEEP));
    assert_eq!(fingerprint(&read(Pa, &lets)), fingerprint(&flat));
    assert_eq!(fingerprint(&read(Smt2, &nested)), fingerprint(&flat));
}

#[test]
fn a_long_sum_keeps_its_factors_and_may_cancel() {
    let start = format!("{} let s = 1 {}", each(50, |i| format!("input x{i} ")), each(50, |i| format!("+ x{i}")));
    let shared = read(Pa, &format!("{start} let t = 3s + 1 let u = t - s + t require (t - 3s) * u * 2 = 4"));
    let plain = read(Pa, &format!("{start} require 14 {} = 4", each(50, |i| format!("+ 10x{i}"))));
    assert_eq!(fingerprint(&shared), fingerprint(&plain));
}

#[test]
fn sharing_is_kept() {
    let lets = each(200, |i| format!("let a{} = max(a{i} div 2, a{i} mod 7) ", i + 1));
    let calls =
        each(200, |i| format!("(define-fun f{} ((a Int)) Int (+ (div (f{i} (+ a 1)) 2) (abs (f{i} (+ 1 a)))))", i + 1));
    for (format, text) in [
        (Pa, format!("input a0 {lets} require a200 > 0")),
        (Smt2, format!("(define-fun f0 ((a Int)) Int a) {calls} (assert (forall ((x Int)) (> (f200 x) 0)))")),
    ] {
        let spec = read(format, &text);
        assert!(spec.terms.len() < 1000 && printed(&spec).len() < 20_000);
    }
}
