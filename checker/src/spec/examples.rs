//! Tries all of a spec's examples on a theorem about it.

use super::Spec;
use pfns_kernel::{Derived, Int, Lit};
use pfns_terms::Checked;
use pfns_terms::eval::{EvalError, Evaluator, Outcome, broken_assumption, first_false};
use pfns_terms::limits::Limits;

/// The most examples whose failure is shown.
const SHOWN: usize = 10;

/// What came of a spec's examples. It displays as a row of a verdict, and as nothing if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trials {
    /// What the circuit gives at each example, in order.
    pub outcomes: Vec<Outcome>,
    failed: usize,
    messages: Vec<String>,
}

impl Trials {
    /// Evaluates the circuit at each example. The theorem must be about `spec`.
    pub fn run(theorem: Checked, spec: &Spec, limits: &Limits) -> Result<Trials, EvalError> {
        let mut trials = Trials::default();
        if spec.examples.is_empty() {
            return Ok(trials);
        }
        let mut circuit = Evaluator::of(theorem, limits);
        for example in &spec.examples {
            let trial = example.run(&mut circuit)?;
            trials.failed += usize::from(trial.failure.is_some());
            if let Some(failure) = trial.failure.filter(|_| trials.failed <= SHOWN) {
                let note = assumption_note(theorem, spec, &example.inputs, limits)?;
                trials.messages.push(format!("{failure}{}", note.unwrap_or_default()));
            }
            trials.outcomes.push(trial.outcome);
        }
        Ok(trials)
    }

    /// How many examples have held.
    pub fn held(&self) -> usize {
        self.outcomes.len() - self.failed
    }

    /// Why the others have not, if there are any. The caller adds `error: ` in front of the first.
    pub fn failure(&self) -> Option<String> {
        let more = (self.failed > SHOWN).then(|| format!("{} more examples fail", self.failed - SHOWN));
        let messages: Vec<String> = self.messages.iter().cloned().chain(more).collect();
        (self.failed > 0).then(|| messages.join("\nerror: "))
    }
}

impl std::fmt::Display for Trials {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.outcomes.len() {
            0 => Ok(()),
            count => writeln!(f, "  examples    {} of {count} held", self.held()),
        }
    }
}

/// A line that names the assumption which `inputs` break, if they break one.
fn assumption_note(
    theorem: Checked,
    spec: &Spec,
    inputs: &[Int],
    limits: &Limits,
) -> Result<Option<String>, EvalError> {
    let found = match theorem.chain_theorem().map(|chain| chain.parts().1) {
        Some(Derived { terms, equals, .. }) => {
            let equal =
                |lit: Lit| equals.get(lit.term().index()).copied().flatten().map(|own| own.xor(lit.is_negated()));
            let formulas: Vec<Lit> = spec.assumptions.iter().filter_map(|entry| equal(entry.0)).collect();
            let Some(broken) = first_false(terms, &spec.statement, &formulas, inputs, limits)? else { return Ok(None) };
            spec.assumptions.iter().find(|entry| equal(entry.0) == Some(broken))
        }
        None => {
            let Some(broken) = broken_assumption(theorem, inputs, limits)? else { return Ok(None) };
            spec.assumptions.iter().find(|entry| [broken, spec.statement.assumptions].contains(&entry.0))
        }
    };
    Ok(found.map(|(_, place)| format!("\n  note: line {} assumes {}", place.line, place.text)))
}
