//! Splits a text into tokens, and tells the two dialects apart.

use super::tree::Dialect;
use crate::error::SpecError;
use crate::source::{Source, Span, comment_length, is_space};

/// The longer ones come first.
const SYMBOLS: [&str; 23] = [
    "->", "=>", "<=", ">=", "<>", ":=", "::", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "=", "<", ">", "+",
    "-", "*",
];
/// How a block comment starts and ends. None nests.
const BLOCKS: [(&str, &str); 2] = [("(*", "*)"), ("/*", "*/")];
/// What makes a block comment a contract.
const CONTRACT: &str = "@contract";
pub(super) const REALIZABLE: &str = "--%REALIZABLE";
const ANNOTATIONS: [&str; 4] = [REALIZABLE, "--%PROPERTY", "--%MAIN", "--%IVC"];
/// The words after which an annotation of either tool would change the game.
const KEYWORDS: &str = "realizable property main contract assume guarantee mode require ensure import";
/// The most comments that get a warning.
const SUSPECTS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    /// Whatever starts with a digit.
    Number,
    /// Text in double quotes.
    Label,
    /// Punctuation, an annotation, or a character that has no use.
    Symbol,
    ContractStart,
    ContractEnd,
    /// The start of a comment or a label that runs to the end of the file.
    Unclosed,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub class: Class,
    pub span: Span,
}

pub(super) struct Tokens {
    pub dialect: Dialect,
    /// The last is [`Class::End`].
    pub tokens: Vec<Token>,
    /// Comments that look as if they were meant to be read.
    pub warnings: Vec<SpecError>,
}

/// A file is in JKind's dialect if JKind would find `--%REALIZABLE` in it.
pub(super) fn tokens(source: &Source) -> Tokens {
    let jkind = Lexer::run(source, Dialect::JKind);
    match jkind.tokens.iter().any(|token| source.slice(token.span) == REALIZABLE) {
        true => jkind,
        false => Lexer::run(source, Dialect::Kind2),
    }
}

struct Lexer<'a> {
    source: &'a Source<'a>,
    at: usize,
    /// What ends the contract that is open.
    contract_end: Option<&'static str>,
    found: Tokens,
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '~' | '!')
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of a start such as `@assume` or `% PROPERTY`, which some version of a tool may take for an annotation.
fn marked_word(comment: &str) -> Option<usize> {
    let after = comment.strip_prefix(['%', '@', '!'])?;
    let spaced = after.trim_start_matches([' ', '\t']);
    let word = &spaced[..run_length(spaced, is_name_part)];
    let is_known = || KEYWORDS.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let is_marked = !word.is_empty() && (spaced.len() == after.len() || is_known());
    is_marked.then_some(comment.len() - spaced.len() + word.len())
}

/// The length of the label that starts `text`, in which a backslash escapes any character.
fn label_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, '"') => return Some(at + 1),
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
}

impl<'a> Lexer<'a> {
    fn run(source: &'a Source<'a>, dialect: Dialect) -> Tokens {
        let found = Tokens { dialect, tokens: Vec::new(), warnings: Vec::new() };
        let mut lexer = Lexer { source, at: 0, contract_end: None, found };
        while let Some(first) = source.text[lexer.at..].chars().next() {
            lexer.advance(&source.text[lexer.at..], first);
        }
        lexer.push(Class::End, 0);
        lexer.found
    }

    fn push(&mut self, class: Class, length: usize) {
        self.found.tokens.push(Token { class, span: Span::new(self.at, self.at + length) });
        self.at = if class == Class::Unclosed { self.source.text.len() } else { self.at + length };
    }

    fn suspect(&mut self, length: usize, predicate: &str) {
        if self.found.warnings.len() < SUSPECTS {
            self.found.warnings.push(self.source.blame(Span::new(self.at, self.at + length), predicate));
        }
    }

    /// Takes the token, space or comment with which `rest` starts.
    fn advance(&mut self, rest: &str, first: char) {
        if is_space(first) {
            self.at += first.len_utf8();
        } else if rest.starts_with("--") || rest.starts_with("//") {
            self.line_comment(rest);
        } else if let Some((start, end)) = BLOCKS.into_iter().find(|block| rest.starts_with(block.0)) {
            self.block_comment(&rest[start.len()..], start, end);
        } else if let Some(end) = self.contract_end.take_if(|end| rest.starts_with(*end)) {
            self.push(Class::ContractEnd, end.len());
        } else if first.is_ascii_digit() {
            self.push(Class::Number, run_length(rest, |c| is_name_part(c) || c == '.'));
        } else if is_name_part(first) {
            self.push(Class::Word, run_length(rest, is_name_part));
        } else if first == '"' {
            match label_length(rest) {
                Some(length) => self.push(Class::Label, length),
                None => self.push(Class::Unclosed, 1),
            }
        } else {
            let symbol = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol));
            self.push(Class::Symbol, symbol.map_or(first.len_utf8(), str::len));
        }
    }

    fn line_comment(&mut self, rest: &str) {
        let word = rest.strip_prefix("--%").map_or(0, |after| run_length(after, is_name_part));
        if word > 0 {
            let length = "--%".len() + word;
            // JKind refuses an annotation that it does not know, and Kind 2 skips it.
            if self.found.dialect == Dialect::JKind || ANNOTATIONS.contains(&&rest[..length]) {
                return self.push(Class::Symbol, length);
            }
        }
        if let Some(length) = rest.strip_prefix("--").and_then(marked_word) {
            self.suspect("--".len() + length, "is no annotation, so this line is a comment");
        }
        self.at += comment_length(rest);
    }

    fn block_comment(&mut self, inside: &str, start: &str, end: &'static str) {
        if inside.starts_with(CONTRACT) && self.found.dialect == Dialect::Kind2 {
            self.contract_end = Some(end);
            return self.push(Class::ContractStart, start.len() + CONTRACT.len());
        }
        let Some(length) = inside.find(end) else { return self.push(Class::Unclosed, start.len()) };
        let text = inside[..length].trim_start();
        if marked_word(inside).is_some() || [CONTRACT, "%PROPERTY", "!PROPERTY"].iter().any(|m| text.starts_with(m)) {
            self.suspect(start.len(), "starts a comment here, and nothing in it is read");
        }
        self.at += start.len() + length + end.len();
    }
}
