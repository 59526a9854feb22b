//! Specs with state, as safety games. The answer is a chain: lost regions, or an invariant with a circuit, or both.
//!
//! | File | Job |
//! | --- | --- |
//! | `arena`, `cube` | One step of the game, and cubes of its formulas |
//! | `round`, `cover`, `descent` | The greatest fixpoint, with a simplified set each round |
//! | `care`, `widen`, `search` | What makes it end more often, and the turns that the searches take |
//! | `verbatim`, `losing`, `winning` | The links |
//! | `audit` | The same questions, about a given controller |
//! | `trace`, `stall` | What a person is told |

mod arena;
pub(crate) mod audit;
mod care;
mod cover;
mod cube;
mod descent;
mod losing;
mod round;
mod search;
mod stall;
mod trace;
mod verbatim;
mod widen;
mod winning;

pub use stall::Stall;

use crate::error::{Error, Result};
use crate::quantifiers::link::{self, Hint};
use crate::quantifiers::{Exact, eliminate_all};
use crate::{CertifiedChain, Options, diagnosis, engines};
use arena::Arena;
use descent::End;
use losing::Losses;
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Certificate, Chain, ChainTheorem, Int, Kind, Lit, Memory, Question, Role, Statement, TermId};
use pfns_prover::logic::Model;
use pfns_prover::{PartStats, Proof};
use pfns_terms::circuit::variables;
use pfns_terms::game::Sides;
use search::Decision;
use std::time::Duration;
use verbatim::{Verbatim, region};
use winning::Due;

/// A verdict on a spec with state that the kernel has accepted.
#[derive(Debug)]
#[non_exhaustive]
pub struct CertifiedGame {
    /// What it proves.
    pub theorem: ChainTheorem,
    /// The certificate file, in format 2.
    pub bytes: Vec<u8>,
    /// For an unrealizable spec, a losing run. Otherwise it is empty.
    pub trace: Vec<TraceStep>,
    /// The requirements that no outputs meet together at the last step of that run.
    pub conflict: Vec<Place>,
    /// For a realizable spec, how its assumptions can become impossible.
    pub stall: Option<Stall>,
    /// How the engines solved each part of each link.
    pub parts: Vec<PartStats>,
    /// The time that the kernel took.
    pub checking: Duration,
}

/// One step of a run. Values are in the order of declaration. True is 1 and false is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceStep {
    /// The memories, as the step starts.
    pub state: Vec<Int>,
    /// What the environment picks.
    pub inputs: Vec<Int>,
    /// What the controller answers, without hidden outputs. `None` if nothing meets the requirements.
    pub outputs: Option<Vec<Int>>,
}

/// Decides a spec with state, and proves the verdict.
///
/// ```
/// use pfns_check::spec::{Format, read_any_str};
///
/// let options = pfns_certify::Options::default();
/// let text = "input up in 0..2  output down in 0..1  state x = 0  next x = x + up - down  require x <= 3";
/// let game = pfns_certify::certify_game(&read_any_str("rise.pa", text, Format::Pa, &options.limits)?, &options)?;
/// assert_eq!(game.trace.len(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify_game(spec: &Spec, options: &Options) -> Result<CertifiedGame> {
    let mut game = Game::new(spec, options)?;
    let (mut trace, mut conflict, mut stall) = (Vec::new(), Vec::new(), None);
    let is_exact = !game.asked.objectives.is_empty();
    let chain = match search::decide(&mut game.search, &mut game.arena, is_exact)? {
        Decision::Exact(End::Lost, descent) => {
            let mut steps = trace::play(&mut game.search, &mut game.arena, &descent)?;
            conflict = steps.last_mut().map(|last| game.conflict(spec, last)).transpose()?.unwrap_or_default();
            trace = game.trace(steps);
            if let Some(last) = trace.last_mut() {
                last.outputs = None;
            }
            let start = descent::initially(&mut game.search, &game.arena);
            let start = game.search.terms.and(start);
            let losses = Losses::of(&mut game.search, &mut game.arena, &descent, start, game.exact.variables)?;
            game.chain(losses, None, Vec::new())?
        }
        won => {
            let (invariant, losses) = game.winnings(won)?;
            let due = Due::new(&mut game.search.terms, &mut game.arena, &game.asked, invariant, losses.last);
            let circuit = due.circuit(&mut game.search, options)?;
            let confirmation = due.confirmation(&mut game.search, &circuit)?;
            stall = stall::find(&mut game.search, &mut game.arena)?;
            game.chain(losses, Some(invariant), [circuit].into_iter().chain(confirmation).collect())?
        }
    };
    let CertifiedChain { theorem, bytes, parts, checking } =
        CertifiedChain::new(&chain, game.search.meter.parts, options)?;
    Ok(CertifiedGame { theorem, bytes, trace, conflict, stall, parts, checking })
}

/// A question with state, and the search that answers it.
struct Game {
    question: Question,
    search: Proof,
    exact: Exact,
    /// The question's statement, over the terms of the search.
    asked: Statement,
    arena: Arena,
}

impl Game {
    fn new(spec: &Spec, options: &Options) -> Result<Game> {
        let question = spec.question();
        let Kind::Game(memories) = &question.kind else {
            return Err(Error::NotApplicable("this spec has no state; call `certify` or `certify_chain`".into()));
        };
        let (search, exact) = eliminate_all(&question, options)?;
        let asked = exact.statement(&question.statement);
        let moved = |memory: &Memory| Memory {
            initial: exact.value(memory.initial),
            next: exact.value(memory.next),
            ..*memory
        };
        let (inputs, outputs) = (Sides::new(&asked, memories).inputs, engines::variables(&asked, false));
        let arena =
            Arena::new(memories.iter().map(moved).collect(), inputs, outputs, asked.assumptions, asked.requirements);
        Ok(Game { question, search, exact, asked, arena })
    }

    /// The invariant of a game that is won. With objectives, all other states that a run can enter are shown lost.
    fn winnings(&mut self, decision: Decision) -> Result<(Lit, Losses)> {
        let descent = match decision {
            Decision::Won(invariant) => return Ok((invariant, Losses::none(&self.search.terms))),
            Decision::Exact(_, descent) => descent,
        };
        let invariant = descent.invariant(&mut self.search)?;
        let losses = match self.asked.objectives.is_empty() {
            true => Losses::none(&self.search.terms),
            false => Losses::of(&mut self.search, &mut self.arena, &descent, !invariant, self.exact.variables)?,
        };
        Ok((invariant, losses))
    }

    /// Puts the links in order. `last` are those after the one about the initial state.
    fn chain(&mut self, losses: Losses, invariant: Option<Lit>, last: Vec<Certificate>) -> Result<Chain> {
        let (terms, variables) = (&mut self.search.terms, self.exact.variables);
        let starts =
            Verbatim::new(&self.arena.memories, |memory| memory.initial).of(terms, invariant.unwrap_or(losses.last));
        let statement = link::statement(variables, &[], terms.constant(true), starts);
        let invariant = invariant.map(|holds| region(terms, variables, holds));
        let start = link::prove(&mut self.search, statement, Hint::Valid)?;
        let eliminations = vec![1; self.exact.links.len()];
        let links = self.exact.links.drain(..).chain(losses.links).chain([start]).chain(last).collect();
        Ok(Chain { question: self.question.clone(), eliminations, lost: losses.regions, invariant, links })
    }

    fn trace(&self, steps: Vec<Model>) -> Vec<TraceStep> {
        let Sides { state, inputs } = Sides::new(&self.asked, &self.arena.memories);
        let outputs: Vec<TermId> = variables(&self.asked, Role::Output).collect();
        let read = |mut step: Model| {
            let mut values = |ids: &[TermId]| ids.iter().map(|&id| step.term(&self.search.terms, id)).collect();
            TraceStep { state: values(&state), inputs: values(&inputs), outputs: Some(values(&outputs)) }
        };
        steps.into_iter().map(read).collect()
    }

    fn conflict(&mut self, spec: &Spec, step: &mut Model) -> Result<Vec<Place>> {
        let requirements: Vec<_> =
            spec.requirements.iter().map(|(lit, place)| (self.exact.lit(*lit), place.clone())).collect();
        let given = engines::variables(&self.asked, true);
        let values: Vec<Int> = given.iter().map(|&id| step.term(&self.search.terms, id)).collect();
        let given: Vec<(TermId, &Int)> = given.into_iter().zip(&values).collect();
        Ok(diagnosis::conflict::among(&mut self.search, &requirements, &given)?.places)
    }
}
