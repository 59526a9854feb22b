//! Decides whether some of a question's requirements can be met together at one input. Nothing is proved.

use super::knowledge::Knowledge;
use super::play;
use crate::Options;
use crate::engines::variables;
use crate::error::Result;
use pfns_kernel::{Int, Lit, Question};
use pfns_prover::Proof;
use pfns_prover::logic::Model;
use pfns_terms::Builder;

/// What it learns of the quantifiers serves each later call.
pub(crate) struct Decider<'a> {
    known: Knowledge<'a>,
    input: Model,
}

impl<'a> Decider<'a> {
    /// Replaces the terms of `search`, which each later call must be given.
    pub fn new(search: &mut Proof, question: &'a Question, input: &[Int], options: &'a Options) -> Result<Decider<'a>> {
        let mut known = Knowledge::new(question, options);
        search.terms = Builder::from_terms(&question.terms[..known.variables]);
        known.eliminate_due(search)?;
        let input = Model::new(variables(&question.statement, true).into_iter().zip(input.iter().cloned()));
        Ok(Decider { known, input })
    }

    /// Whether some outputs meet all `parts`, which are literals of the question.
    pub fn can_hold(&mut self, search: &mut Proof, parts: &[Lit]) -> Result<bool> {
        let outputs = variables(&self.known.question.statement, false);
        Ok(play::find(&mut self.known, search, &outputs, parts, &mut self.input)?.is_some())
    }
}
