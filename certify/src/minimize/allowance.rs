//! The counted work that the minimizer may take: a part of what the engines took, and more for each gate that it saves.

use super::size::Size;
use crate::tuning::{
    MINIMIZE_EARNED_SHARE, MINIMIZE_EARNED_WORK, MINIMIZE_FIRST_WORK, MINIMIZE_FULL_WORK, MINIMIZE_MOST_WORK,
    MINIMIZE_SHARE, PASS_WORK_PER_GATE, WORK_PER_SAVED_GATE,
};
use pfns_prover::Meter;

/// How hard to try to make the engines' circuit smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Minimize {
    /// Keep the circuit as the engines built it
    Off,
    /// For a fraction of the time that the engines took
    #[default]
    Quick,
    /// Until nothing more is found, or for some ten seconds
    Full,
}

pub(super) struct Allowance {
    /// The meter's count at which the search stops.
    until: u64,
    /// The count beyond which no saving moves that.
    ceiling: u64,
}

impl Allowance {
    pub fn new(meter: &Meter, effort: Minimize) -> Allowance {
        let (first, most) = match effort {
            Minimize::Off => (0, 0),
            Minimize::Quick => {
                let earned = MINIMIZE_EARNED_WORK + meter.work / MINIMIZE_EARNED_SHARE;
                (MINIMIZE_FIRST_WORK + meter.work / MINIMIZE_SHARE, earned.min(MINIMIZE_MOST_WORK))
            }
            Minimize::Full => (MINIMIZE_FULL_WORK, MINIMIZE_FULL_WORK),
        };
        Allowance { until: meter.work + first.min(most), ceiling: meter.work + most }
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
