//! Outputs in a chain y₁ ≤ … ≤ yₙ, in a formula that is otherwise symmetric in them.
//!
//! If the terms that they are compared with meet the symmetric part, a sorting network keeps that true.

use crate::analysis::polarity::Polarity;
use crate::engines::query::{Query, attempt};
use crate::engines::transport::Transport;
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{FEWEST_SORTED, SIDE_QUERY_WORK};
use pfns_kernel::{Int, Linear, Lit, TermId, Value};
use pfns_prover::logic::{below, conjuncts};
use pfns_prover::{Lemma, Proof, Prover, Substitution, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::time::Instant;

/// Values for the outputs that always meet the symmetric part.
struct Wires<'a> {
    polarity: &'a Polarity,
    /// The least first.
    outputs: &'a [TermId],
    symmetric: Lit,
    values: Vec<Linear>,
    /// context ⇒ the symmetric part at the values.
    holds: Lemma,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, _: &dyn Router) -> Result<Option<Solution>> {
    let (start, context) = (Instant::now(), problem.context);
    let Some((outputs, symmetric)) = chain(&mut proof.terms, problem) else { return Ok(None) };
    let polarity = Polarity::new(&proof.terms, context, [symmetric.term()], &outputs);
    let values = comparands(&proof.terms, &polarity, symmetric, outputs[0]);
    if values.len() != outputs.len() {
        return Ok(None);
    }
    let goal = assign(&mut proof.terms, &outputs, &values).lit(&mut proof.terms, symmetric);
    let Some(holds) = attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &[context], goal)? else { return Ok(None) };
    let mut wires = Wires { polarity: &polarity, outputs: &outputs, symmetric, values, holds };
    let Some(ordered) = wires.sort(proof)? else { return Ok(None) };

    let mut equations = Vec::new();
    for (&output, value) in outputs.iter().zip(&wires.values) {
        let value = Value::Int(proof.terms.int(value.clone()));
        equations.push(proof.equation(output, value));
    }
    let premises: Vec<Lit> = literals(&equations).chain([context]).collect();
    let ends = [assign(&mut proof.terms, &outputs, &wires.values), Substitution::default()];
    let mut transport = Transport::new(proof, &polarity, ends, &premises);
    let (hidden, kept) = (transport.lits(proof, symmetric), transport.keeps(proof, symmetric)?);
    let mut lemmas = vec![wires.holds, kept];
    for (pair, ordered) in outputs.windows(2).zip(&ordered) {
        let goal = proof.terms.le(&Linear::term(pair[0]), &Linear::term(pair[1]));
        lemmas.push(Query::new([ordered]).hide([context]).prove(proof, &premises, goal)?);
    }
    let sound =
        proof.deduce(&Vec::from_iter(&lemmas), &premises, problem.formula, &[context.term(), hidden[0].term()])?;
    proof.meter.solved("sorting", outputs.len(), 1, start);
    let (realizable, complete) = (proof.terms.constant(true), proof.truth());
    Ok(Some(Solution { equations, realizable, sound, complete, counterexample: None, optima: Vec::new() }))
}

/// The outputs from the least to the greatest, and the other conjuncts, if conjuncts chain them all.
fn chain(terms: &mut Builder, problem: &Problem) -> Option<(Vec<TermId>, Lit)> {
    if problem.outputs.len() < FEWEST_SORTED || !problem.costs.is_empty() {
        return None;
    }
    let (mut next, mut others): (FxHashMap<TermId, Option<TermId>>, _) =
        (problem.outputs.iter().map(|&y| (y, None)).collect(), vec![]);
    for lit in conjuncts(terms, problem.formula) {
        let row = terms.as_inequality(lit).filter(|row| row.constant.is_zero());
        match row.as_ref().map(|row| &row.terms[..]) {
            Some([(a, c), (b, d)]) if c.abs().is_one() && *d == -c && next.contains_key(a) && next.contains_key(b) => {
                let (low, high) = if c.is_one() { (*a, *b) } else { (*b, *a) };
                if next.insert(low, Some(high)).flatten().is_some() {
                    return None;
                }
            }
            _ => others.push(lit),
        }
    }
    let first = problem.outputs.iter().copied().find(|&y| !next.values().any(|&other| other == Some(y)))?;
    let order: Vec<TermId> = std::iter::successors(Some(first), |y| next[y]).take(next.len() + 1).collect();
    (order.len() == next.len()).then(|| (order, terms.and(others)))
}

/// The terms t for which the formula has both y ≤ t and t ≤ y as atoms.
pub(super) fn comparands(terms: &Builder, polarity: &Polarity, formula: Lit, y: TermId) -> Vec<Linear> {
    let mut limits = Vec::new();
    for id in below(terms, [formula.term()]) {
        let mut rows = [id.lit(), !id.lit()].into_iter().filter_map(|lit| terms.as_inequality(lit));
        let limit = rows.find(|row| row.coefficient(y).is_one()).map(|row| row.without(y).negated());
        limits.extend(limit.filter(|limit| !limit.terms.iter().any(|entry| polarity.is_open(entry.0))));
    }
    limits.iter().filter(|&limit| limits.contains(&limit.clone().offset(&Int::MINUS_ONE))).cloned().collect()
}

fn assign(terms: &mut Builder, outputs: &[TermId], values: &[Linear]) -> Substitution {
    Substitution::new(outputs.iter().zip(values).map(|(&y, value)| (y, Value::Int(terms.int(value.clone())))))
}

impl Wires<'_> {
    /// Inserts one value after another. Gives the lemma that each is at most the next, unless a swap changes the formula.
    fn sort(&mut self, proof: &mut Proof) -> Result<Option<Vec<Lemma>>> {
        let mut ordered: Vec<Lemma> = Vec::new();
        for new in 1..self.values.len() {
            // The new value sinks. Each comparator leaves its greater result behind.
            let (mut fresh, mut previous) = (Vec::new(), Vec::new());
            for at in (0..new).rev() {
                if !self.compare(proof, at)? {
                    return Ok(None);
                }
                let results = self.values[at..at + 2].to_vec();
                if at + 1 < new {
                    let goal = proof.terms.le(&self.values[at + 1], &self.values[at + 2]);
                    fresh.push(Query::new([&ordered[at]]).open(&results).open(&previous).prove(proof, &[], goal)?);
                }
                previous = results;
            }
            let goal = proof.terms.le(&self.values[0], &self.values[1]);
            fresh.push(Query::new([]).open(&previous).prove(proof, &[], goal)?);
            fresh.reverse();
            ordered = fresh;
        }
        Ok(Some(ordered))
    }

    /// Puts two neighbours in order. Says whether the formula is the same with the two swapped.
    fn compare(&mut self, proof: &mut Proof, at: usize) -> Result<bool> {
        let (a, b) = (self.values[at].clone(), self.values[at + 1].clone());
        let (in_order, mut swapped, mut sorted) = (proof.terms.le(&a, &b), self.values.clone(), self.values.clone());
        swapped.swap(at, at + 1);
        (sorted[at], sorted[at + 1]) = (proof.terms.min(a.clone(), b.clone()), proof.terms.max(a, b));
        let (mut lemmas, mut images) = (Vec::new(), Vec::new());
        for (case, before) in [(in_order, &self.values), (!in_order, &swapped)] {
            let halves = [at, at + 1].map(|at| proof.terms.eq(&before[at], &sorted[at]));
            let same = proof.terms.and(halves.into());
            lemmas.push(Query::new([]).open(&sorted[at..at + 2]).prove(proof, &[case], same)?);
            let ends = [before, &sorted].map(|values| assign(&mut proof.terms, self.outputs, values));
            let mut transport = Transport::new(proof, self.polarity, ends, &[same]);
            images.push(transport.lits(proof, self.symmetric));
            if images[0] != images[images.len() - 1] {
                return Ok(false);
            }
            lemmas.push(transport.keeps(proof, self.symmetric)?);
        }
        let (context, [before, after]) = (self.polarity.context, images[0]);
        let lemmas = Vec::from_iter(lemmas.iter().chain([&self.holds]));
        self.holds = proof.deduce(&lemmas, &[context], after, &[context, before, after].map(Lit::term))?;
        self.values = sorted;
        Ok(true)
    }
}
