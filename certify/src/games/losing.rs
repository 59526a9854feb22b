//! The regions from which the environment wins, each with its two links.
//!
//! A descent finds far more moves than one verdict needs. So work backward from the states that must be shown lost:
//! each region keeps only the moves that the controller can reach from the traps of the region above it.

use super::arena::Arena;
use super::descent::Descent;
use super::round::Move;
use super::verbatim::{Verbatim, region};
use crate::error::{Error, Result};
use crate::quantifiers::link::{self, Hint};
use pfns_kernel::{Certificate, Lit, Region, Value};
use pfns_prover::logic::{Model, ite};
use pfns_prover::{Proof, Prover};
use pfns_terms::Builder;

/// Regions that are shown lost, in the order of the chain.
pub(super) struct Losses {
    pub regions: Vec<Region>,
    pub links: Vec<Certificate>,
    /// The last region, over the terms of the search. It is false if there is none.
    pub last: Lit,
}

/// A move, and the round that found it.
#[derive(Clone, Copy)]
pub(super) struct Ranked<'a> {
    pub round: usize,
    pub found: &'a Move,
}

/// All the moves of some rounds, the earliest first.
fn ranked(rounds: &[Vec<Move>]) -> impl DoubleEndedIterator<Item = Ranked<'_>> {
    rounds.iter().enumerate().flat_map(|(round, moves)| moves.iter().map(move |found| Ranked { round, found }))
}

impl Ranked<'_> {
    pub fn applies(&self, terms: &Builder, state: &mut Model) -> bool {
        self.found.cube.iter().all(|&lit| state.holds(terms, lit))
    }
}

impl Losses {
    pub fn none(terms: &Builder) -> Losses {
        Losses { regions: Vec::new(), links: Vec::new(), last: terms.constant(false) }
    }

    /// Shows that the `states`, which the descent has taken out, are lost. Links have the first `variables` terms.
    pub fn of(
        search: &mut Proof,
        arena: &mut Arena,
        descent: &Descent,
        states: Lit,
        variables: usize,
    ) -> Result<Losses> {
        let mut levels = Vec::new();
        let mut level = select(search, None, &[descent.care, states], &descent.rounds)?;
        while let Some(highest) = level.iter().map(|ranked| ranked.round).max() {
            let trapped = trapped(&mut search.terms, arena, descent.care, &level);
            let step = [trapped, arena.requirements];
            levels.push(std::mem::replace(&mut level, select(search, Some(arena), &step, &descent.rounds[..highest])?));
        }
        let mut losses = Losses::none(&search.terms);
        let mut next = Verbatim::new(&arena.memories, |memory| memory.next);
        for level in levels.iter().rev() {
            let terms = &mut search.terms;
            let (avoided, trapped) = (!next.of(terms, losses.last), trapped(terms, arena, descent.care, level));
            let (reply, trap) =
                (terms.and(vec![arena.requirements, avoided]), terms.and(vec![arena.assumptions, trapped]));
            let cubes: Vec<Lit> = level.iter().map(|ranked| terms.and(ranked.found.cube.clone())).collect();
            let inputs = strategy(terms, level, &cubes);
            let any = terms.or(cubes);
            losses.last = terms.and(vec![descent.care, any]);
            losses.regions.push(region(terms, variables, losses.last));
            let denial = link::statement(variables, &arena.outputs, trapped, reply);
            losses.links.push(link::prove(search, denial, Hint::Denied)?);
            let entrance = link::statement(variables, &arena.inputs, losses.last, trap);
            losses.links.push(link::prove(search, entrance, Hint::Witness(inputs))?);
        }
        Ok(losses)
    }
}

/// That state and inputs are within the assumptions, and in the trap of one of the moves.
fn trapped(terms: &mut Builder, arena: &Arena, care: Lit, level: &[Ranked]) -> Lit {
    let any = terms.or(level.iter().map(|ranked| ranked.found.trap).collect());
    terms.and(vec![care, arena.assumptions, any])
}

/// The inputs of the first move whose cube holds.
fn strategy(terms: &mut Builder, level: &[Ranked], cubes: &[Lit]) -> Vec<Value> {
    let mut inputs = level.last().map(|ranked| ranked.found.inputs.clone()).unwrap_or_default();
    for (ranked, &cube) in level.iter().zip(cubes).rev().skip(1) {
        for (value, &own) in inputs.iter_mut().zip(&ranked.found.inputs) {
            *value = ite(terms, cube, own, *value);
        }
    }
    inputs
}

/// Moves of `rounds` that cover each state within the hypotheses; with an arena, each state that follows.
///
/// The latest move that fits is taken, since a later cube is more often the wider one.
fn select<'a>(
    search: &mut Proof,
    mut arena: Option<&mut Arena>,
    hypotheses: &[Lit],
    rounds: &'a [Vec<Move>],
) -> Result<Vec<Ranked<'a>>> {
    if rounds.is_empty() {
        return Ok(Vec::new());
    }
    let (mut prover, mut selected) = (Prover::assuming(search, hypotheses), Vec::new());
    while prover.refute(search, &[])?.is_none() {
        let mut state = prover.model(search);
        if let Some(arena) = &arena {
            state = arena.successor(&search.terms, &mut state);
        }
        let fitting = ranked(rounds).rev().find(|ranked| ranked.applies(&search.terms, &mut state));
        let fitting = fitting.ok_or_else(|| Error::Internal("a lost state has no move".into()))?;
        let cube = search.terms.and(fitting.found.cube.clone());
        let covered = arena.as_mut().map_or(cube, |arena| arena.after(&mut search.terms, cube));
        prover.assume(search, !covered);
        selected.push(fitting);
    }
    Ok(selected)
}
