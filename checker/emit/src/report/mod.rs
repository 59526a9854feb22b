//! One self-contained HTML page about a theorem, for a safety case. All of it comes from what the kernel checked, but
//! for the excerpts of a [`Trace`], which the page marks as such.

mod claims;
mod diagram;
mod figures;
mod html;
mod plot;
mod samples;
mod slices;
mod trace;
mod witnesses;

pub use trace::{Example, Excerpt, Trace};

use crate::{EmitError, Formulas};
use html::{escape, listing, section};
use pfns_kernel::{Certificate, Role, Term, TermId, Theorem, Value};
use pfns_terms::budget::{Budget, pay_for_text};
use pfns_terms::circuit;
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::vacuity::Vacuity;
use pfns_terms::verdict::Verdict;

/// The page. It runs no script and loads nothing. `file` is the certificate's name, for the command to check again.
pub fn report(theorem: &Theorem, file: &str, limits: &Limits) -> Result<String, EmitError> {
    page(theorem, file, None, limits)
}

/// The page of [`report`], which also traces each part of the spec's file to its verdict.
pub fn traced_report(theorem: &Theorem, file: &str, trace: &Trace, limits: &Limits) -> Result<String, EmitError> {
    page(theorem, file, Some(trace), limits)
}

fn page(theorem: &Theorem, file: &str, trace: Option<&Trace>, limits: &Limits) -> Result<String, EmitError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    let (verdict, budget) = (Verdict::new(theorem), Budget::new(limits));
    pay_for_text(terms, statement, pfns_terms::statement_roots(statement), &budget)?;
    let spec =
        "<p class=\"note\">Printed from the terms that the kernel checked, so comments and layout are gone.</p>\n";
    let (vacuity, warnings) = (Vacuity::of(theorem.into()), trace.map_or(&[][..], |trace| &trace.warnings));
    let example = trace.and_then(|trace| trace.examples.first()).map(|example| &example.inputs[..]);
    let (stamp, class) = claims::stamp(&verdict, vacuity.as_ref());
    let sections = [
        claims::alerts(theorem, vacuity.as_ref()),
        claims::summary(theorem, &verdict),
        trace::warnings(warnings),
        section("Theorem", &claims::theorem(&verdict)),
        trace.map(|trace| trace.sections(verdict.total)).unwrap_or_default(),
        section("Spec", &(spec.to_owned() + &listing(&crate::spec(terms, statement)))),
        section("Totality", &claims::totality(theorem)),
        section("Plot", &figures::figures(theorem, example, limits)),
        section("Circuit", &(formulas(theorem.certificate(), &budget)? + &diagram::diagram(theorem))),
        section("Witnesses", &witnesses::witnesses(theorem.certificate(), &budget)?),
        section("What is trusted", claims::TRUSTED),
        section("Checking again", &claims::checking_again(file, &verdict)),
    ];
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{stamp}: pfns report {}</title>
<style>
{}</style>
</head>
<body>
<h1><span class="{class}">{stamp}</span> Certificate report</h1>
{}</body>
</html>
"#,
        escape(&verdict.digest[..12]),
        include_str!("style.css"),
        sections.concat()
    ))
}

/// Each output's term, in the order of computation, and realizable.
fn formulas(certificate: &Certificate, budget: &Budget) -> Result<String, Exceeded> {
    let Certificate { terms, statement, circuit, realizable, .. } = certificate;
    pay_for_text(terms, statement, circuit::roots(certificate), budget)?;
    let roots = circuit.iter().map(|equation| equation.value).chain([Value::Bool(*realizable)]);
    let formulas = Formulas::new(terms, statement, roots);
    let mut outputs = String::new();
    for equation in circuit {
        let hidden = statement.variables[equation.variable.index()].role == Role::Hidden;
        let (name, value) = (formulas.show(value_of(terms, equation.variable)), formulas.show(equation.value));
        outputs += &format!("{name} := {value}{}\n", if hidden { "    # hidden" } else { "" });
    }
    let realizable = listing(&formulas.show(Value::Bool(*realizable)));
    Ok(format!("{}<p>realizable(x) is</p>\n{realizable}", listing(&(lets(&formulas) + &outputs))))
}

fn lets(formulas: &Formulas) -> String {
    formulas.lets().iter().map(|(name, value)| format!("let {name} = {value}\n")).collect()
}

/// A term as an operand of its own sort.
fn value_of(terms: &[Term], id: TermId) -> Value {
    if terms[id.index()].sort() == pfns_kernel::Sort::Int { Value::Int(id) } else { Value::Bool(id.lit()) }
}
