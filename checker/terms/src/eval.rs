//! Runs a verified circuit at an input.

use crate::budget::Budget;
use crate::circuit::{Circuit, State};
use crate::conjunction::parts;
use crate::limits::check_digits;
use crate::limits::{Exceeded, Limits};
use crate::{Checked, IntExt, cone};
use pfns_kernel::{Certificate, Int, Lit, Role, Sort, Statement, Term, Theorem, Value};

/// What a circuit gives at one input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The outputs in the order of declaration, without the hidden ones. True is 1 and false is 0.
    Ok(Vec<Int>),
    /// The assumptions hold, and no outputs meet the requirements.
    Unrealizable,
    /// The assumptions do not hold, so the spec asks for nothing.
    OutsideAssumptions,
}

impl Outcome {
    /// The outputs, if there are any to use.
    pub fn outputs(&self) -> Option<&[Int]> {
        if let Outcome::Ok(outputs) = self { Some(outputs) } else { None }
    }

    /// `ok`, `unrealizable` or `outside-assumptions`.
    pub fn status(&self) -> &'static str {
        match self {
            Outcome::Ok(_) => "ok",
            Outcome::Unrealizable => "unrealizable",
            Outcome::OutsideAssumptions => "outside-assumptions",
        }
    }
}

/// Why a circuit was not evaluated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// There are too few or too many values, or a Boolean is neither 0 nor 1.
    #[error("the values are not one of the right sort for each input")]
    Inputs,
    /// The numbers grow too large.
    #[error("the evaluation is {0}")]
    Limit(#[from] Exceeded),
}

/// Evaluates the circuit at `inputs`, given in the order of declaration. True is 1 and false is 0.
pub fn evaluate(theorem: &Theorem, inputs: &[Int], limits: &Limits) -> Result<Outcome, EvalError> {
    Evaluator::new(theorem, limits).evaluate(inputs)
}

/// The first part of the theorem's assumptions that is false at `inputs`, which are as for [`evaluate`].
pub fn broken_assumption(theorem: Checked, inputs: &[Int], limits: &Limits) -> Result<Option<Lit>, EvalError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    first_false(terms, statement, &parts(terms, statement.assumptions), inputs, limits)
}

/// The first of some formulas over the statement's inputs that is false at `inputs`.
pub fn first_false(
    terms: &[Term],
    statement: &Statement,
    formulas: &[Lit],
    inputs: &[Int],
    limits: &Limits,
) -> Result<Option<Lit>, EvalError> {
    let terms = &terms[..formulas.iter().map(|lit| lit.term().index() + 1).max().unwrap_or(0)];
    let (budget, mut inputs, mut values) = (Budget::new(limits), inputs.iter(), Vec::new());
    for ((index, term), used) in terms.iter().enumerate().zip(cone(terms, formulas.iter().map(|lit| lit.term()))) {
        let value = match statement.variables.get(index) {
            Some(variable) if variable.role == Role::Input => inputs.next().ok_or(EvalError::Inputs)?.clone(),
            None if used && !matches!(term, Term::Variable(_)) => {
                budget.spend(term.work(&values)).map(|()| term.evaluate(&values))?
            }
            _ => Int::ZERO,
        };
        budget.keep(8 * (value.words() - 1))?;
        values.push(value);
    }
    let fails = |lit: &Lit| values[lit.term().index()].is_zero() != lit.is_negated();
    Ok(formulas.iter().copied().find(fails))
}

/// The best value of each objective, for a statement without inputs that has outputs.
pub fn optima(theorem: Checked, limits: &Limits) -> Result<Vec<Int>, EvalError> {
    let Certificate { terms, conclusion, .. } = theorem.certificate();
    let roots = || conclusion.optima.iter().map(|optimum| optimum.value);
    let (budget, mut values) = (Budget::new(limits), Vec::new());
    for (term, used) in terms.iter().zip(cone(terms, roots())) {
        let value = if used { budget.spend(term.work(&values)).map(|()| term.evaluate(&values))? } else { Int::ZERO };
        check_digits(&value, limits)?;
        budget.keep(8 * (value.words() - 1))?;
        values.push(value);
    }
    Ok(roots().map(|root| values[root.index()].clone()).collect())
}

/// A circuit made ready for many evaluations. The limits hold for each one.
#[derive(Debug)]
pub struct Evaluator {
    circuit: Circuit,
    limits: Limits,
    values: Vec<Int>,
}

impl Evaluator {
    /// Takes the circuit out of a theorem.
    pub fn new(theorem: &Theorem, limits: &Limits) -> Evaluator {
        Evaluator::of(theorem.into(), limits)
    }

    /// The same, for either format.
    pub fn of(theorem: Checked, limits: &Limits) -> Evaluator {
        Evaluator { circuit: Circuit::of(theorem), limits: *limits, values: Vec::new() }
    }

    /// As [`evaluate`].
    pub fn evaluate(&mut self, inputs: &[Int]) -> Result<Outcome, EvalError> {
        let Evaluator { circuit, limits, values } = self;
        let (variables, gates) = circuit.terms.split_at(circuit.inputs.len());
        let fits = |value: &Int, sort| sort == Sort::Int || value.is_zero() || value.is_one();
        if inputs.len() != variables.len() || !inputs.iter().zip(variables).all(|(value, x)| fits(value, x.sort())) {
            return Err(EvalError::Inputs);
        }
        let budget = Budget::new(limits);
        values.clear();
        values.extend_from_slice(inputs);
        for gate in gates {
            budget.spend(gate.work(values))?;
            let value = gate.evaluate(values);
            budget.keep(8 * (value.words() - 1))?;
            values.push(value);
        }

        let holds = |lit: Lit| values[lit.term().index()].is_zero() == lit.is_negated();
        if !holds(circuit.assumptions) {
            return Ok(Outcome::OutsideAssumptions);
        }
        if !holds(circuit.realizable) {
            return Ok(Outcome::Unrealizable);
        }
        let output = |value: Value| match value {
            Value::Bool(lit) => Ok(Int::new(holds(lit).into())),
            Value::Int(id) => {
                let value = &values[id.index()];
                check_digits(value, limits)?;
                // What it costs to write the value in decimal.
                budget.spend(value.words().saturating_mul(value.words()))?;
                Ok(value.clone())
            }
        };
        circuit.outputs.iter().map(|&(_, value)| output(value)).collect::<Result<_, _>>().map(Outcome::Ok)
    }

    /// Moves the memories among `inputs` on by one step. The last evaluation must have been there, and given outputs.
    pub fn advance(&self, inputs: &mut [Int]) -> Result<(), EvalError> {
        for State { input, next, .. } in &self.circuit.state {
            let value = self.values.get(next.term().0.index()).ok_or(EvalError::Inputs)?;
            check_digits(value, &self.limits)?;
            *inputs.get_mut(*input).ok_or(EvalError::Inputs)? = match next {
                Value::Int(_) => value.clone(),
                Value::Bool(lit) => Int::new((value.is_zero() == lit.is_negated()).into()),
            };
        }
        Ok(())
    }
}
