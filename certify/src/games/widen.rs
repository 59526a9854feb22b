//! A descent that always ends, since it takes out only cubes over a finite set of predicates.
//!
//! In the place of a move's cube it takes out the least such cube around it. So what is left is still won, though it
//! may be less than all that is. If the initial state goes, nothing is shown.

use super::arena::Arena;
use super::descent::{Descent, End, initially, pinned};
use super::round::Move;
use crate::error::Result;
use crate::tuning::WIDEN_PAIRED_MEMORIES;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::{Model, below, operands};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// How many predicates an attempt has. Each kind has those of the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Detail {
    /// The spec's own atoms, and each memory against its initial value.
    Spec,
    /// The sum and the difference of any two memories, against their initial values.
    Pairs,
    /// The atoms of what the exact descent has taken out, from which this attempt goes on.
    Learned,
}

/// An invariant that is won, within what `exact` has left.
pub(super) fn invariant(proof: &mut Proof, arena: &mut Arena, exact: &Descent, detail: Detail) -> Result<Option<Lit>> {
    let predicates = predicates(proof, arena, exact, detail);
    let start = arena.start(&proof.terms);
    let kept = if detail < Detail::Learned { Default::default() } else { exact.removed.clone() };
    let mut descent = Descent::new(proof, arena, exact.care, kept);
    let mut removal = |proof: &mut Proof, found: &Move, point: &mut Model, remaining: Lit| {
        let mut cube = hull(proof, &predicates, found, point, remaining)?;
        let whole = proof.terms.and(cube.clone());
        if start.clone().holds(&proof.terms, whole) {
            let at_point = predicates.iter().map(|&atom| atom.xor(!point.holds(&proof.terms, atom)));
            let mut start = start.clone();
            cube.extend(at_point.into_iter().find(|&lit| !start.holds(&proof.terms, lit)));
        }
        Ok(cube)
    };
    loop {
        match descent.round(proof, arena, &mut removal)? {
            Some(End::Stable) => return descent.invariant(proof).map(Some),
            Some(End::Lost) => return Ok(None),
            None => {}
        }
    }
}

/// The predicates, or their negations, that hold in all the remaining states of a move's cube.
fn hull(proof: &mut Proof, predicates: &[Lit], found: &Move, point: &mut Model, remaining: Lit) -> Result<Vec<Lit>> {
    let mut cube: Vec<Lit> = predicates.iter().map(|&atom| atom.xor(!point.holds(&proof.terms, atom))).collect();
    let mut prover = Prover::assuming(proof, &[&found.cube[..], &[remaining]].concat());
    loop {
        let whole = proof.terms.and(cube.clone());
        if prover.refute(proof, &[!whole])?.is_some() {
            return Ok(cube);
        }
        let mut other = prover.model(proof);
        proof.meter.spend(Model::TERM_WORK * cube.len())?;
        cube.retain(|&lit| other.holds(&proof.terms, lit));
    }
}

fn predicates(proof: &mut Proof, arena: &Arena, exact: &Descent, detail: Detail) -> Vec<Lit> {
    let mut found = initially(proof, arena);
    let terms = &mut proof.terms;
    found.extend(state_atoms(terms, arena));
    if detail >= Detail::Learned {
        found.extend(exact.removed.cubes().flatten());
    }
    let is_integer = |id: &TermId| terms[*id].sort() == Sort::Int;
    let integers: Vec<TermId> = arena.memories.iter().map(|memory| memory.variable).filter(is_integer).collect();
    if detail >= Detail::Pairs && integers.len() <= WIDEN_PAIRED_MEMORIES {
        let mut start = arena.start(terms);
        for (at, &a) in integers.iter().enumerate() {
            for (&b, sign) in integers[..at].iter().flat_map(|b| [(b, Int::ONE), (b, Int::MINUS_ONE)]) {
                let sum = Linear::term(a).add_scaled(&sign, &Linear::term(b));
                found.extend(pinned(terms, sum, &mut start));
            }
        }
    }
    let atoms: BTreeSet<TermId> = found.into_iter().map(Lit::term).collect();
    atoms.into_iter().map(TermId::lit).collect()
}

/// The inequalities of the step that mention the state alone.
fn state_atoms(terms: &Builder, arena: &Arena) -> Vec<Lit> {
    let next = arena.memories.iter().map(|memory| memory.next.term().0);
    let all = below(terms, next.chain([arena.assumptions.term(), arena.requirements.term()]));
    let mut of_state: FxHashSet<TermId> = arena.memories.iter().map(|memory| memory.variable).collect();
    for &id in &all {
        if !matches!(terms[id], Term::Variable(_)) && operands(terms, id).all(|operand| of_state.contains(&operand)) {
            of_state.insert(id);
        }
    }
    all.into_iter().filter(|id| of_state.contains(id) && matches!(terms[*id], Term::Le(_))).map(TermId::lit).collect()
}
