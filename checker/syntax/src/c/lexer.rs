//! Splices lines, drops comments, and cuts a file into preprocessing tokens.

use super::fault::{Fault, Location, Result};
use crate::source::{Source, Span};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names::escape;
use std::rc::Rc;

const DISPUTED_SPLICE: &str = "compilers differ on whether the next line continues this";
const LOOSE_SPLICE: &str = "blanks follow this; the next line is read as continuing it, as in GCC and Clang";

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
    /// Whether it is never expanded: a name met inside the expansion of its own macro, or the value of a `defined`.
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
    splices: Vec<Splice>,
    /// The first backslash that had blanks before its line break. GCC and Clang splice there, and C99 does not.
    loose: Option<Location>,
}

struct Splice {
    /// In the spliced text.
    at: usize,
    /// The bytes that this and all before it have taken out.
    removed: usize,
}

impl Spliced {
    fn new(file: u32, original: &Source) -> Result<Spliced> {
        let text = String::with_capacity(original.text.len());
        let (mut spliced, mut next_line) = (Spliced { file, text, splices: Vec::new(), loose: None }, 0);
        for line in original.text.split_inclusive('\n') {
            let visible = line.trim_end_matches([' ', '\t', '\n', '\u{b}', '\u{c}', '\0']);
            let (end, blanks) = (next_line + visible.len(), &line[visible.len()..]);
            next_line += line.len();
            if !visible.ends_with('\\') && !visible.ends_with("??/") {
                spliced.text.push_str(line);
                continue;
            }
            let at = Location { file, span: Span::new(end - 1, end) };
            // Clang takes a carriage return after the line feed as a part of the same line break.
            let is_plain = blanks.trim_start_matches([' ', '\t']) == "\n"
                && original.lone_returns.binary_search(&next_line).is_err();
            let Some(kept) = visible.strip_suffix('\\').filter(|_| is_plain) else { return at.refuse(DISPUTED_SPLICE) };
            spliced.text.push_str(kept);
            spliced.splices.push(Splice { at: spliced.text.len(), removed: next_line - spliced.text.len() });
            spliced.loose = spliced.loose.or((blanks != "\n").then_some(at));
        }
        Ok(spliced)
    }

    fn locate(&self, start: usize, end: usize) -> Location {
        let original = |byte: usize| {
            let before = &self.splices[..self.splices.partition_point(|splice| splice.at <= byte)];
            byte + before.last().map_or(0, |splice| splice.removed)
        };
        Location { file: self.file, span: Span::new(original(start), original(end - 1) + 1) }
    }
}

pub(super) fn tokens(file: u32, source: &Source, limits: &Limits, warnings: &mut Vec<Fault>) -> Result<Vec<Token>> {
    let spliced = Spliced::new(file, source)?;
    warnings.extend(spliced.loose.map(|at| at.fault(LOOSE_SPLICE)));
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
        if is_disputed(text, rest) {
            return at.outside("a trigraph, a digraph, or a literal with a prefix");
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

/// Whether compilers or their modes may cut `rest` otherwise than after `token`.
///
/// That could hide a directive, even in lines that are skipped.
fn is_disputed(token: &str, rest: &str) -> bool {
    let is_trigraph =
        |at: usize| matches!(rest.as_bytes()[at..], [b'?', b'?', last, ..] if b"=/'()!<>-".contains(&last));
    let is_prefix = matches!(token, "L" | "u" | "U" | "u8" | "R" | "LR" | "uR" | "UR" | "u8R");
    (0..token.len()).any(is_trigraph)
        || rest.starts_with("%:")
        || is_prefix && rest[token.len()..].starts_with(['"', '\''])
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
