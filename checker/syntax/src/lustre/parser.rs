//! The parser's place in the tokens, and its errors.

use super::lexer::{Class, Token};
use super::tree::{Dialect, Name, Space};
use crate::error::{Result, SpecError};
use crate::source::{Source, Span};
use pfns_terms::limits::Limits;

/// The words that are no name in either dialect. Kind 2's other keywords are names in JKind, and count only in place.
const RESERVED: &str = "and assert bool condact const div else enum false if int let mod node not of or pre \
                        real returns struct subrange tel then true type var xor";

/// Why a word or a symbol that one of the dialects knows is not read.
pub(super) fn outside_the_subset(text: &str) -> Option<&'static str> {
    Some(match text {
        "real" | "floor" => "reals are not read; scale them to integers",
        "/" => "reals are not read; `div` divides integers",
        "condact" | "when" | "current" | "merge" | "activate" | "restart" => {
            "clocks are not read; hold a value with `if` and `pre`"
        }
        "fby" => "write `a -> pre b`",
        "forall" | "exists" | "any" | "choose" => "quantifiers and choices are not read",
        "int8" | "int16" | "int32" | "int64" | "uint8" | "uint16" | "uint32" | "uint64" | "sint" | "uint" => {
            "machine integers are not read; use a subrange"
        }
        "subtype" | "datatype" | "map" | "set" => "the types are int, bool, subranges, enums, records and arrays",
        "frame" | "automaton" => "write an equation for each stream",
        "include" => "a contract is one file; put the other's text here",
        "param" => "a constant needs a value; make it an input",
        "reachable" | "provided" => "a property must hold at every step",
        _ => return None,
    })
}

pub(super) fn unsupported(source: &Source, span: Span, help: &str) -> SpecError {
    source.blame(span, "is outside the Lustre that pfns reads").help(help)
}

pub(super) struct Parser<'a> {
    pub source: &'a Source<'a>,
    pub limits: &'a Limits,
    pub dialect: Dialect,
    /// The names that the current item has used.
    pub mentions: Vec<(Space, &'a str)>,
    tokens: Vec<Token>,
    at: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source<'a>, limits: &'a Limits, dialect: Dialect, tokens: Vec<Token>) -> Parser<'a> {
        Parser { source, limits, dialect, mentions: Vec::new(), tokens, at: 0 }
    }

    fn ahead(&self, count: usize) -> Token {
        self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    pub fn token(&self) -> Token {
        self.ahead(0)
    }

    /// The text of the token that is `count` after the current one.
    pub fn peek(&self, count: usize) -> &'a str {
        self.source.slice(self.ahead(count).span)
    }

    /// The token that was taken last.
    pub fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    pub fn take(&mut self) -> Span {
        let span = self.token().span;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// Takes the current token if it is `text`.
    pub fn skip(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        self.at += usize::from(found);
        found
    }

    pub fn skip_class(&mut self, class: Class) -> bool {
        let found = self.token().class == class;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.skip(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn at_name(&self) -> bool {
        let text = self.peek(0);
        let is_quantifier = self.dialect == Dialect::Kind2 && matches!(text, "forall" | "exists");
        self.token().class == Class::Word && !is_quantifier && !RESERVED.split(' ').any(|word| word == text)
    }

    pub fn name(&mut self) -> Result<Name<'a>> {
        if self.at_name() { Ok(Name { text: self.peek(0), span: self.take() }) } else { Err(self.expected("a name")) }
    }

    /// A name that refers to something of `space`.
    pub fn mention(&mut self, space: Space) -> Result<Name<'a>> {
        let name = self.name()?;
        self.mentions.push((space, name.text));
        Ok(name)
    }

    /// One or more of `item`, with `separator` between them.
    pub fn separated<T>(&mut self, separator: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.skip(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of `item` with commas between them, and then `end`.
    pub fn list<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let items = if self.peek(0) == end { Vec::new() } else { self.separated(",", item)? };
        self.expect(end).map(|()| items)
    }

    /// The error for finding the current token in the place of `wanted`.
    pub fn expected(&self, wanted: &str) -> SpecError {
        let Token { class, span } = self.token();
        if class == Class::Unclosed {
            return self.source.blame(span, "is never closed");
        }
        if self.peek(0) == "\u{fffd}" {
            return self.source.undecodable(span);
        }
        if !self.peek(0).is_ascii() && class == Class::Symbol {
            return self.source.expected(span, wanted).help("outside comments and labels, Lustre is ASCII");
        }
        // An operator of Kind 2 that stands before its operand has been taken for a name.
        let suspects = [Some(span), (self.dialect == Dialect::Kind2).then(|| self.previous())];
        for suspect in suspects.into_iter().flatten() {
            if let Some(help) = outside_the_subset(self.source.slice(suspect)) {
                return unsupported(self.source, suspect, help);
            }
        }
        self.source.expected(span, wanted)
    }
}
