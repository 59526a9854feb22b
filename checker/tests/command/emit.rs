//! The texts that `emit` prints: their operators, their sharing and their names.

use crate::draft::{Draft, constant, pump, successor, sum, theorem, var};
use crate::run::Folder;
use crate::solver::Definitions;
use num_bigint::BigInt;
use pfns_check::emit::{self, Basis, EmitError};
use pfns_check::limits::Limits;
use pfns_check::terms::{Builder, LinearExt};
use pfns_kernel::{Certificate, Int, Linear, Lit, Role, TermId};

const P: Lit = Lit(6);
const Q: Lit = Lit(8);

fn smt2(certificate: &Certificate, basis: Basis) -> Result<String, EmitError> {
    emit::smt2(&theorem(certificate), basis, &Limits::default())
}

/// The last line of the first definition, without the parenthesis that ends it.
fn body(draft: Draft) -> String {
    let text = smt2(&draft.total(), Basis::Standard).unwrap();
    text.lines().nth(1).unwrap().trim().strip_suffix(')').unwrap().to_owned()
}

#[test]
fn integers_take_few_operations() {
    type Gate = fn(&mut Builder) -> Linear;
    let cases: [(Gate, &str); 8] = [
        (|_| sum(&[1, -1], 0), "(- a b)"),
        (|_| sum(&[-1, -1], 5), "(- 5 (+ a b))"),
        (|_| sum(&[3, -3, 1], -1), "(- (+ c (* 3 (- a b))) 1)"),
        (|_| constant(-2), "(- 2)"),
        (|t| t.modulo(&sum(&[1], 2), &Int::new(5)).plus(&var(1)), "(+ b (mod (+ a 2) 5))"),
        (|t| t.max(var(0), var(1)), "(ite (<= a b) b a)"),
        (|t| t.max(var(0), sum(&[-1], 0)), "(abs a)"),
        (|t| t.ite(!P, var(0), var(1)), "(ite p b a)"),
    ];
    for (gate, text) in cases {
        let mut draft = Draft::new(&["a", "b", "c", "p?", "q?"], &["y"]);
        let value = gate(&mut draft.terms);
        draft.int(5, value);
        assert_eq!(body(draft), text);
    }
}

#[test]
fn an_output_that_another_reads_cancels_within_its_sum() {
    let mut draft = Draft::new(&["a", "b"], &["y", "z"]);
    draft.int(3, sum(&[1, 2], 1));
    draft.int(2, sum(&[0, -2, 0, 1], 0));
    assert_eq!(body(draft), "(+ a 1)");
}

#[test]
fn conditions_take_few_operations() {
    type Gate = fn(&mut Builder) -> Lit;
    let cases: [(Gate, &str); 11] = [
        (|t| t.le(&var(0), &var(1)), "(<= a b)"),
        (|t| t.lt(&var(0), &sum(&[0, 1, 1], 0)), "(< a (+ b c))"),
        (|t| t.le(&var(0), &sum(&[0, 1], -3)), "(< 2 (- b a))"),
        (|t| t.eq(&var(0), &var(1)), "(= a b)"),
        (|t| !t.eq(&var(0), &constant(1)), "(distinct a 1)"),
        (|t| t.or(vec![P, Q]), "(or p q)"),
        (|t| t.implies(P, Q), "(=> p q)"),
        (|t| t.iff(P, Q), "(= p q)"),
        (|t| !t.iff(P, Q), "(xor p q)"),
        (|t| t.constant(false), "false"),
        (
            |t| {
                let less = t.lt(&var(0), &var(1));
                t.choose(P, Q, less)
            },
            "(ite p q (< a b))",
        ),
    ];
    for (gate, text) in cases {
        let mut draft = Draft::new(&["a", "b", "c", "p?", "q?"], &["y?"]);
        let value = gate(&mut draft.terms);
        draft.bool(5, value);
        assert_eq!(body(draft), text);
    }
}

/// Each gate reads the one before it twice, so the circuit as a tree is exponential.
fn fold(terms: &mut Builder, start: Linear, gates: usize) -> Linear {
    (0..gates).fold(start, |last, _| terms.max(last.clone().offset(&Int::new(-3)), constant(2).minus(&last)))
}

#[test]
fn a_deep_circuit_keeps_its_sharing() {
    let mut draft = Draft::new(&["x"], &["y"]);
    let value = fold(&mut draft.terms, var(0), 50_000);
    draft.int(1, value);
    let certificate = draft.total();
    for basis in [Basis::Standard, Basis::Paper] {
        assert!(smt2(&certificate, basis).unwrap().len() < 50_000 * 200);
    }
}

#[test]
fn outputs_that_read_each_other_share_helpers() {
    let text = |outputs: u32| {
        let names: Vec<String> = (1..=outputs).map(|index| format!("y{index}")).collect();
        let mut draft = Draft::new(&["x"], &names.iter().map(String::as_str).collect::<Vec<_>>());
        for output in 1..=outputs {
            let value = fold(&mut draft.terms, var(output - 1), 2);
            draft.int(output, value);
        }
        smt2(&draft.total(), Basis::Standard).unwrap()
    };
    let (short, long) = (text(60), text(600));
    assert!(long.len() < 12 * short.len(), "{} and {}", short.len(), long.len());
    assert!(short.starts_with("(define-fun _f"));
    assert_eq!(Definitions::parse(&short).call("y60", &[1000.into()]), (1000 - 60 * 2 * 3).into());
}

#[test]
fn outputs_that_share_a_wide_network_are_selected_from_one_copy() {
    const WIRES: u32 = 61;
    let names = |stem: &str| (0..WIRES).map(|index| format!("{stem}{index}")).collect::<Vec<_>>();
    let (inputs, outputs) = (names("x"), names("y"));
    let [inputs, outputs] = [&inputs, &outputs].map(|names| names.iter().map(String::as_str).collect::<Vec<_>>());
    let mut draft = Draft::new(&inputs, &outputs);
    // Odd-even transposition sort, over wires that are not neighbours as inputs.
    let mut wires: Vec<Linear> = (0..WIRES).map(|index| var(index * 29 % WIRES)).collect();
    for low in (0..WIRES as usize).flat_map(|round| (round % 2..WIRES as usize - 1).step_by(2)) {
        let (a, b) = (wires[low].clone(), wires[low + 1].clone());
        (wires[low], wires[low + 1]) = (draft.terms.min(a.clone(), b.clone()), draft.terms.max(a, b));
    }
    (WIRES..).zip(wires).for_each(|(output, wire)| draft.int(output, wire));
    let text = smt2(&draft.total(), Basis::Standard).unwrap();
    assert_eq!(text.matches("(<= ").count() as u32, WIRES * (WIRES - 1) / 2);

    let (definitions, point) = (Definitions::parse(&text), (0..WIRES).map(|x| BigInt::from(x * 7 % WIRES)));
    let point: Vec<BigInt> = point.collect();
    (0..WIRES).for_each(|rank| assert_eq!(definitions.call(outputs[rank as usize], &point), rank.into()));
    assert_eq!(definitions.call("realizable", &point), 1.into());
}

#[test]
fn a_divisor_is_factored_or_refused() {
    let divisors = |divisor: BigInt| {
        let mut draft = Draft::new(&["x"], &["y"]);
        let value = draft.terms.div(&var(0), &divisor.into());
        draft.int(1, value);
        smt2(&draft.total(), Basis::Prime).map(|text| text.matches("(div ").count())
    };
    let (two, prime) = (BigInt::from(2), BigInt::from((1_u64 << 61) - 1));
    assert_eq!(divisors(two.pow(4096)), Ok(4096));
    assert_eq!(divisors(BigInt::from(1_048_573_i64).pow(2)), Ok(2));
    assert_eq!(divisors(&prime * 12), Ok(4));
    // The square of the least prime above 2^20, a strong pseudoprime to the bases up to 17, and a prime above 2^64.
    for divisor in [BigInt::from(1_048_583_i64).pow(2), 341_550_071_728_321_i64.into(), two.pow(89) - 1] {
        assert_eq!(divisors(divisor.clone()), Err(EmitError::Unfactored(divisor.into())));
    }
}

#[test]
fn a_name_becomes_a_symbol_of_its_own() {
    let cases = [
        ("let", "next state", "(define-fun |next state| ((|let| Int)) Int\n  (+ |let| 1))"),
        ("größe", "rem", "(define-fun rem ((|größe| Int)) Int"),
        ("simplify", "select", "(define-fun select ((|simplify| Int)) Int"),
        ("ite", "_x0", "(define-fun _x0 ((__x0 Int)) Int\n  (+ __x0 1))"),
        ("a|b", "y[0]", "(define-fun |y[0]| ((_x0 Int)) Int"),
    ];
    for (input, output, start) in cases {
        let text = smt2(&successor(input, output), Basis::Standard).unwrap();
        assert!(text.starts_with(start), "{text}");
    }
}

#[test]
fn an_output_that_would_not_read_back_is_refused() {
    for name in ["abs", "as", "exp", "sinh", "realizable", "div", "let", "choice", "_", "@y", "a|b", "y\n\u{202e}"] {
        let folder = Folder::with(&successor("x", name));
        assert_eq!(folder.run("emit smt2 cert.bin").fails(2, "cannot be defined in SMT-LIB"), "", "{name}");
        folder.run("emit smt2 --graph cert.bin").succeeds();
    }
    // z3 has a `rem` of two arguments, and an `exp` of one.
    let binary = |name| {
        let mut draft = Draft::new(&["a", "b"], &[name]);
        draft.int(2, sum(&[1, 1], 0));
        smt2(&draft.total(), Basis::Standard)
    };
    assert_eq!(binary("rem"), Err(EmitError::Name("rem".into())));
    assert!(binary("exp").unwrap().starts_with("(define-fun exp ((a Int) (b Int))"));
}

#[test]
fn a_sygus_answer_keeps_any_name_that_its_body_can_do_without() {
    for name in ["abs", "exp", "realizable"] {
        let answer = Folder::with(&successor("x", name)).run("emit sygus cert.bin").succeeds();
        assert!(answer.starts_with(&format!("(\n(define-fun {name} ((x Int))")), "{answer}");
    }
    Folder::with(&successor("x", "ite")).run("emit sygus cert.bin").fails(2, "the output ite cannot be defined");
}

#[test]
fn a_hidden_output_is_computed_but_not_printed() {
    let mut draft = Draft::new(&["x"], &["y", "k"]);
    draft.variables[2].role = Role::Hidden;
    let third = draft.terms.div(&var(0), &Int::new(3));
    draft.int(2, third);
    draft.int(1, sum(&[0, 0, 2], 0));
    let text = "(define-fun y ((x Int)) Int\n  (* 2 (div x 3)))\n(define-fun realizable ";
    assert!(smt2(&draft.total(), Basis::Standard).unwrap().starts_with(text));
}

#[test]
fn sygus_takes_the_parameters_of_the_problem_and_no_others() {
    let answer = |parameters: &[(&str, u32)]| {
        let mut draft = Draft::new(&["x", "y"], &["f"]);
        draft.variables[2].parameters = parameters.iter().map(|&(name, id)| (name.into(), TermId(id))).collect();
        draft.int(2, sum(&[1, -1], 0));
        Folder::with(&draft.total()).run("emit sygus cert.bin")
    };
    assert_eq!(answer(&[]).succeeds(), "(\n(define-fun f ((x Int) (y Int)) Int\n  (- x y))\n)\n");
    assert_eq!(answer(&[("x", 1), ("z", 0)]).succeeds(), "(\n(define-fun f ((x Int) (z Int)) Int\n  (- z x))\n)\n");
    let twice = "(\n(define-fun f ((_x0 Int) (b Int) (_x2 Int)) Int\n  (- _x2 b))\n)\n";
    assert_eq!(answer(&[("ite", 0), ("b", 1), ("not", 0)]).succeeds(), twice);
    let misfits: [&[_]; 5] =
        [&[("a", 0)], &[("a", 0), ("a", 1)], &[("a", 0), ("b", 0)], &[("a", 0), ("b", 2)], &[("a", 0), ("b", 99)]];
    for parameters in misfits {
        assert_eq!(answer(parameters).fails(1, "the parameters of f"), "");
    }
    assert!(Folder::with(&pump()).run("emit sygus cert.bin").err.starts_with("warning: the spec is partial"));
}

#[test]
fn dot_draws_each_gate_once_and_keeps_names_in_their_labels() {
    let graph = "digraph circuit {\n  rankdir=LR;\n  node [shape=box];
  n0 [label=\"`a\\\"]`\", shape=ellipse];
  n2 [label=\"#2 = `a\\\"]` + 1\"];
  n0 -> n2;\n";
    let output = "  out0 [label=\"y = #2\", shape=ellipse, peripheries=2];\n  n2 -> out0;\n";
    let text = Folder::with(&successor("a\"]", "y")).run("emit dot cert.bin").succeeds();
    assert!(text.starts_with(graph) && text.contains(output), "{text}");
    let text = Folder::with(&pump()).run("emit dot cert.bin").succeeds();
    for label in ["level div 3", "2*level", "if urgent then", "(level <= 100)", "alarm = not #", "[style=dashed]"] {
        assert!(text.contains(label), "{label} in {text}");
    }
}

#[test]
fn dot_breaks_a_long_label_into_short_strings_and_loses_nothing() {
    let mut names: Vec<String> = (0..3000).map(|index| format!("load{index}")).collect();
    names.push("&".repeat(20_000));
    let mut draft = Draft::new(&names.iter().map(String::as_str).collect::<Vec<_>>(), &["y"]);
    draft.int(3001, sum(&[1; 3000], 0));
    let text = emit::dot(&theorem(&draft.total()), &Limits::default()).unwrap();
    assert!(text.lines().all(|line| line.len() < 16_000));
    let joined = text.replace("\\n\"\n    + \"", "");
    assert!(joined.contains(&names[..3000].join(" + ")) && joined.contains(&"&amp;".repeat(20_000)));
}
