//! What is known of each block of a question, and the bounds that follow.

use super::bounds::{Bounds, Images, due_exactly};
use super::link::{self, Hint};
use crate::Options;
use crate::error::Result;
use pfns_kernel::{Certificate, Lit, Question, TermId, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Meter, Proof};
use pfns_terms::Builder;
use pfns_terms::blocks::Blocks;
use pfns_terms::cone;

/// Values for a block's variables, and where they were seen to make its body true.
pub(super) struct Instance {
    pub values: Vec<Value>,
    pub guard: Lit,
}

/// A link that eliminates a block exactly, and the formula that it gives.
pub(super) struct Elimination {
    pub link: Certificate,
    pub formula: Lit,
}

/// What is known of one block.
#[derive(Default)]
pub(super) struct Facts {
    pub exact: Option<Elimination>,
    pub instances: Vec<Instance>,
    /// Conditions under which the block is false.
    pub denials: Vec<Lit>,
}

pub(super) struct Knowledge<'a> {
    pub question: &'a Question,
    pub options: &'a Options,
    /// The number of free and bound variables.
    pub variables: usize,
    /// One for each block.
    pub facts: Vec<Facts>,
    /// Of the question's first terms. Those that a new fact outdates are dropped.
    pub images: Images,
}

impl<'a> Knowledge<'a> {
    pub fn new(question: &'a Question, options: &'a Options) -> Knowledge<'a> {
        let variables = Blocks(&question.blocks).variables(&question.terms);
        let facts = question.blocks.iter().map(|_| Facts::default()).collect();
        Knowledge { question, options, variables, facts, images: Images::default() }
    }

    /// A new search, whose terms are the question's variables.
    pub fn search(&self) -> Proof {
        let meter = Meter::new(self.options.timeout, self.options.progress.clone()).with_jobs(self.options.jobs);
        Proof::new(Builder::from_terms(&self.question.terms[..self.variables]), meter)
    }

    /// The block whose placeholder stands at this position.
    pub fn block_at(&self, index: usize) -> Option<usize> {
        self.question.blocks.binary_search_by_key(&index, |block| block.placeholder.index()).ok()
    }

    /// The facts of a block, to add to.
    pub fn learn(&mut self, block: usize) -> &mut Facts {
        self.images.0.truncate(self.question.blocks[block].placeholder.index());
        &mut self.facts[block]
    }

    /// The bounds of a literal of the question.
    pub fn bounds(&mut self, search: &mut Proof, lit: Lit) -> Bounds {
        let terms = &mut search.terms;
        for index in self.images.0.len()..=lit.term().index() {
            let image = match self.block_at(index).map(|block| &self.facts[block]) {
                None => self.images.copy(terms, &self.question.terms[index]),
                Some(Facts { exact: Some(elimination), .. }) => Bounds::exact(elimination.formula),
                Some(Facts { instances, denials, .. }) => Bounds {
                    lower: terms.or(instances.iter().map(|instance| instance.guard).collect()),
                    upper: !terms.or(denials.clone()),
                },
            };
            self.images.0.push(image);
        }
        self.images.of(lit)
    }

    /// Eliminates a block exactly. Those within it must have been.
    pub fn eliminate(&mut self, search: &mut Proof, block: usize) -> Result<()> {
        if self.facts[block].exact.is_none() {
            let quantified = &self.question.blocks[block];
            let (body, always) = (self.bounds(search, quantified.body).lower, search.terms.constant(true));
            let statement = link::statement(self.variables, &quantified.bound, always, body);
            let link = link::prove(search, statement, Hint::Open(self.options))?;
            let formula = Images::import(&mut search.terms, &link.terms, &[link.realizable]).of(link.realizable).lower;
            self.learn(block).exact = Some(Elimination { link, formula });
        }
        Ok(())
    }

    /// Eliminates the blocks for which bounds will not do.
    pub fn eliminate_due(&mut self, search: &mut Proof) -> Result<()> {
        let mut due = due_exactly(self.question).into_iter().enumerate().filter(|entry| entry.1);
        due.try_for_each(|(block, _)| self.eliminate(search, block))
    }

    /// Forgets what the requirements' bounds at one point do not rest on, so that it needs no link.
    ///
    /// An outermost block keeps one fact that holds there. The blocks within it keep all theirs, which that one may use.
    pub fn keep_at(&mut self, search: &Proof, point: &mut Model) {
        let Question { terms, statement, blocks, .. } = self.question;
        let (is_outermost, mut is_within) = (cone(terms, [statement.requirements.term()]), vec![false; terms.len()]);
        for id in (0..terms.len() as u32).rev().map(TermId) {
            let mut is_needed = is_within[id.index()];
            if !is_needed && let Some(block) = self.block_at(id.index()) {
                let Facts { exact, instances, denials } = self.learn(block);
                let mut serves = |lit: Lit| is_outermost[id.index()] && point.holds(&search.terms, lit);
                *instances = Vec::from_iter(std::mem::take(instances).into_iter().find(|known| serves(known.guard)));
                *denials = Vec::from_iter(denials.iter().copied().find(|&denial| serves(denial)));
                is_needed = exact.is_some() || !instances.is_empty() || !denials.is_empty();
            }
            if is_needed {
                Blocks(blocks).below(terms, id).for_each(|operand| is_within[operand.index()] = true);
            }
        }
    }

    /// Whether there are no assumptions.
    pub fn is_assumed_always(&mut self, search: &mut Proof) -> bool {
        self.bounds(search, self.question.statement.assumptions).lower == search.terms.constant(true)
    }

    /// The links that show what is known of a block.
    ///
    /// The bounds of its body have only tightened since each fact was learned, so each still holds.
    pub fn links(&mut self, search: &mut Proof, block: usize) -> Result<Vec<Certificate>> {
        let quantified = &self.question.blocks[block];
        let (body, facts) = (self.bounds(search, quantified.body), &self.facts[block]);
        if let Some(elimination) = &facts.exact {
            return Ok(vec![elimination.link.clone()]);
        }
        let stated = |context, formula| link::statement(self.variables, &quantified.bound, context, formula);
        let mut links = Vec::new();
        for Instance { values, guard } in &facts.instances {
            links.push(link::prove(search, stated(*guard, body.lower), Hint::Witness(values.clone()))?);
        }
        // One link for all the denials gives the same bound, and holds the body once.
        if !facts.denials.is_empty() {
            let denied = search.terms.or(facts.denials.clone());
            links.push(link::prove(search, stated(denied, body.upper), Hint::Denied)?);
        }
        Ok(links)
    }
}
