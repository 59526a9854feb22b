//! Reads a Lustre contract, in JKind's form or Kind 2's, as a game. `docs/lustre.md` gives the subset and its meaning.
//!
//! | Files | Job |
//! | --- | --- |
//! | `lexer`, `parser`, `declarations`, `bodies`, `expression` | From the text to the `tree` |
//! | `subject` | Which node is the contract, and whose its parameters are |
//! | `globals`, `types`, `values`, `aggregates` | Names, types and expressions |
//! | `expansion`, `equations` | From calls and equations to a graph of scalar `streams` |
//! | `plan`, `influence` | Which `pre`s share a memory, and whose first value can matter |
//! | `machine`, `statement`, `names` | From the streams to the terms of one step, and their game |

mod aggregates;
mod bodies;
mod declarations;
mod equations;
mod expansion;
mod expression;
mod globals;
mod influence;
mod lexer;
mod machine;
mod names;
mod order;
mod parser;
mod plan;
mod statement;
mod streams;
mod subject;
mod tree;
mod types;
mod values;

use crate::Spec;
use crate::elaborator::{Elaborator, KEPT};
use crate::error::Result;
use machine::Machine;
use parser::Parser;
use pfns_terms::Builder;
use pfns_terms::limits::Limit;
use streams::Graph;

pub(crate) fn read(mut elaborator: Elaborator) -> Result<Spec> {
    let graph = streams(&mut elaborator)?;
    let schedule = graph.schedule(&elaborator)?;
    let plan = plan::plan(&graph, &schedule, &elaborator)?;
    Machine::build(&mut elaborator, &graph, &schedule, &plan)?.state_the_game()?;
    elaborator.finish()
}

fn streams(elaborator: &mut Elaborator) -> Result<Graph> {
    let (source, limits) = (elaborator.source, elaborator.limits);
    let lexer::Tokens { dialect, tokens, warnings } = lexer::tokens(source);
    warnings.into_iter().for_each(|warning| elaborator.warn(warning));
    // Each token may become a step of the tree.
    if let Some(excess) = tokens.get((limits.work / (2 * KEPT)) as usize) {
        return Err(source.error(excess.span, limits.exceeded(Limit::Work)));
    }
    let program = Parser::new(source, limits, dialect, tokens).program()?;
    let subject = subject::subject(&program, elaborator)?;
    let mut builder = Builder::default();
    let (graph, warnings) = expansion::expand(&program, &subject, Elaborator::new(source, limits, &mut builder))?;
    warnings.into_iter().for_each(|warning| elaborator.warn(warning));
    Ok(graph)
}
