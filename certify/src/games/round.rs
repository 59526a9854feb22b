//! One round: the states of a set W from which the environment can force a step to fail, or to leave W.
//!
//! Look for a state and inputs that no known reply answers. If the controller has an answer there, it generalizes to a
//! new reply. If it has none, the reason generalizes to a cube over state and inputs, and projecting the inputs out
//! gives a cube of lost states. The round is over when the replies answer everything that is left.

use super::arena::Arena;
use super::cube;
use crate::engines::Problem;
use crate::engines::general::{Guesses, Witness, project};
use crate::error::{Error, Result};
use crate::points::{at_point, satisfy};
use pfns_kernel::{Lit, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Proof, Prover, Substitution};

/// A way for the environment to get closer to winning.
#[derive(Clone)]
pub(super) struct Move {
    /// Literals over the state. Where they hold within `care`, `inputs` meet the assumptions and the `trap`.
    pub cube: Vec<Lit>,
    pub inputs: Vec<Value>,
    /// Over state and inputs. Within the assumptions, no outputs meet the requirements there and stay in W.
    pub trap: Lit,
}

/// Terms for the outputs, and the substitution that puts them in.
pub(super) type Reply = Substitution;

pub(super) struct Round {
    /// To meet the requirements and stay in W.
    problem: Problem,
    care: Lit,
    guesses: Guesses,
    /// Has W and the assumptions, and excludes what the replies answer and what is lost.
    open: Prover,
    /// Has the problem's context and formula.
    answered: Prover,
    /// The replies in use, each with where it answers.
    pub replies: Vec<(Reply, Lit)>,
    /// Those of the round before that have not been needed yet.
    spare: Vec<Reply>,
    /// A state and inputs that are being looked into.
    point: Option<Model>,
}

impl Round {
    /// W is the states of `care` that are `safe`. No step that meets the spec leaves `care`.
    pub fn new(proof: &mut Proof, arena: &mut Arena, care: Lit, safe: Lit, spare: Vec<Reply>) -> Round {
        let terms = &mut proof.terms;
        let stays = arena.after(terms, safe);
        let (context, formula) = (terms.and(vec![care, arena.assumptions]), terms.and(vec![arena.requirements, stays]));
        let problem = Problem::new(context, formula, arena.outputs.clone());
        let guesses = Guesses::new(terms, &Problem { formula: arena.requirements, ..problem.clone() });
        let (open, answered) =
            (Prover::assuming(proof, &[context, safe]), Prover::assuming(proof, &[context, formula]));
        Round { problem, care, guesses, open, answered, replies: Vec::new(), spare, point: None }
    }

    /// A move from a state that meets `focus` and is not excluded, if there is one. It may be resumed after `Spent`.
    pub fn next_move(&mut self, proof: &mut Proof, arena: &Arena, focus: &[Lit]) -> Result<Option<(Move, Model)>> {
        loop {
            if self.point.is_none() && self.open.refute(proof, focus)?.is_some() {
                return Ok(None);
            }
            let mut point = self.point.get_or_insert_with(|| self.open.model(proof)).clone();
            let found = match self.answer(proof, &mut point)? {
                true => None,
                false => Some(
                    self.trap(proof, &mut point)
                        .and_then(|trap| entrance(proof, arena, self.care, trap, &mut point))?,
                ),
            };
            self.point = None;
            if let Some(found) = found {
                return Ok(Some((found, point)));
            }
        }
    }

    /// Leaves these states out from now on.
    pub fn exclude(&mut self, proof: &mut Proof, states: Lit) {
        self.open.assume(proof, !states);
    }

    /// Whether the controller has an answer at the point. If it has, a reply in use gives one from now on.
    fn answer(&mut self, proof: &mut Proof, point: &mut Model) -> Result<bool> {
        if self.known_guard(proof, point)?.is_some() {
            return Ok(true);
        }
        let here = at_point(proof, self.problem.formula, &self.problem.outputs, point)?;
        let Some(mut outputs) = satisfy(proof, here)? else { return Ok(false) };
        let values = self.problem.outputs.iter().map(|&id| (id, outputs.term(&proof.terms, id)));
        let mut answer = point.with(&proof.terms, values);
        self.learn(proof, &mut answer).map(|_| true)
    }

    /// The guard of a reply that answers at the point.
    fn known_guard(&mut self, proof: &mut Proof, point: &mut Model) -> Result<Option<Lit>> {
        if let Some(&(_, guard)) = self.replies.iter().find(|(_, guard)| point.holds(&proof.terms, *guard)) {
            return Ok(Some(guard));
        }
        for at in 0..self.spare.len() {
            let visited = self.spare[at].visited();
            let guard = self.spare[at].lit(&mut proof.terms, self.problem.formula);
            proof.meter.spend(Model::TERM_WORK * (1 + self.spare[at].visited() - visited))?;
            if point.holds(&proof.terms, guard) {
                let reply = self.spare.remove(at);
                return Ok(Some(self.adopt(proof, reply, guard)));
            }
        }
        Ok(None)
    }

    /// Makes a reply of the outputs in `answer`, and gives its guard.
    fn learn(&mut self, proof: &mut Proof, answer: &mut Model) -> Result<Lit> {
        let Witness { substitution, guard, .. } = Witness::new(proof, &self.problem, &self.guesses, answer)?;
        proof.meter.spend(Model::TERM_WORK * substitution.visited())?;
        proof.meter.count_case();
        Ok(self.adopt(proof, substitution, guard))
    }

    fn adopt(&mut self, proof: &mut Proof, reply: Reply, guard: Lit) -> Lit {
        self.open.assume(proof, !guard);
        self.replies.push((reply, guard));
        guard
    }

    /// Literals that hold at a point without an answer, and that leave none.
    fn trap(&mut self, proof: &mut Proof, point: &mut Model) -> Result<Vec<Lit>> {
        let mut reasons = Vec::new();
        loop {
            if let Some(core) = self.answered.refute(proof, &reasons)? {
                reasons.retain(|reason| core.assumptions.contains(reason));
                return cube::shrink(proof, &mut self.answered, reasons);
            }
            let mut answer = self.answered.model(proof);
            let guard = match self.known_guard(proof, &mut answer)? {
                Some(guard) => guard,
                None => self.learn(proof, &mut answer)?,
            };
            if point.holds(&proof.terms, guard) {
                return Err(Error::Internal("a reply answers where there is no answer".into()));
            }
            let mut fresh = cube::implicant(proof, !guard, point)?;
            fresh.retain(|reason| !reasons.contains(reason));
            reasons.extend(fresh);
        }
    }
}

/// The move that leads into a trap from the point's state, and from as many others as one projection gives.
fn entrance(proof: &mut Proof, arena: &Arena, care: Lit, trap: Vec<Lit>, point: &mut Model) -> Result<Move> {
    let trap = proof.terms.and(trap);
    let goal = proof.terms.and(vec![trap, arena.assumptions]);
    let inputs = project::witness(proof, goal, &arena.inputs, point)?;
    let entered =
        Substitution::new(arena.inputs.iter().copied().zip(inputs.iter().copied())).lit(&mut proof.terms, goal);
    let (cube, mut missed) = (cube::implicant(proof, entered, point)?, Prover::assuming(proof, &[care, !entered]));
    Ok(Move { cube: cube::shrink(proof, &mut missed, cube)?, inputs, trap })
}
