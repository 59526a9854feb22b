//! A theorem as text.

use crate::error::{Class, Result};
use crate::sources::Spec;
use crate::task::Task;
use crate::theorem::{Theorem, circuit, trials};
use crate::values::choice;
use pfns_check::Proved;
use pfns_check::emit::{Basis, CodeOptions, checked, proved_question, proved_spec};
use pfns_check::limits::Limits;
use pyo3::prelude::*;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    C,
    CHeader,
    CHarness,
    Rust,
    RustHarness,
    Smt2,
    Smt2Graph,
    Sygus,
    Spec,
    Dot,
}

#[pyfunction]
pub fn emit(
    py: Python,
    task: &Task,
    theorem: &Theorem,
    target: &str,
    prefix: String,
    narrow: bool,
    basis: &str,
) -> PyResult<String> {
    let (target, basis, mut code) = (choice("target", target)?, choice("basis", basis)?, CodeOptions::default());
    (code.prefix, code.narrow) = (prefix, narrow);
    let (verified, limits) = (theorem.0.clone(), task.limits);
    task.run(py, move || text(verified.proved(), target, &code, basis, &limits))
}

fn text(proved: Proved, target: Target, code: &CodeOptions, basis: Basis, limits: &Limits) -> Result<String> {
    Ok(match target {
        Target::C => checked::c_source(circuit(proved)?, code),
        Target::CHeader => checked::c_header(circuit(proved)?, code),
        Target::CHarness => checked::c_harness(circuit(proved)?, code, limits)?,
        Target::Rust => checked::rust_source(circuit(proved)?, code),
        Target::RustHarness => checked::rust_harness(circuit(proved)?, code, limits)?,
        Target::Smt2 => checked::smt2(circuit(proved)?, basis, limits)?,
        Target::Smt2Graph => checked::smt2_graph(circuit(proved)?, basis, limits)?,
        Target::Sygus => checked::sygus(circuit(proved)?, limits)?,
        Target::Dot => checked::dot(circuit(proved)?, limits)?,
        Target::Spec => match proved {
            Proved::Single(theorem) => proved_spec(theorem, limits)?,
            Proved::Chain(theorem, _) | Proved::Lost(theorem) => proved_question(theorem, limits)?,
        },
    })
}

/// The page of `pfns-check report`. The theorem must be about `spec`.
#[pyfunction]
pub fn report(py: Python, task: &Task, theorem: &Theorem, spec: Option<&Spec>, file: String) -> PyResult<String> {
    let (verified, limits) = (theorem.0.clone(), task.limits);
    let source = spec.map(|spec| (spec.name.clone(), spec.spec.clone()));
    task.run(py, move || {
        let proved = verified.proved();
        let trace = match source {
            Some((name, spec)) => Some(pfns_check::trace(name, &spec, &trials(proved, &spec, &limits)?)),
            None => None,
        };
        match proved {
            Proved::Lost(theorem) => checked::lost_report(theorem, &file, trace.as_ref(), &limits)?
                .ok_or_else(|| Class::InternalError.of("the game is neither won nor lost")),
            _ => Ok(checked::report(circuit(proved)?, &file, trace.as_ref(), &limits)?),
        }
    })
}
