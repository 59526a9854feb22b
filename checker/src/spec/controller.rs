//! Whether a theorem is about a controller.

use super::normal::NormalForms;
use pfns_kernel::{Certificate, Lit, TermId, Theorem, Value};
use pfns_syntax::{Spec, SpecError, Warning};
use pfns_terms::Builder;
use pfns_terms::circuit::Circuit;
use pfns_terms::limits::{Exceeded, Limits};
use std::collections::HashSet;

pub use pfns_syntax::controller::{Condition, Controller, Reading};

/// What [`compare`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the theorem's circuit is the controller's functions.
    pub matches: bool,
    /// Those of the reader, and one for a `realizable` of which the theorem says nothing.
    pub warnings: Vec<Warning>,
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
pub fn compare(theorem: &Theorem, controller: &Controller, spec: Option<&Spec>) -> Result<Comparison, SpecError> {
    let Certificate { terms, statement, .. } = theorem.certificate();
    let mut builder = Builder::from_terms(terms);
    let reading = match spec {
        Some(spec) if !crate::is_about(theorem, spec) => {
            return Ok(Comparison { matches: false, warnings: Vec::new() });
        }
        Some(spec) => controller.read(spec, &mut builder)?,
        None => controller.read_alone(statement, &mut builder)?,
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
    Ok(Comparison { matches: agreement.functions, warnings })
}

/// The builder gives an existing gate its old position, so equal positions mean equal functions.
///
/// A controller is free outside the assumptions, where the theorem's condition is true.
fn by_position(theorem: &Theorem, reading: &Reading, builder: &mut Builder) -> Agreement {
    let Certificate { statement, circuit, realizable, .. } = theorem.certificate();
    let equations: HashSet<(TermId, Value)> = circuit.iter().map(|entry| (entry.variable, entry.value)).collect();
    let mut is_proved = |own: Lit| own == *realizable || builder.implies(statement.assumptions, own) == *realizable;
    Agreement {
        functions: reading.functions.iter().all(|function| equations.contains(function)),
        condition: reading.realizable.as_ref().is_none_or(|own| is_proved(own.lit)),
    }
}

fn by_normal_form(
    theorem: &Theorem,
    reading: &Reading,
    builder: &Builder,
    limits: &Limits,
) -> Result<Agreement, Exceeded> {
    let circuit = Circuit::new(theorem);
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
