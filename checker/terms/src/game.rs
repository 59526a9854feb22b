//! Runs of a controller with state.

use crate::Checked;
use crate::circuit::variables;
use crate::eval::{EvalError, Evaluator, Outcome};
use crate::limits::Limits;
use pfns_kernel::{Int, Memory, Role, Statement, TermId};

/// A controller with its state, from the first step on.
#[derive(Debug)]
pub struct Run {
    evaluator: Evaluator,
    /// For each input of the statement, whether it is a memory.
    is_state: Vec<bool>,
    /// A value for each input of the statement. Those of the memories are the current state.
    values: Vec<Int>,
    is_game: bool,
    /// Whether a step has been outside the assumptions. Nothing is asked of the controller from then on.
    is_over: bool,
}

impl Run {
    /// A run in the initial state. A spec without state has an empty one, and each of its steps stands alone.
    pub fn new(theorem: Checked, limits: &Limits) -> Run {
        let initial = theorem.initial_values();
        let is_state = initial.iter().map(Option::is_some).collect();
        let values = initial.into_iter().map(|value| value.unwrap_or(Int::ZERO)).collect();
        Run { evaluator: Evaluator::of(theorem, limits), is_state, values, is_game: theorem.is_game(), is_over: false }
    }

    /// The value of each memory, in the order of declaration, unless the run has left the assumptions.
    pub fn state(&self) -> Option<Vec<Int>> {
        let state = self.values.iter().zip(&self.is_state).filter(|(_, is_state)| **is_state);
        (!self.is_over).then(|| state.map(|(value, _)| value.clone()).collect())
    }

    /// Takes one step. `inputs` are those that are no memories, in the order of declaration.
    pub fn step(&mut self, inputs: &[Int]) -> Result<Outcome, EvalError> {
        let open: Vec<usize> = (0..self.values.len()).filter(|&at| !self.is_state[at]).collect();
        if open.len() != inputs.len() {
            return Err(EvalError::Inputs);
        }
        if self.is_over {
            return Ok(Outcome::OutsideAssumptions);
        }
        open.into_iter().zip(inputs).for_each(|(at, value)| self.values[at] = value.clone());
        let outcome = self.evaluator.evaluate(&self.values)?;
        if outcome.outputs().is_some() {
            self.evaluator.advance(&mut self.values)?;
        } else {
            self.is_over = self.is_game;
        }
        Ok(outcome)
    }
}

/// A statement's inputs, as a game divides them. Each list is in the order of declaration.
#[derive(Clone, Debug)]
pub struct Sides {
    /// The memories.
    pub state: Vec<TermId>,
    /// What the environment picks.
    pub inputs: Vec<TermId>,
}

impl Sides {
    pub fn new(statement: &Statement, memories: &[Memory]) -> Sides {
        let mut state: Vec<TermId> = memories.iter().map(|memory| memory.variable).collect();
        state.sort_unstable();
        let inputs = variables(statement, Role::Input).filter(|id| state.binary_search(id).is_err()).collect();
        Sides { state, inputs }
    }
}
