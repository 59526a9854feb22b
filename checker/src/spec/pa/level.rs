//! The precedence of the `.pa` language, on which its reader and its printer must agree.

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// Only its own closing token ends it.
    Bracket,
    /// It reaches as far right as it can.
    Open,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}
