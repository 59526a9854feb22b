//! Splices lines, drops comments, and cuts a file into preprocessing tokens.

use super::fault::{Location, Result};
use crate::source::Span;
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names::escape;
use std::rc::Rc;

/// Those of more than one character, the longest first.
const PUNCTUATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "*=", "/=", "%=", "+=",
    "-=", "&=", "^=", "|=", "##",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    Number,
    Character,
    String,
    /// A punctuator, or anything else.
    Mark,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub class: Class,
    pub text: Rc<str>,
    pub at: Location,
    pub starts_line: bool,
    pub follows_space: bool,
    /// Whether it was met inside the expansion of the macro that it names, and so is never expanded.
    pub is_frozen: bool,
}

impl Token {
    pub fn new(class: Class, text: &str, at: Location) -> Token {
        Token { class, text: text.into(), at, starts_line: false, follows_space: false, is_frozen: false }
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    /// For a message.
    pub fn shown(&self) -> String {
        let start: String = self.text.chars().take(48).collect();
        if self.class == Class::End { "nothing more".into() } else { format!("`{}`", escape(&start)) }
    }
}

/// A file's text with each backslash and line break taken out.
struct Spliced {
    file: u32,
    text: String,
    /// Where in `text` each was.
    splices: Vec<usize>,
}

impl Spliced {
    fn new(file: u32, original: &str) -> Result<Spliced> {
        let mut spliced = Spliced { file, text: String::with_capacity(original.len()), splices: Vec::new() };
        for line in original.split_inclusive('\n') {
            let kept = line.strip_suffix("\\\n");
            spliced.text.push_str(kept.unwrap_or(line));
            let visible = line.trim_end_matches([' ', '\t', '\n', '\u{b}', '\u{c}', '\0']);
            if kept.is_some() {
                spliced.splices.push(spliced.text.len());
            } else if visible.ends_with('\\') || visible.ends_with("??/") {
                let end = spliced.text.len() - line.len() + visible.len();
                return spliced.locate(end - 1, end).refuse("compilers differ on whether the next line continues this");
            }
        }
        Ok(spliced)
    }

    fn locate(&self, start: usize, end: usize) -> Location {
        let original = |byte: usize| byte + 2 * self.splices.partition_point(|&splice| splice <= byte);
        Location { file: self.file, span: Span::new(original(start), original(end - 1) + 1) }
    }
}

pub(super) fn tokens(file: u32, text: &str, limits: &Limits) -> Result<Vec<Token>> {
    let spliced = Spliced::new(file, text)?;
    let mut tokens = Vec::new();
    let (mut start, mut starts_line, mut follows_space) = (0, true, false);
    while let Some(first) = spliced.text[start..].chars().next() {
        let rest = &spliced.text[start..];
        let blank = match first {
            ' ' | '\t' | '\n' | '\u{b}' | '\u{c}' => 1,
            _ if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            _ if rest.starts_with("/*") => match rest[2..].find("*/") {
                Some(length) => length + 4,
                None => return spliced.locate(start, start + 2).refuse("this comment never ends"),
            },
            _ => 0,
        };
        if blank > 0 {
            (start, starts_line, follows_space) = (start + blank, starts_line || first == '\n', true);
            continue;
        }
        let (class, length) = first_token(rest);
        let (text, at) = (&rest[..length], spliced.locate(start, start + length));
        // Each of these could hide a directive, even in lines that are skipped.
        let is_raw_string = text.ends_with('R') && rest[length..].starts_with('"');
        if rest.starts_with("??") || rest.starts_with("%:") || is_raw_string {
            return at.outside("a trigraph, a digraph or a raw string");
        }
        if matches!(first, '\0' | '\u{fffd}') || first.is_whitespace() {
            return at.refuse(format_args!("U+{:04X} may stand in a comment only", u32::from(first)));
        }
        at.check(limits, Limit::Tokens, tokens.len() + 1)?;
        tokens.push(Token { starts_line, follows_space, ..Token::new(class, text, at) });
        (start, starts_line, follows_space) = (start + length, false, false);
    }
    Ok(tokens)
}

/// The class and the length of the token that starts `text`, which is not empty.
pub(super) fn first_token(text: &str) -> (Class, usize) {
    let continues = |c: char| c == '$' || unicode_ident::is_xid_continue(c);
    let first = text.chars().next().unwrap_or(' ');
    if text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit()) {
        let ends = |&(at, c): &(usize, char)| {
            !(continues(c) || c == '.' || matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E', 'p', 'P']))
        };
        return (Class::Number, text.char_indices().find(ends).map_or(text.len(), |(at, _)| at));
    }
    match first {
        '"' => quoted(text, '"', Class::String),
        '\'' => quoted(text, '\'', Class::Character),
        _ if continues(first) => (Class::Word, text.find(|c| !continues(c)).unwrap_or(text.len())),
        _ => {
            let long = PUNCTUATORS.iter().find(|&punctuator| text.starts_with(punctuator));
            (Class::Mark, long.map_or(first.len_utf8(), |punctuator| punctuator.len()))
        }
    }
}

/// A quote that is not closed takes the rest of its line, as in GCC and Clang.
fn quoted(text: &str, quote: char, class: Class) -> (Class, usize) {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Class::Mark, at);
        }
        if c == quote && !is_escaped {
            return (class, at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    (Class::Mark, text.len())
}
