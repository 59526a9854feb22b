//! The text of syntax errors, and guesses at what was meant. All of it runs only once a spec is refused.

use super::builtins::BUILTINS;
use super::lexer::{self, Fault, Kind, Token};
use super::tree::Form;
use crate::elaborator::{Operand, Operator};
use crate::error::SpecError;
use crate::source::{Source, Span};
use pfns_kernel::Sort;
use pfns_terms::names::quote;
use pfns_terms::notation::is_reserved;

/// The most errors of one run, and the most warnings of empty ranges; more would bury the first.
pub(super) const MESSAGES: usize = 10;

const STATEMENTS: [&str; 10] =
    ["input", "output", "state", "next", "let", "assume", "require", "minimize", "maximize", "example"];
const SEPARATORS: &str = "a number has no decimal point, and groups its digits as 1_000";

/// What other languages write, with spaces between the spellings, and what this one does.
const FOREIGN: [(&str, &str); 25] = [
    ("/ ÷", "write `div`; it is Euclidean, so -7 div 2 is -4, where C's / gives -3"),
    ("% rem", "write `mod`; it is Euclidean, so -7 mod 2 is 1, where C's % gives -1"),
    ("& /\\", "write `and` or `&&`; for the low bits of a number, write `x mod 256`"),
    ("| \\/", "write `or` or `||`, or abs(e) for an absolute value"),
    ("~", "write `not` or `!`"),
    ("⊕ ⊻ ^^", "write `xor`"),
    ("∈", "write `in`"),
    ("**", "a power is written with `^`"),
    ("-> --> ==> implies", "an implication is written `=>`"),
    ("<-> <==> iff", "an equivalence is written `<=>`"),
    ("=<", "write `<=`"),
    ("<> =! /= ~= !== =/=", "write `!=`"),
    (":= === is", "write `=`"),
    ("... ..= ..< … to", "a range is written `LO..HI`, and includes both ends"),
    ("?", "a choice is written `if c then a else b`"),
    ("elif elseif elsif", "write `else if`"),
    ("where", "a filter is written `e for i in LO..HI if c`"),
    ("for", "a generator stands in a list, as in `all(e for i in LO..HI)`"),
    ("forall", "write `forall k: e`, or `forall k in LO..HI: e`"),
    ("assert constraint ensure ensures guarantee", "a requirement starts with `require`"),
    ("var variable int bool", "a variable is declared as `input a, b : int` or `output y : bool`"),
    ("const constant def define fn function param", "a constant is `let n = 4`, and a function `let f(a) = e`"),
    ("real float double", "scale the value to an integer, as millivolts for volts"),
    ("--", "a comment starts with `#` or `//`"),
    ("*/", "`*/` ends a comment that starts with `/*`, and such comments do not nest"),
];

fn foreign(text: &str) -> Option<&'static str> {
    FOREIGN.iter().find(|entry| entry.0.split(' ').any(|spelling| spelling == text)).map(|entry| entry.1)
}

/// The run of operator signs that starts at `span` or goes through it, as far as any spelling is long.
fn signs<'a>(source: &'a Source, span: Span) -> &'a str {
    let is_sign = |byte: &&u8| b"<=>-*/\\!~:.^".contains(byte);
    let (before, after) = source.text.as_bytes().split_at(span.start as usize);
    let start = before.len() - before.iter().rev().take(4).take_while(is_sign).count();
    &source.text[start..before.len() + after.iter().take(4).take_while(is_sign).count()]
}

/// The candidate that `word` is most likely a slip for.
fn nearest<'c>(word: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let (lower, most) = (word.to_lowercase(), word.chars().count() / 3);
    let similar = candidates.filter(|candidate| word.len() <= 64 && candidate.len().abs_diff(word.len()) <= most);
    let distances = similar.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    distances.filter(|&(distance, _)| distance <= most).min().map(|(_, candidate)| candidate)
}

pub(super) fn breaks_line(source: &Source, previous: Token, token: Token) -> bool {
    previous.span.end == 0 || source.text[previous.span.end as usize..token.span.start as usize].contains('\n')
}

/// The error for finding `token`, after `previous`, in the place of `wanted`.
pub(super) fn unexpected(source: &Source, previous: Token, token: Token, wanted: &str) -> SpecError {
    let (span, text) = (token.span, source.slice(token.span));
    let error = match token.kind {
        Kind::Bad(Fault::UnendedQuote) => return source.error(span, "this quoted name does not end on its line"),
        Kind::Bad(Fault::UnendedComment) => return source.error(span, "this comment has no `*/` to end it"),
        Kind::Bad(Fault::Fraction) => return source.blame(span, "is not an integer").help(SEPARATORS),
        Kind::Bad(Fault::Thousands) => return source.blame(span, "may be one number or two").help(SEPARATORS),
        Kind::Bad(Fault::Exponent) => {
            let error = source.blame(span, "may be a power of ten or a sum");
            return error.help("write a power as 10^20, and a product as 1*E");
        }
        Kind::Bad(Fault::Stray) => match text.chars().next() {
            Some('\u{fffd}') => return source.undecodable(span),
            Some(c) if !c.is_ascii_graphic() => {
                source.blame(span, format_args!("(U+{:04X}) is not part of the language", c as u32))
            }
            _ => source.blame(span, "is not part of the language"),
        },
        _ => source.expected(span, wanted),
    };
    match foreign(signs(source, span)).or(foreign(text)) {
        Some(help) => error.help(help),
        None => error.help_if(guess(source, previous, token, wanted)),
    }
}

fn guess(source: &Source, previous: Token, token: Token, wanted: &str) -> Option<String> {
    let (before, text) = (source.slice(previous.span), source.slice(token.span));
    let starts_statement =
        wanted == "a statement" && (previous.kind == Kind::Semicolon || breaks_line(source, previous, token));
    let keywords: &[&str] = match wanted {
        "a statement" if starts_statement => &STATEMENTS,
        "`int` or `bool`" => &["int", "bool"],
        _ => &["then", "else", "and", "div", "mod", "xor", "for"],
    };
    if let Some(keyword) = nearest(text, keywords.iter().copied()).filter(|_| token.kind == Kind::Word) {
        return Some(format!("did you mean `{keyword}`?"));
    }
    let help = match (previous.kind, token.kind) {
        (_, Kind::Bad(_)) => return None,
        _ if starts_statement => {
            "a statement starts with its keyword: `require` or `assume` before a condition, `let` before a definition, \
             or input, output, minimize, maximize or example"
        }
        _ if wanted == "a name" && is_reserved(text) => "a keyword is a name only between backticks",
        _ if wanted == "`else`" => "each `if` has an `else`; for a condition alone, write `c => e`",
        (_, kind) if kind.ends_statement() && kind != Kind::End => "the statement before this keyword is not complete",
        (_, Kind::Comma) if wanted == "`]`" => "each index has its own brackets: `x[i][j]`",
        (Kind::Number, Kind::Comma | Kind::Number) => SEPARATORS,
        (Kind::Compare(_), Kind::Compare(_)) => "the comparisons are = != < <= > >=",
        (_, Kind::Not) => "to negate a test, write `not x in LO..HI`",
        (_, Kind::If) => "a choice is written `if c then a else b`",
        (_, Kind::OpenSquare) => "the size of an array follows its name: `input x[4] : bool`",
        (Kind::Word, _) if foreign(before).is_some() => foreign(before)?,
        (Kind::Number | Kind::Close | Kind::CloseSquare, Kind::Open | Kind::Word) => {
            "an operator such as `*` or `and` is missing"
        }
        (Kind::Word, Kind::Word | Kind::Number) if wanted == "a statement" => "an operator, a comma or `in` is missing",
        _ => return None,
    };
    Some(help.into())
}

/// The error for the name `text` at `span`, given the names that the file declares anywhere.
pub(super) fn undeclared<'c>(
    source: &Source,
    span: Span,
    text: &str,
    is_called: bool,
    mut declared: impl Iterator<Item = &'c str> + Clone,
) -> SpecError {
    let error = source.blame(span, "is not declared");
    let builtins = BUILTINS.iter().map(|entry| entry.0);
    let words = builtins.clone().filter(|_| is_called).chain(["true", "false"]);
    let after_zero = source.text[..span.start as usize].ends_with('0') && text.starts_with(['x', 'b']);
    match nearest(text, declared.clone().chain(words.map(|word| word as &str))) {
        _ if declared.any(|name| name == text) => {
            error.help("a name is known after its declaration, and a bound one only within its scope")
        }
        Some(name) if name.to_lowercase() == text.to_lowercase() => {
            error.help(format_args!("names are case-sensitive; did you mean {}?", quote(name, false)))
        }
        Some(name) => error.help(format_args!("did you mean {}?", quote(name, false))),
        None if after_zero && lexer::radix(text).is_none() => error.help("0x takes the digits 0 to F, and 0b 0 and 1"),
        None if foreign(text).is_some() => error.help_if(foreign(text)),
        None if is_called => {
            error.help(format_args!("define it with `let`; built in are {}", builtins.collect::<Vec<_>>().join(", ")))
        }
        None => error.help("declare it first, with input, output or let"),
    }
}

/// The operator that was meant, if this one has operands of the wrong sort.
pub(super) fn for_sorts(form: Form, operands: &[Operand]) -> Option<&'static str> {
    let has = |sort| operands.iter().any(|operand| operand.meaning.sort() == sort);
    Some(match form {
        Form::Apply(Operator::Implies) if !has(Sort::Bool) => "`=>` is an implication; \"at least\" is written `>=`",
        Form::Apply(Operator::Power) if !has(Sort::Int) => "`^` is a power; write `xor`",
        Form::Apply(Operator::Multiply) if has(Sort::Bool) => "write `if b then x else 0`",
        Form::Sum if has(Sort::Bool) => "count(a, b) gives the number of Booleans that are true",
        Form::Apply(Operator::And | Operator::Or | Operator::Xor | Operator::Not) if has(Sort::Int) => {
            "compare the integer, as in `x != 0`; no operator works bit by bit"
        }
        _ => return None,
    })
}
