//! Texts that read, and what they state.

use crate::{fingerprint, printed, read};
use pfns_check::spec::Format::{Pa, Smt2, Sygus};
use pfns_kernel::{Role, Term, TermId};

const DECLARATIONS: &str = "input x, z input p, q, r : bool output y ";

#[test]
fn spellings_of_one_requirement() {
    for (text, plain) in [
        ("p or q and not r", "p or (q and (not r))"),
        ("p => q => r", "not p or not q or r"),
        ("p <=> q => r", "p <=> (q => r)"),
        ("not x = y", "x != y"),
        ("!p && q || r", "not p and q or r"),
        ("¬p ∧ q ∨ r → p ↔ q", "not p and q or r => p <=> q"),
        ("x ≤ y ∧ y ≥ z ∧ x ≠ z ∧ y == 3 ∧ y ≡ 1 (mod 2)", "x <= y and y >= z and x != z and y = 3 and y = 1 (mod 2)"),
        ("0 <= y < 8", "0 <= y and y <= 7"),
        ("x = y = z (mod 3)", "x = y (mod 3) and y = z (mod 3)"),
        ("x != y (mod -3)", "(x - y) mod 3 > 0"),
        ("x = if p then y else z (mod 3)", "x = (if p then y else z) (mod 3)"),
        ("p = q", "p <=> q"),
        ("y = 3x - 2z", "y = 3*x - z*2"),
        ("y = 6 div 2x", "y = 3*x"),
        ("y = x - z - 1", "y = x - (z + 1)"),
        ("y = -x div 2", "y = (-x) div 2"),
        ("y = x div -2", "y = -(x div 2)"),
        ("y = 7mod 4", "y = 3"),
        ("y = -7 div 2 + 10 * (-7 mod 2) + 100 * (-7 div -2) + 1000 * (7 mod -2)", "y = 1406"),
        ("y = -2^2 + 2^3^2 + 0^0 + (-1)^(10^30 + 1)", "y = 508"),
        ("y = 2^64", "y = 18_446_744_073_709_551_616"),
        ("y = (x - x + 2) * z + 0 * x * z", "y = 2z"),
        ("y = (if true then 2 else x) * z", "y = 2z"),
        ("y = if p then 1 else 2 + x", "y = (if p then 1 else (2 + x))"),
        ("y = abs(x) + min(x) + max(1, 2, 3)", "y = max(x, -x) + x + 3"),
        ("y = min(5,100)", "y = 5"),
        ("p and exists k: y = 2k or q", "exists k: p and (y = 2k or q)"),
        ("not not exists k: y = 2k", "exists k: y = 2k"),
        ("exists unused: y > 0", "y > 0"),
        ("`x` < y; ; # a comment\n// another", "x < y"),
        ("NOT p AND y = MAX(x, z) Mod 2 Or TRUE", "true"),
        ("y ≥ −3 × x", "y >= -3x"),
        ("y > z and x + z < y", "y > z + x and z < y"),
    ] {
        let [left, right] = [text, plain].map(|text| read(Pa, &format!("{DECLARATIONS} require {text}")));
        assert_eq!(fingerprint(&left), fingerprint(&right), "{text}\n{}", printed(&left));
    }
}

#[test]
fn spellings_of_one_spec() {
    let smt = |body: &str| format!("(declare-const x Int) (assert (exists ((y Int)) {body}))");
    for (format, text, plain) in [
        (Pa, "input x in 0..9 output y in x..2x", "input x output y assume 0 <= x <= 9 require x <= y <= 2x"),
        (Pa, "output y input x require y > x", "input x : int output y require y > x"),
        (Pa, "input x output y let a = y < 9 let b = exists k: k > x div 2 require y > x require a", "input x output y require y < 9 require y > x"),
        (Pa, "INPUT MAX, Input, in, min OUTPUT AND require AND = MAX(MAX, min) + Input + in", "input `MAX`, `Input`, in, min output `AND` require `AND` = max(`MAX`, min) + `Input` + in"),
        (Pa, "input gro\u{308}ße, 温度 output y require y = 2größe + 温度", "input größe, 温度 output y require y = 2*größe + 温度"),
        (Pa, "output hidden output y output hidden k require y = 2k", "output hidden, y require exists k: y = 2k"),
        (Smt2, &smt("(and (< x y 9) (distinct x y 3))"), "input x output y require x < y < 9 require x != y and x != 3 and y != 3"),
        (Smt2, &smt("((_ divisible 3) (- y x (- 1)))"), "input x output y require y = x - 1 (mod 3)"),
        (Smt2, &smt("(= y (div x 2 (- 3)) (* 2 (abs x) -3))"), "input x output y require y = x div 2 div -3 = -6*abs(x)"),
        (Smt2, &smt("(let ((x y) (y x)) (< x y))"), "input x output y require y < x"),
        (Smt2, &smt("(! (xor (< x 0) (< |y| 0)) :named n :pattern (x))"), "input x output y require (x < 0) != (y < 0)"),
        (Smt2, &smt("(AND (≤ x y) (= y (− 3)))"), "input x output y require x <= y require y = -3"),
        (Smt2, &smt("(exists ((x Int)) (= y (* 2 x)))"), "input x output y, x_2 require y = 2x_2"),
        (Smt2, &smt("(or (> x 0) (not (forall ((k Int)) (> k y))))"), "input x output y, k require x > 0 or k <= y"),
        (
            Smt2,
            "(set-info :source |a ; b|) (set-info :note \"say \"\"(\"\"\") (set-logic LIA) (declare-fun c () Bool)
             (assert (not (forall ((x Int)) (=> c (=> (> x 0) (exists ((y Int)) (< y x))))))) (check-sat) (get-model) (exit)",
            "input c : bool input x output y assume c assume x > 0 require y < x",
        ),
        (
            Smt2,
            "(define-sort Z () Int) (declare-const a Z) (define-const two Z 2) (define-fun times ((m Z) (n Z)) Z (* m n))
             (define-fun shifted ((b Z)) Z (+ a b)) (define-fun goal () Bool (exists ((y Z)) (let ((a y)) (= (shifted a) (times two 4)))))
             (assert (! (> a 0) :named positive)) (assert (and goal positive))",
            "input a output y require a > 0 require a + y = 8",
        ),
        (
            Sygus,
            "(synth-fun f ((a Int) (b Int)) Int) (synth-fun g ((a Int) (b Int)) Bool) (declare-var x Int) (declare-var z Int)
             (define-fun above ((u Int) (v Int)) Bool (> (f u v) u)) (assume (> x z)) (constraint (above x z)) (constraint (g z x)) (check-synth)",
            "input x, z output f(a = x, b = z) output g(a = z, b = x) : bool assume x > z require f > x require g",
        ),
        (
            Sygus,
            "(set-options ((samples \"0\"))) (synth-fun f ((x Int)) Int ((Start Int (x 0)))) (declare-var x Int)
             (define-fun abs ((a Int)) Int (+ a 1)) (constraint (let ((s Int (abs x))) (= (f x) (+ s -2))))",
            "input x output f(x = x) require f = x - 1",
        ),
        (Sygus, "(synth-fun c () Int) (constraint (exists ((k Int)) (= c (* 2 k))))", "output c require exists k: c = 2k"),
    ] {
        let spec = read(format, text);
        assert_eq!(fingerprint(&spec), fingerprint(&read(Pa, plain)), "{text}\n{}", printed(&spec));
        assert_eq!(fingerprint(&spec), fingerprint(&read(Pa, &printed(&spec))), "{}", printed(&spec));
    }
}

#[test]
fn the_variables_come_first_under_distinct_names() {
    let spec =
        read(Pa, "output y require exists k: y = 2k input k, k_2 require exists k: y = 3k + k_2 minimize y maximize k");
    let variables: Vec<_> = spec.statement.variables.iter().map(|v| (v.name.as_str(), v.role)).collect();
    use Role::*;
    assert_eq!(variables, [("k", Input), ("k_2", Input), ("y", Output), ("k_3", Hidden), ("k_4", Hidden)]);
    assert!(spec.terms.iter().enumerate().all(|(at, term)| matches!(term, Term::Variable(_)) == (at < 5)));
    let objectives: Vec<_> = spec.statement.objectives.iter().map(|goal| (goal.maximize, goal.term)).collect();
    assert_eq!(objectives, [(false, TermId(2)), (true, TermId(0))]);
}

#[test]
fn each_requirement_has_its_place() {
    let places = |format, text| -> Vec<_> {
        read(format, text).requirements.into_iter().map(|(_, at)| (at.line, at.text)).collect()
    };
    let pa = places(Pa, "input x\noutput y in 0..9\nrequire true\nrequire y > x or\n   y = 0 # why");
    assert_eq!(pa, [(2, "y in 0..9".into()), (4, "y > x or y = 0".into())]);
    let smt = places(Smt2, "(assert (exists ((y Int))\n(and (> y 0)\n(< y 5))))");
    assert_eq!(smt, [(2, "(> y 0)".into()), (3, "(< y 5)".into())]);
    assert_eq!(places(Pa, "output y\nrequire y < 9\nrequire y > 0\nrequire y <= 0"), [(4, "y <= 0".into())]);
    assert_eq!(places(Pa, "output y\nrequire 1 > 2\nrequire y > 0"), [(2, "1 > 2".into())]);
}

#[test]
fn what_is_ignored_gets_a_warning() {
    for (format, text, warning) in [
        (
            Sygus,
            "(synth-fun c () Int ((S Int)) ((S Int (0))))\n(constraint (> c 0))",
            "spec:1:21: grammars are ignored",
        ),
        (Smt2, "(assert (not (forall ((x Int)) (> x 0))))", "spec:1:9: this is read as a question of validity"),
    ] {
        let warnings = read(format, text).warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().starts_with(warning), "{warnings:?}");
    }
}
