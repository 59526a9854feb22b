//! Bisection on the best cost. The cost is one output, a *level*, or else the greatest of several terms.
//!
//! With the level given, the other outputs have bounds and meet in one sum. Where they can be found is then a monotone
//! condition on the level alone.

use super::bisection;
use crate::engines::query::Query;
use crate::engines::relink::{Relinked, conjunction, relink};
use crate::engines::stand_in::StandIns;
use crate::engines::{Problem, Router, Solution, sums};
use crate::error::Result;
use crate::tuning::LONG_SUM;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{conjuncts, dependents, postorder};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let ([cost], true) = (&problem.costs[..], problem.outputs.len() >= LONG_SUM) else { return Ok(None) };
    let reads_output =
        |id: TermId| postorder(&proof.terms, [id], |_| false, |_| false).iter().any(|id| problem.outputs.contains(id));
    let mut open = cost.terms.iter().filter(|entry| reads_output(entry.0));
    let (Some((top, coefficient)), None) = (open.next(), open.next()) else { return Ok(None) };
    let parts = proof.meter.parts.len();
    let solution = match proof.terms[*top] {
        Term::Variable(_) => given_level(proof, problem, *top, router)?,
        _ => extreme(proof, problem, *top, coefficient.is_positive(), router)?,
    };
    if solution.is_none() {
        proof.meter.parts.truncate(parts);
    }
    Ok(solution)
}

fn given_level(proof: &mut Proof, problem: &Problem, level: TermId, router: &dyn Router) -> Result<Option<Solution>> {
    let others: Vec<TermId> = problem.outputs.iter().copied().filter(|&output| output != level).collect();
    let open = dependents(&proof.terms, problem.formula.term(), &others);
    let (theirs, own): (Vec<Lit>, _) =
        conjuncts(&proof.terms, problem.formula).into_iter().partition(|lit| open.contains(&lit.term()));
    let own = proof.terms.and(own);
    let Some((theirs, mut links)) = merge(proof, &theirs, |id| open.contains(&id))? else { return Ok(None) };
    let Some(rest) = sums::step(proof, &Problem::new(problem.context, theirs, others), router)? else {
        return Ok(None);
    };
    let outer =
        Problem { formula: proof.terms.and(vec![own, rest.realizable]), outputs: vec![level], ..problem.clone() };
    let Some(solution) = bisection::step(proof, &outer, router)? else { return Ok(None) };
    let equations = [&solution.equations[..], &rest.equations].concat();
    let least = solution.optima.iter().map(|least| least.level.value.clone()).collect();
    links.extend([rest.sound, rest.complete]);
    let links = Query::new(&links).hide([rest.realizable]);
    relink(proof, problem, &solution, Relinked { equations, realizable: solution.realizable, least }, links).map(Some)
}

/// Some conjuncts with the bounds on each side of a sum joined into one, and lemmas that this changes nothing.
///
/// An output that an equation defined leaves all its bounds to the sum of the others. `None` if there are several sums.
fn merge(proof: &mut Proof, conjuncts: &[Lit], is_open: impl Fn(TermId) -> bool) -> Result<Option<(Lit, Vec<Lemma>)>> {
    let (mut kept, mut sides) = (Vec::new(), Vec::<(Linear, Vec<(Lit, Linear)>)>::new());
    for &lit in conjuncts {
        let row = proof.terms.as_inequality(lit).unwrap_or(Linear::constant(Int::ZERO));
        let sum =
            Linear { terms: row.terms.iter().filter(|entry| is_open(entry.0)).cloned().collect(), constant: Int::ZERO };
        if sum.terms.len() < 2 {
            kept.push(lit);
            continue;
        }
        let (side, limit) = (super::divided(&sum, &sum.content()), proof.terms.div(&sum.minus(&row), &sum.content()));
        match sides.iter().position(|other| other.0 == side) {
            Some(at) => sides[at].1.push((lit, limit)),
            None if sides.len() < 2 => sides.push((side, vec![(lit, limit)])),
            None => return Ok(None),
        }
    }
    let mut lemmas = Vec::new();
    for (sum, rows) in sides {
        let (sources, mut gates): (Vec<Lit>, Vec<Linear>) = rows.into_iter().unzip();
        let mut least = gates[0].clone();
        for at in 1..sources.len() {
            least = proof.terms.min(least, gates[at].clone());
            gates.push(least.clone());
        }
        let (merged, query) = (proof.terms.le(&sum, &least), Query::new([]).open(&gates));
        lemmas.push(query.prove(proof, &sources, merged)?);
        for source in sources {
            lemmas.push(query.prove(proof, &[merged], source)?);
        }
        kept.push(merged);
    }
    Ok(Some((proof.terms.and(kept), lemmas)))
}

/// Gives the `max` in a cost, or the `min` in a gain, a level of its own.
fn extreme(
    proof: &mut Proof,
    problem: &Problem,
    top: TermId,
    is_max: bool,
    router: &dyn Router,
) -> Result<Option<Solution>> {
    let (pieces, gates) = pieces(&proof.terms, top, is_max);
    if pieces.len() < LONG_SUM {
        return Ok(None);
    }
    let stand_ins = StandIns::new(proof, &[Value::Int(top)]);
    let (tie, terms) = (stand_ins.ties[0], &mut proof.terms);
    let level = Linear::term(tie.variable);
    let mut within = |term: &Linear| if is_max { terms.le(term, &level) } else { terms.le(&level, term) };
    let (bounds, covered): (Vec<Lit>, _) = (pieces.iter().map(&mut within).collect(), within(&Linear::term(top)));
    let bounded = terms.and(bounds);
    let cost = problem.costs[0].without(top).add_scaled(&problem.costs[0].coefficient(top), &level);
    let outputs = [&problem.outputs[..], &[tie.variable]].concat();
    let inner =
        Problem { formula: terms.and(vec![problem.formula, bounded]), outputs, costs: vec![cost], ..problem.clone() };
    let Some(solution) = given_level(proof, &inner, tie.variable, router)? else { return Ok(None) };
    let (mut links, query) =
        (conjunction(proof, &[problem.formula, bounded], inner.formula)?, Query::new([]).open_gates(gates));
    links.extend([query.prove(proof, &tie.literals, bounded)?, query.prove(proof, &[bounded], covered)?]);
    stand_ins.lift(proof, problem, &inner, &solution, &[], &links)
}

/// The operands of nested `max` gates, or else of nested `min` gates, and those gates.
fn pieces(terms: &Builder, top: TermId, is_max: bool) -> (Vec<Linear>, Vec<TermId>) {
    let is_gate = |id: TermId| matches!((&terms[id], is_max), (Term::Max(..), true) | (Term::Min(..), false));
    let (gates, pieces): (Vec<TermId>, Vec<TermId>) =
        postorder(terms, [top], |_| false, |id| !is_gate(id)).into_iter().partition(|&id| is_gate(id));
    (pieces.into_iter().map(|piece| terms.form(piece)).collect(), gates)
}
