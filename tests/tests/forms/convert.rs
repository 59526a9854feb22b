//! Each conversion against its source.

use crate::brute_force::{assert_equivalent, inexact_point, inputs};
use crate::classify::schedules;
use crate::{cases, classify, convert, random_spec};
use pfns_certify::Error;
use pfns_certify::forms::Form;
use pfns_certify::generate::{Family, family};
use pfns_check::spec::{Format, Spec};
use pfns_tests::read_text;
use quickcheck::Gen;

const FORMS: [Form; 3] = [Form::Tame, Form::Psynf, Form::Psysynf];
/// Brute force is for results with at most this many terms.
const SMALL: usize = 1500;

fn outputs(spec: &Spec) -> Vec<&str> {
    spec.statement.variables[inputs(spec)..].iter().map(|variable| variable.name.as_str()).collect()
}

/// Panics unless `result` is equivalent to `source`, and in the form for its declared order.
fn assert_converted(source: &str, result: &str, form: Form) {
    let (spec, context) = (read_text(result), format!("{form:?} of\n{source}\nis\n{result}"));
    assert_equivalent(&read_text(source), &spec, &context);
    if form != Form::Tame {
        assert_eq!(inexact_point(&spec, usize::from(form == Form::Psynf)), None, "{context}");
        assert!(classify(result, &outputs(&spec)).is(form), "{context}");
    }
}

fn random_specs_convert(form: Form, count: u64) {
    let mut compared = 0;
    for seed in 0..count {
        let source = random_spec(&mut Gen::from_size_and_seed(10, seed));
        let spec = read_text(&source);
        let reversed: Vec<&str> = outputs(&spec).into_iter().rev().filter(|_| seed % 2 == 0).collect();
        match convert(&source, form, &reversed) {
            Ok(result) if read_text(&result).terms.len() <= SMALL => {
                assert!(reversed.is_empty() || outputs(&read_text(&result)) == reversed, "{source}\n{result}");
                assert_converted(&source, &result, form);
                compared += 1;
            }
            Ok(_) | Err(Error::Limit(_)) => {}
            Err(error) => panic!("seed {seed}: {error}\n{source}"),
        }
    }
    assert!(compared > count * 3 / 4, "only {compared} of {count} results are small");
}

#[test]
fn random_specs_become_tame() {
    random_specs_convert(Form::Tame, cases(300));
}

#[test]
fn random_specs_go_to_psynf() {
    random_specs_convert(Form::Psynf, cases(200));
}

#[test]
fn random_specs_go_to_psysynf() {
    random_specs_convert(Form::Psysynf, cases(200));
}

#[test]
fn the_schedule_goes_to_each_form_in_each_order() {
    let source = &schedules()[0];
    for (form, order) in FORMS.into_iter().flat_map(|form| [(form, ["u", "v"]), (form, ["v", "u"])]) {
        let result = convert(source, form, &order).unwrap();
        assert_eq!(outputs(&read_text(&result)), order);
        assert_converted(source, &result, form);
    }
}

#[test]
fn a_spec_in_psynf_for_some_order_only_gets_that_order() {
    let source = &schedules()[2];
    let (result, reordered) = (convert(source, Form::Psynf, &[]), source.replace("output u, v", "output v, u"));
    assert_eq!(read_text(&result.unwrap()).terms, read_text(&reordered).terms);
}

#[test]
fn negated_and_mixed_congruences_become_tame() {
    for requirement in
        ["y != 1 (mod 3)", "y = 1 (mod 2) and (y = 2 (mod 3) or y > x)", "2y + z = x (mod 4)", "y mod 5 < 3"]
    {
        let source = format!("input x  output z, y  require z >= 0 and {requirement}");
        assert!(!classify(&source, &[]).is(Form::Tame), "{source}");
        let result = convert(&source, Form::Tame, &[]).unwrap();
        assert!(classify(&result, &[]).is(Form::Tame), "{result}");
        assert_converted(&source, &result, Form::Tame);
    }
}

#[test]
fn projections_do_not_go_through_a_dnf() {
    let holes: String = (0..40).map(|i| format!("input a{i}\nrequire y < a{i} or y > a{i} + 3\n")).collect();
    let source = format!("input x\noutput y, z\nrequire x <= 2z <= y\n{holes}");
    assert!(!classify(&source, &["y", "z"]).is(Form::Psynf));
    let result = convert(&source, Form::Psynf, &["y", "z"]).unwrap();
    assert!(result.len() < 2 * source.len() && classify(&result, &["y", "z"]).is(Form::Psynf), "{result}");
}

#[test]
fn assumptions_objectives_and_hidden_outputs_stay() {
    let source = "input x in 0..9  output a, b  require a >= x and b >= a and exists k: a + b = 2k  minimize b - a";
    for form in FORMS {
        let result = convert(source, form, &["b", "a"]).unwrap();
        assert_converted(source, &result, form);
        assert!(result.contains("input x in 0..9\n") && result.ends_with("minimize b - a\n"), "{result}");
        assert!(matches!(convert(source, form, &["k", "a", "b"]), Err(Error::NotApplicable(_))));
    }
}

#[test]
fn psi_takes_one_case_for_each_residue() {
    for n in 1..=6 {
        let result = convert(&family(Family::Psi, n, Format::Pa).unwrap(), Form::Psysynf, &[]).unwrap();
        let spec = read_text(&result);
        let root = spec.statement.requirements;
        assert_eq!((root.is_negated(), spec.terms[root.term().index()].operands().count()), (true, 1 << n), "{result}");
    }
}

#[test]
fn huge_moduli_cost_nothing_where_few_residues_are_left() {
    for requirement in [
        "y mod 2^200 = 7 and 3y = 21 (mod 2^100)",
        "x <= y <= x + 2 and y = 0 (mod 2^200)",
        "-1 <= y <= 1 and y = x (mod 2^200)",
    ] {
        for form in FORMS {
            let source = format!("input x  output y  require {requirement}");
            let result = convert(&source, form, &[]).unwrap();
            assert!(result.len() < 2000, "{result}");
            assert_equivalent(&read_text(&source), &read_text(&result), &result);
        }
    }
}

#[test]
fn a_result_that_is_too_large_is_refused_with_its_size() {
    let psi = family(Family::Psi, 64, Format::Pa).unwrap();
    for (source, form) in [(psi.as_str(), Form::Psysynf), ("input x  output y  require y = x (mod 2^64)", Form::Tame)] {
        let Err(Error::Limit(message)) = convert(source, form, &[]) else { panic!("{source} is converted") };
        assert!(message.contains("e19 atoms") || message.contains("e20 atoms"), "{message}");
    }
}
