//! Specs with quantifiers at any depth, and queries, against brute force and against known answers.

use crate::random::cases;
use fastrand::Rng;
use pfns_certify::{Options, certify_chain};
use pfns_check::answer::Answer;
use pfns_check::eval::Evaluator;
use pfns_check::spec::{Format, Spec, read_any_str, read_query_str, read_str};
use pfns_check::{Checked, Int, limits::Limits};

/// Every variable lies from −REACH to REACH.
const REACH: i64 = 2;

/// Variable i is called `v{i}`, and a quantifier binds the next one.
enum Formula {
    /// Σ coefficient · variable + constant is at most 0, or else a multiple of 3.
    Atom {
        coefficients: Vec<i64>,
        constant: i64,
        is_congruence: bool,
    },
    Join(&'static str, Box<[Formula; 2]>),
    Quantified {
        is_universal: bool,
        body: Box<Formula>,
    },
}

impl Formula {
    fn random(random: &mut Rng, variables: usize, depth: u8) -> Formula {
        match if depth == 0 { 0 } else { random.u8(..6) } {
            0 => {
                let coefficients = (0..variables).map(|_| random.i64(-2..=2)).collect();
                Formula::Atom { coefficients, constant: random.i64(-3..=3), is_congruence: random.u8(..5) == 0 }
            }
            1..=3 => {
                let operands = [(); 2].map(|()| Formula::random(random, variables, depth - 1));
                Formula::Join(["and", "or", "=>", "xor"][random.usize(..4)], operands.into())
            }
            _ => Formula::Quantified {
                is_universal: random.bool(),
                body: Formula::random(random, variables + 1, depth - 1).into(),
            },
        }
    }

    fn holds(&self, values: &[i64]) -> bool {
        match self {
            Formula::Atom { coefficients, constant, is_congruence } => {
                let sum = constant + coefficients.iter().zip(values).map(|(c, value)| c * value).sum::<i64>();
                if *is_congruence { sum % 3 == 0 } else { sum <= 0 }
            }
            Formula::Join(word, operands) => match (*word, operands[0].holds(values), operands[1].holds(values)) {
                ("and", a, b) => a && b,
                ("or", a, b) => a || b,
                ("=>", a, b) => !a || b,
                (_, a, b) => a != b,
            },
            Formula::Quantified { is_universal, body } => {
                (-REACH..=REACH).any(|value| body.holds(&[values, &[value]].concat()) != *is_universal) != *is_universal
            }
        }
    }

    fn pa(&self, variables: usize) -> String {
        match self {
            Formula::Atom { coefficients, constant, is_congruence } => {
                let sum: String = coefficients.iter().enumerate().map(|(at, c)| format!("({c})*v{at} + ")).collect();
                format!("({sum}({constant}) {})", if *is_congruence { "= 0 (mod 3)" } else { "<= 0" })
            }
            Formula::Join(word, operands) => {
                format!("({} {word} {})", operands[0].pa(variables), operands[1].pa(variables))
            }
            Formula::Quantified { is_universal, body } => {
                let word = if *is_universal { "forall" } else { "exists" };
                format!("({word} v{variables} in -{REACH}..{REACH}: {})", body.pa(variables + 1))
            }
        }
    }

    fn smt(&self, variables: usize) -> String {
        match self {
            Formula::Atom { coefficients, constant, is_congruence } => {
                let sum: String = coefficients.iter().enumerate().map(|(at, c)| format!("(* {c} v{at}) ")).collect();
                if *is_congruence {
                    format!("(= (mod (+ {sum}{constant}) 3) 0)")
                } else {
                    format!("(<= (+ {sum}{constant}) 0)")
                }
            }
            Formula::Join(word, operands) => {
                format!("({word} {} {})", operands[0].smt(variables), operands[1].smt(variables))
            }
            Formula::Quantified { is_universal, body } => {
                let [word, join] = if *is_universal { ["forall", "=>"] } else { ["exists", "and"] };
                format!(
                    "({word} ((v{variables} Int)) ({join} (<= -{REACH} v{variables} {REACH}) {}))",
                    body.smt(variables + 1)
                )
            }
        }
    }
}

fn certified(spec: &Spec) -> Checked<'static> {
    let mut options = Options::default();
    // Only so that a hang names its spec.
    options.timeout = Some(std::time::Duration::from_secs(60));
    let certified = certify_chain(spec, &options).unwrap_or_else(|error| panic!("{error}\n{}", spec.text));
    Checked::of_chain(&Box::leak(Box::new(certified)).theorem).unwrap()
}

fn answer(script: &str) -> Answer {
    let limits = Limits::default();
    Answer::of(certified(&read_query_str("query", script, &limits).unwrap()), &limits).unwrap().unwrap()
}

fn outputs(format: Format, text: &str, inputs: &[i64]) -> Option<Vec<i64>> {
    let (limits, inputs) = (Limits::default(), inputs.iter().map(|&value| Int::new(value)).collect::<Vec<_>>());
    let checked = certified(&read_any_str("spec", text, format, &limits).unwrap());
    Evaluator::of(checked, &limits).evaluate(&inputs).unwrap().outputs().map(small)
}

fn small(values: &[Int]) -> Vec<i64> {
    values.iter().map(|value| value.small().unwrap()).collect()
}

#[test]
fn circuits_agree_with_brute_force() {
    let limits = Limits::default();
    for seed in 0..cases(150) {
        let formula = Formula::random(&mut Rng::with_seed(seed), 2, 3);
        let text = format!(
            "input v0 in -{REACH}..{REACH}  output v1 in -{REACH}..{REACH}  require {}  minimize v1",
            formula.pa(2)
        );
        let mut circuit = Evaluator::of(certified(&read_any_str("spec", &text, Format::Pa, &limits).unwrap()), &limits);
        for input in -REACH..=REACH {
            let least = (-REACH..=REACH).find(|&output| formula.holds(&[input, output])).map(|output| vec![output]);
            assert_eq!(circuit.evaluate(&[Int::new(input)]).unwrap().outputs().map(small), least, "at {input}: {text}");
        }
    }
}

#[test]
fn queries_agree_with_brute_force() {
    for seed in 0..cases(200) {
        let formula = Formula::random(&mut Rng::with_seed(seed), 1, 4);
        let script =
            format!("(declare-const v0 Int) (assert (<= -{REACH} v0 {REACH})) (assert {}) (check-sat)", formula.smt(1));
        match answer(&script) {
            Answer::Sat(model) => assert!(formula.holds(&small(&model.values)), "{script}"),
            _ => assert!(!(-REACH..=REACH).any(|value| formula.holds(&[value])), "{script}"),
        }
    }
}

#[test]
fn a_model_needs_no_link_for_the_points_that_failed() {
    let script = "(declare-const n Int) (assert (forall ((k Int)) (=> (<= 0 k 5) (> n (* 3 k))))) (check-sat)";
    let checked = certified(&read_query_str("query", script, &Limits::default()).unwrap());
    assert_eq!(checked.chain().unwrap().eliminations, [1]);
}

#[test]
fn objectives_and_soft_assertions_are_optimal() {
    let script = "(declare-const a Bool) (declare-const b Bool) (declare-const c Bool) (declare-const n Int)
        (assert ((_ at-most 2) a b c)) (assert ((_ pbge 3 3 1 2) a b c))
        (assert-soft a :weight 2) (assert-soft b :weight 5) (assert-soft c :weight 4)
        (assert (forall ((k Int)) (=> (> k 7) (< n k)))) (maximize n) (check-sat)";
    let Answer::Sat(model) = answer(script) else { panic!("it is satisfiable") };
    assert_eq!((small(&model.values), small(&model.objectives)), (vec![0, 1, 1, 7], vec![2, 7]));
}

#[test]
fn an_eliminated_formula_reads_back_as_an_equivalent() {
    let (constant, quantified) = ("(declare-const |a b| Int)", "(exists ((k Int)) (= |a b| (* 4 k)))");
    let Answer::Formula(formula) = answer(&format!("{constant} (get-qe {quantified})")) else { panic!("no formula") };
    assert!(!formula.contains("exists"), "{formula}");
    assert_eq!(answer(&format!("{constant} (assert (xor {formula} {quantified})) (check-sat)")).word(), "unsat");
}

#[test]
fn quantifiers_stand_in_assumptions_conditions_and_objectives() {
    let even = "input x  output y  assume exists k: x = 2k  require 2y = x";
    assert_eq!([outputs(Format::Pa, even, &[6]), outputs(Format::Pa, even, &[7])], [Some(vec![3]), None]);
    let both = "input p : bool  output y  require y = if forall b : bool: b or p then 4 else 9";
    assert_eq!([outputs(Format::Pa, both, &[1]), outputs(Format::Pa, both, &[0])], [Some(vec![4]), Some(vec![9])]);
    let indexed = "input x[3]  output y  require forall i in 0..2: y >= x[i]  minimize y";
    assert_eq!(outputs(Format::Pa, indexed, &[4, 9, -2]), Some(vec![9]));
    let wide = "input n  output y in 0..5  maximize (forall j in 0..n: j < 1000000y), -y";
    assert_eq!(outputs(Format::Pa, wide, &[2_500_000]), Some(vec![3]));
}

#[test]
fn functions_are_outputs() {
    let skolem = "(declare-fun up (Int) Int) (assert (forall ((v Int)) (= (up v) (+ v 1))))";
    assert_eq!(outputs(Format::Smt2, skolem, &[4]), Some(vec![5]));
    let tuples =
        "(synth-fun f ((a Int)) Int) (declare-var x Int) (constraint (= (f 1) 8)) (constraint (= (f (* 2 x)) x))";
    assert_eq!(
        [outputs(Format::Sygus, tuples, &[1]), outputs(Format::Sygus, tuples, &[6])],
        [Some(vec![8]), Some(vec![3])]
    );
}

#[test]
fn an_output_may_stand_under_any_monotone_connective() {
    let least = "(exists ((y Int)) (and (> y x) (forall ((k Int)) (=> (> k x) (>= k y)))))";
    for formula in ["(or (< x 0) _)", "(and (> x 0) (=> (> x 1) _))", "(ite (> x 0) _ false)", "(not (not _))"] {
        let text = format!("(assert (forall ((x Int)) {}))", formula.replace('_', least));
        assert_eq!(outputs(Format::Smt2, &text, &[4]), Some(vec![5]), "{formula}");
    }
}

#[test]
fn a_function_that_is_never_called_may_have_any_parameters() {
    let text = "; no forall, and one exists\n(synth-fun f ((a Int)) Int) (synth-fun g ((p Bool) (q Int)) Int)
        (constraint (= (f 1) 8))";
    assert_eq!(outputs(Format::Sygus, text, &[1]), Some(vec![8, 0]));
    let warnings = read_any_str("spec", text, Format::Sygus, &Limits::default()).unwrap().warnings;
    assert!(warnings[0].to_string().contains("`g` is never called"), "{warnings:?}");
}

#[test]
fn printed_questions_read_back() {
    let limits = Limits::default();
    for seed in 0..cases(100) {
        let formula = Formula::random(&mut Rng::with_seed(seed), 2, 4);
        let text = format!("input v0  output v1  require {}  require forall k: k < v1 or k > v0", formula.pa(2));
        let script = format!("(declare-const v0 Int) (declare-const v1 Int) (assert {}) (check-sat)", formula.smt(2));
        let readers: [&dyn Fn(&str) -> Spec; 2] =
            [&|text| read_any_str("spec", text, Format::Pa, &limits).unwrap(), &|text| {
                read_query_str("query", text, &limits).unwrap()
            }];
        for (read, text) in readers.into_iter().zip([text, script]) {
            let question = read(&text).question();
            let printed = pfns_check::emit::question(&question, &limits).unwrap();
            assert_eq!(read(&printed).question(), question, "{text}\n{printed}");
        }
    }
}

#[test]
fn what_would_be_misread_is_refused() {
    let limits = Limits::default();
    let deep: String = (0..70).map(|k| format!("{} k{k}: k{k} > x or ", ["forall", "exists"][k % 2])).collect();
    let function = "(declare-fun f (Int) Int) (assert";
    for (format, text, cause) in [
        (Format::Pa, format!("input x  require {deep} x > 0"), "nested more than 64 deep"),
        (Format::Pa, "output y  assume forall k: k > y".into(), "mentions the output y"),
        (Format::Smt2, format!("{function} (forall ((u Int) (v Int)) (> (f u) v)))"), "exactly the variables"),
        (Format::Smt2, format!("{function} (not (forall ((v Int)) (> (f v) v))))"), "exactly the variables"),
        (Format::Sygus, "(synth-fun f ((a Int)) Int) (constraint (< (f 1) (f 2)))".into(), "another tuple"),
    ] {
        let error = read_any_str("spec", &text, format, &limits).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for (script, cause) in [
        ("(assert true)", "no `check-sat`"),
        ("(check-sat) (check-sat)", "asks only one"),
        ("(check-sat) (assert false)", "asks only one"),
        ("(assert false) (reset) (check-sat)", "not a supported command"),
        ("(set-option :opt.priority box) (check-sat)", "not a supported option"),
        ("(declare-const r Real) (check-sat)", "Real"),
    ] {
        let error = read_query_str("query", script, &limits).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(read_str("spec", "output y  require forall k: k > y", Format::Pa, &limits).is_err());
}
