//! A query's answer as the responses of an SMT-LIB solver.

use pfns_check::answer::{Answer, Model};
use pfns_check::spec::{Probe, Request, Spec};
use pfns_check::{Int, emit, names};
use pfns_kernel::{Sort, Term};

/// What a solver prints for the query's commands.
pub fn text(query: &Spec, answer: &Answer) -> String {
    let respond = |request: &Request| match (request, answer) {
        (Request::Line(line), _) => format!("{line}\n"),
        (_, Answer::Formula(formula)) => format!("{formula}\n"),
        (Request::Answer, _) => format!("{}\n", answer.word()),
        (_, Answer::Sat(model)) => about_model(query, model, request),
        _ => "(error \"model is not available\")\n".into(),
    };
    query.requests.iter().map(respond).collect()
}

fn about_model(query: &Spec, model: &Model, request: &Request) -> String {
    match request {
        Request::Value(probe) => value(probe, model) + "\n",
        Request::Values(probes) => {
            let pair = |probe: &Probe| format!("({} {})", printable(&probe.text), value(probe, model));
            format!("({})\n", probes.iter().map(pair).collect::<Vec<_>>().join("\n "))
        }
        Request::Objectives(labels) => {
            let row = |(label, best): (&String, _)| format!(" ({} {})\n", printable(label), literal(best, Sort::Int));
            format!("(objectives\n{})\n", labels.iter().zip(&model.objectives).map(row).collect::<String>())
        }
        _ => {
            let define = |(at, value): (usize, &Int)| {
                let (name, sort) = (&query.statement.variables[at].name, query.terms[at].sort());
                let symbol = emit::symbol(name).unwrap_or_else(|| format!("|{}|", names::escape(name)));
                format!("  (define-fun {symbol} () {sort:?}\n    {})\n", literal(value, sort))
            };
            format!("(\n{})\n", model.values.iter().enumerate().map(define).collect::<String>())
        }
    }
}

/// A term's value in the model.
fn value(Probe { terms, constants, root, .. }: &Probe, model: &Model) -> String {
    let (mut constants, mut values) = (constants.iter(), Vec::new());
    for term in terms {
        let constant = if let Term::Variable(_) = term { constants.next() } else { None };
        values.push(constant.map_or_else(|| term.evaluate(&values), |&at| model.values[at].clone()));
    }
    let value = &values[root.term().index()];
    match terms[root.term().index()].sort() {
        Sort::Bool if root.is_negated() => (*value == Int::ZERO).to_string(),
        sort => literal(value, sort),
    }
}

fn literal(value: &Int, sort: Sort) -> String {
    match sort {
        Sort::Bool => (*value != Int::ZERO).to_string(),
        Sort::Int if *value < Int::ZERO => format!("(- {})", -value),
        Sort::Int => value.to_string(),
    }
}

/// A piece of the script. Its line breaks stay, since they end its comments.
fn printable(text: &str) -> String {
    text.replace('\t', " ").split('\n').map(names::escape).collect::<Vec<_>>().join("\n")
}
