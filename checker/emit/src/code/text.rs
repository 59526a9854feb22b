//! Layout and spelling that both languages share.

use super::syntax::{Expr, Operator, Type};
use pfns_kernel::Int;

const LINE: usize = 100;

/// Lines one level deeper.
pub(super) fn indented(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().map(|line| format!("    {line}")).collect()
}

/// Lines as the body of a function or a struct.
pub(super) fn inside(lines: impl IntoIterator<Item = String>) -> String {
    indented(lines).into_iter().map(|line| line + "\n").collect()
}

/// `head { lines }`, on one line if there is just one.
pub(super) fn block(head: String, lines: Vec<String>) -> Vec<String> {
    match &lines[..] {
        [only] if head.len() + only.len() < LINE => vec![format!("{head} {{ {only} }}")],
        _ => [vec![head + " {"], indented(lines), vec!["}".into()]].concat(),
    }
}

/// Items with commas between `open` and `close`, on as few lines as will do.
pub(super) fn list(open: String, items: impl IntoIterator<Item = String>, close: &str) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for item in items {
        match rows.last_mut() {
            Some(row) if row.len() + item.len() < LINE => *row += &format!(" {item},"),
            _ => rows.push(item + ","),
        }
    }
    match &rows[..] {
        [only] if open.len() + only.len() < LINE => vec![format!("{open}{}{close}", only.trim_end_matches(','))],
        _ => [vec![open], indented(rows), vec![close.into()]].concat(),
    }
}

/// The digits of a constant, or its word. One for arithmetic modulo 2⁶⁴ is reduced.
pub(super) fn digits(value: &Int, kind: Type) -> String {
    match kind {
        Type::Bool => (*value != Int::ZERO).to_string(),
        Type::U64 => (value.big() & num_bigint::BigInt::from(u64::MAX)).to_string(),
        _ => value.to_string(),
    }
}

/// Whether an expression needs no parentheses as the left operand of `operator`.
pub(super) fn leads(left: &Expr, operator: Operator) -> bool {
    matches!(left, Expr::Binary(inner, ..) if operator.continues(*inner))
}
