//! Finds gates that are constant, or equal an earlier one: samples suggest, and the prover confirms or adds a sample.
//!
//! Once two gates are merged, the gates above them are often the same term. So two circuits that differ only locally
//! fall together by small queries, however deep they are.

use super::facts::Facts;
use super::nearby::{Nearby, Outcome};
use super::samples::Samples;
use crate::error::Result;
use crate::proof::Proof;
use crate::substitution::Detour;
use crate::tuning::{TWIN_DEPTHS, TWIN_EFFORT, TWIN_TRIES};
use pfns_kernel::{Int, Linear, Sort, Term, TermId, Value};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

pub(super) struct Twins {
    pub samples: Samples,
    /// The points that there were at first. They give a term its class.
    first: usize,
    /// The terms that have stayed, by their sort and their shape at those points.
    classes: FxHashMap<u64, Vec<TermId>>,
}

/// A term's values, less the first and with the first change upward: the same for t, t + c and c − t.
fn shape(column: &[i128]) -> impl Iterator<Item = i128> + '_ {
    let sign = direction(column);
    column.iter().map(move |value| value.wrapping_sub(column[0]).wrapping_mul(sign))
}

/// The sign of the first change, or 0 if there is none.
fn direction(column: &[i128]) -> i128 {
    column.iter().find(|&value| *value != column[0]).map_or(0, |value| value.cmp(&column[0]) as i128)
}

impl Twins {
    /// There must be at least one sample.
    pub fn new(samples: Samples) -> Twins {
        Twins { first: samples.count(), samples, classes: FxHashMap::default() }
    }

    /// An earlier value that is proved to equal the term. Otherwise the term is one that later terms may equal.
    pub fn find(&mut self, proof: &mut Proof, facts: &Facts, id: TermId) -> Result<Option<Detour>> {
        self.samples.track(&proof.terms, id);
        let first: Vec<i128> = shape(&self.samples.column(id)[..self.first]).collect();
        let class = FxBuildHasher.hash_one((proof.terms[id].sort() == Sort::Bool, first));
        let is_gate = !matches!(proof.terms[id], Term::Variable(_) | Term::Linear(_));
        let mut tried = Vec::new();
        while is_gate
            && tried.len() < TWIN_TRIES
            && let Some(via) = self.suggest(&mut proof.terms, id, class, &tried)
        {
            tried.push(via);
            match confirm(proof, facts, id, via)? {
                Some(Outcome::Proved(halves)) => return Ok(Some(Detour { via, halves: Some(halves) })),
                Some(Outcome::Refuted(model)) => _ = self.samples.add(&proof.terms, model),
                None => {}
            }
        }
        self.classes.entry(class).or_default().push(id);
        proof.meter.spend(std::mem::take(&mut self.samples.work) + self.first / 4)?;
        Ok(None)
    }

    /// A constant, or a value made of an earlier term, that agrees with the term at every sample.
    fn suggest(&mut self, terms: &mut Builder, id: TermId, class: u64, tried: &[Value]) -> Option<Value> {
        let earlier = self.classes.get(&class).into_iter().flatten();
        self.samples.work += earlier.clone().count() * 4;
        let own_shape: Vec<i128> = shape(self.samples.column(id)).collect();
        let own = self.samples.column(id);
        let alike = earlier.filter(|&&other| shape(self.samples.column(other)).eq(own_shape.iter().copied()));
        let constant = (direction(own) == 0).then_some(None);
        let value = |other: Option<TermId>| {
            let sign = other
                .map_or(0, |other| if direction(own) * direction(self.samples.column(other)) < 0 { -1 } else { 1 });
            let start = other.map_or(0, |other| self.samples.column(other)[0]);
            Some(match terms[id].sort() {
                Sort::Bool => Value::Bool(other.map_or(terms.constant(false), TermId::lit).xor(own[0] != start)),
                Sort::Int => {
                    let offset = Int::new(own[0].checked_sub(start.checked_mul(sign)?)?.try_into().ok()?);
                    let form = other.map_or(Linear::constant(Int::ZERO), |other| terms.form(other));
                    Value::Int(terms.int(form.times(&Int::new(sign as i64)).offset(&offset)))
                }
            })
        };
        constant.into_iter().chain(alike.copied().map(Some)).filter_map(value).find(|value| !tried.contains(value))
    }
}

/// Asks ever deeper. `None` if the effort is not enough to tell.
fn confirm(proof: &mut Proof, facts: &Facts, id: TermId, via: Value) -> Result<Option<Outcome>> {
    for depth in TWIN_DEPTHS.map(Some).into_iter().chain([None]) {
        let nearby = Nearby { facts, lemmas: &[], depth };
        match proof.within(TWIN_EFFORT, |proof| nearby.equal(proof, id, via))? {
            Some(Outcome::Refuted(_)) if depth.is_some() => {}
            outcome => return Ok(outcome),
        }
    }
    Ok(None)
}
