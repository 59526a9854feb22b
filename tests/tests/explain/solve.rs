//! `solve` as a tool that drives a solver sees it.

use crate::folder::{Folder, Ran, assert_has};

const NEXT_MULTIPLE: &str = "(declare-const n Int) (declare-const |is even| Bool)
(assert (and (> n (- 9)) (exists ((k Int)) (= n (* 7 k))) (= |is even| (= (mod n 2) 0))))
(minimize n)";

fn solved(script: &str) -> (Folder, Ran) {
    let folder = Folder::with("");
    folder.write("script.smt2", script);
    let ran = folder.run("pfns-certify solve script.smt2");
    (folder, ran)
}

#[track_caller]
fn responses(script: &str) -> String {
    let (folder, ran) = solved(script);
    let out = ran.exits(0).out;
    folder.run("pfns-check cert.bin --spec script.smt2").exits(0);
    out
}

#[test]
fn the_responses_are_those_of_z3() {
    let asked =
        "(check-sat) (get-objectives) (get-model) (get-value (n (+ (* 2 n) 20) (not |is even|))) (eval (abs n))";
    let expected = "sat\n(objectives\n (n (- 7))\n)\n\
        (\n  (define-fun n () Int\n    (- 7))\n  (define-fun |is even| () Bool\n    false)\n)\n\
        ((n (- 7))\n ((+ (* 2 n) 20) 6)\n ((not |is even|) true))\n7\n";
    assert_eq!(responses(&format!("{NEXT_MULTIPLE} {asked}")), expected);
    assert_eq!(responses("(assert false) (check-sat) (get-model)"), "unsat\n(error \"model is not available\")\n");
    assert_has(&responses("(declare-const |let| Int) (check-sat) (get-model)"), &["(define-fun |let| () Int"]);
}

#[test]
fn the_other_commands_of_a_dialogue_get_their_responses() {
    let script = r#"(set-option :print-success true) (get-info :name) (echo "say ""hi""") (assert true)
        (check-sat-using (then qe smt)) (get-info :rlimit) (exit)"#;
    assert_eq!(responses(script), "success\n(:name \"pfns\")\nsay \"hi\"\nsuccess\nsat\nunsupported\nsuccess\n");
}

#[test]
fn nothing_is_dropped_in_silence() {
    let ran = solved("(assert false) (check-sat) (get-unsat-core) (exit) (get-model)").1.exits(0);
    assert_eq!(ran.out, "unsat\nunsupported\n");
    assert_has(&ran.warnings().join("\n"), &["`get-unsat-core` is not supported", "comes after `exit`"]);
}

#[test]
fn what_is_popped_before_the_question_is_not_stated() {
    let script = "(declare-const n Int) (push 2) (declare-const m Bool) (assert false) (pop 1) (assert (< n 0)) (pop)
        (push) (declare-const m Int) (assert (= n m 4)) (push 0) (pop 0) (check-sat) (get-value (m)) (pop)";
    assert_eq!(responses(script), "sat\n((m 4))\n");
}

#[test]
fn a_second_question_or_a_stale_model_is_refused() {
    for (script, cause) in [
        ("(push) (check-sat) (pop) (check-sat)", "asks only one"),
        ("(push) (check-sat) (pop) (get-model)", "does not follow a `check-sat`"),
        ("(push) (pop 2) (check-sat)", "takes back more than was pushed"),
        ("(push) (declare-const n Int) (pop) (assert (> n 0)) (check-sat)", "`n`"),
        ("(set-option :global-declarations true) (check-sat)", "not a supported option"),
        ("(declare-const n Int) (check-sat) (get-value ((exists ((k Int)) (> k n))))", "has a quantifier"),
    ] {
        let (folder, ran) = solved(script);
        assert_has(&ran.exits(2).err, &["script.smt2:1:", cause]);
        assert_eq!(folder.read("cert.bin"), None);
    }
}

#[test]
fn a_script_comes_from_standard_input_too() {
    let (folder, _) = solved(&format!("{NEXT_MULTIPLE} (check-sat)"));
    let json = folder.run("pfns-certify solve - -o piped.bin --json < script.smt2").exits(0).json();
    assert_eq!([&json["answer"], &json["model"]["n"], &json["objectives"][0]], ["sat", "-7", "-7"]);
    assert_eq!(folder.read("piped.bin"), folder.read("cert.bin"));
    let digest = folder.run("pfns-check digest --query script.smt2").exits(0).out;
    assert_eq!(json["digest"], digest.trim());
}

#[test]
fn a_query_is_no_spec() {
    let (folder, _) = solved("(assert true) (check-sat)");
    for command in ["cert.bin --require-total", "eval cert.bin", "emit c cert.bin", "report cert.bin"] {
        assert_has(&folder.run(&format!("pfns-check {command}")).exits(2).err, &["answers a query"]);
    }
}

#[test]
fn a_query_prints_as_a_script_with_its_digest() {
    let shared = "(let ((far (> (abs (- (* 12345 j) (* 67890 n))) (div (+ j 1000000) 3)))) (xor far (and b far)))";
    for question in [
        format!("{NEXT_MULTIPLE} (assert-soft (> n 3) :weight 2) (check-sat)"),
        format!("(declare-const n Int) (assert (> n 0)) (get-qe (forall ((j Int) (b Bool)) (or (< j n) {shared})))"),
    ] {
        let (folder, _) = solved(&question);
        folder.run("pfns-check emit spec cert.bin > back.smt2 && pfns-check cert.bin --spec back.smt2").exits(0);
    }
}

#[test]
fn another_script_is_rejected_with_the_assertion_that_differs() {
    let script = |least| format!("(declare-const n Int)\n(assert (< n 9))\n(assert (> n {least}))\n(check-sat)");
    let (folder, _) = solved(&script(1));
    folder.write("other.smt2", script(2));
    assert_has(&folder.run("pfns-check cert.bin --spec other.smt2").exits(1).err, &["assertion on line 3 differs"]);
}
