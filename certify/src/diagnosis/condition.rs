//! A short formula that agrees with `realizable` within the assumptions: the assumption that the spec lacks.
//!
//! The engines write `realizable` as their cases fall. This covers it anew with a few conjunctions of its own atoms,
//! each as wide as the assumptions allow, and does the same for its negation. The shortest text wins.

use super::{bounded, cores};
use crate::error::Result;
use crate::tuning::{CONDITION_ATOMS, CONDITION_CASES, CONDITION_WIDTH};
use pfns_emit::Line;
use pfns_kernel::{Certificate, Int, Lit, Term, TermId, Value};
use pfns_prover::logic::{Model, below, postorder};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt};
use std::cmp::Reverse;

/// The text of the condition, if a short one is found within `work` for each of the two covers.
pub(super) fn shortest(proof: &mut Proof, certificate: &Certificate, work: u64) -> Result<Option<String>> {
    let Certificate { statement, realizable, .. } = certificate;
    let atoms = atoms(&proof.terms, *realizable, statement.assumptions);
    if atoms.len() > CONDITION_ATOMS {
        return Ok(None);
    }
    let mut coverer = Coverer { prover: Prover::assuming(proof, &[statement.assumptions]), atoms };
    let mut best: Option<String> = None;
    for negate in [true, false] {
        let cover = bounded(proof, work, |proof| coverer.cover(proof, realizable.xor(negate)))?;
        let Some(cases) = cover.flatten() else { continue };
        let is_flat = cases.len() == 1 || cases.iter().all(|case| case.len() == 1);
        let formula = disjunction(&mut proof.terms, cases).xor(negate);
        let line = Line::new(proof.terms.terms(), statement, Value::Bool(formula), CONDITION_WIDTH);
        if line.is_whole && best.as_ref().is_none_or(|best| line.text.len() < best.len()) {
            best = Some(line.text);
        }
        // Both covers of a plain conjunction or disjunction have the same atoms.
        if is_flat {
            break;
        }
    }
    Ok(best)
}

/// An inequality or a Boolean input.
struct Atom {
    id: TermId,
    /// How many terms it is made of.
    size: usize,
}

/// The atoms whose values decide `formula` where `assumptions` hold.
fn atoms(terms: &Builder, formula: Lit, assumptions: Lit) -> Vec<Atom> {
    let is_atom = |id: TermId| !matches!(terms[id], Term::And(_));
    let is_assumed = |id: TermId| id == assumptions.term();
    let found = postorder(terms, [formula.term()], is_assumed, is_atom).into_iter().filter(|&id| is_atom(id));
    found.take(CONDITION_ATOMS + 1).map(|id| Atom { id, size: below(terms, [id]).len() }).collect()
}

/// The literals of one conjunction.
type Case = Vec<Lit>;

struct Coverer {
    /// It assumes the spec's assumptions.
    prover: Prover,
    atoms: Vec<Atom>,
}

impl Coverer {
    /// Cases whose union is `target`, with no case and no literal to spare. `None` if they are too many.
    fn cover(&mut self, proof: &mut Proof, target: Lit) -> Result<Option<Vec<Case>>> {
        let (mut cases, mut outside): (Vec<(Lit, Case)>, _) = (Vec::new(), vec![target]);
        while self.prover.refute(proof, &outside)?.is_none() {
            if cases.len() == CONDITION_CASES {
                return Ok(None);
            }
            let mut case = self.literals_at(&proof.terms, self.prover.model(proof));
            cores::shrink(proof, &mut self.prover, &[!target], &mut case, |lit| *lit)?;
            let all = proof.terms.and(case.clone());
            outside.push(!all);
            cases.push((!all, case));
        }
        // That the target lies outside all the cases is a contradiction. Keep the cases that it needs.
        if cases.len() > 1 {
            cores::shrink(proof, &mut self.prover, &[target], &mut cases, |case| case.0)?;
        }
        Ok(Some(cases.into_iter().map(|case| case.1).collect()))
    }

    /// Each atom as it is at `point`. Those to keep come first: the small, and then those that are far from failing.
    fn literals_at(&self, terms: &Builder, mut point: Model) -> Case {
        let mut ranked = Vec::new();
        for Atom { id, size } in &self.atoms {
            let lit = id.lit().xor(!point.holds(terms, id.lit()));
            let slack = terms.as_inequality(lit).map_or(Int::ZERO, |sum| point.sum(terms, &sum).abs());
            ranked.push((*size, Reverse(slack), lit));
        }
        ranked.sort();
        ranked.into_iter().map(|entry| entry.2).collect()
    }
}

/// The union of `cases`, nested so that it prints with ranges and equations.
fn disjunction(terms: &mut Builder, cases: Vec<Case>) -> Lit {
    let excluded = cases.into_iter().map(|case| !conjunction(terms, case)).collect();
    !conjunction(terms, excluded)
}

/// The conjunction, in which the two bounds of one sum are a conjunction of their own.
fn conjunction(terms: &mut Builder, mut lits: Vec<Lit>) -> Lit {
    let bounded_sum = |lit: &Lit| match &terms[lit.term()] {
        Term::Le(sum) => Ok(sum.terms.clone()),
        _ => Err(*lit),
    };
    lits.sort_by_cached_key(bounded_sum);
    let ranges: Vec<Vec<Lit>> = lits.chunk_by(|a, b| bounded_sum(a) == bounded_sum(b)).map(<[Lit]>::to_vec).collect();
    let operands = ranges.into_iter().map(|range| terms.and(range)).collect();
    terms.and(operands)
}
