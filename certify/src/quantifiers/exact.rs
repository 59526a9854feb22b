//! A question with every block eliminated exactly, for those who need it without quantifiers.

use super::bounds::Images;
use super::knowledge::Knowledge;
use crate::Options;
use crate::error::Result;
use pfns_kernel::{Certificate, Lit, Objective, Question, Statement, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_terms::Builder;

/// Where the terms of a question stand among those of a search.
pub(crate) struct Exact {
    /// The number of free and bound variables. They keep their positions.
    pub variables: usize,
    /// One for each block.
    pub links: Vec<Certificate>,
    images: Images,
}

/// A new search, whose terms hold the question.
pub(crate) fn eliminate_all(question: &Question, options: &Options) -> Result<(Proof, Exact)> {
    let mut known = Knowledge::new(question, options);
    let mut search = known.search();
    let mut links = Vec::new();
    for block in 0..question.blocks.len() {
        known.eliminate(&mut search, block)?;
        links.extend(known.links(&mut search, block)?);
    }
    if let Some(last) = question.terms.len().checked_sub(1) {
        known.bounds(&mut search, TermId(last as u32).lit());
    }
    Ok((search, Exact { variables: known.variables, links, images: known.images }))
}

/// Copies a formula from another array over the same variables.
pub(crate) fn import(terms: &mut Builder, source: &[Term], formula: Lit) -> Lit {
    Images::import(terms, source, &[formula]).of(formula).lower
}

impl Exact {
    pub fn lit(&self, lit: Lit) -> Lit {
        self.images.of(lit).lower
    }

    pub fn value(&self, value: Value) -> Value {
        match value {
            Value::Int(id) => Value::Int(self.images.int(id)),
            Value::Bool(lit) => Value::Bool(self.lit(lit)),
        }
    }

    pub fn statement(&self, asked: &Statement) -> Statement {
        Statement {
            variables: asked.variables.clone(),
            assumptions: self.lit(asked.assumptions),
            requirements: self.lit(asked.requirements),
            objectives: asked
                .objectives
                .iter()
                .map(|goal| Objective { term: self.images.int(goal.term), ..*goal })
                .collect(),
        }
    }
}
