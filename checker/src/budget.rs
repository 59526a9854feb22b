//! The work limit for what happens after the kernel: a small circuit can compute huge numbers, or print as a huge text.

use crate::limits::{Exceeded, Limit, Limits};
use std::cell::Cell;

/// The work that is left for one evaluation or one emitted text.
pub(crate) struct Budget {
    left: Cell<u64>,
    refusal: Exceeded,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        Budget { left: Cell::new(limits.work), refusal: limits.exceeded(Limit::Work) }
    }

    pub fn spend(&self, work: u64) -> Result<(), Exceeded> {
        self.left.set(self.left.get().checked_sub(work).ok_or(self.refusal)?);
        Ok(())
    }

    /// Pays for memory, at the kernel's rate, so that the work limit bounds that too.
    pub fn keep(&self, bytes: u64) -> Result<(), Exceeded> {
        self.spend(bytes.saturating_mul(4))
    }
}
