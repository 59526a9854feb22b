//! What can be read off a formula without search. Nothing here proves anything; an engine proves what it relies on.

pub(crate) mod connectives;
pub(crate) mod convex;
pub(crate) mod mentions;
pub(crate) mod polarity;
pub(crate) mod ranges;
pub(crate) mod tame;
pub(crate) mod trend;
