//! One self-contained HTML page about a theorem, for a safety case. All of it comes from what the kernel checked.

mod claims;
mod diagram;
mod html;
mod plot;
mod samples;
mod witnesses;

use crate::budget::Budget;
use crate::emit::{self, EmitError, Formulas};
use crate::limits::{Exceeded, Limits};
use crate::terms::cone;
use crate::{Verdict, circuit, names};
use html::{escape, listing, section};
use pfns_kernel::{Certificate, Int, Role, Statement, Term, TermId, Theorem, Value};

/// The page. It runs no script and loads nothing. `file` is the certificate's name, for the command to check again.
pub fn report(theorem: &Theorem, file: &str, limits: &Limits) -> Result<String, EmitError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    let (verdict, budget) = (Verdict::new(theorem), Budget::new(limits));
    pay_for_text(terms, statement, crate::terms::statement_roots(statement), &budget)?;
    let spec =
        "<p class=\"note\">Printed from the terms that the kernel checked, so comments and layout are gone.</p>\n";
    let sections = [
        claims::summary(theorem, &verdict),
        section("Theorem", &claims::theorem(&verdict)),
        section("Spec", &(spec.to_owned() + &listing(&emit::spec(terms, statement)))),
        section("Totality", &claims::totality(theorem)),
        section("Plot", &plot::plots(theorem, limits)),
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
<title>pfns report {}</title>
<style>
{}</style>
</head>
<body>
<h1><span class="verdict">VERIFIED</span> Certificate report</h1>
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

/// Pays in advance for printing `roots`: a short certificate may use a long name or a huge number many times.
fn pay_for_text(
    terms: &[Term],
    statement: &Statement,
    roots: impl Iterator<Item = TermId>,
    budget: &Budget,
) -> Result<(), Exceeded> {
    let names = names::show_variables(statement);
    let mention = |id: TermId| budget.keep(8 + names.get(id.index()).map_or(0, String::len) as u64);
    let roots: Vec<TermId> = roots.collect();
    roots.iter().try_for_each(|&root| mention(root))?;
    for (term, _) in terms.iter().zip(cone(terms, roots)).filter(|(_, used)| *used) {
        term.operands().try_for_each(|operand| mention(operand.term().0))?;
        match term {
            Term::Linear(sum) | Term::Le(sum) => sum
                .terms
                .iter()
                .map(|entry| &entry.1)
                .chain([&sum.constant])
                .try_for_each(|n| pay_for_number(n, budget))?,
            Term::Div(_, divisor) => pay_for_number(divisor, budget)?,
            _ => {}
        }
    }
    Ok(())
}

/// Pays for writing a number in decimal.
fn pay_for_number(number: &Int, budget: &Budget) -> Result<(), Exceeded> {
    budget.spend(number.words().saturating_mul(number.words()))?;
    budget.keep(20 * (number.words() - 1))
}
