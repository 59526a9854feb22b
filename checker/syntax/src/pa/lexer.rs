//! The tokens of the `.pa` language.
//!
//! A word such as `in`, `for`, `xor`, `sum` or `example` is no keyword here: the parser knows it by its position, so a
//! spec may use it as a name too.

use crate::elaborator::Relation;
use crate::error::Result;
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
    ShiftLeft,
    ShiftRight,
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
    /// The sign `∀`. The word `forall` may be a name.
    Forall,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenBrace,
    CloseBrace,
    Comma,
    Colon,
    Semicolon,
    Dots,
    /// Text that is no token. No rule of the grammar takes it.
    Bad(Fault),
    End,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Stray,
    UnendedQuote,
    UnendedComment,
    /// `1.5`
    Fraction,
    /// `1,000`
    Thousands,
    /// `1E+20`
    Exponent,
}

impl Kind {
    /// Whether this is a word or a quoted name.
    pub fn is_name(self) -> bool {
        matches!(self, Kind::Word | Kind::Quoted)
    }

    /// Whether this ends the statement before it, wherever it stands.
    pub fn ends_statement(self) -> bool {
        use Kind::*;
        matches!(self, Input | Output | Let | Assume | Require | Minimize | Maximize | Semicolon | End)
    }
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
        [b'<', b'<', ..] => Some(ShiftLeft),
        [b'>', b'>', ..] => Some(ShiftRight),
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
        '∀' => Forall,
        '(' => Open,
        ')' => Close,
        '[' => OpenSquare,
        ']' => CloseSquare,
        '{' => OpenBrace,
        '}' => CloseBrace,
        ',' => Comma,
        ':' => Colon,
        ';' => Semicolon,
        _ => return None,
    };
    Some((kind, first.len_utf8()))
}

/// The kind and the length of the number that starts `text`.
fn number(text: &str) -> (Kind, usize) {
    let run = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(text.len());
    let length = text[..run(text)].trim_end_matches('_').len();
    let (fault, marks) = match text.as_bytes()[length..] {
        [b'.', b'0'..=b'9', ..] => (Fault::Fraction, 1),
        [b',', b'0', b'0'..=b'9', b'0'..=b'9', ..] => (Fault::Thousands, 1),
        [b'E' | b'e', b'+', b'0'..=b'9', b'0'..=b'9', ..] => (Fault::Exponent, 2),
        _ => return (Kind::Number, length),
    };
    (Kind::Bad(fault), length + marks + run(&text[length + marks..]))
}

/// What is left of `text` after the spaces and the comments that start it.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        if text.starts_with('#') || text.starts_with("//") {
            text = &text[comment_length(text)..];
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    /// The source, as far as it is to be read.
    text: &'a str,
    /// Where the last token ended.
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source<'a>, span: Span) -> Lexer<'a> {
        Lexer { text: &source.text[..span.end as usize], at: span.start as usize }
    }

    pub fn next(&mut self) -> Token {
        let rest = skip_blanks(&self.text[self.at..]);
        let (kind, length) = match rest.chars().next() {
            None => return Token { kind: Kind::End, span: Span::new(self.at, self.at) },
            Some('0'..='9') => number(rest),
            Some(first) if first == '_' || is_xid_start(first) => {
                let length = rest.find(|c| !is_xid_continue(c)).unwrap_or(rest.len());
                (keyword(&rest[..length]).unwrap_or(Kind::Word), length)
            }
            Some('`') => match rest[1..].find(['`', '\n']) {
                Some(length) if rest[1 + length..].starts_with('`') => (Kind::Quoted, length + 2),
                _ => (Kind::Bad(Fault::UnendedQuote), 1),
            },
            Some('/') if rest.starts_with("/*") => (Kind::Bad(Fault::UnendedComment), rest.len()),
            Some(first) => symbol(rest).unwrap_or((Kind::Bad(Fault::Stray), first.len_utf8())),
        };
        let start = self.text.len() - rest.len();
        self.at = start + length;
        Token { kind, span: Span::new(start, self.at) }
    }
}

/// What a word or a quoted name stands for.
pub(super) type Name<'a> = Cow<'a, str>;

/// The name that is written at `span`. Words are compared in Unicode's composed form.
pub(super) fn name<'a>(source: &'a Source<'a>, span: Span) -> Result<Name<'a>> {
    let text = source.slice(span);
    if !text.starts_with('`') {
        return Ok(if text.is_ascii() { text.into() } else { text.nfc().collect() });
    }
    if text.contains('\u{fffd}') {
        return Err(source.undecodable(span));
    }
    let mut pieces = text[1..text.len() - 1].split('\\');
    let mut name = String::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        let escape = piece.strip_prefix("u{").and_then(|piece| piece.split_once('}'));
        let decoded = escape.and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest)));
        let (c, rest) = decoded.ok_or_else(|| source.error(span, "an escape has the form \\u{5c}"))?;
        name.push(c);
        name.push_str(rest);
    }
    Ok(name.into())
}

/// The radix and the digits of the literal that `word` completes after a `0`, as `xFF` and `b10` do.
pub(super) fn radix(word: &str) -> Option<(u32, &str)> {
    let (mark, digits) = word.split_at_checked(1)?;
    let radix = match mark {
        "x" | "X" => 16,
        "b" | "B" => 2,
        _ => return None,
    };
    let is_number = digits.ends_with(|c| c != '_') && digits.chars().all(|c| c == '_' || c.is_digit(radix));
    is_number.then_some((radix, digits))
}
