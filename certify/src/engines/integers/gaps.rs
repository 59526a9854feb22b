//! A bank whose weights each exceed all the lighter ones, and leave gaps. Greedy digits give the nearest sum below an
//! amount, and those of the mirrored bank the nearest above. Under bounds and a cost with one valley, one is best.

use super::bank::Bank;
use super::boundary::Axis;
use super::branch::{Branch, Offer};
use super::breakpoints::kinks;
use super::sweep::{Sweep, moving_gates};
use super::totality::settle;
use crate::analysis::polarity::Polarity;
use crate::engines::query::Query;
use crate::engines::relink::{Relinked, relink};
use crate::engines::{Problem, Solution};
use crate::error::Result;
use crate::tuning::LOCAL_QUERY_WORK;
use pfns_kernel::{Equation, Int, Linear, Lit, Sort, Term};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::LinearExt;
use std::time::Instant;

pub(super) fn solve(proof: &mut Proof, problem: &Problem, bank: &Bank) -> Result<Option<Solution>> {
    if bank.digits.len() < problem.outputs.len() || !bank.has_weights(|weight, lighter| weight > lighter) {
        return Ok(None);
    }
    let (start, terms) = (Instant::now(), &mut proof.terms);
    // A gate that computes the number can take its place in the template: no other step sees it.
    let number = bank.number(terms, 0);
    let number = terms.int(number);
    let number = terms.raw(Term::Max(number, number));
    let Some(template) = bank.template(terms, problem, number) else { return Ok(None) };
    let polarity = Polarity::new(terms, problem.context, template.problem.roots(), &[number]);
    let sweeps = [true, false]
        .map(|upward| Sweep::new(terms, &template.problem, Axis { polarity: &polarity, variable: number, upward }));
    let [Some(up), Some(down)] = sweeps.map(|sweep| sweep.filter(|sweep| sweep.thresholds.is_empty())) else {
        return Ok(None);
    };
    let descents = match ([&down, &up].into_iter().find(|sweep| sweep.is_downhill(terms)), &kinks(terms, &up)[..]) {
        (Some(sweep), _) => vec![(sweep, None)],
        (None, [[below, above]]) => vec![(&up, Some(above.clone())), (&down, Some(below.negated()))],
        _ => return Ok(None),
    };

    let inner = Problem { formula: terms.and(vec![template.problem.formula, bank.bounds]), ..template.problem.clone() };
    let mut joined: Option<Branch> = None;
    let mut chains = Vec::new();
    for (sweep, least) in descents {
        let Some((base, chain)) = sweep.base(&mut proof.terms, least.as_ref()) else { return Ok(None) };
        chains.extend(chain.into_iter().chain(least).chain(sweep.floors.iter().cloned()));
        let Some(branch) = nearest(proof, &inner, bank, sweep.axis, &base, &chains)? else { return Ok(None) };
        joined = Some(match joined {
            None => branch,
            Some(other) => {
                let inside = proof.terms.or(vec![branch.inside, other.inside]);
                let junction = branch.against(&mut proof.terms, &other, inside);
                branch.join(proof, &inner, &other, junction)?
            }
        });
    }
    let joined = joined.expect("there is a descent");
    let inside = Query::new([]).open(&chains).prove(proof, &[inner.formula], joined.inside)?;
    let solution = joined.finish(proof, &inner, Query::new([&inside]))?;

    let mut links = bank.links(proof, problem, &template)?;
    links.push(Query::new([]).open_gates([number]).prove(proof, &[], template.tied)?);
    let least = solution.optima.iter().map(|least| least.level.value.clone()).collect();
    let outer = Relinked { equations: solution.equations.clone(), realizable: solution.realizable, least };
    let lifted =
        relink(proof, problem, &solution, outer, Query::new(&links).hide([problem.formula, template.problem.formula]))?;
    proof.meter.solved("gaps", bank.digits.len(), 1, start);
    settle(proof, problem, lifted).map(Some)
}

/// The digits of the least position from `base` up, if they dominate all the others there.
fn nearest(
    proof: &mut Proof,
    inner: &Problem,
    bank: &Bank,
    axis: Axis,
    base: &Linear,
    chain: &[Linear],
) -> Result<Option<Branch>> {
    // Either way, the bank's number falls as the position rises.
    let (bank, offset) = if axis.upward { (&bank.mirrored(), bank.most.clone()) } else { (bank, Int::ZERO) };
    let (position, amount) = (axis.position(), base.negated().offset(&offset));
    let Greedy { equations, taken, best, spelled } = greedy(proof, bank, &amount)?;
    let (landing, number) = (taken.negated().offset(&offset), bank.number(&mut proof.terms, 0));
    let [is_number, inside] =
        [proof.terms.eq(&position, &number.negated().offset(&offset)), proof.terms.le(base, &position)];
    let mut counts = Vec::new();
    for digit in &bank.digits {
        // A switch and its mirror image are two gates.
        let (own, lit) = (digit.count(&mut proof.terms), digit.switch());
        let other = lit.map(|lit| proof.terms.ite(!lit, Linear::constant(Int::ONE), Linear::constant(Int::ZERO)));
        if let Some(other) = other.filter(|_| axis.upward) {
            let goal = proof.terms.eq(&own.plus(&other), &Linear::constant(Int::ONE));
            counts.push(Query::new([]).open([&own, &other]).prove(proof, &[], goal)?);
        }
    }
    let is_number = Query::new(&counts).open_gates([axis.variable]).prove(proof, &[], is_number)?;

    let hit = proof.terms.eq(&position, &landing);
    let mut transport = axis.transport(proof, [&landing, &position], &[hit]);
    let (template, mut lemmas, mut least, mut open) =
        (without_bounds(proof, inner, bank.bounds), spelled, Vec::new(), chain.to_vec());
    lemmas.extend([is_number, best, transport.keeps(proof, template)?]);
    for cost in &inner.costs {
        least.push(transport.images(proof, cost)[0].clone());
        lemmas.push(transport.lowers(proof, cost)?);
    }
    for gate in
        moving_gates(&proof.terms, axis.polarity, inner.costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0))
    {
        if proof.terms[gate].sort() == Sort::Int {
            open.extend(transport.images(proof, &proof.terms.form(gate)).map(|image| image.without(axis.variable)));
        }
    }
    let halves = vec![transport.lits(proof, template)[0], proof.terms.nonpositive(amount.negated())];
    let offer = Offer { equations, guard: proof.terms.and(halves), least };
    let query = Query::new(&lemmas).open(&open).hide(literals(&offer.equations).chain([inner.context]));
    Branch::attempt(proof, inner, offer, inside, &query, LOCAL_QUERY_WORK)
}

fn without_bounds(proof: &mut Proof, inner: &Problem, bounds: Lit) -> Lit {
    let own = conjuncts(&proof.terms, bounds);
    let mut all = conjuncts(&proof.terms, inner.formula);
    all.retain(|lit| !own.contains(lit));
    proof.terms.and(all)
}

/// The greedy digits of an amount.
struct Greedy {
    equations: Vec<Equation>,
    /// Their number.
    taken: Linear,
    /// Within the bounds, a number that is at most the amount is at most `taken`, and that is at most the amount.
    best: Lemma,
    /// For an amount of at least 0, the equations give the number `taken`, within the bounds.
    spelled: Vec<Lemma>,
}

fn greedy(proof: &mut Proof, bank: &Bank, amount: &Linear) -> Result<Greedy> {
    let (takes, tails, mut lemmas) = (bank.greedy(proof, amount, false), bank.tails(proof)?, Vec::new());
    let (left, mut best) = (takes[takes.len() - 1].rest[1].clone(), proof.truth());
    for (at, take) in takes.iter().enumerate().rev() {
        let (terms, rest) = (&mut proof.terms, &take.rest[0]);
        let (tail, [fits, next]) =
            (bank.number(terms, at), take.rest.each_ref().map(|rest| terms.nonpositive(rest.negated())));
        // What is left lies from 0 to the rest, and no digits that fit in the rest leave less.
        let ends = vec![terms.nonpositive(left.negated()), terms.le(&left, rest)];
        let (ends, within, beaten) = (terms.and(ends), terms.le(&tail, rest), terms.le(&tail, &rest.minus(&left)));
        let halves = vec![terms.implies(fits, ends), terms.implies(within, beaten)];
        let (goal, query) = (terms.and(halves), Query::new([]).open(&take.gates));
        best = query.clone().with([&best, &tails[at + 1]]).prove(proof, &[bank.bounds], goal)?;
        lemmas.push(query.prove(proof, &[fits], next)?);
        lemmas.push(query.prove(proof, &[&take.equation.literals[..], &[fits]].concat(), take.taken)?);
    }
    let mut equations: Vec<_> = takes.iter().map(|take| take.equation).collect();
    equations.sort_unstable_by_key(|equation| equation.variable);
    let (taken, number) = (amount.minus(&left), bank.number(&mut proof.terms, 0));
    let premises: Vec<Lit> = literals(&equations).chain([proof.terms.nonpositive(amount.negated())]).collect();
    let (query, goal) = (Query::new(&lemmas).hide(literals(&equations)), proof.terms.eq(&number, &taken));
    let spelled = vec![query.prove(proof, &premises, goal)?, query.prove(proof, &premises, bank.bounds)?];
    Ok(Greedy { equations, taken, best, spelled })
}
