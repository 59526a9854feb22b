//! Puts each output's term in place of the output where later ones read it, so that the other passes see through it.

use super::cares::Cares;
use super::plan::{Circuit, Draft, Plan, Reason};
use crate::error::Result;
use crate::tuning::{INLINED_SUMMANDS, REBUILD_WORK};
use pfns_kernel::{Term, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::{below, postorder};
use rustc_hash::FxHashSet;

pub(super) fn plan(proof: &mut Proof, circuit: &Circuit) -> Result<Option<Plan>> {
    let terms = &mut proof.terms;
    let mut read = below(terms, circuit.roots().map(|root| root.term().0));
    read.retain(|&id| matches!(terms[id], Term::Variable(_)));
    let is_read = |output: TermId| read.binary_search(&output).is_ok();
    if !circuit.outputs.iter().any(|output| is_read(output.0)) {
        return Ok(None);
    }
    let (mut draft, mut done) = (Draft::default(), FxHashSet::default());
    for &(output, value) in &circuit.outputs {
        for id in postorder(terms, [value.term().0], |id| done.contains(&id), |_| false) {
            draft.rebuild(terms, id);
            done.insert(id);
        }
        let image = draft.images.value(value);
        let is_long = matches!(&terms[image.term().0], Term::Linear(sum) if sum.terms.len() > INLINED_SUMMANDS);
        if is_read(output) && !is_long {
            draft.set(terms, output, image, Reason::Equation);
        }
    }
    proof.meter.spend(REBUILD_WORK * done.len())?;
    Ok(draft.finish(circuit, Cares::default()))
}
