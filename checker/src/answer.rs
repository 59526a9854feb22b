//! The verified answer to a query, for a person and as JSON.

use crate::assignment::Assignment;
use crate::emit::{self, EmitError};
use crate::eval::{EvalError, Evaluator, optima};
use crate::limits::Limits;
use pfns_kernel::{Int, Kind, Role};
use pfns_terms::Checked;
use serde_json::{Value, json};

/// What a query's certificate shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// The assertions have a model, and none is better.
    Sat(Model),
    /// They have none.
    Unsat,
    /// An SMT-LIB term without quantifiers, equivalent under the assertions to the one that was asked about.
    Formula(String),
}

/// A best model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// Each constant's value, in the order of declaration. True is 1 and false is 0.
    pub values: Vec<Int>,
    /// The same, by name.
    pub named: Assignment,
    /// Each objective's value.
    pub objectives: Vec<Int>,
}

/// Why an answer cannot be shown.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnswerError {
    /// The model is too large.
    #[error(transparent)]
    Model(#[from] EvalError),
    /// The formula is too large.
    #[error(transparent)]
    Formula(#[from] EmitError),
}

impl Answer {
    /// The answer, if the theorem is about a query.
    pub fn of(checked: Checked, limits: &Limits) -> Result<Option<Answer>, AnswerError> {
        Ok(Some(match checked.chain().map(|chain| &chain.question.kind) {
            Some(Kind::Eliminate) => Answer::Formula(emit::checked::realizable(checked, limits)?),
            Some(Kind::Satisfy) => match Evaluator::of(checked, limits).evaluate(&[])?.outputs() {
                None => Answer::Unsat,
                Some(values) => {
                    let link = checked.certificate();
                    let named = Assignment::new(&link.statement, &link.terms, Role::Output, values);
                    Answer::Sat(Model { values: values.to_vec(), named, objectives: optima(checked, limits)? })
                }
            },
            _ => return Ok(None),
        }))
    }

    /// `sat`, `unsat` or `formula`.
    pub fn word(&self) -> &'static str {
        match self {
            Answer::Sat(_) => "sat",
            Answer::Unsat => "unsat",
            Answer::Formula(_) => "formula",
        }
    }

    /// The object that `--json` prints, under this verdict.
    pub fn to_json(&self, verdict: &str, checked: Checked) -> Value {
        let mut json = json!({ "verdict": verdict, "answer": self.word(), "digest": checked.digest() });
        match self {
            Answer::Sat(model) => {
                json["model"] = model.named.to_json();
                json["objectives"] = model.objectives.iter().map(Int::to_string).collect();
            }
            Answer::Unsat => {}
            Answer::Formula(formula) => json["formula"] = formula.as_str().into(),
        }
        json
    }
}

/// Indented rows, to stand under a headline.
impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Answer::Sat(model) => {
                writeln!(f, "  sat         {}", model.named.equations().join(", "))?;
                let objectives: Vec<String> = model.objectives.iter().map(Int::to_string).collect();
                if objectives.is_empty() { Ok(()) } else { writeln!(f, "  optimal     {}", objectives.join(", ")) }
            }
            Answer::Unsat => writeln!(f, "  unsat       no values of the constants meet the assertions"),
            Answer::Formula(formula) => writeln!(f, "  formula     {formula}"),
        }
    }
}
