//! Soft constraints: a cost that pays a penalty where a condition on the outputs fails.
//!
//! Each condition gets a Boolean that promises it, and the cost reads the promise. Deciding those leaves plain problems.

use super::query::Query;
use super::relink::conjunction;
use super::stand_in::StandIns;
use super::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::FEWEST_PENALTIES;
use pfns_kernel::{Linear, Lit, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::postorder;
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::BTreeMap;
use std::time::Instant;

/// The gates of the costs that switch between two constants, each with the condition that all the costs wish for.
fn wishes(terms: &Builder, problem: &Problem) -> Vec<(TermId, Lit)> {
    let mut found = BTreeMap::<TermId, Option<Lit>>::new();
    for (gate, coefficient) in problem.costs.iter().flat_map(|cost| &cost.terms) {
        let Term::Ite(condition, a, b) = terms[*gate] else { continue };
        let reads_output =
            || postorder(terms, [condition.term()], |_| false, |_| false).iter().any(|id| problem.outputs.contains(id));
        if let (Some(a), Some(b)) = (terms.form(a).as_constant(), terms.form(b).as_constant())
            && !matches!(terms[condition.term()], Term::Variable(_))
            && reads_output()
        {
            let wish = Some(condition.xor((&(a - b) * coefficient).is_positive()));
            found.entry(*gate).and_modify(|other| *other = other.filter(|_| *other == wish)).or_insert(wish);
        }
    }
    found.into_iter().filter_map(|(gate, wish)| Some((gate, wish?))).collect()
}

pub(super) fn applies(terms: &Builder, problem: &Problem) -> bool {
    problem.outputs.len() > 1 && wishes(terms, problem).len() >= FEWEST_PENALTIES
}

pub(super) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (start, wishes) = (Instant::now(), wishes(&proof.terms, problem));
    let stand_ins = StandIns::new(proof, &wishes.iter().map(|wish| Value::Bool(wish.1)).collect::<Vec<_>>());
    let (mut parts, mut images, mut links) = (vec![problem.formula], Vec::new(), Vec::new());
    for (&(gate, wish), tie) in wishes.iter().zip(&stand_ins.ties) {
        let Term::Ite(condition, a, b) = proof.terms[gate] else { unreachable!("a wish is a switch") };
        let (terms, promise) = (&mut proof.terms, tie.variable.lit());
        let image = terms.ite(promise.xor(wish != condition), terms.form(a), terms.form(b));
        let gain = terms.form(a).minus(&terms.form(b)).constant.is_positive() == (wish == condition);
        // A cost has the gate with a negative coefficient just if the wish makes it greater.
        let gap = if gain { image.minus(&Linear::term(gate)) } else { Linear::term(gate).minus(&image) };
        let [no_dearer, no_cheaper] = [gap.clone(), gap.negated()].map(|gap| terms.nonpositive(gap));
        let (kept, query) = (terms.implies(promise, wish), Query::new([]).open([&gap]).hide([wish]));
        links.push(query.prove(proof, &[kept], no_dearer)?);
        links.push(query.prove(proof, &tie.literals, no_cheaper)?);
        links.push(query.prove(proof, &tie.literals, kept)?);
        parts.push(kept);
        images.push((gate, Value::Int(proof.terms.int(image))));
    }
    let replace = |terms: &mut Builder, cost: &Linear| {
        let own = images.iter().filter(|(gate, _)| !cost.coefficient(*gate).is_zero());
        own.fold(cost.clone(), |sum, (gate, image)| {
            sum.without(*gate).add_scaled(&cost.coefficient(*gate), &terms.form(image.term().0))
        })
    };
    let costs = problem.costs.iter().map(|cost| replace(&mut proof.terms, cost)).collect();
    let outputs = problem.outputs.iter().copied().chain(stand_ins.ties.iter().map(|tie| tie.variable)).collect();
    let inner = Problem { formula: proof.terms.and(parts.clone()), outputs, costs, ..problem.clone() };
    links.extend(conjunction(proof, &parts, inner.formula)?);
    proof.meter.solved("penalties", 0, wishes.len(), start);
    let solution = router.solve(proof, &inner)?;
    stand_ins.lift(proof, problem, &inner, &solution, &[], &links)
}
