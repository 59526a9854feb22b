//! Copies a cell of another column. It stays as it is, unless it could act on a terminal or in a spreadsheet.

use crate::cli::cell;
use std::borrow::Cow;

const EQUALS: [char; 2] = ['=', '＝'];
const SIGNS: [char; 4] = ['+', '-', '＋', '－'];
const AT: [char; 2] = ['@', '＠'];

/// The text, with control characters escaped, and a `'` in front of a formula.
///
/// A spreadsheet may split cells at a semicolon, a tab or a line break too, so a formula after one gets a `'` as well.
pub fn defuse(text: Cow<str>) -> Cow<str> {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" ._/:".contains(&byte)) {
        return text;
    }
    let (mut copy, mut is_first) = (String::new(), true);
    for line in text.split_inclusive('\n') {
        let is_unclosed = leaves_direction_open(line);
        for piece in line.split_inclusive([';', '\t']) {
            let start = cell::trim(piece.trim_end_matches(';')).trim_start_matches(['"', ' ']);
            if is_formula(start) && (is_first || can_act(start)) {
                copy.push('\'');
            }
            is_first &= cell::trim(piece).is_empty();
            for c in piece.chars() {
                let acts = c.is_control() && !matches!(c, '\t' | '\n') || is_unclosed && direction(c).is_some();
                if acts { copy.extend(c.escape_unicode()) } else { copy.push(c) }
            }
        }
    }
    copy.into()
}

/// Whether a spreadsheet would compute this text. A sign starts a formula unless a quantity, or nothing, follows it.
fn is_formula(text: &str) -> bool {
    let is_signed = text.strip_prefix(SIGNS).is_some_and(|rest| !is_quantity(rest) && !rest.chars().all(|c| c == '-'));
    is_signed || text.starts_with(EQUALS) || text.starts_with(AT)
}

/// Whether a formula is more than prose, such as the `- item` of a list: it starts with `=`, or calls or links.
fn can_act(formula: &str) -> bool {
    formula.starts_with(EQUALS) || formula.contains(['(', '（', '|', '!', '['])
}

/// A number with any currency, grouping, exponent and unit: `1.5e-05`, `$1 200`, `3%`, `9.8 m/s`, `0:30`, `inf`.
fn is_quantity(text: &str) -> bool {
    let is_symbol = |c: char| matches!(c, ' ' | '$' | '%') || !c.is_ascii() && !c.is_alphanumeric();
    let is_numeral = |c: char| c.is_numeric() || c.is_whitespace() || ".,'’_:".contains(c);
    let number = text.trim_start_matches(is_symbol);
    let rest = number.trim_start_matches(is_numeral);
    if !number[..number.len() - rest.len()].contains(char::is_numeric) {
        return ["inf", "infinity", "nan"].iter().any(|word| text.eq_ignore_ascii_case(word));
    }
    let exponent = rest.strip_prefix(['e', 'E']).map(|exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
    let exponent = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let unit = exponent.map_or(rest, |digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()));
    unit.chars().all(|c| c.is_alphabetic() || "./²³ \u{a0}$%‰°€£¥".contains(c))
}

/// The two kinds of marks that set the direction of all text up to their closing mark.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Embedding,
    Isolate,
}

fn direction(c: char) -> Option<Direction> {
    match c {
        '\u{202a}' | '\u{202b}' | '\u{202d}' | '\u{202e}' => Some(Direction::Embedding),
        '\u{2066}'..='\u{2068}' => Some(Direction::Isolate),
        _ => None,
    }
}

/// Whether such a mark is never closed, and so would reorder the outputs that follow in the row.
fn leaves_direction_open(line: &str) -> bool {
    let mut open = Vec::new();
    for c in line.chars() {
        match c {
            '\u{202c}' => drop(open.pop_if(|last| *last == Direction::Embedding)),
            '\u{2069}' => drop(open.pop_if(|last| *last == Direction::Isolate)),
            _ => open.extend(direction(c)),
        }
    }
    !open.is_empty()
}
