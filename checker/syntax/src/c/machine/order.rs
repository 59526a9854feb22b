//! Finds expressions whose value depends on an order of evaluation that C leaves open (C99 6.5, paragraph 2).
//!
//! Two operands clash if one writes a cell that the other reads or writes, on whatever path.

use crate::c::fault::{Location, Result};
use rustc_hash::FxHashSet;

const CLASH: &str = "this changes an object and uses it too, in an order that C leaves open";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Access {
    pub address: usize,
    /// That of the block in which the cell's variable lives.
    pub depth: usize,
    pub is_write: bool,
    /// Whether it happened in a function that has returned since.
    pub is_complete: bool,
}

/// The accesses of the full expressions that are being evaluated, in order.
#[derive(Default)]
pub(super) struct Log {
    accesses: Vec<Access>,
    /// None from here on is a write.
    quiet_from: usize,
}

impl Log {
    pub fn mark(&self) -> usize {
        self.accesses.len()
    }

    pub fn record(&mut self, access: Access) {
        self.accesses.push(access);
        if access.is_write {
            self.quiet_from = self.accesses.len();
        }
    }

    pub fn take_from(&mut self, mark: usize) -> Vec<Access> {
        self.quiet_from = self.quiet_from.min(mark);
        self.accesses.split_off(mark)
    }

    /// Compares the accesses from `start` to `middle` with those since. Gives the work that this took.
    pub fn check_apart(&self, start: usize, middle: usize, at: Location) -> Result<usize> {
        if self.quiet_from <= start {
            return Ok(0);
        }
        let (first, second) = (&self.accesses[start..middle], &self.accesses[middle..]);
        for (writer, other) in [(first, second), (second, first)] {
            let writes = writer.iter().filter(|access| access.is_write);
            let written: FxHashSet<usize> = writes.map(|access| access.address).collect();
            if other.iter().any(|access| written.contains(&access.address)) {
                return at.refuse(CLASH);
            }
        }
        Ok(self.accesses.len() - start)
    }

    /// An assignment, whose writes start at `middle`, follows the values of its operands but not their side effects.
    pub fn check_assignment(&self, start: usize, middle: usize, at: Location) -> Result<()> {
        let pending = self.accesses[start..middle].iter().filter(|access| access.is_write && !access.is_complete);
        let written: FxHashSet<usize> = pending.map(|access| access.address).collect();
        if self.accesses[middle..].iter().any(|access| written.contains(&access.address)) {
            return at.refuse(CLASH);
        }
        Ok(())
    }
}
