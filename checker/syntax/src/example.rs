//! A spec's examples, and their trial on a verified circuit.

use crate::error::{Place, SpecError};
use pfns_kernel::{Int, Lit, Term};
use pfns_terms::IntExt;
use pfns_terms::assignment::show_value;
use pfns_terms::budget::Budget;
use pfns_terms::eval::{EvalError, Evaluator, Outcome};
use pfns_terms::limits::Limits;

/// The most outputs that the message of a failed example shows.
const SHOWN: usize = 32;

/// A test of the spec itself. It is no part of the statement, or of its digest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Where it stands.
    pub place: Place,
    /// A value for each input, in the order of declaration. True is 1 and false is 0.
    pub inputs: Vec<Int>,
    pub(crate) condition: Condition,
    /// An error at its place, which lacks only the cause.
    pub(crate) blank: SpecError,
    pub(crate) limits: Limits,
}

/// A formula over inputs and outputs, with terms of its own.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub terms: Vec<Term>,
    /// What each variable among the terms stands for, in their order.
    pub mentions: Vec<Mention>,
    pub holds: Lit,
}

#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub is_output: bool,
    /// Among the inputs, or among the outputs.
    pub position: usize,
    /// Safe to print.
    pub name: String,
}

/// What came of an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// What the circuit gives at the example's inputs.
    pub outcome: Outcome,
    /// `None` if the assumptions hold, outputs exist and the condition is true. Otherwise it says which is not so.
    pub failure: Option<SpecError>,
}

impl Example {
    /// Tries the example on the circuit of a theorem about its spec.
    pub fn run(&self, circuit: &mut Evaluator) -> Result<Trial, EvalError> {
        let outcome = circuit.evaluate(&self.inputs)?;
        let cause = match &outcome {
            Outcome::OutsideAssumptions => Some("its inputs do not meet the assumptions".into()),
            Outcome::Unrealizable => Some("no outputs meet the requirements at its inputs".into()),
            Outcome::Ok(outputs) => self.judge(outputs)?,
        };
        Ok(Trial {
            outcome,
            failure: cause.map(|cause| self.blank.because(format_args!("the example fails: {cause}"))),
        })
    }

    /// Why the condition is false with these outputs, if it is.
    fn judge(&self, outputs: &[Int]) -> Result<Option<String>, EvalError> {
        let Condition { terms, mentions, holds } = &self.condition;
        let (budget, mut mentions) = (Budget::new(&self.limits), mentions.iter());
        let (mut values, mut shown) = (Vec::with_capacity(terms.len()), Vec::new());
        for term in terms {
            let value = if let Term::Variable(sort) = *term {
                let mention = mentions.next().expect("each variable has its mention");
                let given = if mention.is_output { outputs } else { &self.inputs };
                let value = given.get(mention.position).ok_or(EvalError::Inputs)?;
                if mention.is_output && shown.len() < SHOWN {
                    shown.push(format!("{} = {}", mention.name, show_value(value, sort)));
                }
                value.clone()
            } else {
                budget.spend(term.work(&values))?;
                term.evaluate(&values)
            };
            budget.keep(8 * value.words())?;
            values.push(value);
        }
        let is_false = values[holds.term().index()].is_zero() != holds.is_negated();
        let there = if shown.is_empty() { String::new() } else { format!(" with {}", shown.join(", ")) };
        Ok(is_false.then(|| format!("its condition is false{there}")))
    }
}
