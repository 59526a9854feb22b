//! Copies of steps with gates in the place of variables. Every rule but `witness` stays valid under that.

use super::query::Query;
use crate::error::Result;
use pfns_kernel::{ClauseId, Equation, Step, Term, TermId, Value};
use pfns_prover::logic::{operands, postorder};
use pfns_prover::{Lemma, Positions, Proof, Relocate};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Moves `lemmas` to copies in which each variable of `equations` has its value, and gives the copies of the equations'
/// literals as lemmas. No step before `first_step` may mention such a variable. `None` if it meets a `witness` step.
pub(super) fn replay(
    proof: &mut Proof,
    first_step: usize,
    equations: &[Equation],
    lemmas: &mut impl Relocate,
) -> Result<Option<Vec<Lemma>>> {
    let needed = needed(proof, first_step, lemmas);
    if needed.iter().any(|&id| matches!(step(proof, id), Step::Witness(..))) {
        return Ok(None);
    }
    proof.meter.spend(10 * needed.len())?;
    let (mut equations, next) = (equations.to_vec(), proof.earlier_steps + proof.steps.len());
    let first = equations.iter().map(|equation| equation.variable).min().unwrap_or(TermId(u32::MAX));
    let mut replay =
        Replay { terms: &mut proof.terms, first, images: FxHashMap::default(), copies: FxHashMap::default() };
    for equation in &mut equations {
        equation.value.relocate(&mut replay);
        let wire = replay.wire(equation.value);
        replay.images.insert(equation.variable, wire);
        equation.variable = wire;
        equation.literals.relocate(&mut replay);
    }
    let mut copies = Vec::new();
    for id in needed {
        let original = &proof.steps[id.0 as usize - proof.earlier_steps];
        let mut copy = original.clone();
        copy.relocate(&mut replay);
        if copy != *original {
            replay.copies.insert(id, ClauseId((next + copies.len()) as u32));
            copies.push(copy);
        }
    }
    lemmas.relocate(&mut replay);
    copies.into_iter().for_each(|copy| _ = proof.push(copy));
    let mut ties = Vec::new();
    for Equation { variable, value, literals } in equations {
        let (value, _) = value.term();
        let wires = postorder(&proof.terms, [variable], |id| id == value, |_| false);
        let query = Query::new([]).open_gates(wires).hide([value.lit()]);
        for lit in literals {
            ties.push(query.prove(proof, &[], lit)?);
        }
    }
    Ok(Some(ties))
}

/// A step with the clause of `root` that rests on no `witness` step, and so holds in a link without outputs.
///
/// Each such step gives way to its premise, replayed with the witness put in. `None` if a premise is no `resolve` step.
pub(crate) fn without_witnesses(proof: &mut Proof, mut root: ClauseId) -> Result<Option<ClauseId>> {
    let mut moved: FxHashMap<ClauseId, ClauseId> = FxHashMap::default();
    for id in needed(proof, 0, &mut root) {
        let current = |id: &ClauseId| moved.get(id).copied().unwrap_or(*id);
        let other = match step(proof, id) {
            Step::Resolve(clause, hints) if hints.iter().any(|hint| moved.contains_key(hint)) => {
                Step::Resolve(clause.clone(), hints.iter().map(current).collect())
            }
            &Step::Witness(equation, premise) => {
                let Step::Resolve(clause, _) = step(proof, current(&premise)) else { return Ok(None) };
                let rest = clause.iter().copied().filter(|&lit| !equation.literals.contains(&!lit)).collect();
                let mut premise = current(&premise);
                let Some(ties) = replay(proof, 0, &[equation], &mut premise)? else { return Ok(None) };
                Step::Resolve(rest, ties.iter().map(|tie| tie.id).chain([premise]).collect())
            }
            _ => continue,
        };
        moved.insert(id, proof.push(other));
    }
    Ok(Some(moved.get(&root).copied().unwrap_or(root)))
}

fn step(proof: &Proof, id: ClauseId) -> &Step {
    &proof.steps[id.0 as usize - proof.earlier_steps]
}

/// The steps from `first_step` on that some lemmas rest on.
fn needed(proof: &Proof, first_step: usize, lemmas: &mut impl Relocate) -> BTreeSet<ClauseId> {
    let mut mentioned = Mentioned(Vec::new());
    lemmas.relocate(&mut mentioned);
    let (mut pending, mut seen) = (mentioned.0, BTreeSet::new());
    while let Some(id) = pending.pop() {
        if id.0 as usize >= first_step && seen.insert(id) {
            match step(proof, id) {
                Step::Resolve(_, hints) => pending.extend(hints),
                Step::Witness(_, premise) => pending.push(*premise),
                _ => {}
            }
        }
    }
    seen
}

/// Where terms and steps go in one replay.
struct Replay<'a> {
    terms: &'a mut Builder,
    /// No earlier term mentions a variable that is replaced.
    first: TermId,
    images: FxHashMap<TermId, TermId>,
    copies: FxHashMap<ClauseId, ClauseId>,
}

/// Moves nothing, and lists the steps that it is asked about.
struct Mentioned(Vec<ClauseId>);

impl Positions for Mentioned {
    fn term(&mut self, id: TermId) -> TermId {
        id
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        self.0.push(id);
        id
    }
}

impl Replay<'_> {
    /// A new gate with this value. Being new, it makes no two terms of the copy coincide.
    fn wire(&mut self, mut value: Value) -> TermId {
        let known = self.terms.terms().len();
        while value.term().0.index() < known {
            value = match value {
                Value::Int(id) => Value::Int(self.terms.raw(Term::Max(id, id))),
                Value::Bool(lit) => Value::Bool(self.terms.raw(Term::And(vec![lit])).lit()),
            };
        }
        value.term().0
    }
}

impl Positions for Replay<'_> {
    fn term(&mut self, root: TermId) -> TermId {
        let is_done = |replay: &Replay, id: TermId| id < replay.first || replay.images.contains_key(&id);
        if !is_done(self, root) {
            for id in postorder(self.terms, [root], |id| is_done(self, id), |_| false) {
                let mut term = self.terms[id].clone();
                let changes = operands(self.terms, id)
                    .any(|operand| self.images.get(&operand).is_some_and(|&image| image != operand));
                term.relocate(self);
                let image = if changes { self.terms.raw(term) } else { id };
                self.images.insert(id, image);
            }
        }
        self.images.get(&root).copied().unwrap_or(root)
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        self.copies.get(&id).copied().unwrap_or(id)
    }
}
