//! Texts that do not read, and the first line of each message.

use crate::try_read;
use pfns_check::spec::Format::{self, Pa, Smt2, Sygus};

/// Each text is line 2 of its file, so a row gives the column and the cause.
fn check(format: Format, first_line: &str, rows: &[(&str, &str)]) {
    let message = |text| {
        try_read(format, &format!("{first_line}\n{text}")).map_or_else(|error| error.to_string(), |_| "accepted".into())
    };
    let wrong = rows
        .iter()
        .map(|row| (row, message(row.0)))
        .filter(|(row, got)| !got.starts_with(&format!("spec:2:{}", row.1)));
    let wrong: Vec<String> = wrong.map(|(row, got)| format!("{row:?}\n{got}")).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn an_error_shows_place_cause_and_way_out() {
    let error = try_read(Pa, "input level, rate\noutput flow\nrequire flow = level * rate # litres").unwrap_err();
    let expected = [
        "spec:3:16: `level * rate` multiplies two variables",
        "  3 | require flow = level * rate # litres",
        "    |                ^^^^^^^^^^^^",
        "  help: one factor must be a constant",
        "  help: or a choice among constants: an `if`, a table's entry, or a variable declared with at most 256 values",
    ];
    assert_eq!(error.to_string(), expected.join("\n"));
}

#[test]
fn a_message_is_short_and_cannot_act_on_a_terminal() {
    let sum = "x + ".repeat(10_000);
    let message = try_read(Pa, &format!("input x require {sum} \u{1b}[2J \u{202e} {sum}")).unwrap_err().to_string();
    assert!(message.len() < 400 && !message.contains(['\u{1b}', '\u{202e}']), "{message}");
    assert!(message.starts_with("spec:1:40018: `\\u{1b}` (U+001B) is not part of the language"), "{message}");
}

#[test]
fn a_file_that_states_nothing() {
    for (format, cause) in [(Pa, "is empty"), (Smt2, "has no `assert`"), (Sygus, "has no `constraint`")] {
        assert!(try_read(format, " \n").unwrap_err().to_string().starts_with(&format!("spec:1:1: the spec {cause}")));
    }
}

#[test]
fn pa() {
    check(
        Pa,
        "input x input p : bool output y",
        &[
            ("require y = x / 2", "15: `/` is not part of the language"),
            ("require y = x % 2", "15: `%` is not part of the language"),
            ("require y = x div 0", "13: `x div 0` divides by zero"),
            ("require y = x (mod 1 - 1)", "9: `y = x (mod 1 - 1)` divides by zero"),
            ("require y = 5 mod x", "13: `5 mod x` divides by a variable"),
            ("require y = x^2", "13: `x` is not a constant"),
            ("require y = 2^-1", "13: `2^-1` has a negative exponent"),
            ("require y = 1.5", "13: `1.5` is not an integer"),
            ("require y = max(x, 1,000)", "20: `1,000` may be one number or two"),
            ("require y = 1,500", "14: expected a statement, found `,`"),
            ("require y = 1E+20", "13: `1E+20` may be a power of ten or a sum"),
            ("require y = X", "13: `X` is not declared"),
            ("let a = a", "9: `a` is not declared"),
            ("require (exists k: y = k) and k > 0", "31: `k` is not declared"),
            ("let x = 1", "5: `x` is declared twice"),
            ("output y", "8: `y` is declared twice"),
            ("input mod", "7: expected a name, found `mod`"),
            ("input r : real", "11: expected `int` or `bool`, found `real`"),
            ("input b : bool in 0..1", "16: a Boolean has no range"),
            ("input w in 0", "12: `0` is a single value, where a range or a set is expected"),
            ("input `w", "7: this quoted name does not end on its line"),
            ("input `\\u{d800}`", "7: an escape has the form"),
            ("require x + 1", "9: `x + 1` is an integer, where a Boolean is expected"),
            ("require y = p", "13: `p` is a Boolean, where an integer is expected"),
            ("require p < p", "9: `p` is a Boolean, where an integer is expected"),
            ("require y = if p then 1 else p", "30: `p` is a Boolean"),
            ("require y = if p then 1", "24: expected `else`, found the end of the file"),
            ("require y = (x + 1", "19: expected `)`, found the end of the file"),
            ("require y = x)", "14: expected a statement, found `)`"),
            ("require y = abs(x, 1)", "13: `abs(x, 1)` needs 1 argument, and has 2"),
            ("require y = require", "13: expected an expression, found `require`"),
            ("require y < x (mod 3)", "9: `y < x (mod` is not a congruence"),
            ("require p (mod 3)", "11: `(mod` follows no comparison"),
            ("assume y > x", "8: `y > x` is an assumption, and mentions the output y"),
            ("input w in 0..y", "7: `w in 0..y` is an assumption, and mentions the output y"),
            ("assume exists k: x = 2k", "8: `exists k: x = 2k` is a quantifier in an assumption"),
            ("require not exists k: y = 2k", "13: `exists k: y = 2k` is a quantifier in a negative position"),
            ("require (exists k: y = 2k) => p", "10: `exists k: y = 2k` is a quantifier in a negative position"),
            (
                "let e = exists k: y = 2k require e or p require not e",
                "9: `exists k: y = 2k` is a quantifier in a negative",
            ),
            (
                "require p <=> exists k: y = 2k",
                "15: `exists k: y = 2k` is a quantifier in a condition or an equivalence",
            ),
            ("minimize if exists k: y = 2k then 0 else 1", "13: `exists k: y = 2k` is a quantifier in a condition"),
            ("output f(a = y)", "14: `y` is not an input"),
            ("output f(a = x)", "8: `f` must be a visible output with distinct parameters for all the inputs"),
        ],
    );
}

#[test]
fn smtlib() {
    check(
        Smt2,
        "(declare-const x Int)",
        &[
            ("(declare-const r Real)", "18: `Real` belongs to reals"),
            ("(assert (> x 1.5))", "14: `1.5` belongs to reals"),
            ("(assert (> (/ x 2) 1))", "13: `/` belongs to reals"),
            ("(declare-const a (Array Int Int))", "18: `(Array Int Int)` belongs to arrays"),
            ("(declare-const v (_ BitVec 8))", "18: `(_ BitVec 8)` belongs to bit-vectors"),
            ("(assert (= x #xff))", "14: `#xff` belongs to bit-vectors"),
            ("(declare-fun f (Int) Int) (assert (> (f x) 0))", "14: `f` is an uninterpreted function"),
            ("(assert (> (* x x) 1))", "12: `(* x x)` multiplies two variables"),
            ("(assert (> (mod x 0) 1))", "12: `(mod x 0)` divides by zero"),
            (
                "(assert (exists ((y Int)) (forall ((z Int)) (> y z))))",
                "27: `(forall ((z Int)) (> y z))` is a `forall` that does not lead",
            ),
            (
                "(assert (not (exists ((y Int)) (> y x))))",
                "14: `(exists ((y Int)) (> y x))` is a quantifier in a negative",
            ),
            (
                "(assert (xor (exists ((y Int)) (> y x)) true))",
                "14: `(exists ((y Int)) (> y x))` is a quantifier in a condition",
            ),
            (
                "(define-fun p () Bool (forall ((y Int)) (> y x))) (assert p) (assert (not p))",
                "23: `(forall ((y Int)) (> y x))` is a quantifier in both a positive and a negative position",
            ),
            (
                "(define-fun n ((b Bool)) Bool (not b)) (assert (or (n true) (n (exists ((y Int)) true))))",
                "64: `(exists ((y Int)) true)` is a quantifier in a negative",
            ),
            ("(define-fun f ((a Int)) Int (f a)) (assert (> (f x) 0))", "30: `f` is used before it is defined"),
            ("(define-fun f ((a Int)) Int b) (assert (let ((b 1)) (> (f x) 0)))", "29: `b` is not declared"),
            ("(define-fun f ((a Int)) Int a) (assert (> (f x x) 0))", "43: `(f x x)` needs 1 argument, and has 2"),
            ("(define-fun f () Int true)", "22: `true` is a Boolean, where an integer is expected"),
            ("(assert (let ((a 1) (a 2)) true))", "22: `a` is bound twice"),
            ("(assert (g x))", "10: `g` is not a known function"),
            ("(assert ((> x 0)))", "9: `((> x 0))` has a pair of parentheses too many"),
            ("(assert (=> true))", "9: `(=> true)` needs at least 2 arguments, and has 1"),
            ("(assert x)", "9: `x` is an integer"),
            ("(assert true true)", "1: expected a command with one term"),
            ("(declare-const x Bool)", "16: `x` is declared twice"),
            ("(assert (> x 0)", "1: `(` is never closed"),
            ("(assert |x)", "9: `|` is never closed"),
            ("(assert true))", "14: `)` closes nothing"),
            ("(push 1) (assert false) (pop 1)", "26: `pop` takes back a part of the spec"),
            ("(assert true) (check-sat) (assert false)", "28: `assert` comes after check-sat"),
            ("(minimize x)", "2: `minimize` is not a supported command"),
            ("(constraint true)", "2: `constraint` is a command of another language"),
        ],
    );
}

#[test]
fn sygus() {
    check(
        Sygus,
        "(synth-fun f ((a Int) (b Int)) Int) (declare-var x Int) (declare-var z Int)",
        &[
            ("(constraint (= (f x z) (f z x)))", "24: `(f z x)` is not single-invocation: a call on line 2 has other"),
            ("(constraint (= (f x 1) 0))", "16: `(f x 1)` is not single-invocation: an argument is not a declared"),
            ("(constraint (= (f x x) z))", "16: `(f x x)` is not single-invocation: it lacks the variable z"),
            (
                "(constraint (= (f x z) 0)) (declare-var w Int)",
                "16: `(f x z)` is not single-invocation: it lacks the variable w",
            ),
            ("(constraint (exists ((k Int)) (= (f x k) 0)))", "34: `(f x k)` is not single-invocation: an argument"),
            (
                "(synth-fun g () Int) (constraint (= (f x z) 0))",
                "12: `g` is not single-invocation: it is never applied",
            ),
            ("(synth-fun g ((a Int) (a Int)) Int)", "24: `a` is bound twice"),
            (
                "(assume (> (f x z) 0)) (constraint true)",
                "9: `(> (f x z) 0)` is an assumption, and mentions the output f",
            ),
            ("(synth-inv inv ((a Int)))", "2: `synth-inv` asks for an invariant"),
            ("(assert true)", "2: `assert` is a command of another language"),
        ],
    );
}
