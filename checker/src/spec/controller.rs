//! Whether a theorem is about a controller.

use super::normal::NormalForms;
use pfns_kernel::{Certificate, ChainTheorem, Kind, Lit, TermId, Theorem, Value};
use pfns_syntax::{Spec, SpecError, Warning};
use pfns_terms::circuit::Circuit;
use pfns_terms::import::Uncopied;
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::{Builder, Checked};
use std::collections::HashSet;
use std::fmt;

pub use super::claim::{Claim, keeps_state};
pub use pfns_syntax::controller::{Condition, Controller, Execution, Obligation, ObligationKind, Reading, Status};

/// What [`compare`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the theorem's circuit is the controller's functions.
    pub matches: bool,
    /// Those of the reader, and one for a `realizable` of which the theorem says nothing.
    pub warnings: Vec<Warning>,
    /// What the match covers besides the values.
    pub coverage: Option<Coverage>,
}

/// What is proved of a function in C, besides that it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// `emit c` wrote it, so it is proved at every input that fits its types, with its status.
    pub is_emitted: bool,
    /// It may return its overflow status, and then nothing is known.
    pub may_overflow: bool,
    /// In a game, whether it writes the next state.
    pub keeps_state: Option<bool>,
}

impl Coverage {
    /// That of a function that is read for a question of this kind.
    pub fn of(reading: &Reading, kind: &Kind) -> Coverage {
        let status = reading.execution.status;
        Coverage {
            is_emitted: status.is_some(),
            may_overflow: status.is_some_and(|status| status.admits_overflow),
            keeps_state: if let Kind::Game(memories) = kind { Some(keeps_state(reading, memories)) } else { None },
        }
    }

    /// Adds its keys to a verdict.
    pub fn add_to(&self, json: &mut serde_json::Value) {
        json["defined"] = true.into();
        json["may_overflow"] = self.may_overflow.into();
    }
}

/// Indented lines, as a verdict has them.
impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.is_emitted {
            true => writeln!(f, "  defined     at every input that fits its types, and its status is right")?,
            false => writeln!(f, "  defined     no undefined behaviour wherever the assumptions hold")?,
        }
        if self.may_overflow {
            writeln!(f, "  overflow    it may return that status; it is right wherever it answers")?;
        }
        match self.keeps_state {
            Some(true) => writeln!(f, "  state       it writes the spec's next state"),
            Some(false) => writeln!(f, "  state       it writes none; its caller must keep the spec's state"),
            None => Ok(()),
        }
    }
}

impl Comparison {
    fn mismatch() -> Comparison {
        Comparison { matches: false, warnings: Vec::new(), coverage: None }
    }
}

/// Why a controller could not be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompareError {
    /// It cannot be read.
    #[error(transparent)]
    Controller(#[from] SpecError),
    /// It may match, but is too large to tell.
    #[error("the comparison with the controller is {0}")]
    Limit(Exceeded),
}

/// Which parts of a controller are the theorem's.
#[derive(Clone, Copy, Default)]
struct Agreement {
    functions: bool,
    /// True also if the controller has no condition.
    condition: bool,
}

/// Whether the theorem's circuit is the controller's functions, gate for gate: [`compare`], without a spec.
pub fn matches(theorem: &Theorem, controller: &Controller) -> Result<bool, SpecError> {
    Ok(compare(theorem, controller, None)?.matches)
}

/// Compares the theorem's circuit with a controller, which may call the functions of `spec`.
///
/// The controller that was audited matches, and so does the circuit as `emit` prints it. There is no search, so a
/// controller that computes the same values in another way does not. Nothing matches if the theorem is not about `spec`.
/// A function in C matches only a chain: see [`compare_chain`].
pub fn compare(theorem: &Theorem, controller: &Controller, spec: Option<&Spec>) -> Result<Comparison, SpecError> {
    if spec.is_some_and(|spec| !crate::is_about(theorem, spec)) {
        return Ok(Comparison::mismatch());
    }
    let comparison = compare_gates(theorem.into(), controller, spec)?;
    Ok(Comparison { matches: comparison.matches && !controller.is_c(), ..comparison })
}

/// The same for a chain. A function in C matches if the last link proves its [`Claim`].
pub fn compare_chain(
    theorem: &ChainTheorem,
    controller: &Controller,
    spec: Option<&Spec>,
) -> Result<Comparison, CompareError> {
    let question = &theorem.parts().0.question;
    let is_about_spec = spec.is_none_or(|spec| crate::answers(theorem, spec));
    let has_circuit = theorem.parts().1.circuit.is_some() && matches!(question.kind, Kind::Spec | Kind::Game(_));
    let Some(checked) = Checked::of_chain(theorem).filter(|_| is_about_spec && has_circuit) else {
        return Ok(Comparison::mismatch());
    };
    if !controller.is_c() {
        return Ok(compare_gates(checked, controller, spec)?);
    }
    let mut code = Builder::from_terms(&question.terms);
    let reading = controller.read_alone(&question.statement, &mut code)?;
    let matches = match Claim::new(theorem, code.terms(), &reading, controller.limits()) {
        Ok(claim) => claim.is_some_and(|claim| claim.is_proved_by(theorem)),
        Err(Uncopied::Free(_)) => false,
        Err(Uncopied::Limit(exceeded)) => return Err(CompareError::Limit(exceeded)),
    };
    let coverage = matches.then(|| Coverage::of(&reading, &question.kind));
    Ok(Comparison { matches, warnings: reading.warnings, coverage })
}

fn compare_gates(theorem: Checked, controller: &Controller, spec: Option<&Spec>) -> Result<Comparison, SpecError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    let mut builder = Builder::from_terms(terms);
    let reading = match spec {
        Some(spec) if !controller.is_c() => controller.read(spec, &mut builder)?,
        _ => controller.read_alone(statement, &mut builder)?,
    };
    let mut agreement = by_position(theorem, &reading, &mut builder);
    if !(agreement.functions && agreement.condition) {
        let in_form = by_normal_form(theorem, &reading, &builder, controller.limits()).unwrap_or_default();
        agreement.functions |= in_form.functions;
        agreement.condition |= in_form.condition;
    }
    let mut warnings = reading.warnings;
    if agreement.functions && !agreement.condition {
        warnings.extend(reading.realizable.map(|condition| condition.unproved));
    }
    Ok(Comparison { matches: agreement.functions, warnings, coverage: None })
}

/// The builder gives an existing gate its old position, so equal positions mean equal functions.
///
/// A controller is free outside the assumptions, where the theorem's condition is true.
fn by_position(theorem: Checked, reading: &Reading, builder: &mut Builder) -> Agreement {
    let Certificate { statement, circuit, realizable, .. } = theorem.certificate();
    let equations: HashSet<(TermId, Value)> = circuit.iter().map(|entry| (entry.variable, entry.value)).collect();
    let mut is_proved = |own: Lit| own == *realizable || builder.implies(statement.assumptions, own) == *realizable;
    Agreement {
        functions: reading.functions.iter().all(|function| equations.contains(function)),
        condition: reading.realizable.as_ref().is_none_or(|own| is_proved(own.lit)),
    }
}

fn by_normal_form(
    theorem: Checked,
    reading: &Reading,
    builder: &Builder,
    limits: &Limits,
) -> Result<Agreement, Exceeded> {
    let circuit = Circuit::of(theorem);
    // Both sides must have the inputs as their first terms.
    if (0..).zip(&circuit.inputs).any(|(position, input)| input.index() != position) {
        return Ok(Agreement::default());
    }
    let mut forms = NormalForms::new(&circuit.terms[..circuit.inputs.len()], limits);
    let values = |functions: &[(TermId, Value)]| functions.iter().map(|&(_, value)| value).collect::<Vec<_>>();
    let proved = forms.of(&circuit.terms, &values(&circuit.outputs))?;
    let functions = proved == forms.of(builder.terms(), &values(&reading.functions))?;
    let Some(own) = &reading.realizable else { return Ok(Agreement { functions, condition: true }) };
    let mut form = |terms, lit| forms.of(terms, &[Value::Bool(lit)]).map(|found| found[0]);
    let (proved, own) = (form(&circuit.terms, circuit.realizable)?, form(builder.terms(), own.lit)?);
    let assumed = form(&circuit.terms, circuit.assumptions)?;
    Ok(Agreement { functions, condition: own == proved || forms.implies(assumed, own)? == proved })
}
