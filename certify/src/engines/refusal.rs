//! Why a named method does not apply, in the spec's own names.

use super::Problem;
use crate::analysis::tame::Untame;
use crate::error::Error;
use pfns_emit::Formulas;
use pfns_kernel::{Sort, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::Model;
use pfns_prover::logic::below;

/// The most names or values that a message lists.
const LISTED: usize = 12;

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = (items.len() > LISTED).then(|| "…".to_string());
    items.take(LISTED).chain(more).collect::<Vec<_>>().join(", ")
}

fn names(proof: &Proof, variables: &[TermId]) -> String {
    let shown = proof.names.shown();
    list(variables.iter().map(|variable| shown[variable.index()].clone()))
}

pub(super) fn untame(proof: &Proof, Untame { output, atom, reason }: &Untame) -> Error {
    // A stand-in has no name. Only `auto` makes one, and it shows no refusal.
    let is_unnamed =
        |id: TermId| matches!(proof.terms[id], Term::Variable(_)) && id.index() >= proof.names.shown().len();
    if below(&proof.terms, [atom.term()]).into_iter().any(is_unnamed) {
        return Error::NotApplicable("the problem is not modulo-tame".into());
    }
    let formulas = Formulas::with_names(proof.terms.terms(), proof.names.shown(), [Value::Bool(*atom)]);
    let (output, atom) = (names(proof, &[*output]), formulas.show(Value::Bool(*atom)));
    let lets: String = formulas.lets().iter().map(|(name, text)| format!(", where {name} = {text}")).collect();
    Error::NotApplicable(format!("the spec is not modulo-tame in {output}: `{atom}` {reason}{lets}"))
}

pub(super) fn not_one_integer(proof: &Proof, outputs: &[TermId]) -> Error {
    let found = match outputs {
        [] => "none".into(),
        [_] => format!("only the Boolean {}", names(proof, outputs)),
        _ => format!("{} outputs ({})", outputs.len(), names(proof, outputs)),
    };
    Error::NotApplicable(format!("an interval network needs exactly one integer output, and the spec has {found}"))
}

/// The declared order fails at `model`, with `level` outputs kept.
pub(super) fn no_order(proof: &Proof, problem: &Problem, level: usize, mut model: Model) -> Error {
    let (terms, dropped) = (&proof.terms, &problem.outputs[level..]);
    let mut given = below(terms, [problem.context.term(), problem.formula.term()]);
    given.retain(|id| matches!(terms[*id], Term::Variable(_)) && !dropped.contains(id));
    let values = list(given.iter().map(|&id| {
        let value = match terms[id].sort() {
            Sort::Int => model.term(terms, id).to_string(),
            Sort::Bool => model.holds(terms, id.lit()).to_string(),
        };
        format!("{} = {value}", names(proof, &[id]))
    }));
    let place = if values.is_empty() { values } else { format!(" at {values}") };
    Error::NotApplicable(format!(
        "the spec is not in PSyNF for any order of its outputs: as declared, at level {level}, \
         local quantification of {} holds{place}, where no values meet the spec",
        names(proof, dropped)
    ))
}
