//! Evaluates a theorem's circuit, at single inputs or step by step.

use crate::error::{Failure, Result};
use crate::task::Task;
use crate::theorem::{Theorem, circuit};
use crate::values::{from_python, to_python};
use pfns_check::Checked;
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::terms::circuit::variables;
use pfns_kernel::{Int, Role, Sort};
use pyo3::prelude::*;
use std::sync::{Mutex, PoisonError};

/// An evaluation within both keeps the interpreter's lock. To get that back from a busy thread takes milliseconds.
const FEW_GATES: usize = 10_000;
const FEW_WORDS: u64 = 16;

type Row = Vec<Py<PyAny>>;

/// A variable's name, whether it is Boolean, and its initial value if it is a memory.
type Port = (String, bool, Option<Py<PyAny>>);

#[pyclass(frozen, module = "pfns._native")]
pub struct Machine {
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
        Ok(Machine { evaluator, inputs, outputs, initial: checked.initial_values(), is_large })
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
