//! The values and types of integer and character constants (C99 6.4.4).

use crate::c::fault::Result;
use crate::c::lexer::Token;
use crate::c::types::{Integer, Rank};

/// `least` is the lowest rank that a constant can have.
pub(super) fn number(token: &Token, least: Rank) -> Result<(i128, Integer)> {
    let text = token.text.to_ascii_lowercase();
    let unsuffixed = text.trim_end_matches(['u', 'l']);
    let (radix, digits) = match unsuffixed.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (if text.starts_with('0') { 8 } else { 10 }, unsuffixed),
    };
    if digits.contains(['.', if radix == 16 { 'p' } else { 'e' }]) {
        return token.at.outside("floating point");
    }
    let suffix = &text[unsuffixed.len()..];
    let rank = match suffix {
        "" | "u" => Some(least),
        "l" | "ul" | "lu" => Some(Rank::Long),
        "ll" | "ull" | "llu" => Some(Rank::LongLong),
        _ => None,
    };
    let Some(rank) = rank.filter(|_| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))) else {
        return token.at.refuse(format_args!("{} is no integer constant", token.shown()));
    };
    let value = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    let is_unsigned = suffix.contains('u');
    let is_allowed = |ty: &Integer| if ty.is_signed { !is_unsigned } else { is_unsigned || radix != 10 };
    let types = [rank, rank.max(Rank::Long)].map(|rank| [true, false].map(|is_signed| Integer { rank, is_signed }));
    match types.into_iter().flatten().filter(is_allowed).find(|ty| value <= ty.max()) {
        Some(ty) => Ok((value, ty)),
        None => token.at.refuse(format_args!("{} is too large for its type", token.shown())),
    }
}

/// Only ASCII is read, since any other value depends on the compiler.
pub(super) fn character(token: &Token) -> Result<i128> {
    let inside = &token.text[1..token.text.len() - 1];
    let code = |digits: &str, radix| u8::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    let value = match inside.as_bytes() {
        [plain] => Some(*plain),
        [b'\\', quoted @ (b'\\' | b'\'' | b'"' | b'?')] => Some(*quoted),
        [b'\\', b'x', ..] => code(&inside[2..], 16),
        [b'\\', b'0'..=b'7', ..] if inside.len() <= 4 => code(&inside[1..], 8),
        [b'\\', letter] => (7..).zip(b"abtnvfr").find(|(_, escape)| *escape == letter).map(|(value, _)| value),
        _ => None,
    };
    value.filter(u8::is_ascii).map_or_else(|| token.at.outside("this character constant"), |value| Ok(value.into()))
}
