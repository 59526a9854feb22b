//! Parses preprocessed tokens into a typed program, by recursive descent.

mod declarations;
mod declarators;
mod expressions;
mod initializers;
mod literals;
mod specifiers;
mod state;
mod statements;
mod typing;

use super::fault::{Location, Result};
use super::lexer::{Class, Token};
use super::tree::Program;
use super::types::Integer;
use pfns_terms::limits::Limits;
use state::Parser;

pub(super) fn program(tokens: Vec<Token>, limits: &Limits) -> Result<Program> {
    let mut parser = Parser::new(tokens, Location::default(), Integer::INT, limits);
    while parser.peek().class != Class::End {
        parser.declaration()?;
    }
    match parser.restrictions.first() {
        Some(at) => at.outside("`restrict` on anything but a parameter"),
        None => Ok(parser.program),
    }
}

/// Whether the condition of the `#if` at `directive` holds. Its names have been replaced.
pub(super) fn condition(tokens: Vec<Token>, directive: Location, limits: &Limits) -> Result<bool> {
    let mut parser = Parser::new(tokens, directive, Integer::LONG, limits);
    let value = parser.constant()?;
    if parser.peek().class == Class::End { Ok(value != 0) } else { parser.expected("the end of the line") }
}
