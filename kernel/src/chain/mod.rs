//! A chain of theorems: quantifiers, queries and state, from certificates that have none.
//!
//! Each link is verified on its own. Then each quantifier, from the innermost outward, gets a lower and an upper bound
//! without quantifiers, from links about its body. The answer is a link about those bounds.

mod file;
mod game;
mod links;
mod table;

pub use file::*;

use crate::{Cause, ChainRejection, Lit, Place, Sort, Term, TermId, Value, context::distinct_names, context::require};
use links::{Joiner, variables};
use table::{Images, Table, exactly};

/// A chain that the kernel has accepted. Only [`verify_chain`] makes one.
#[derive(Debug)]
pub struct ChainTheorem(Chain, Derived);

/// What the kernel has derived from a chain.
#[derive(Debug)]
#[non_exhaustive]
pub struct Derived {
    /// The question's variables, then gates. There is no quantifier.
    pub terms: Vec<Term>,
    /// For each term of the question that is known exactly, its equal in `terms`. An integer's is never negated.
    pub equals: Vec<Option<Lit>>,
    /// The link with the circuit, realizable and totality, unless a game is lost. Its statement is not the question.
    pub circuit: Option<usize>,
}

impl ChainTheorem {
    /// What was checked, and what was derived.
    pub fn parts(&self) -> (&Chain, &Derived) {
        (&self.0, &self.1)
    }
}

/// Checks a chain within `work` units, which all its links share.
pub fn verify_chain(chain: Chain, mut work: u64) -> Result<ChainTheorem, ChainRejection> {
    for (index, link) in chain.links.iter().enumerate() {
        work = crate::check(link, work).map_err(|rejection| ChainRejection(index, rejection))?;
    }
    let Question { terms, blocks, .. } = &chain.question;
    let before_blocks = terms.iter().take(blocks.first().map_or(usize::MAX, |block| block.placeholder.index()));
    let terms: Vec<Term> = before_blocks.take_while(|term| matches!(term, Term::Variable(_))).cloned().collect();
    let variables = (0..terms.len() as u32).map(|id| Some(exactly(TermId(id).lit()))).collect();
    let table = Table { terms, positions: Default::default(), work: work.into() };
    let mut joiner = Joiner { chain: &chain, table, variables, at: 0 };
    let derived = join(&mut joiner).map_err(|cause| ChainRejection(joiner.at, cause.at(Place::Statement)))?;
    Ok(ChainTheorem(chain, derived))
}

fn join(joiner: &mut Joiner) -> Result<Derived, Cause> {
    let Chain { question: Question { statement, kind, .. }, lost, invariant, .. } = joiner.chain;
    let images = eliminate(joiner)?;
    let goal = joiner.goal(&images, statement)?;
    let is_closed = variables(statement, true).is_empty() && goal.assumptions == joiner.table.and(Vec::new())?;
    let circuit = match kind {
        Kind::Game(memories) => game::check(joiner, &images, memories)?,
        _ if !lost.is_empty() || invariant.is_some() => return Err(Cause::Malformed("only a game has regions")),
        Kind::Satisfy if !is_closed => return Err(Cause::Malformed("a `check-sat` has inputs or assumptions")),
        _ => Some(joiner.circuit(&goal, false)?),
    };
    let equals = images.iter().flatten().map(|bounds| (bounds.lower == bounds.upper).then_some(bounds.lower)).collect();
    Ok(Derived { terms: std::mem::take(&mut joiner.table.terms), equals, circuit })
}

/// Copies the question into the table, with bounds in the place of each block.
fn eliminate(joiner: &mut Joiner) -> Result<Images, Cause> {
    let Chain { question: Question { terms, statement, blocks, .. }, eliminations, .. } = joiner.chain;
    let (bindable, mut images) = (statement.variables.len()..joiner.variables.len(), joiner.variables.clone());
    let counts = bindable.start <= bindable.end && terms.len() < 1 << 31 && blocks.len() == eliminations.len();
    require(counts, Cause::Malformed("the question has too few or too many terms or eliminations"))?;
    for (Block { placeholder, bound, body }, &links) in blocks.iter().zip(eliminations) {
        let at = placeholder.index();
        let placed = at >= images.len() && terms.get(at) == Some(&Term::Variable(Sort::Bool));
        let binds = bound.is_sorted_by(|a, b| a < b) && bound.iter().all(|id| bindable.contains(&id.index()));
        require(placed && binds, Cause::Malformed("a block is out of place, or binds what it may not"))?;
        joiner.table.extend(&mut images, &terms[..at])?;
        images.push(Some(joiner.exists(bound, joiner.table.bounds(&images, Value::Bool(*body))?, links)?));
    }
    distinct_names(statement)?;
    joiner.table.extend(&mut images, terms).map(|()| images)
}
