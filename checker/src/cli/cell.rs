//! Reads one value as people and spreadsheets write it. A form with two readings is refused, never guessed.

use super::failure::{Exit, Failure};
use crate::limits::{Limit, Limits};
use crate::names;
use num_bigint::BigInt;
use pfns_kernel::{Int, Sort};

/// Marks that group digits, and never start a fraction.
const GROUPING: [char; 7] = ['_', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];
/// Marks that do either, depending on the country.
const POINTS: [char; 2] = ['.', ','];
/// Characters of a text that a message shows.
const QUOTED: usize = 40;

/// Without the spaces around it, the invisible ones too.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// Without the quotes that remain around a cell when a space stands before them.
pub fn unquote(text: &str) -> &str {
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(text, trim)
}

/// The start of a user's text, safe to print.
pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(QUOTED).collect();
    format!("`{}{}`", names::escape(&start), if start.len() < text.len() { "..." } else { "" })
}

/// An integer, or 1 for true and 0 for false.
pub fn parse(text: &str, sort: Sort, limits: &Limits) -> Result<Int, Failure> {
    let text = unquote(trim(text));
    if text.is_empty() {
        return Err(Failure::usage("the value is missing"));
    }
    let refuse = |cause: &str| Failure::usage(format!("{} {cause}", quote(text)));
    if sort == Sort::Bool {
        return match (text.to_ascii_lowercase().as_str(), digits(text)) {
            ("true", _) => Ok(Int::ONE),
            ("false", _) => Ok(Int::ZERO),
            (_, Ok(digit)) if digit == "0" || digit == "1" => Ok(Int::new((digit == "1").into())),
            _ => Err(refuse("is not a Boolean; write true, false, 1 or 0")),
        };
    }
    let magnitude = text.strip_prefix(['-', '−']);
    let digits = digits(magnitude.or(text.strip_prefix('+')).unwrap_or(text)).map_err(refuse)?;
    let too_long = |limit| Failure::new(Exit::GaveUp, format!("{} is {limit}", quote(text)));
    limits.check(Limit::Digits, digits.len() as u64).map_err(too_long)?;
    let value = match digits.parse() {
        Ok(small) => Int::new(small),
        Err(_) => digits.parse::<BigInt>().map_err(|_| refuse("is not an integer"))?.into(),
    };
    Ok(if magnitude.is_some() { -&value } else { value })
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole number without a sign, or why it is none.
fn digits(text: &str) -> Result<String, &'static str> {
    if is_digits(text) {
        return Ok(text.to_owned());
    }
    if let Some((mantissa, exponent)) = text.split_once(['e', 'E'])
        && is_digits(&mantissa.replacen(POINTS, "", 1))
        && is_digits(exponent.trim_start_matches(['+', '-']))
    {
        return Err("is ambiguous: with an exponent, digits may have been rounded away; write them all out");
    }
    let Some(at) = text.rfind(POINTS) else { return ungroup(text) };
    let (whole, point, fraction) = (&text[..at], &text[at..=at], &text[at + 1..]);
    if whole.contains(point) {
        return ungroup(text);
    }
    if is_digits(whole) && ungroup(text).is_ok() {
        return Err("is ambiguous: the mark may group thousands or start a fraction; write the number without it");
    }
    match ungroup(whole)? {
        _ if !is_digits(fraction) => Err("is not an integer"),
        digits if fraction.bytes().all(|digit| digit == b'0') => Ok(digits),
        _ => Err("is not an integer: it has a fraction, and nothing is rounded; scale the unit or round it yourself"),
    }
}

/// The digits of a number that one mark divides into threes, if at all.
fn ungroup(text: &str) -> Result<String, &'static str> {
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else {
        return if text.is_empty() { Err("is not an integer") } else { Ok(text.to_owned()) };
    };
    let groups: Vec<&str> = text.split(mark).collect();
    let in_threes = groups[0].len() <= 3 && !text.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let is_mark = GROUPING.contains(&mark) || POINTS.contains(&mark);
    let is_number = is_mark && (in_threes || mark == '_') && groups.iter().all(|group| is_digits(group));
    if is_number { Ok(groups.concat()) } else { Err("is not an integer") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, sort: Sort) -> String {
        parse(text, sort, &Limits::default()).map_or_else(|failure| failure.cause, |value| value.to_string())
    }

    #[test]
    fn a_form_with_one_reading_is_read() {
        let twelve = ["12", " 12\u{a0}", "+12", "012", "12.0", "12,00", "12.0000", "1_2"].map(|text| (text, "12"));
        let million =
            ["1,000,000", "1.000.000", "1 000 000", "1'000'000", "1,000,000.00", "1.000.000,0", "1000000.000"];
        let others = [("−7", "-7"), ("-0.000", "0"), ("-9223372036854775809", "-9223372036854775809")];
        for (text, value) in twelve.into_iter().chain(million.map(|text| (text, "1000000"))).chain(others) {
            assert_eq!(read(text, Sort::Int), value, "{text}");
        }
        for (text, value) in [("TRUE", "1"), ("False", "0"), ("1", "1"), ("0.0", "0")] {
            assert_eq!(read(text, Sort::Bool), value, "{text}");
        }
    }

    #[test]
    fn any_other_form_is_refused_with_its_cause() {
        let refused: [(&str, &[&str]); 4] = [
            ("is ambiguous", &["1,000", "1.000", "-12,345", "1E+20", "1.5e3"]),
            ("has a fraction", &["1.5", "0,001", "1,000.5", "1234.567"]),
            ("is not an integer", &["x", "--1", "-", "1 2", "1,00,0", ".0", "1.", "1-234", "true", "0x10", "(5)", "٣"]),
            ("is missing", &["", " "]),
        ];
        for (cause, texts) in refused {
            texts.iter().for_each(|text| assert!(read(text, Sort::Int).contains(cause), "{text}"));
        }
        for text in ["2", "-1", "yes", "1.000"] {
            assert!(read(text, Sort::Bool).contains("is not a Boolean"), "{text}");
        }
        assert!(read(&"9".repeat(20_001), Sort::Int).contains("--max-digits"));
    }
}
