//! A bank whose sums fill a range is one integer. The router finds that, and the digits are greedy.

use super::bank::{Bank, Template};
use super::digit::within;
use super::gaps;
use crate::engines::query::Query;
use crate::engines::stand_in::StandIns;
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Int, Linear, Lit, Value};
use pfns_prover::{Lemma, Proof, literals};
use std::time::Instant;

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some(bank) = Bank::find(&mut proof.terms, problem) else { return Ok(None) };
    if !bank.has_weights(|weight, lighter| *weight <= lighter + &Int::ONE) {
        return gaps::solve(proof, problem, &bank);
    }
    let number = bank.number(&mut proof.terms, 0);
    let number = Value::Int(proof.terms.int(number));
    let stand_ins = StandIns::new(proof, &[number]);
    let tie = stand_ins.ties[0];
    let Some(template) = bank.template(&mut proof.terms, problem, tie.variable) else { return Ok(None) };
    let parts = proof.meter.parts.len();
    proof.meter.solved("weights", bank.digits.len(), 1, start);
    let solution = router.solve(proof, &template.problem)?;
    let (equations, mut links) = spell(proof, &bank, &template, &Linear::term(tie.variable))?;
    links.extend(bank.links(proof, problem, &template)?);
    let lifted = stand_ins.lift(proof, problem, &template.problem, &solution, &equations, &links)?;
    if lifted.is_none() {
        proof.meter.parts.truncate(parts);
    }
    Ok(lifted)
}

/// The digits of a `number`, and the lemmas that for one in range they are tied to it and within their bounds.
fn spell(proof: &mut Proof, bank: &Bank, template: &Template, number: &Linear) -> Result<(Vec<Equation>, Vec<Lemma>)> {
    let (takes, mut lemmas) = (bank.greedy(proof, number, true), Vec::new());
    let (mut fits, mut most) = (template.in_range, bank.most.clone());
    for (take, digit) in takes.iter().zip(&bank.digits) {
        most = &most - &(&digit.weight * digit.bounded_span());
        let (query, next) = (Query::new([]).open(&take.gates), within(&mut proof.terms, &take.rest[1], &most));
        lemmas.push(query.prove(proof, &[fits], next)?);
        lemmas.push(query.prove(proof, &[&take.equation.literals[..], &[fits]].concat(), take.taken)?);
        fits = next;
    }
    let equations: Vec<Equation> = takes.iter().map(|take| take.equation).collect();
    let premises: Vec<Lit> = literals(&equations).chain([template.in_range]).collect();
    let query = Query::new(&lemmas).hide(literals(&equations));
    Ok((equations, vec![query.prove(proof, &premises, template.tied)?, query.prove(proof, &premises, bank.bounds)?]))
}
