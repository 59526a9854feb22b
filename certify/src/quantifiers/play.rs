//! Decides a quantified formula at one point, by playing its two sides against each other.
//!
//! Look for values that meet the upper bound of the body. If they meet the lower bound too, they generalize to an
//! instance. If not, some inner block is open there: decide that one first. If there are no such values, the reason
//! generalizes to a denial. Projection gives only finitely many of either, so the game ends.

use super::knowledge::{Instance, Knowledge};
use crate::engines::Problem;
use crate::engines::general::{Guesses, Witness};
use crate::error::{Error, Result};
use crate::points::{at_point, satisfy};
use pfns_kernel::{Lit, Sort, Term, TermId};
use pfns_prover::logic::{Model, dependents, operands};
use pfns_prover::{Proof, Prover};
use pfns_terms::conjunction::leaves;
use std::collections::BTreeSet;

/// Values of `bound` that meet the lower bounds of `formulas` at `point`. After `None`, none meet their upper bounds.
pub(super) fn find(
    known: &mut Knowledge,
    search: &mut Proof,
    bound: &[TermId],
    formulas: &[Lit],
    point: &mut Model,
) -> Result<Option<Model>> {
    let mut parts: Vec<Lit> = formulas.iter().flat_map(|&formula| leaves(&known.question.terms, formula)).collect();
    parts.sort_unstable();
    loop {
        let uppers = formulas.iter().map(|&formula| known.bounds(search, formula).upper).collect();
        let upper = search.terms.and(uppers);
        let here = at_point(search, upper, bound, point)?;
        search.meter.spend(Model::TERM_WORK * known.variables)?;
        let Some(mut found) = satisfy(search, here)? else { return Ok(None) };
        let mut model = point.with(&search.terms, bound.iter().map(|&id| (id, found.term(&search.terms, id))));
        // One point may teach something of each part, which saves a search for each. The last comes first, since what
        // is learned outdates the bounds of all later terms.
        let mut holds = true;
        for &part in parts.iter().rev() {
            holds &= settle(known, search, part, &mut model)?;
        }
        if holds {
            return Ok(Some(model));
        }
    }
}

/// The truth of a literal of the question at a point. Afterwards its bounds agree there.
pub(super) fn settle(known: &mut Knowledge, search: &mut Proof, formula: Lit, point: &mut Model) -> Result<bool> {
    loop {
        let bounds = known.bounds(search, formula);
        let is_true = point.holds(&search.terms, bounds.lower);
        if is_true || !point.holds(&search.terms, bounds.upper) {
            return Ok(is_true);
        }
        // An open conjunction has an open operand.
        let mut open = formula.term();
        while let Term::And(lits) = &known.question.terms[open.index()] {
            let is_open = |lit: &&Lit| {
                let bounds = known.images.of(**lit);
                point.holds(&search.terms, bounds.lower) != point.holds(&search.terms, bounds.upper)
            };
            open = lits.iter().find(is_open).ok_or_else(crossed)?.term();
        }
        decide(known, search, known.block_at(open.index()).ok_or_else(crossed)?, point)?;
    }
}

fn crossed() -> Error {
    Error::Internal("the bounds of a formula differ, and no quantifier in it is open".into())
}

/// Learns an instance or a denial of a block that holds at the point.
fn decide(known: &mut Knowledge, search: &mut Proof, block: usize, point: &mut Model) -> Result<()> {
    let quantified = &known.question.blocks[block];
    let found = find(known, search, &quantified.bound, &[quantified.body], point)?;
    let body = known.bounds(search, quantified.body);
    let formula = if found.is_some() { body.lower } else { body.upper };
    let problem = Problem::new(search.terms.constant(true), formula, quantified.bound.clone());
    let guesses = Guesses::new(&mut search.terms, &problem);
    search.meter.count_case();
    if let Some(mut model) = found {
        let Witness { values, guard, .. } = Witness::new(search, &problem, &guesses, &mut model)?;
        known.learn(block).instances.push(Instance { values, guard });
    } else {
        let denial = deny(search, &problem, &guesses, point)?;
        known.learn(block).denials.push(denial);
    }
    Ok(())
}

/// A condition that holds at the point, and under which the problem has no outputs, as it has none at the point.
fn deny(search: &mut Proof, problem: &Problem, guesses: &Guesses, point: &mut Model) -> Result<Lit> {
    let (terms, root) = (&search.terms, problem.formula.term());
    let open = dependents(terms, root, &problem.outputs);
    let parts = open.iter().flat_map(|&id| operands(terms, id)).chain([root]);
    let given: BTreeSet<TermId> = parts.filter(|id| !open.contains(id) && terms[*id].sort() == Sort::Bool).collect();
    let mut reasons: Vec<Lit> = given.iter().map(|id| id.lit().xor(!point.holds(terms, id.lit()))).collect();
    let mut prover = Prover::assuming(search, &[problem.formula]);
    loop {
        if let Some(core) = prover.refute(search, &reasons)? {
            let clause = prover.lemma(search, &core).clause;
            reasons.retain(|&reason| clause.contains(&!reason));
            return Ok(search.terms.and(reasons));
        }
        let mut model = prover.model(search);
        reasons.push(!Witness::new(search, problem, guesses, &mut model)?.guard);
    }
}
