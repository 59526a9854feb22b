//! Controllers as solvers print them, and whether a theorem is about one.

use crate::{below, evaluate, holds, pick, read};
use pfns_check::emit::{self, Basis};
use pfns_check::limits::Limits;
use pfns_check::spec::Format::Pa;
use pfns_check::spec::controller::{Controller, compare, matches};
use pfns_check::terms::{Builder, LinearExt};
use pfns_kernel::{Certificate, ClauseId, Conclusion, Equation, Int, Linear, Step, Term, Theorem, Totality, Value};
use quickcheck::Gen;

const PLAIN: &str = "input x, z output y";
const SWAPPED: &str = "input x, z output y(a = z, b = x)";

fn controller(text: &str) -> Controller {
    Controller::from_text("controller", text, &Limits::default()).unwrap()
}

/// The one output at x = 7 and z = 2, or the message.
fn outcome(spec: &str, text: &str) -> String {
    let spec = read(Pa, spec);
    let mut builder = Builder::from_terms(&spec.terms);
    let point = &[7, 2, 0, 0][..spec.statement.variables.len()];
    match controller(text).functions(&spec.statement, &mut builder).as_deref() {
        Ok([(_, Value::Int(id))]) => evaluate(builder.terms(), point)[id.index()].to_string(),
        Ok([(_, Value::Bool(lit))]) => holds(&evaluate(builder.terms(), point), *lit).to_string(),
        Ok(other) => panic!("{other:?}"),
        Err(error) => error.to_string().lines().next().unwrap().into(),
    }
}

#[test]
fn forms_and_faults() {
    let difference = "(define-fun y ((z Int) (x Int)) Int (- z x))";
    let with = |body: &str| format!("(define-fun y ((a Int) (b Int)) Int {body})");
    for (spec, text, expected) in [
        (PLAIN, difference.into(), "5"),
        (PLAIN, format!("(\n{difference}\n)"), "5"),
        (PLAIN, format!("unsat\n{difference}"), "5"),
        (PLAIN, format!("sat\n(model ; z3\n{difference})"), "5"),
        (PLAIN, format!("({} (define-fun k!0 ((x!0 Int)) Int (* 3 x!0)))", with("(k!0 a)")), "21"),
        (PLAIN, with("(let ((_let_1 (* (- 1) b))) (+ a _let_1))"), "5"),
        (PLAIN, with("(+ (div_total a 0) (mod_total a 0) (div_total a 2) (mod_total a 4))"), "13"),
        (SWAPPED, difference.into(), "-5"),
        (SWAPPED, format!("{difference} (define-fun realizable ((x Int) (z Int)) Bool true)"), "-5"),
        (SWAPPED, format!("({difference} (define-fun realizable ((x Int) (z Int)) Bool true))"), "-5"),
        ("input x, z output y : bool", "(define-fun |y| ((a Int) (b Int)) Bool (> a b))".into(), "true"),
        ("input x, z output y require exists k: y = 2k", with("8"), "8"),
        (PLAIN, String::new(), "controller: no function is defined for the output y"),
        (PLAIN, "infeasible".into(), "controller:1:1: `infeasible` says that the tool found no controller"),
        (PLAIN, "(define-fun y ((a Int)) Int a)".into(), "controller:1:13: `y` has the wrong signature"),
        (PLAIN, "(define-fun y ((a Int) (b Bool)) Int a)".into(), "controller:1:13: `y` has the wrong signature"),
        (PLAIN, "(define-fun y ((a Int) (b Int)) Bool true)".into(), "controller:1:13: `y` has the wrong signature"),
        (PLAIN, with("x"), "controller:1:37: `x` is not declared"),
        (PLAIN, with("(y a b)"), "controller:1:37: `(y a b)` is a recursive call"),
        (PLAIN, with("(* a b)"), "controller:1:37: `(* a b)` multiplies two variables"),
        (PLAIN, format!("{difference}\n{difference}"), "controller:2:13: `y` is declared twice"),
        (PLAIN, "(assert true)".into(), "controller:1:1: expected a `define-fun`, found `(assert true)`"),
        (
            "input x, z output y : bool",
            "(define-fun y ((a Int) (b Int)) Bool (exists ((k Int)) (> k a)))".into(),
            "controller:1:38: `(exists ((k Int)) (> k a))` is a quantifier, which a controller cannot compute",
        ),
    ] {
        assert_eq!(outcome(spec, &text), expected, "{text}");
    }
}

/// The theorem that a controller meets a spec that requires nothing of its one integer output.
fn audited(spec: &str, text: &str) -> Theorem {
    let spec = read(Pa, spec);
    let mut builder = Builder::from_terms(&spec.terms);
    let [(variable, value)] = controller(text).functions(&spec.statement, &mut builder).unwrap()[..] else { panic!() };
    let difference = Linear::term(variable).minus(&builder.form(value.term().0));
    let literals = [Int::ONE, Int::MINUS_ONE].map(|sign| builder.atom(difference.times(&sign)));
    let truth = builder.constant(true);
    let violated = builder.raw(Term::And(vec![truth, !truth]));
    let steps = vec![Step::Define(truth.term(), 0, Vec::new()), Step::Define(violated, 1, Vec::new())];
    let (always, sound) = (ClauseId(0), ClauseId(1));
    let conclusion = Conclusion {
        spec: !violated.lit(),
        sound,
        complete: always,
        optima: Vec::new(),
        totality: Totality::Total(always),
    };
    let (terms, circuit) = (builder.into_terms(), vec![Equation { variable, value, literals }]);
    pfns_kernel::verify(
        Certificate { terms, statement: spec.statement, circuit, realizable: truth, steps, conclusion },
        1 << 20,
    )
    .unwrap()
}

#[test]
fn a_theorem_matches_its_own_controller_only() {
    let text =
        "((define-fun y ((a Int) (b Int)) Int (ite (and (> a 0) (or (= a b) (< b 3))) (mod a 5) (abs (- a b)))))";
    for spec in [PLAIN, SWAPPED, "input a, b output y(a = b, b = a)"] {
        let (theorem, limits) = (audited(spec, text), Limits::default());
        for (other, expected) in [
            (text.into(), true),
            (text.replace("(> a 0)", "(let ((c (div b 9))) (>= a 1))"), true),
            (emit::smt2(&theorem, Basis::Standard, &limits).unwrap(), true),
            (emit::sygus(&theorem, &limits).unwrap(), true),
            (text.replace("(> a 0)", "(>= a 0)"), false),
            (text.replace("(a Int) (b Int)", "(b Int) (a Int)"), false),
            (emit::sygus(&theorem, &limits).unwrap().replace('5', "6"), false),
        ] {
            assert_eq!(matches(&theorem, &controller(&other)), Ok(expected), "{other}");
        }
    }
}

/// Random gates, printed by the emitter, match the theorem that they came from. Another function never does.
#[test]
fn printed_circuits_match_and_changed_ones_do_not() {
    fn term(random: &mut Gen, boolean: bool, depth: usize) -> String {
        let forms: &[&str] = match (boolean, depth) {
            (false, 0) => &["a", "b", "a", "b", "0", "2"],
            (true, 0) => &["(< a b)", "(<= a 0)", "(= a b)", "(> b 1)"],
            (false, _) => &["(+ I I)", "(- I I)", "(* 2 I)", "(div I 2)", "(mod I 3)", "(abs I)", "(ite B I I)"],
            (true, _) => &["(and B B)", "(or B B B)", "(not B)", "(xor B B)", "(ite B B B)", "(<= I I)", "(= I I)"],
        };
        let fill = |c: char, random: &mut Gen| match c {
            'I' | 'B' => {
                let depth = depth - 1 - below(random, depth) / 2;
                term(random, c == 'B', depth)
            }
            _ => c.into(),
        };
        pick(random, forms).chars().map(|c| fill(c, random)).collect()
    }
    let values = |text: &str| {
        let spec = read(Pa, PLAIN);
        let mut builder = Builder::from_terms(&spec.terms);
        let root = controller(text).functions(&spec.statement, &mut builder).unwrap()[0].1.term().0;
        let points = (-3..4).flat_map(|a| (-3..4).map(move |b| [a, b, 0]));
        points.map(|point| evaluate(builder.terms(), &point).swap_remove(root.index())).collect::<Vec<_>>()
    };
    let mut changed = 0;
    for seed in 0..1500 {
        let random = &mut Gen::from_size_and_seed(10, seed);
        let (condition, branch) = (term(random, true, 3), term(random, false, 2));
        let text = format!("(define-fun y ((a Int) (b Int)) Int (ite {condition} {branch} 9))");
        let theorem = audited(PLAIN, &text);
        let printed = emit::smt2(&theorem, Basis::Standard, &Limits::default()).unwrap();
        let comparison = compare(&theorem, &controller(&printed), None).unwrap();
        assert!(comparison.matches && comparison.warnings.is_empty(), "{text}\n{printed}");
        let (from, to) = pick(random, &[("(<= ", "(< "), ("(and ", "(or "), ("(xor ", "(= "), ("(+ ", "(- ")]);
        let other = printed.replacen(from, to, 1);
        if values(&other) != values(&text) {
            assert_eq!(matches(&theorem, &controller(&other)), Ok(false), "{text}\n{other}");
            changed += 1;
        }
    }
    assert!(changed > 100, "only {changed} are changed");
}

#[test]
fn a_condition_that_is_not_the_theorems_gets_a_warning() {
    let text = "(define-fun y ((a Int) (b Int)) Int a)";
    let theorem = audited(PLAIN, text);
    for (condition, warnings) in [("true", 0), ("false", 1), ("(> a b)", 1)] {
        let text = format!("{text} (define-fun realizable ((a Int) (b Int)) Bool {condition})");
        let comparison = compare(&theorem, &controller(&text), Some(&read(Pa, PLAIN))).unwrap();
        assert_eq!((comparison.matches, comparison.warnings.len()), (true, warnings), "{condition}");
    }
    let other = read(Pa, "input x, z output y require y > x");
    assert!(!compare(&theorem, &controller(text), Some(&other)).unwrap().matches);
}
