//! The front end of the `.pa` language. Arrays, generators and functions are unrolled here, so the elaborator sees
//! what it would of the spec spelled out.
//!
//! | File | Job |
//! | --- | --- |
//! | `lexer`, `parser`, `expression` | Text to a `tree` |
//! | `evaluator` | Names, calls and generators; an expression's `value` |
//! | `operators`, `builtins`, `cases` | What each construct stands for |
//! | `statements`, `state`, `examples` | What each statement adds to the spec |
//! | `hints`, `warnings` | Messages, on which no statement depends |

mod builtins;
mod cases;
mod evaluator;
mod examples;
mod expression;
mod hints;
mod lexer;
mod operators;
mod parser;
mod state;
mod statements;
mod tree;
mod value;
mod warnings;

use crate::Spec;
use crate::elaborator::Elaborator;
use crate::error::{Result, SpecError};
use crate::source::{Source, Span};
use evaluator::Evaluator;
use hints::MESSAGES;
use lexer::{Kind, Lexer, Name};
use parser::Parser;
use pfns_kernel::Role;
use pfns_terms::parameters::misfits;
use rustc_hash::FxHashSet;
use tree::Statement;

/// A statement, or why its text is none.
struct Parsed {
    statement: Result<Statement>,
    span: Span,
}

pub(super) fn read(elaborator: Elaborator) -> Result<Spec> {
    let source = elaborator.source;
    let mut parser = Parser::new(source, elaborator.limits);
    if parser.token.kind == Kind::End {
        return Err(source.error(parser.token.span, "the spec is empty"));
    }
    let mut statements = parse(&mut parser);
    // Examples come last, so that their terms cannot change the order of the statement's, and with it the digest.
    statements.sort_by_key(|parsed| matches!(parsed.statement, Ok(Statement::Example(_))));
    let mut evaluator = Evaluator::new(elaborator, &parser.tree, &parser.names);
    evaluate(&mut evaluator, statements)?;
    evaluator.warn_of_text(&parser)?;

    let Evaluator { mut elaborator, examples, mut ranges, split, .. } = evaluator;
    ranges.retain(|(output, _)| split.contains(output));
    ranges.dedup_by_key(|(_, span)| *span);
    let presumed = ranges.into_iter().map(|(_, span)| source.place(span)).collect();
    elaborator.skolemize_requirements(Role::Hidden)?;
    let functions = elaborator.variables.iter().filter(|variable| !variable.parameters.is_empty());
    let functions: Vec<(String, Span)> = functions.map(|function| (function.name.clone(), function.span)).collect();
    let spec = Spec { examples, presumed, ..elaborator.finish()? };
    let misfit = misfits(&spec.statement).into_iter().min().map(|id| &spec.statement.variables[id.index()].name);
    let Some(misfit) = misfit else { return Ok(spec) };
    let span =
        functions.iter().find(|function| function.0 == *misfit).map_or_else(Span::default, |function| function.1);
    Err(source.blame(span, "must be a visible output with distinct parameters for all the inputs"))
}

fn parse(parser: &mut Parser) -> Vec<Parsed> {
    let (mut statements, mut errors) = (Vec::new(), 0);
    while errors < MESSAGES {
        let start = parser.token.span;
        let Some(statement) = parser.statement().transpose() else { break };
        if statement.is_err() {
            errors += 1;
            parser.recover();
        }
        statements.push(Parsed { statement, span: start.to(parser.previous.span) });
    }
    statements
}

/// Evaluates each statement. The error, if there is one, holds that of each statement that fails.
fn evaluate(evaluator: &mut Evaluator, statements: Vec<Parsed>) -> Result<()> {
    let mut errors: Vec<SpecError> = Vec::new();
    // A statement that fails may have been meant to declare any of its words, so to miss one later is no news.
    let (mut spoilt, mut has_all_inputs) = (FxHashSet::default(), true);
    for Parsed { statement, span } in statements {
        let is_example = matches!(statement, Ok(Statement::Example(_)));
        let Err(error) = statement.and_then(|statement| evaluator.statement(&statement)) else { continue };
        let is_echo = evaluator.missing.take().is_some_and(|name| spoilt.contains(&name));
        if errors.is_empty() || !is_echo && (has_all_inputs || !is_example) {
            errors.push(error);
        }
        if errors.len() == MESSAGES || evaluator.elaborator.spend(0).is_err() {
            break;
        }
        has_all_inputs &= is_example;
        spoilt.extend(words(evaluator.elaborator.source, span));
    }
    errors.into_iter().reduce(SpecError::and).map_or(Ok(()), Err)
}

fn words<'a>(source: &'a Source<'a>, span: Span) -> impl Iterator<Item = Name<'a>> {
    let mut lexer = Lexer::new(source, span);
    let tokens = std::iter::repeat_with(move || lexer.next()).take_while(|token| token.kind != Kind::End);
    tokens.filter(|token| token.kind.is_name()).filter_map(|token| lexer::name(source, token.span).ok())
}
