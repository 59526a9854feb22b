//! Audits of right and wrong controllers, through the library and the command.

use pfns_certify::{Audit, Error, Options, Refutation};
use pfns_check::emit::{self, Basis};
use pfns_check::spec::controller::{Controller, compare};
use pfns_check::{Int, Verdict};
use pfns_tests::{certify_text, command, random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};
use serde_json::{Value, json};
use std::fs;

const HALF: &str = "input x\noutput y\nrequire 2y = x";
const SLOT: &str = "input x\noutput y\nrequire x <= y < x + 6\nrequire exists k: y = 3k";
const SPLIT: &str = "input x in 0..9\noutput a, b in 0..5\nrequire a + b >= x\nminimize a + b\nmaximize a";

fn controller(text: &str) -> Controller {
    Controller::from_text("controller", text, &Default::default()).unwrap()
}

/// Integer functions of `x`, each a name and a body.
fn functions(bodies: &[(&str, &str)]) -> String {
    bodies.iter().map(|(name, body)| format!("(define-fun {name} ((x Int)) Int {body})\n")).collect()
}

fn audit(spec: &str, text: &str) -> Result<Audit, Error> {
    pfns_certify::audit(&read_text(spec), &controller(text), &Options::default())
}

/// The verdict on a right controller, whose certificate must be about it.
fn right(spec: &str, text: &str) -> Verdict {
    let Ok(Audit::Correct(certified)) = audit(spec, text) else {
        panic!("{:?} for\n{spec}\n{text}", audit(spec, text))
    };
    let theorem = pfns_check::verify(&certified.bytes, &Default::default()).unwrap();
    let comparison = compare(&theorem, &controller(text), None).unwrap();
    assert!(comparison.matches && comparison.warnings.is_empty(), "{spec}\n{text}");
    Verdict::new(&theorem)
}

fn wrong(spec: &str, text: &str) -> Refutation {
    let Ok(Audit::Wrong(refutation)) = audit(spec, text) else { panic!("not refuted:\n{spec}\n{text}") };
    refutation
}

fn small(values: &[Int]) -> Vec<i128> {
    values.iter().map(|value| value.big().try_into().unwrap()).collect()
}

#[test]
fn a_controller_is_free_where_no_outputs_exist() {
    assert!(!right(HALF, &functions(&[("y", "(ite (= (mod x 2) 0) (div x 2) 77)")])).total);
    assert!(right(&format!("{HALF}\nassume x = 0 (mod 2)"), &functions(&[("y", "(div x 2)")])).total);
}

#[test]
fn one_bad_input_is_found() {
    let found = wrong(HALF, &functions(&[("y", "(ite (= x 2000000000000000000002) 7 (div x 2))")]));
    let half = 10i128.pow(21) + 1;
    assert_eq!([&found.input, &found.got, &found.possible].map(|values| small(values)[0]), [2 * half, 7, half]);
    assert_eq!((found.violated.line, found.violated.text.as_str(), found.suboptimal), (3, "2y = x", false));
}

#[test]
fn hidden_outputs_are_synthesized_and_not_blamed() {
    assert!(right(SLOT, &functions(&[("y", "(+ 3 (* 3 (div x 3)))")])).total);
    assert_eq!(wrong(SLOT, &functions(&[("y", "(* 3 (div x 3))")])).violated.line, 3);
    let found = wrong(SLOT, &functions(&[("y", "x")]));
    assert_eq!((found.violated.line, found.got.len(), small(&found.possible)[0] % 3), (4, 1, 0));
}

#[test]
fn each_objective_is_checked_in_turn() {
    let best = functions(&[("a", "(ite (< x 5) x 5)"), ("b", "(ite (< x 5) 0 (- x 5))")]);
    assert!(right(SPLIT, &best).optimal);
    let cases = [
        (("5", "5"), "minimize a + b", true),
        (("(div x 2)", "(- x (div x 2))"), "maximize a", true),
        (("x", "0"), "a", false),
    ];
    for ((a, b), violated, suboptimal) in cases {
        let found = wrong(SPLIT, &functions(&[("a", a), ("b", b)]));
        let x = small(&found.input)[0];
        assert_eq!(small(&found.possible), [x.min(5), x - x.min(5)]);
        assert!(found.violated.text.contains(violated) && found.suboptimal == suboptimal, "{found:?}");
    }
}

#[test]
fn no_controller_is_best_for_an_unbounded_objective() {
    let result = audit("input x\noutput y\nrequire y >= x or x = 4\nminimize y", &functions(&[("y", "x")]));
    assert!(matches!(result, Err(Error::Unbounded { ref inputs, .. }) if small(inputs) == [4]), "{result:?}");
}

/// A spec's own circuit is right. For the spec without its last requirement, brute force confirms either answer.
#[test]
fn audits_agree_with_brute_force() {
    let mut refuted = 0;
    for seed in 0..150 {
        let spec = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let text = spec.text();
        let circuit =
            |text: &str| emit::smt2(&certify_text(text).theorem, Basis::Standard, &Default::default()).unwrap();
        right(&text, &circuit(&text));
        let own = compare(&certify_text(&text).theorem, &controller(&circuit(&text)), None).unwrap();
        assert!(own.matches && own.warnings.is_empty(), "{text}");
        let weaker = format!("{}require true", &text[..text.rfind("require").unwrap()]);
        let functions = emit::sygus(&certify_text(&weaker).theorem, &Default::default()).unwrap();
        match audit(&text, &functions).unwrap() {
            Audit::Correct(certified) => spec.compare(&certified.theorem),
            Audit::Wrong(found) => {
                let input = small(&found.input);
                assert!(spec.is_met(&input, &small(&found.possible)), "{found:?}\n{text}");
                assert!(!spec.is_met(&input, &small(&found.got)), "{found:?}\n{text}");
                assert_eq!(found.violated.line, text.lines().count(), "{found:?}\n{text}");
                refuted += 1;
            }
        }
    }
    assert!(refuted > 20, "only {refuted} are refuted");
}

#[test]
fn the_command_tells_right_from_wrong_from_unreadable() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("spec.pa"), HALF).unwrap();
    let run = |text: &str, flags: &[&str]| {
        fs::write(path("given"), text).unwrap();
        let mut audit = command("pfns-certify");
        let output = audit.current_dir(&folder).args(["audit", "spec.pa", "given"]).args(flags).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let (good, bad) = (functions(&[("y", "(div_total x 2)")]), functions(&[("y", "(ite (= x 6) 0 (div x 2))")]));

    let (code, text) = run(&bad, &["--json"]);
    let expected = json!({
        "verdict": "wrong", "input": {"x": "6"}, "got": {"y": "0"}, "possible": {"y": "3"},
        "violated": {"requirement": "2y = x", "line": 3}, "suboptimal": false,
    });
    assert_eq!((code, serde_json::from_str::<Value>(&text).unwrap()), (1, expected));
    let failures: [(&str, &[&str], _, _); 4] = [
        (&bad, &[], 1, "violated    line 3: 2y = x\n"),
        ("(define-fun z ((x Int)) Int x)", &[], 2, "no function is defined for the output y"),
        ("(define-fun y ((x Bool)) Int 0)", &[], 2, "wrong signature"),
        (&good, &["-o", "given"], 2, "would replace"),
    ];
    for (given, flags, expected, message) in failures {
        let (code, text) = run(given, flags);
        assert!(code == expected && text.contains(message) && !path("cert.bin").exists(), "{code}: {text}");
    }

    let (code, text) = run(&format!("sat\n(model {good})"), &["--json"]);
    assert_eq!((code, &serde_json::from_str::<Value>(&text).unwrap()["verdict"]), (0, &json!("correct")));
    let mut check = command("pfns-check");
    check.current_dir(&folder).args(["cert.bin", "--spec", "spec.pa", "--controller", "given"]);
    assert_eq!(check.output().unwrap().status.code(), Some(0));
    fs::write(path("given"), bad).unwrap();
    assert_eq!(check.output().unwrap().status.code(), Some(1));
}

#[test]
fn a_controllers_own_condition_is_audited() {
    let with = |condition: &str| {
        format!("{}(define-fun realizable ((x Int)) Bool {condition})", functions(&[("y", "(div x 2)")]))
    };
    let (even, guarded) = (format!("{HALF}\nassume x = 0 (mod 2)"), format!("{HALF}\nassume x > 0"));
    for (spec, condition, total) in [
        (HALF, "(distinct (mod (+ x 1) 2) 0)", false),
        (&guarded, "(and (> x 1) (= (mod x 2) 0))", false),
        (&even, "(distinct x 3)", true),
        (&even, "true", true),
    ] {
        let Ok(Audit::Correct(certified)) = audit(spec, &with(condition)) else { panic!("{spec}\n{condition}") };
        let comparison = compare(&certified.theorem, &controller(&with(condition)), None).unwrap();
        assert!(comparison.matches && comparison.warnings.is_empty(), "{condition}: {comparison:?}");
        assert_eq!(Verdict::new(&certified.theorem).total, total);
    }
    let found = wrong(HALF, &with("(or (= x 5) (= (mod x 2) 0))"));
    assert_eq!((small(&found.input), found.realizable, found.violated.line), (vec![5], Some(true), 3));
    assert!(found.possible.is_empty());
    let found = wrong(&even, &with("(distinct x 8)"));
    assert_eq!((small(&found.input), small(&found.possible), found.realizable), (vec![8], vec![4], Some(false)));
    assert!(found.violated.text.starts_with("(define-fun realizable"));
}

#[test]
fn both_commands_read_a_controller_with_its_specs_functions() {
    let folder = tempfile::tempdir().unwrap();
    let spec = "(define-fun Mod ((a Int)) Int (ite (< a 0) (- (mod (- a) 4)) (mod a 4))) (define-fun low () Int 0)
        (synth-fun rest ((n Int)) Int) (declare-var n Int) (constraint (= (rest n) (mod n 4)))";
    fs::write(folder.path().join("spec.sl"), spec).unwrap();
    let run = |program: &str, body: &str, arguments: &str| {
        fs::write(folder.path().join("given"), format!("((define-fun rest ((n Int)) Int {body}))")).unwrap();
        command(program).current_dir(&folder).args(arguments.split(' ')).output().unwrap().status.code().unwrap()
    };
    let right = "(ite (< (Mod n) low) (+ (Mod n) 4) (Mod n))";
    assert_eq!(run("pfns-certify", "(Mod n)", "audit spec.sl given"), 1);
    assert_eq!(run("pfns-certify", right, "audit spec.sl given --deny-warnings"), 0);
    assert_eq!(run("pfns-check", right, "cert.bin --spec spec.sl --controller given --deny-warnings"), 0);
    assert_eq!(run("pfns-check", "(Mod n)", "cert.bin --spec spec.sl --controller given"), 1);
    assert_eq!(run("pfns-check", right, "cert.bin --controller given"), 2);
    assert_eq!(run("pfns-certify", "(mod n 4) ; a\u{c}b\n", "audit spec.sl given --deny-warnings"), 2);
}
