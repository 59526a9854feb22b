//! Evaluates a theorem's circuit, at single inputs or step by step.

use crate::error::{Failure, Result};
use crate::task::Task;
use crate::theorem::{Theorem, circuit};
use crate::values::{from_python, to_python};
use pfns_check::emit::Line;
use pfns_check::eval::{Evaluator, Outcome, broken_assumption};
use pfns_check::limits::Limits;
use pfns_check::terms::circuit::variables;
use pfns_check::{Checked, Verified};
use pfns_kernel::{Certificate, Int, Role, Sort, Value};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};

/// An evaluation within both keeps the interpreter's lock. To get that back from a busy thread takes milliseconds.
const FEW_GATES: usize = 10_000;
const FEW_WORDS: u64 = 16;
/// The characters of an assumption that a message shows.
const WIDTH: usize = 240;

type Row = Vec<Py<PyAny>>;

/// A variable's name, whether it is Boolean, and its initial value if it is a memory.
type Port = (String, bool, Option<Py<PyAny>>);

#[pyclass(frozen, module = "pfns._native")]
pub struct Machine {
    verified: Arc<Verified>,
    limits: Limits,
    evaluator: Mutex<Evaluator>,
    inputs: Vec<(String, Sort)>,
    outputs: Vec<(String, Sort)>,
    initial: Vec<Option<Int>>,
    is_large: bool,
}

fn ports(checked: Checked, role: Role) -> Vec<(String, Sort)> {
    let (statement, terms) = (&checked.certificate().statement, &checked.certificate().terms);
    variables(statement, role)
        .map(|id| (statement.variables[id.index()].name.clone(), terms[id.index()].sort()))
        .collect()
}

#[pymethods]
impl Machine {
    #[new]
    fn new(task: &Task, theorem: &Theorem) -> Result<Machine> {
        let checked = circuit(theorem.0.proved())?;
        let (inputs, outputs) = (ports(checked, Role::Input), ports(checked, Role::Output));
        let evaluator = Evaluator::of(checked, &task.limits).into();
        let is_large = pfns_check::gates(checked.certificate()) > FEW_GATES;
        let (verified, limits) = (theorem.0.clone(), task.limits);
        Ok(Machine { verified, limits, evaluator, inputs, outputs, initial: checked.initial_values(), is_large })
    }

    /// The inputs, with the state among them.
    fn inputs(&self, py: Python) -> PyResult<Vec<Port>> {
        let mut ports = Vec::new();
        for ((name, sort), initial) in self.inputs.iter().zip(&self.initial) {
            let initial = initial.as_ref().map(|value| to_python(py, value, *sort)).transpose()?;
            ports.push((name.clone(), *sort == Sort::Bool, initial));
        }
        Ok(ports)
    }

    fn outputs(&self) -> Vec<&str> {
        self.outputs.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// An assumption that is false at `inputs`, in the `.pa` language. A game's invariant counts as one.
    fn broken_assumption(&self, inputs: Vec<Bound<PyAny>>) -> PyResult<Option<String>> {
        let values = inputs.iter().map(from_python).collect::<PyResult<Vec<Int>>>()?;
        let checked = circuit(self.verified.proved())?;
        let Certificate { terms, statement, .. } = checked.certificate();
        let broken = broken_assumption(checked, &values, &self.limits).map_err(Failure::from)?;
        Ok(broken.map(|lit| Line::new(terms, statement, Value::Bool(lit), WIDTH).text))
    }

    /// The status at `inputs`. If that is `ok`, also the outputs and the next state.
    fn evaluate(&self, py: Python, inputs: Vec<Bound<PyAny>>) -> PyResult<(&'static str, Row, Row)> {
        let mut values = inputs.iter().map(from_python).collect::<PyResult<Vec<Int>>>()?;
        let is_long = self.is_large || values.iter().any(|value| value.words() > FEW_WORDS);
        let mut evaluate = || {
            // An evaluation starts afresh, so a panic in an earlier one has spoilt nothing.
            let mut evaluator = self.evaluator.lock().unwrap_or_else(PoisonError::into_inner);
            let outcome = evaluator.evaluate(&values)?;
            outcome.outputs().map(|_| evaluator.advance(&mut values)).transpose()?;
            Ok::<Outcome, Failure>(outcome)
        };
        let outcome = if is_long { py.detach(evaluate) } else { evaluate() }?;
        let Some(outputs) = outcome.outputs() else { return Ok((outcome.status(), Row::new(), Row::new())) };
        let convert = |(value, (_, sort)): (&Int, &(String, Sort))| to_python(py, value, *sort);
        let outputs = outputs.iter().zip(&self.outputs).map(convert).collect::<PyResult<_>>()?;
        let state = values.iter().zip(&self.inputs).zip(&self.initial).filter(|(_, initial)| initial.is_some());
        Ok((outcome.status(), outputs, state.map(|(entry, _)| convert(entry)).collect::<PyResult<_>>()?))
    }
}
