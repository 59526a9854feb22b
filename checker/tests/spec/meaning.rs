//! Files that could be taken for another spec than their writers meant: each is read rightly, warned of, or refused.

use crate::{fingerprint, printed, read, try_read};
use pfns_check::spec::Format::{self, Pa, Smt2, Sygus};

const ABOVE: &str = "(declare-const n Int) (assert (exists ((m Int)) (> m n)))";

/// The first line of each warning.
fn warnings(format: Format, text: &str) -> Vec<String> {
    read(format, text).warnings.iter().map(|warning| warning.to_string().lines().next().unwrap().into()).collect()
}

fn assert_means(format: Format, text: &str, plain: &str) {
    let spec = read(format, text);
    assert_eq!(fingerprint(&spec), fingerprint(&read(Pa, plain)), "{text}\n{}", printed(&spec));
}

fn assert_refused(format: Format, text: &str, cause: &str) {
    let error = try_read(format, text).map(|spec| printed(&spec)).unwrap_err().to_string();
    assert!(error.lines().next().unwrap().contains(cause), "{error}");
}

#[test]
fn only_a_line_break_ends_a_comment() {
    let sygus = "(synth-fun m ((n Int)) Int) (declare-var n Int) (constraint (> (m n) n))";
    for character in ['\u{b}', '\u{c}', '\u{1c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        for (format, clean, comment) in [
            (Pa, "input n output m require m > n", format!("# once{character}assume n > 4")),
            (Pa, "input n output m require m > n", format!("// once{character}assume n > 4")),
            (Smt2, ABOVE, format!("; once{character}(assert false)")),
            (Sygus, sygus, format!("; once{character}(assume (> n 4))")),
        ] {
            let text = format!("{clean}\n{comment}\n");
            assert_eq!(fingerprint(&read(format, &text)), fingerprint(&read(format, clean)), "{text}");
            let [warning] = &warnings(format, &text)[..] else { panic!("{text}") };
            assert!(warning.starts_with("spec:2:") && warning.contains("may be shown as a line break"), "{warning}");
        }
    }
    assert_eq!(warnings(Smt2, &format!("; page one\n\u{c}\n{ABOVE}")), [""; 0]);
    let swallowed = try_read(Pa, "# title\u{2028}output m\u{2028}").unwrap_err().to_string();
    assert!(swallowed.contains("\nwarning: spec:1:8: U+2028"), "{swallowed}");
}

#[test]
fn a_lone_carriage_return_among_line_feeds_is_disputed() {
    for comment in ["; once\r(assert false)", "; once\r\r; twice\r \r(assert false)"] {
        assert_refused(Smt2, &format!("{ABOVE}\n{comment}\n"), "a lone carriage return ends the comment");
    }
    assert_eq!(warnings(Smt2, &format!("; once\r\r\n(set-logic LIA)\r{ABOVE}\n")), [""; 0]);
    let text = "input n output m\n# once\rrequire m > n\n";
    assert_means(Pa, text, "input n output m require m > n");
    assert!(warnings(Pa, text)[0].starts_with("spec:3:1: a lone carriage return"));
    assert_refused(Smt2, "(declare-const |a\r\nb| Int)\n(assert true)", "is a name with a line break");
    assert!(try_read(Smt2, "(declare-const |a\r\nb| Int)\r\n(assert true)").is_ok());
}

#[test]
fn each_symbol_has_the_meaning_that_it_has_in_its_place() {
    for (definitions, term, plain) in [
        ("(define-fun Mod ((a Int) (b Int)) Int (+ a b))", "(+ (Mod n 3) (mod n 3))", "n + 3 + n mod 3"),
        ("(define-fun g ((a Int)) Int (abs a)) (define-fun abs ((a Int)) Int 4)", "(+ (g n) (abs n))", "abs(n) + 4"),
        ("(define-fun abs ((a Int)) Int (+ (abs a) 1))", "(abs n)", "abs(n) + 1"),
        ("(define-fun g ((a Int)) Int (ite true a 0)) (define-fun true () Bool false)", "(g n)", "n"),
        ("(define-fun |-2| () Int 9)", "(+ |-2| -2)", "7"),
        ("(define-fun |let| ((a Int)) Int (* 2 a))", "(let ((k 3)) (|let| k))", "6"),
        ("(define-fun g ((a Int)) Int (+ a 1))", "((as g Int) (as n Int))", "n + 1"),
        ("(define-sort bool () Int) (define-fun g ((a bool)) bool a)", "(g n)", "n"),
    ] {
        let text = format!("(declare-const n Int) {definitions} (assert (exists ((m Int)) (= m {term})))");
        assert_means(Smt2, &text, &format!("input n output m require m = {plain}"));
        assert_eq!(warnings(Smt2, &text), [""; 0], "{text}");
    }
    for (text, cause) in [
        (
            "(define-fun g ((a Int)) Int (h a)) (define-fun h ((a Int)) Int a) (assert (> (g 1) 0))",
            "`h` is used before",
        ),
        ("(define-fun g ((a Int)) Int k) (declare-const k Int) (assert (> (g 1) 0))", "`k` is used before"),
        ("(declare-const n Int) (assert (as n Bool))", "`n` is an integer"),
        ("(assert (> (as 3 Int) 0))", "expected a name"),
        ("(assert (> |-1| 0))", "`|-1|` is not declared"),
        ("(define-sort Int () Bool) (assert true)", "`Int` is declared twice"),
        ("(assert (! false :named True))", "cannot be the name of a term"),
    ] {
        assert_refused(Smt2, text, cause);
    }
}

#[test]
fn a_forall_after_a_premise_still_leads() {
    let claim = "(forall ((w Int)) (=> (> w 2) (forall ((s Int)) (=> (> s 0) (exists ((m Int)) (< s m (+ s w)))))))";
    let (declarations, between) = ("input w, s output m", "s < m < s + w");
    let single = format!("{declarations} assume w > 2 assume s > 0 require {between}");
    assert_means(Smt2, &format!("(assert {claim})"), &single);
    assert_means(Smt2, &format!("(assert (not {claim}))"), &single);
    let among_others = format!("{declarations} require w <= 2 or s <= 0 or {between}");
    assert_means(Smt2, &format!("(assert true) (assert {claim})"), &among_others);
}

#[test]
fn a_file_asks_one_question() {
    for (commands, cause) in [
        ("(push 1) (assert false) (check-sat) (pop 1) (check-sat)", "asks a second question"),
        ("(check-sat) (reset-assertions) (check-sat-using smt)", "asks a second question"),
        ("(declare-const p Bool) (check-sat p)", "has arguments"),
        ("(declare-const p Bool) (check-sat) (check-sat p)", "has arguments"),
        ("(declare-const p Bool) (check-sat-assuming (p))", "is not a supported command"),
    ] {
        assert_refused(Smt2, &format!("{ABOVE} {commands}"), cause);
    }
    for commands in ["(push 1) (check-sat) (pop 1)", "(check-sat) (get-model) (check-sat) (exit) (exit)", "(apply qe)"]
    {
        assert_eq!(warnings(Smt2, &format!("{ABOVE} {commands}")), [""; 0]);
    }
}

#[test]
fn what_may_be_another_question_gets_a_warning() {
    let with_n = |assertions: &str| format!("(declare-const n Int) {assertions}");
    for (text, expected) in [
        (with_n("(assert (> n 3)) (check-sat) (get-model)"), "a spec with no outputs"),
        (with_n("(assert (forall ((k Int)) (=> (> k 9) (< n k))))"), "a spec with no outputs"),
        (with_n("(assert (forall ((k Int)) (not (< k n))))"), "a spec with no outputs"),
        (with_n("(assert (not (forall ((j Int)) (forall ((k Int)) (< j k n)))))"), "without its `not`, and has no"),
        (with_n("(assert (> n 0)) (assert (not (forall ((k Int)) (< k n))))"), "is read as `exists`"),
        (with_n("(assert (and (> n 0) (not (forall ((k Int)) (< k n)))))"), "is read as `exists`"),
        (with_n("(assert (not (=> (> n 0) (forall ((k Int)) (< k n)))))"), "is read as `exists`"),
        (format!("{ABOVE} (get-qe (exists ((k Int)) (< k n)))"), "`get-qe` is ignored"),
        (format!("{ABOVE} (exit) (assert false)"), "comes after `exit`"),
        (with_n("(assert (exists ((m Int)) (AND (> m n) (> m (DIV n 2)))))"), "`AND` is not defined, and is read as"),
    ] {
        let found = warnings(Smt2, &text);
        assert!(found.len() == 1 && found[0].contains(expected), "{text}\n{found:?}");
    }
    assert_eq!(warnings(Smt2, "(assert (not (forall ((n Int)) (not (forall ((m Int)) (<= m n))))))"), [""; 0]);
}

#[test]
fn an_output_that_nothing_constrains_gets_a_warning() {
    let free = "no requirement depends on the output";
    for (format, text, expected) in [
        (Pa, "input n output m, spare require m > n", format!("spec:1:19: {free} spare,")),
        (Pa, "input n output m let unused = m > n require n > 0", format!("spec:1:16: {free} m,")),
        (Pa, "output row[4] require row[1] > 0", format!("spec:1:8: {free} row[0] and 2 more")),
        (Smt2, "(assert (exists ((m Int) (spare Bool)) (> m 0)))", format!("spec:1:27: {free} spare,")),
        (Sygus, "(synth-fun c () Int) (define-fun d () Int c) (constraint true)", format!("spec:1:12: {free} c,")),
    ] {
        let found = warnings(format, text);
        assert!(found.len() == 1 && found[0].starts_with(&expected), "{text}\n{found:?}");
    }
    let state = crate::each(9, |index| format!("(s{index} Int)"));
    for (format, text) in [
        (Pa, "input n output m minimize abs(m - n)".to_owned()),
        (Pa, "output m in 0..9".into()),
        (Pa, "output m require m > 0 require m <= 0".into()),
        (Smt2, "(define-fun t ((a Int) (b Int)) Bool (> a 0)) (assert (exists ((m Int) (k Int)) (t m k)))".into()),
        (Smt2, format!("(assert (exists ({state}) (> s0 0)))")),
    ] {
        assert_eq!(warnings(format, &text), [""; 0], "{text}");
    }
}
