//! The counted work that the minimizer may take: a part of what the engines took, and more for each gate that it saves.

use super::size::Size;
use crate::tuning::{MINIMIZE_FIRST_WORK, MINIMIZE_MOST_WORK, MINIMIZE_SHARE, PASS_WORK_PER_GATE, WORK_PER_SAVED_GATE};
use pfns_prover::Meter;

pub(super) struct Allowance {
    /// The meter's count at which the search stops.
    until: u64,
    /// The count beyond which no saving moves that.
    ceiling: u64,
}

impl Allowance {
    pub fn new(meter: &Meter) -> Allowance {
        let ceiling = meter.work + MINIMIZE_MOST_WORK;
        let first = std::env::var("MINFIRST").map_or(MINIMIZE_FIRST_WORK, |v| v.parse().unwrap());
        Allowance { until: ceiling.min(meter.work + first + meter.work / MINIMIZE_SHARE), ceiling }
    }

    pub fn left(&self, meter: &Meter) -> u64 {
        self.until.saturating_sub(meter.work)
    }

    /// Whether there is enough to look at each gate of a circuit.
    pub fn covers_passes(&self, meter: &Meter, size: Size) -> bool {
        size.gates > 1 && self.left(meter) > PASS_WORK_PER_GATE * size.gates as u64
    }

    pub fn reward(&mut self, saved_gates: usize) {
        self.until = self.ceiling.min(self.until + WORK_PER_SAVED_GATE * saved_gates as u64);
    }

    /// Sets work aside for a proof that is still to be written.
    pub fn reserve(&mut self, work: u64) {
        self.until = self.until.saturating_sub(work);
        self.ceiling = self.ceiling.saturating_sub(work);
    }
}
