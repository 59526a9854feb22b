//! Interval networks, which solve a tame formula for one output in polynomial time and size.
//!
//! The formula is split by residue class, each class gets one `interval` step, and the output is the pick of the first
//! network that is not empty. The prover never looks inside a network.

mod classes;
mod far;
pub(crate) mod reshape;
mod totality;

use super::recorder::record;
use super::select::{Case, first_of};
use super::{Problem, Solution, default_value, general, refusal};
use crate::error::{Error, Result};
use crate::tuning::NETWORK_MAX_GATES;
use classes::Class;
use pfns_kernel::{Interval, Linear, Lit, Sort, Step, TermId, Value};
use pfns_prover::{Lemma, Proof};

/// Which circuit an output gets if easy solutions cover every input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The networks.
    Network,
    /// Those solutions, if they are smaller.
    Smallest,
}

/// The networks of one output.
pub(crate) struct Networks {
    /// Its `realizable` says that some network is not empty. Whether that always holds is still open.
    pub solution: Solution,
    /// The classes in which the formula can hold.
    classes: Vec<Class>,
    gates: u64,
}

/// Solves a problem of one output. A Boolean output has two cases at most, and needs no network.
pub(crate) fn solve(proof: &mut Proof, problem: &Problem, aim: Aim) -> Result<Solution> {
    if proof.terms[problem.outputs[0]].sort() == Sort::Bool {
        let parts = proof.meter.parts.len();
        return general::solve(proof, problem).inspect(|_| proof.meter.parts.truncate(parts));
    }
    Networks::build(proof, problem.formula, problem.outputs[0])?.settle(proof, problem, aim)
}

impl Networks {
    /// Solves `formula` for the integer `y`.
    pub fn build(proof: &mut Proof, formula: Lit, y: TermId) -> Result<Networks> {
        let groups = classes::groups(&mut proof.terms, formula, y);
        let (groups, open) = groups.map_err(|untame| refusal::untame(proof, &untame))?;
        let (mut classes, mut lemmas) = (Vec::new(), Vec::new());
        for group in &groups {
            let (all, exhaustive) = group.classes(proof, y, &open)?;
            let (possible, void): (Vec<_>, Vec<_>) = all.into_iter().partition(|class| class.narrower.is_some());
            lemmas.extend(void.into_iter().map(|class| class.wider).chain(exhaustive));
            classes.extend(possible);
        }
        let gates = classes.iter().fold(0, |gates: u64, class| gates.saturating_add(class.formula.gates()));
        if gates > NETWORK_MAX_GATES {
            return Err(Error::Limit(format!("the interval networks would have more than {NETWORK_MAX_GATES} gates")));
        }
        proof.meter.spend(gates as usize)?;
        let mut cases = Vec::new();
        for class in &classes {
            let (case, reached) = network(proof, formula, y, class)?;
            lemmas.push(reached);
            cases.push((case.guard, case));
        }
        let joined = if cases.is_empty() { no_case(proof, y) } else { first_of(proof, formula, cases)? };
        let complete = proof.deduce(&lemmas.iter().collect::<Vec<_>>(), &[formula], joined.guard, &[])?;
        let Case { guard: realizable, equations, lemma: sound } = joined;
        Ok(Networks {
            solution: Solution { equations, realizable, sound, complete, counterexample: None, optima: Vec::new() },
            classes,
            gates,
        })
    }
}

/// The case of a formula that is never true.
fn no_case(proof: &mut Proof, y: TermId) -> Case {
    let value = default_value(&mut proof.terms, y);
    Case { guard: proof.terms.constant(false), equations: vec![proof.equation(y, value)], lemma: proof.truth() }
}

/// The case of one class, and the lemma that its guard holds if its group's formula does at a y of the class.
fn network(proof: &mut Proof, formula: Lit, y: TermId, class: &Class) -> Result<(Case, Lemma)> {
    let Class { grid, formula: shaped, .. } = class;
    let residue = proof.terms.int(grid.residue.clone());
    let (mut nonempty, mut equation) = (shaped.core, proof.equation(y, Value::Int(residue)));
    let (mut sound, mut complete, mut opaque) = (Vec::new(), vec![class.wider.clone()], Vec::new());
    if proof.terms.as_constant(shaped.core).is_none() {
        let (nodes, point) = (shaped.nodes(&proof.terms), proof.terms.int(grid.point.clone()));
        let rule = Interval { unknown: y, modulus: grid.modulus.clone(), residue, point, nodes };
        let (network, gates) = record(&mut proof.terms, |gates| rule.build(gates))?;
        let claim = proof.derive(Step::Interval(Box::new(rule), gates), vec![network.claim]);
        (nonempty, equation) = (network.nonempty, proof.equation(y, Value::Int(network.value)));
        opaque.extend(summands(&proof.terms.form(network.pick)).chain([nonempty.term(), shaped.core.term()]));
        sound.push(proof.entail(&[&claim], &[&equation.literals[..], &[nonempty]].concat(), shaped.core, &opaque)?);
        complete.push(proof.entail(&[&claim], &[grid.holds, shaped.core], nonempty, &opaque)?);
    }
    sound.push(proof.entail(&[], &equation.literals, grid.holds, &opaque)?);
    let guard = proof.terms.and(vec![shaped.guard, nonempty]);
    let lemmas: Vec<&Lemma> = sound.iter().chain(&class.narrower).collect();
    let lemma = proof.deduce(&lemmas, &[&equation.literals[..], &[guard]].concat(), formula, &[])?;
    let premises = [&class.premises[..], &[shaped.source]].concat();
    let reached = proof.deduce(&complete.iter().collect::<Vec<_>>(), &premises, guard, &[])?;
    Ok((Case { guard, equations: vec![equation], lemma }, reached))
}

/// The terms of a sum, for the prover to keep opaque.
fn summands(sum: &Linear) -> impl Iterator<Item = TermId> + '_ {
    sum.terms.iter().map(|entry| entry.0)
}
