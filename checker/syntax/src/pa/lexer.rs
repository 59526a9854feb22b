//! The tokens of the `.pa` language.

use crate::elaborator::Relation;
use crate::error::{Result, SpecError};
use crate::source::{Source, Span, comment_length, is_space};
use std::borrow::Cow;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Word,
    /// A name between backticks.
    Quoted,
    Input,
    Output,
    Let,
    Assume,
    Require,
    Minimize,
    Maximize,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare(Relation),
    Plus,
    Minus,
    Times,
    Div,
    Mod,
    Power,
    True,
    False,
    If,
    Then,
    Else,
    Exists,
    Open,
    Close,
    Comma,
    Colon,
    Semicolon,
    Dots,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The keyword that `word` spells, in any case.
fn keyword(word: &str) -> Option<Kind> {
    let mut buffer = [0; 8];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    Some(match &*lower {
        b"input" => Kind::Input,
        b"output" => Kind::Output,
        b"let" => Kind::Let,
        b"assume" => Kind::Assume,
        b"require" => Kind::Require,
        b"minimize" => Kind::Minimize,
        b"maximize" => Kind::Maximize,
        b"or" => Kind::Or,
        b"and" => Kind::And,
        b"not" => Kind::Not,
        b"div" => Kind::Div,
        b"mod" => Kind::Mod,
        b"true" => Kind::True,
        b"false" => Kind::False,
        b"if" => Kind::If,
        b"then" => Kind::Then,
        b"else" => Kind::Else,
        b"exists" => Kind::Exists,
        _ => return None,
    })
}

/// The operator or punctuation that starts `text`, and its length.
fn symbol(text: &str) -> Option<(Kind, usize)> {
    use {Kind::*, Relation::*};
    let pair = match text.as_bytes() {
        [b'<', b'=', b'>', ..] => return Some((Iff, 3)),
        [b'=', b'>', ..] => Some(Implies),
        [b'<', b'=', ..] => Some(Compare(AtMost)),
        [b'>', b'=', ..] => Some(Compare(AtLeast)),
        [b'=', b'=', ..] => Some(Compare(Equal)),
        [b'!', b'=', ..] => Some(Compare(Unequal)),
        [b'&', b'&', ..] => Some(And),
        [b'|', b'|', ..] => Some(Or),
        [b'.', b'.', ..] => Some(Dots),
        _ => None,
    };
    if let Some(kind) = pair {
        return Some((kind, 2));
    }
    let first = text.chars().next()?;
    let kind = match first {
        '↔' | '⇔' => Iff,
        '→' | '⇒' => Implies,
        '∨' => Or,
        '∧' => And,
        '!' | '¬' => Not,
        '=' | '≡' => Compare(Equal),
        '≠' => Compare(Unequal),
        '<' => Compare(Less),
        '≤' | '⩽' | '≦' => Compare(AtMost),
        '>' => Compare(Greater),
        '≥' | '⩾' | '≧' => Compare(AtLeast),
        '+' => Plus,
        '-' | '−' | '–' | '‐' | '‑' => Minus,
        '*' | '×' | '⋅' | '∗' | '·' => Times,
        '^' => Power,
        '∃' => Exists,
        '(' => Open,
        ')' => Close,
        ',' => Comma,
        ':' => Colon,
        ';' => Semicolon,
        _ => return None,
    };
    Some((kind, first.len_utf8()))
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    source: &'a Source<'a>,
    /// Where the last token ended.
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source<'a>) -> Lexer<'a> {
        Lexer { source, at: 0 }
    }

    pub fn next(&mut self) -> Result<Token> {
        let mut rest = self.source.text[self.at..].trim_start_matches(is_space);
        while rest.starts_with('#') || rest.starts_with("//") {
            rest = rest[comment_length(rest)..].trim_start_matches(is_space);
        }
        let start = self.source.text.len() - rest.len();
        let span = |length| Span::new(start, start + length);
        let until = |ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next() {
            None => return Ok(Token { kind: Kind::End, span: Span::new(self.at, self.at) }),
            Some('0'..='9') => (Kind::Number, self.number(rest, start)?),
            Some(first) if first == '_' || is_xid_start(first) => {
                let length = until(|c| !is_xid_continue(c));
                (keyword(&rest[..length]).unwrap_or(Kind::Word), length)
            }
            Some('`') => match rest[1..].find(['`', '\n']) {
                Some(length) if rest[1 + length..].starts_with('`') => (Kind::Quoted, length + 2),
                _ => return Err(self.source.error(span(1), "this quoted name does not end on its line")),
            },
            Some(first) => symbol(rest).ok_or_else(|| self.stray(first, span(first.len_utf8())))?,
        };
        self.at = start + length;
        Ok(Token { kind, span: span(length) })
    }

    /// The length of the integer that starts `text`.
    fn number(&self, text: &str, start: usize) -> Result<usize> {
        let run = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(text.len());
        let length = text[..run(text)].trim_end_matches('_').len();
        let whole = |marks| Span::new(start, start + length + marks + run(&text[length + marks..]));
        match text.as_bytes()[length..] {
            [b'.', b'0'..=b'9', ..] => Err(self.source.blame(whole(1), "is not an integer").help(SEPARATORS)),
            [b',', b'0', b'0'..=b'9', b'0'..=b'9', ..] => {
                Err(self.source.blame(whole(1), "may be one number or two").help(SEPARATORS))
            }
            [b'E' | b'e', b'+', b'0'..=b'9', b'0'..=b'9', ..] => {
                let error = self.source.blame(whole(2), "may be a power of ten or a sum");
                Err(error.help("write a power as 10^20, and a product as 1*E"))
            }
            _ => Ok(length),
        }
    }

    fn stray(&self, c: char, span: Span) -> SpecError {
        let help = match c {
            '\u{fffd}' => return self.source.undecodable(span),
            '/' | '÷' => "write `div`; it is Euclidean, so -7 div 2 is -4, where C's / gives -3",
            '%' => "write `mod`; it is Euclidean, so -7 mod 2 is 1, where C's % gives -1",
            '&' => "write `and` or `&&`",
            '|' => "write `or` or `||`, or abs(e) for an absolute value",
            '[' | ']' | '{' | '}' => "group with ( and ); a range is written `in LO..HI`",
            '∀' => "declare the variable as an input",
            _ if c.is_ascii_graphic() => return self.source.blame(span, "is not part of the language"),
            _ => return self.source.blame(span, format_args!("(U+{:04X}) is not part of the language", c as u32)),
        };
        self.source.blame(span, "is not part of the language").help(help)
    }

    /// The name that a word or a quoted name stands for. Words are compared in Unicode's composed form.
    pub fn name(&self, token: Token) -> Result<Cow<'a, str>> {
        let text = self.source.slice(token.span);
        if token.kind != Kind::Quoted {
            return Ok(if text.is_ascii() { text.into() } else { text.nfc().collect() });
        }
        if text.contains('\u{fffd}') {
            return Err(self.source.undecodable(token.span));
        }
        let mut pieces = text[1..text.len() - 1].split('\\');
        let mut name = String::from(pieces.next().unwrap_or(""));
        for piece in pieces {
            let escape = piece.strip_prefix("u{").and_then(|piece| piece.split_once('}'));
            let decoded =
                escape.and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest)));
            let (c, rest) = decoded.ok_or_else(|| self.source.error(token.span, "an escape has the form \\u{5c}"))?;
            name.push(c);
            name.push_str(rest);
        }
        Ok(name.into())
    }
}

pub(super) const SEPARATORS: &str = "a number has no decimal point, and groups its digits as 1_000";
