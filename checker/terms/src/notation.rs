//! The precedence and the keywords of the `.pa` language, on which its reader and its printer must agree.

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Only its own closing token ends it.
    Bracket,
    /// It reaches as far right as it can.
    Open,
    Iff,
    Implies,
    Or,
    Xor,
    And,
    Not,
    Comparison,
    Range,
    Shift,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// The words that are keywords wherever they stand.
pub const RESERVED: [&str; 18] = [
    "input", "output", "let", "assume", "require", "minimize", "maximize", "or", "and", "not", "div", "mod", "true",
    "false", "if", "then", "else", "exists",
];

/// Whether `word` is a keyword in some case. Between backticks it is a name.
pub fn is_reserved(word: &str) -> bool {
    RESERVED.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}
