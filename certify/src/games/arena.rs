//! One step of a game, without quantifiers, over the terms of the search.

use pfns_kernel::{Lit, Memory, TermId};
use pfns_prover::Substitution;
use pfns_prover::logic::Model;
use pfns_terms::Builder;

/// The environment picks `inputs` within the assumptions. Then the controller picks `outputs`, and must meet the
/// requirements.
pub(crate) struct Arena {
    pub memories: Vec<Memory>,
    pub inputs: Vec<TermId>,
    pub outputs: Vec<TermId>,
    pub assumptions: Lit,
    pub requirements: Lit,
    /// Puts each memory's next value in its place.
    step: Substitution,
}

impl Arena {
    pub fn new(
        memories: Vec<Memory>,
        inputs: Vec<TermId>,
        outputs: Vec<TermId>,
        assumptions: Lit,
        requirements: Lit,
    ) -> Arena {
        let step = Substitution::new(memories.iter().map(|memory| (memory.variable, memory.next)));
        Arena { memories, inputs, outputs, assumptions, requirements, step }
    }

    /// That a formula over the state holds at the following step.
    pub fn after(&mut self, terms: &mut Builder, region: Lit) -> Lit {
        self.step.lit(terms, region)
    }

    /// The initial state.
    pub fn start(&self, terms: &Builder) -> Model {
        let nothing = &mut Model::default();
        Model::new(self.memories.iter().map(|memory| (memory.variable, nothing.value(terms, memory.initial))))
    }

    /// The state that follows a step.
    pub fn successor(&self, terms: &Builder, step: &mut Model) -> Model {
        Model::new(self.memories.iter().map(|memory| (memory.variable, step.value(terms, memory.next))))
    }
}
