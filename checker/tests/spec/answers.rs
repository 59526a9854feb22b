//! What a controller's symbols and parameters stand for, given its spec.

use crate::{evaluate, read};
use pfns_check::limits::Limits;
use pfns_check::spec::Format::{self, Pa, Smt2, Sygus};
use pfns_check::spec::controller::Controller;
use pfns_check::terms::Builder;

/// The value of the first output where the inputs are 7 and 2, then the first line of each warning; or the error's.
fn outcome(format: Format, spec: &str, text: &str) -> String {
    let first_line = |message: String| message.lines().next().unwrap().to_owned();
    let (spec, controller) = (read(format, spec), Controller::from_text("answer", text, &Limits::default()).unwrap());
    let mut builder = Builder::from_terms(&spec.terms);
    match controller.read(&spec, &mut builder) {
        Ok(reading) => {
            let value = &evaluate(builder.terms(), &[7, 2, 0])[reading.functions[0].1.term().0.index()];
            let warnings = reading.warnings.iter().map(|warning| first_line(format!("; {warning}")));
            value.to_string() + &warnings.collect::<String>()
        }
        Err(error) => first_line(error.to_string()),
    }
}

/// A spec with the inputs s and t.
fn sygus(helpers: &str, parameters: [&str; 2], arguments: &str) -> String {
    let [first, second] = parameters;
    format!(
        "(declare-var s Int) (declare-var t Int) (synth-fun f (({first} Int) ({second} Int)) Int) {helpers}
         (constraint (> (f {arguments}) 0))"
    )
}

/// The function that subtracts its second parameter from its first.
fn minus(first: &str, second: &str) -> String {
    format!("(define-fun f (({first} Int) ({second} Int)) Int (- {first} {second}))")
}

#[test]
fn a_controller_calls_the_functions_of_its_spec() {
    let helpers = "(define-fun Mod ((a Int) (b Int)) Int (* 10 a)) (define-fun size ((a Int)) Int (abs a))
        (define-fun abs ((a Int)) Int 50) (define-fun ten () Int 10) (define-fun peek () Int t)
        (define-fun again ((a Int) (b Int)) Int (f a b)) (define-fun times ((a Int) (b Int)) Int (* a b))";
    let spec = sygus(helpers, ["u", "v"], "s t");
    let f = |body: &str| format!("(define-fun f ((u Int) (v Int)) Int {body})");
    for (text, expected) in [
        (f("(Mod u v)"), "70"),
        (f("(+ (mod u 4) ten (times u 3))"), "34"),
        (f("(+ (size (- u)) (abs u))"), "57"),
        (format!("(define-fun ten () Int 1) {}", f("ten")), "1"),
        (format!("{} (define-fun one () Int 1)", f("one")), "1"),
        (format!("{} (define-fun ten () Int 1)", f("ten")), "answer:1:37: `ten` has a meaning here, and another"),
        (format!("{} (define-fun + ((a Int)) Int 1)", f("(+ u)")), "answer:1:38: `+` has a meaning here, and another"),
        (f("(MOD u 4)"), "answer:1:38: `MOD` is not defined"),
        (f("(Mod u)"), "answer:1:37: `(Mod u)` needs 2 arguments"),
        (f("t"), "answer:1:37: `t` is a name of the spec whose value"),
        (f("peek"), "spec:2:94: `t` is a name of the spec whose value"),
        (f("(again u v)"), "spec:3:50: `f` is a name of the spec whose value"),
        (f("(times u v)"), "spec:3:98: `(* a b)` multiplies two variables"),
    ] {
        let got = outcome(Sygus, &spec, &text);
        assert!(got == expected || expected.len() > 2 && got.starts_with(expected), "{text}\n{got}");
    }
    let offset = "(declare-const s Int) (define-fun shifted ((a Int)) Int (+ a s))
        (assert (forall ((t Int)) (exists ((f Int)) (> f (shifted t)))))";
    assert_eq!(outcome(Smt2, offset, &f("(shifted (* 10 v))")), "27");
}

#[test]
fn parameters_bind_in_the_one_order_that_the_file_can_mean() {
    let (crossed, reusing) = (sygus("", ["u", "v"], "t s"), sygus("", ["s", "t"], "t s"));
    let unsettled = "answer:1:13: `f` may take (t s) or (s t), and its parameters' names do not say which";
    for condition in ["", "(define-fun realizable () Bool true)"] {
        for (spec, text, expected) in [
            (&crossed, minus("u", "v"), "-5"),
            (&crossed, minus("t", "s"), "-5"),
            (&crossed, minus("i", "j"), unsettled),
            (&crossed, minus("v", "u"), unsettled),
            (&crossed, minus("i", "j").replace("(- ", "(+ "), "9"),
            (&reusing, minus("s", "t"), unsettled),
            (&reusing, minus("_x0", "_x1"), "5"),
        ] {
            let got = outcome(Sygus, spec, &format!("{text}{condition}"));
            assert_eq!(got.split(';').next(), Some(expected), "{text}{condition}");
        }
        for (spec, text) in [(&crossed, minus("i", "j")), (&reusing, minus("s", "t"))] {
            assert_eq!(outcome(Sygus, spec, &format!("({text}{condition})")), "-5");
        }
    }
    let emitted = minus("s", "t") + "(define-fun realizable ((s Int) (t Int)) Bool (> s t))";
    assert_eq!(outcome(Sygus, &crossed, &emitted), "5");
    let unnamed = minus("u", "v") + "(define-fun realizable ((i Int) (j Int)) Bool (> i j))";
    assert!(outcome(Sygus, &crossed, &unnamed).contains("`realizable` may take (s t) or (t s)"));
}

#[test]
fn names_that_are_permuted_get_a_warning() {
    let (straight, crossed) = (sygus("", ["u", "v"], "s t"), sygus("", ["u", "v"], "t s"));
    for (format, spec, text, expected) in [
        (Pa, "input s, t output f", minus("t", "s"), "5; answer:1:17: `t` stands for the input s"),
        (Pa, "input s, t output f", minus("i", "s"), "5; answer:1:25: `s` stands for the input t"),
        (Sygus, &straight, format!("({})", minus("v", "u")), "5; answer:1:18: `v` stands for the input s"),
        (Sygus, &crossed, format!("({})", minus("s", "t")), "-5; answer:1:18: `s` stands for the input t"),
        (Sygus, &crossed, minus("s", "t"), "5; answer:1:13: `f` takes (s t), as its parameters are named, but"),
        (Pa, "input s, t output f", minus("s", "t") + "; a\u{c}b", "5; answer:1:48: U+000C may be shown"),
    ] {
        let got = outcome(format, spec, &text);
        assert!(got.starts_with(expected), "{text}\n{got}");
    }
}
