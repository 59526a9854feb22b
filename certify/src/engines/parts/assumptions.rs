//! Gives each part the conjuncts of the context that are near it. A solution under those is one under all.

use super::split::Part;
use crate::engines::Solution;
use crate::error::Result;
use crate::tuning::{CROWDED_VARIABLE, NEAR_CONJUNCTS, SHARED_CONTEXT};
use pfns_kernel::{Lit, Term, TermId};
use pfns_prover::logic::{Model, below, conjuncts};
use pfns_prover::{Proof, Prover};
use pfns_terms::Builder;
use rustc_hash::{FxHashMap, FxHashSet};

fn variables(terms: &Builder, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
    let mut found = below(terms, roots);
    found.retain(|&id| matches!(terms[id], Term::Variable(_)));
    found
}

/// The variables of a part's formula and costs.
fn own_variables(terms: &Builder, part: &Part) -> Vec<TermId> {
    variables(terms, part.problem.summands().chain([part.problem.formula.term()]))
}

/// Narrows the context of each part, unless all that is small.
pub(super) fn narrow(proof: &mut Proof, context: Lit, parts: &mut [Part]) -> Result<()> {
    let all = conjuncts(&proof.terms, context);
    if parts.len() < 2 || parts.len() * all.len() <= SHARED_CONTEXT {
        return Ok(());
    }
    let links = Links::new(&proof.terms, &all);
    for part in parts {
        let near = links.near(own_variables(&proof.terms, part));
        proof.meter.spend(near.len() + 1)?;
        if near.len() < all.len() {
            part.problem.context = proof.terms.and(near.into_iter().map(|at| all[at]).collect());
        }
    }
    Ok(())
}

/// Which conjuncts mention which variables.
struct Links {
    /// By conjunct.
    variables: Vec<Vec<TermId>>,
    /// The conjuncts that a variable leads to. One that is in very many leads only to those on such variables alone.
    conjuncts: FxHashMap<TermId, Vec<usize>>,
}

impl Links {
    fn new(terms: &Builder, all: &[Lit]) -> Links {
        let variables: Vec<Vec<TermId>> = all.iter().map(|lit| variables(terms, [lit.term()])).collect();
        let mut conjuncts: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
        for (at, mentioned) in variables.iter().enumerate() {
            mentioned.iter().for_each(|&variable| conjuncts.entry(variable).or_default().push(at));
        }
        let is_crowded = |variable: &TermId| conjuncts[variable].len() > CROWDED_VARIABLE;
        let among_crowded: Vec<bool> = variables.iter().map(|mentioned| mentioned.iter().all(is_crowded)).collect();
        for list in conjuncts.values_mut().filter(|list| list.len() > CROWDED_VARIABLE) {
            list.retain(|&at| among_crowded[at]);
        }
        Links { variables, conjuncts }
    }

    /// The conjuncts that some variables lead to, and a limited number of those that lie further away.
    fn near(&self, mut reached: Vec<TermId>) -> Vec<usize> {
        let (own, mut seen): (_, FxHashSet<TermId>) = (reached.len(), reached.iter().copied().collect());
        let (mut found, mut limit, mut next) = (FxHashSet::default(), usize::MAX, 0);
        while next < reached.len() && found.len() < limit {
            for &at in self.conjuncts.get(&reached[next]).into_iter().flatten() {
                if found.insert(at) {
                    reached.extend(self.variables[at].iter().filter(|&&variable| seen.insert(variable)));
                }
            }
            next += 1;
            if next == own {
                limit = 2 * found.len() + NEAR_CONJUNCTS;
            }
        }
        found.into_iter().collect()
    }
}

/// A point of the whole context where a part is not realizable, if that of the first such part extends to one.
pub(super) fn counterexample(
    proof: &mut Proof,
    context: Lit,
    parts: &[Part],
    solutions: &[Solution],
) -> Result<Option<Model>> {
    let first = parts.iter().zip(solutions).find_map(|(part, solution)| Some((part, solution.counterexample.clone()?)));
    let Some((part, mut local)) = first else { return Ok(None) };
    if part.problem.context == context || local.holds(&proof.terms, context) {
        return Ok(Some(local));
    }
    let mut prover = Prover::assuming(proof, &[context]);
    if prover.refute(proof, &[])?.is_some() {
        return Ok(None);
    }
    let terms = &proof.terms;
    let kept = own_variables(terms, part).into_iter().chain(variables(terms, [part.problem.context.term()]));
    let mut extended = prover.model(proof).with(terms, kept.map(|variable| (variable, local.term(terms, variable))));
    Ok(extended.holds(terms, context).then_some(extended))
}
