//! One self-contained HTML page about a theorem, for a safety case. All of it comes from what the kernel checked, but
//! for the excerpts of a [`Trace`], which the page marks as such.

mod claims;
mod diagram;
mod figures;
mod game;
mod html;
mod plot;
mod run;
mod samples;
mod slices;
mod trace;
mod witnesses;

pub use trace::{Example, Excerpt, Trace};

use crate::{EmitError, Formulas};
use html::{escape, listing, section};
use pfns_kernel::{Certificate, ChainTheorem, Role, Term, TermId, Theorem, Value};
use pfns_terms::budget::{Budget, pay_for_text};
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::vacuity::Vacuity;
use pfns_terms::verdict::Verdict;
use pfns_terms::{Checked, circuit};
use trace::Standing;

/// The page. It runs no script and loads nothing. `file` is the certificate's name, for the command to check again.
pub fn report(theorem: &Theorem, file: &str, limits: &Limits) -> Result<String, EmitError> {
    page(theorem.into(), file, None, limits)
}

/// The page about a spec's circuit of either format, or about a game that is won. A `trace` ties each part of the
/// spec's file to its verdict.
pub fn page(theorem: Checked, file: &str, trace: Option<&Trace>, limits: &Limits) -> Result<String, EmitError> {
    let (verdict, budget, vacuity) = (Verdict::of(theorem), Budget::new(limits), Vacuity::of(theorem));
    let spec = match theorem.chain_theorem() {
        Some(chain) => crate::proved_question(chain, limits)?,
        None => crate::spec_within(theorem.certificate(), &budget)?,
    };
    let example = trace.and_then(|trace| trace.examples.first()).map(|example| &example.inputs[..]);
    let (standing, claim, behaviour) = if theorem.is_game() {
        let invariant = section("Invariant", &game::invariant(theorem, &budget)?);
        (Standing::Won, game::won(&verdict), invariant + &section("A run", &run::figure(theorem, limits)))
    } else {
        let plot = section("Plot", &figures::figures(theorem, example, limits));
        let standing = if verdict.total { Standing::Total } else { Standing::Partial };
        (standing, claims::theorem(&verdict), section("Totality", &claims::totality(theorem)) + &plot)
    };
    let sections = [
        claims::alerts(theorem, vacuity.as_ref()),
        claims::summary(theorem, &verdict),
        statement(&claim, trace, standing, &spec),
        behaviour,
        section("Circuit", &(formulas(theorem.certificate(), &budget)? + &diagram::diagram(theorem))),
        section("Witnesses", &(claims::links(theorem) + &witnesses::witnesses(theorem.certificate(), &budget)?)),
    ];
    Ok(document(claims::stamp(&verdict, vacuity.as_ref()), &verdict, file, &sections.concat()))
}

/// The page about a game that is lost. `None` for any other chain.
pub fn lost_page(
    theorem: &ChainTheorem,
    file: &str,
    trace: Option<&Trace>,
    limits: &Limits,
) -> Result<Option<String>, EmitError> {
    let Some(verdict) = Verdict::of_lost_game(theorem) else { return Ok(None) };
    let (chain, spec) = (theorem.parts().0, crate::proved_question(theorem, limits)?);
    let sections = [
        game::loss(chain, &verdict),
        statement(&game::lost(chain), trace, Standing::Lost, &spec),
        section("Where it is lost", &game::regions(chain, &Budget::new(limits))?),
    ];
    Ok(Some(document(("VERIFIED, UNREALIZABLE", "verdict caveat"), &verdict, file, &sections.concat())))
}

/// The sections that say what is proved, and of which spec.
fn statement(claim: &str, trace: Option<&Trace>, standing: Standing, spec: &str) -> String {
    let note =
        "<p class=\"note\">Printed from the terms that the kernel checked, so comments and layout are gone.</p>\n";
    let sections = [
        trace::warnings(trace.map_or(&[][..], |trace| &trace.warnings)),
        section("Theorem", claim),
        trace.map(|trace| trace.sections(standing)).unwrap_or_default(),
        section("Spec", &(note.to_owned() + &listing(spec))),
    ];
    sections.concat()
}

/// The whole page around `body`.
fn document((stamp, class): (&str, &str), verdict: &Verdict, file: &str, body: &str) -> String {
    let closing = [
        section("What is trusted", claims::TRUSTED),
        section("Checking again", &claims::checking_again(file, verdict)),
    ];
    format!(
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
{body}{}</body>
</html>
"#,
        escape(&verdict.digest[..12]),
        include_str!("style.css"),
        closing.concat()
    )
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
    Ok(format!("{}<p>realizable(x) is</p>\n{realizable}", listing(&(formulas.definitions() + &outputs))))
}

/// A term as an operand of its own sort.
fn value_of(terms: &[Term], id: TermId) -> Value {
    if terms[id.index()].sort() == pfns_kernel::Sort::Int { Value::Int(id) } else { Value::Bool(id.lit()) }
}
