//! The specs of the manual and of `examples/` are certified, and their `example` statements are tried on the circuit.

use crate::{project, theorem};
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::spec::{Format, Trial, read_str};
use pfns_check::{Int, Verdict};
use pfns_tests::read_text;

fn trials(text: &str) -> (bool, Vec<Trial>) {
    let theorem = theorem("test.pa", text);
    let mut circuit = Evaluator::new(&theorem, &Default::default());
    let trials = read_text(text).examples.iter().map(|example| example.run(&mut circuit).unwrap()).collect();
    (Verdict::new(&theorem).total, trials)
}

#[test]
fn each_spec_of_the_manual_is_total_and_its_examples_hold() {
    for (page, specs) in [("docs/recipes.md", 13), ("docs/language.md", 2)] {
        let page = std::fs::read_to_string(project(page)).unwrap();
        let blocks: Vec<&str> = page.split("```pa\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
        assert_eq!(blocks.len(), specs);
        for text in blocks {
            let (total, trials) = trials(text);
            assert!(total && !trials.is_empty(), "{text}");
            assert_eq!(read_text(text).warnings, []);
            trials.iter().for_each(|trial| assert_eq!(trial.failure, None));
        }
    }
}

#[test]
fn the_examples_in_the_example_files_hold() {
    let files = crate::examples().into_iter().filter(|(_, text)| text.contains("\nexample "));
    let failures: Vec<_> = files.flat_map(|(_, text)| trials(&text).1).map(|trial| trial.failure).collect();
    assert!(!failures.is_empty() && failures.iter().all(Option::is_none), "{failures:?}");
}

#[test]
fn an_example_says_why_it_fails() {
    let spec = "output odd : bool input a in 0..9 output y[2] input late : bool require y = [a, 2a] and a != 5 \
                require odd <=> a = 1 (mod 2)\n";
    let cases = [
        ("late = true, a = 3", None),
        ("a = 3, late = true: late and odd and sum(y) = 3a and y[a mod 2] = 6", None),
        ("a = 10, late = true", Some("its inputs do not meet the assumptions")),
        ("a = 5, late = true: true", Some("no outputs meet the requirements at its inputs")),
        ("a = 3, late = false: late", Some("its condition is false")),
        ("a = 3, late = true: false", Some("its condition is false")),
        ("a = 4, late = true: y[1] < a or odd", Some("its condition is false with odd = false, y[1] = 8")),
    ];
    let examples: String = cases.iter().map(|case| format!("example {}\n", case.0)).collect();
    let trials = trials(&format!("{spec}{examples}")).1;
    assert_eq!(trials[0].outcome, Outcome::Ok([1, 3, 6].map(Int::new).into()));
    assert_eq!(trials.len(), cases.len());
    for (line, (trial, (_, cause))) in (2..).zip(trials.iter().zip(cases)) {
        let first_line = trial.failure.as_ref().map(|failure| failure.to_string().lines().next().unwrap().to_owned());
        assert_eq!(first_line, cause.map(|cause| format!("test.pa:{line}:1: the example fails: {cause}")));
    }
}

#[test]
fn the_editors_grammar_knows_each_keyword_and_function() {
    let grammar = std::fs::read_to_string(project("editors/vscode/syntaxes/pa.tmLanguage.json")).unwrap();
    let grammar: serde_json::Value = serde_json::from_str(&grammar).unwrap();
    let patterns = grammar["patterns"].as_array().unwrap().iter().filter_map(|pattern| pattern["match"].as_str());
    let words: Vec<&str> = patterns.flat_map(|pattern| pattern.split(['(', '|', ')'])).collect();
    // The hint for an unknown function lists those that there are.
    let hint = read_str("test.pa", "require unknown(1)", Format::Pa, &Default::default()).unwrap_err().to_string();
    let functions = hint.split_once("built in are ").unwrap().1.split(", ");
    for word in functions.chain(pfns_check::terms::notation::RESERVED) {
        assert!(words.contains(&word), "{word}");
    }
}
