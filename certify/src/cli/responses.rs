//! A query's answer as the responses of an SMT-LIB solver.

use pfns_check::Int;
use pfns_check::answer::{Answer, Model};
use pfns_check::spec::{Request, Spec};
use pfns_kernel::Sort;

pub fn text(query: &Spec, answer: &Answer) -> String {
    let respond = |request: &Request| match (request, answer) {
        (_, Answer::Formula(formula)) => format!("{formula}\n"),
        (Request::Answer, _) => format!("{}\n", answer.word()),
        (_, Answer::Sat(model)) => about_model(query, model, request),
        _ => "(error \"model is not available\")\n".into(),
    };
    query.requests.iter().map(respond).collect()
}

fn about_model(query: &Spec, model: &Model, request: &Request) -> String {
    let name = |at: usize| symbol(&query.statement.variables[at].name);
    let value = |at: usize| match query.terms[at].sort() {
        Sort::Int => numeral(&model.values[at]),
        Sort::Bool => (model.values[at] != Int::ZERO).to_string(),
    };
    match request {
        Request::Values(constants) => {
            let pairs: Vec<String> = constants.iter().map(|&at| format!("({} {})", name(at), value(at))).collect();
            format!("({})\n", pairs.join("\n "))
        }
        Request::Objectives(labels) => {
            let rows =
                labels.iter().zip(&model.objectives).map(|(label, best)| format!(" ({label} {})\n", numeral(best)));
            format!("(objectives\n{})\n", rows.collect::<String>())
        }
        _ => {
            let define =
                |at| format!("  (define-fun {} () {:?}\n    {})\n", name(at), query.terms[at].sort(), value(at));
            format!("(\n{})\n", (0..model.values.len()).map(define).collect::<String>())
        }
    }
}

fn numeral(value: &Int) -> String {
    if *value < Int::ZERO { format!("(- {})", -value) } else { value.to_string() }
}

/// A name, in bars unless it is a simple symbol.
fn symbol(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_simple = name.chars().all(is_plain) && name.starts_with(|c: char| !c.is_ascii_digit());
    if is_simple { name.into() } else { format!("|{name}|") }
}
