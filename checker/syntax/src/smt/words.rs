//! The built-in words of SMT-LIB, and the other spellings that people and solvers have for them.

use crate::elaborator::{Operator, Relation};
use std::borrow::Cow;

/// No built-in word is longer than this.
const LONGEST: usize = 24;

/// The word that a name may be taken for: in lower case, and with a pasted mathematical sign as ASCII.
pub(super) fn plain_spelling(name: &str) -> Cow<'_, str> {
    match name {
        "≤" => "<=".into(),
        "≥" => ">=".into(),
        "≠" => "distinct".into(),
        "×" => "*".into(),
        "−" | "–" => "-".into(),
        _ if name.len() <= LONGEST && has_capitals(name) => name.to_ascii_lowercase().into(),
        _ => name.into(),
    }
}

pub(super) fn has_capitals(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_uppercase())
}

/// The digits of a numeral, and whether a minus sign comes first. z3, cvc5 and SyGuS 1 all read `-1` as a number.
pub(super) fn numeral(token: &str) -> Option<(&str, bool)> {
    let digits = token.strip_prefix(['-', '−', '–']).unwrap_or(token);
    let is_numeral = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_numeral.then_some((digits, digits.len() < token.len()))
}

/// Whether a word starts a term of its own form. Between bars it is an ordinary symbol.
pub(super) fn is_reserved(word: &str) -> bool {
    matches!(word, "let" | "exists" | "forall" | "!" | "_" | "as" | "match" | "lambda")
}

/// The operator that a word stands for, unless the text defines it.
pub(super) fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "not" => Operator::Not,
        "and" => Operator::And,
        "or" => Operator::Or,
        "=>" | "implies" => Operator::Implies,
        "iff" => Operator::Iff,
        "xor" => Operator::Xor,
        "=" => Operator::Chain(Relation::Equal),
        "<" => Operator::Chain(Relation::Less),
        "<=" => Operator::Chain(Relation::AtMost),
        ">" => Operator::Chain(Relation::Greater),
        ">=" => Operator::Chain(Relation::AtLeast),
        "distinct" => Operator::Distinct,
        "ite" | "if" => Operator::Ite,
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        "div_total" => Operator::DivTotal,
        "mod_total" => Operator::ModTotal,
        "^" | "**" => Operator::Power,
        "abs" => Operator::Abs,
        _ => return None,
    })
}

/// Whether cvc5 lets a spec define a function under this name of an operator.
pub(super) fn is_definable(name: &str) -> bool {
    matches!(name, "implies" | "iff" | "if" | "**") || !name.is_ascii()
}

/// The theory, unknown to pfns, to which a sort or a function belongs.
pub(super) fn theory(word: &str) -> Option<&'static str> {
    Some(match word {
        "real" | "/" | "to_real" | "to_int" | "is_int" => "reals",
        "array" | "select" | "store" => "arrays",
        "bitvec" | "concat" | "extract" | "zero_extend" | "sign_extend" | "int2bv" => "bit-vectors",
        _ if word.starts_with("bv") => "bit-vectors",
        _ if word == "string" || word.starts_with("str.") => "strings",
        _ if word.starts_with("float") || word.starts_with("fp.") => "floating-point numbers",
        _ => return None,
    })
}
