//! Reads a function, and evaluates what the reader gives.

use num_bigint::BigInt;
use pfns_kernel::{Int, Lit, Role, Term, TermId, Value};
use pfns_syntax::controller::{Controller, Obligation, ObligationKind, Reading};
use pfns_syntax::{Format, Spec, read_any_str};
use pfns_terms::Builder;
use pfns_terms::limits::Limits;

pub struct Function {
    pub spec: Spec,
    pub terms: Vec<Term>,
    pub reading: Reading,
}

/// The value of every term at one input.
pub struct Run<'a> {
    function: &'a Function,
    values: Vec<Int>,
}

pub fn spec(text: &str) -> Spec {
    read_any_str("spec.pa", text, Format::Pa, &Limits::default()).unwrap()
}

impl Function {
    pub fn read(spec_text: &str, code: &str) -> Result<Function, String> {
        Function::of(spec(spec_text), &Controller::from_text("f.c", code, &Limits::default()).unwrap())
    }

    pub fn of(spec: Spec, controller: &Controller) -> Result<Function, String> {
        let mut builder = Builder::from_terms(&spec.terms);
        let reading = controller.read(&spec, &mut builder).map_err(|error| error.to_string())?;
        Ok(Function { spec, terms: builder.into_terms(), reading })
    }

    pub fn at(&self, inputs: &[i128]) -> Run<'_> {
        let (mut inputs, mut values) = (inputs.iter(), Vec::new());
        for (index, term) in self.terms.iter().enumerate() {
            values.push(match self.spec.statement.variables.get(index) {
                Some(variable) if variable.role == Role::Input => BigInt::from(*inputs.next().unwrap()).into(),
                Some(_) => Int::ZERO,
                None => term.evaluate(&values),
            });
        }
        assert_eq!(inputs.next(), None);
        Run { function: self, values }
    }
}

impl Run<'_> {
    pub fn holds(&self, lit: Lit) -> bool {
        (self.values[lit.term().index()] == Int::ZERO) == lit.is_negated()
    }

    pub fn all(&self, values: &[(TermId, Value)]) -> Vec<i128> {
        let number = |&(_, value): &(TermId, Value)| match value {
            Value::Bool(lit) => self.holds(lit).into(),
            Value::Int(id) => self.values[id.index()].big().try_into().unwrap(),
        };
        values.iter().map(number).collect()
    }

    /// The outputs, or the first obligation that fails.
    pub fn outputs(&self) -> Result<Vec<i128>, &Obligation> {
        let reading = &self.function.reading;
        match reading.execution.obligations.iter().find(|obligation| !self.holds(obligation.lit)) {
            Some(failed) => Err(failed),
            None => Ok(self.all(&reading.functions)),
        }
    }

    /// The outputs, or the kind, the line and the cause of a failure.
    pub fn shown(&self) -> String {
        match self.outputs() {
            Ok(outputs) => outputs.iter().map(i128::to_string).collect::<Vec<_>>().join(" "),
            Err(Obligation { kind: ObligationKind::Undefined, place, cause, .. }) => format!("{}: {cause}", place.line),
            Err(Obligation { kind, place, cause, .. }) => format!("{kind:?} {}: {cause}", place.line),
        }
    }
}
