//! Every tuning constant of the engines, with its reason. None of them decides a verdict.

/// Passes of bound propagation through the rows of a formula. A cycle of rows could otherwise creep on for ever.
pub(crate) const RANGE_ROUNDS: usize = 4;
