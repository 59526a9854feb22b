//! Whether a given step function is right in the states that it can reach.
//!
//! With its outputs put in, that is a game in which only the environment moves: it wins by reaching a bad step.
//! With objectives, a second such game asks for a step that is safe and not the best.

use super::arena::Arena;
use super::descent::End;
use super::losing::Losses;
use super::search::{Decision, decide};
use super::winning::Due;
use super::{Game, Stall, stall, trace};
use crate::Options;
use crate::conclude::{Proved, conclude};
use crate::engines::{self, Problem, Solution, variables};
use crate::error::{Error, Result};
use crate::quantifiers::given::Candidate;
use crate::quantifiers::link;
use pfns_check::spec::Spec;
use pfns_kernel::{Chain, Int, Lit, Memory, Role, Statement, TermId, Value};
use pfns_prover::Substitution;
use pfns_prover::logic::Model;
use pfns_terms::budget::Budget;
use pfns_terms::circuit;
use pfns_terms::import::Import;

/// What a step must do besides meeting the spec, over the candidate's terms. They start with the spec's.
pub(crate) struct Duties {
    /// Within the assumptions. It may mention outputs.
    pub inside: Lit,
    /// Outside them.
    pub outside: Lit,
}

/// A chain whose circuit is the step.
pub(crate) struct Kept {
    pub chain: Chain,
    pub stall: Option<Stall>,
}

/// A run from the initial state, whose last step goes wrong.
pub(crate) struct Run {
    /// At each step, all the statement's inputs, the memories among them.
    pub inputs: Vec<Vec<Int>>,
    /// If the last step is safe, outputs that are safe and better.
    pub better: Option<Vec<Int>>,
}

pub(crate) fn audit(spec: &Spec, options: &Options, step: Candidate, duties: Duties) -> Result<Result<Kept, Run>> {
    let (mut game, budget) = (Game::new(spec, options)?, Budget::new(&options.limits));
    let mut import = Import::new(step.terms, (0..game.asked.variables.len() as u32).map(TermId), &budget);
    for block in &spec.blocks {
        import.set(block.placeholder, Value::Bool(game.exact.lit(block.placeholder.lit())));
    }
    let terms = &mut game.search.terms;
    let values = step.values.iter().map(|&value| import.value(terms, value)).collect::<Result<Vec<_>, _>>()?;
    let duties = Duties { inside: import.lit(terms, duties.inside)?, outside: import.lit(terms, duties.outside)? };
    let outputs = Substitution::new(circuit::variables(&game.asked, Role::Output).zip(values.iter().copied()));
    let mut closed = Loop { game: &mut game, outputs, options };
    let mut invariant = match closed.safety(&duties, step.has_condition.then(|| values[values.len() - 1]))? {
        Ok(invariant) => invariant,
        Err(steps) => return Ok(Err(closed.run(steps, None))),
    };
    let mut losses = Losses::none(&closed.game.search.terms);
    if !spec.statement.objectives.is_empty() {
        (invariant, losses) = match closed.optimality(invariant)? {
            Ok(proved) => proved,
            Err(run) => return Ok(Err(run)),
        };
    }
    let due = Due::new(&mut game.search.terms, &mut game.arena, &game.asked, invariant, losses.last);
    let circuit = link::apart(&mut game.search, due.statement.clone(), values, |proof, statement, values| {
        let refuted = |_| Error::Internal("a step is wrong within its own invariant".into());
        let Proved { solution, if_total } = (step.audit)(proof, statement, &values)?.map_err(refuted)?;
        conclude(proof, statement, solution, None, if_total)
    })?;
    let confirmation = due.confirmation(&mut game.search, &circuit)?;
    let stall = stall::find(&mut game.search, &mut game.arena)?;
    let chain = game.chain(losses, Some(invariant), [circuit].into_iter().chain(confirmation).collect())?;
    Ok(Ok(Kept { chain, stall }))
}

/// A game, with a controller in it.
struct Loop<'a> {
    game: &'a mut Game,
    /// Puts the controller's functions in the place of the visible outputs.
    outputs: Substitution,
    options: &'a Options,
}

impl Loop<'_> {
    /// States in which each step does its duties and meets the requirements. Outputs then always exist, as the
    /// controller's own `condition` must say.
    fn safety(&mut self, duties: &Duties, condition: Option<Value>) -> Result<Result<Lit, Vec<Model>>> {
        let Game { search, arena, asked, .. } = &mut *self.game;
        let mut met = self.outputs.lit(&mut search.terms, arena.requirements);
        let hidden: Vec<TermId> = circuit::variables(asked, Role::Hidden).collect();
        if !hidden.is_empty() {
            met =
                engines::solve(search, &Problem::new(arena.assumptions, met, hidden), self.options.method)?.realizable;
        }
        let terms = &mut search.terms;
        let mut good = vec![met, self.outputs.lit(terms, duties.inside)];
        good.extend(condition.and_then(|own| if let Value::Bool(lit) = own { Some(lit) } else { None }));
        // A step outside the assumptions is taken only if it goes wrong.
        let taken = terms.or(vec![arena.assumptions, !duties.outside]);
        good.extend((taken != arena.assumptions).then_some(arena.assumptions));
        let good = terms.and(good);
        self.keeps(taken, good)
    }

    /// Those of the `safe` states in which each step is the best too, and the proof that all others that outputs could
    /// lead to are lost.
    fn optimality(&mut self, safe: Lit) -> Result<Result<(Lit, Losses), Run>> {
        let game = &mut *self.game;
        let decision = decide(&mut game.search, &mut game.arena, true)?;
        let (winning, losses) = game.winnings(decision)?;
        let Game { search, arena, asked, .. } = game;
        let stays = arena.after(&mut search.terms, winning);
        let assumptions = search.terms.and(vec![arena.assumptions, winning]);
        let requirements = search.terms.and(vec![arena.requirements, stays]);
        let one_step = Statement { assumptions, requirements, ..asked.clone() };
        let best = engines::solve_statement(search, &one_step, self.options.method)?;
        let terms = &mut search.terms;
        let attained = best.optima.iter().map(|least| self.outputs.lit(terms, least.level.as_good)).collect();
        let (taken, good) = (terms.and(vec![assumptions, safe]), terms.and(attained));
        Ok(match self.keeps(taken, good)? {
            Ok(optimal) => Ok((self.game.search.terms.and(vec![safe, winning, optimal]), losses)),
            Err(steps) => Err(self.run(steps, Some(&best))),
        })
    }

    /// An invariant within which each step that is `taken` is `good`, or else a run that ends in one that is not.
    fn keeps(&mut self, taken: Lit, good: Lit) -> Result<Result<Lit, Vec<Model>>> {
        let Game { search, arena, .. } = &mut *self.game;
        let closed = |memory: &Memory| Memory { next: self.outputs.value(&mut search.terms, memory.next), ..*memory };
        let memories = arena.memories.iter().map(closed).collect();
        let solitaire = &mut Arena::new(memories, arena.inputs.clone(), Vec::new(), taken, good);
        Ok(match decide(search, solitaire, false)? {
            Decision::Won(invariant) => Ok(invariant),
            Decision::Exact(End::Stable, descent) => Ok(descent.invariant(search)?),
            Decision::Exact(End::Lost, descent) => Err(trace::play(search, solitaire, &descent)?),
        })
    }

    fn run(&self, steps: Vec<Model>, best: Option<&Solution>) -> Run {
        let Game { search, asked, .. } = &*self.game;
        let read = |step: &mut Model, ids: Vec<TermId>| ids.iter().map(|&id| step.term(&search.terms, id)).collect();
        let better = best.zip(steps.last()).map(|(best, last)| {
            read(&mut last.after(&search.terms, &best.equations), circuit::variables(asked, Role::Output).collect())
        });
        Run { inputs: steps.into_iter().map(|mut step| read(&mut step, variables(asked, true))).collect(), better }
    }
}
