//! The counted work that the minimizer may take: a part of what the engines took, and more for each gate that it saves.

use super::plan::Circuit;
use super::size::Size;
use crate::analysis::ranges::{Range, Ranges};
use crate::tuning::{
    BONUS_EARNED, BONUS_PER_GATE, BONUS_SHARE, GLANCE_GATES, MINIMIZE_EARNED_SHARE, MINIMIZE_EARNED_WORK,
    MINIMIZE_FIRST_WORK, MINIMIZE_FULL_WORK, MINIMIZE_MOST_WORK, MINIMIZE_SHARE, MOST_BONUS, PASS_WORK_PER_GATE,
    WORK_PER_SAVED_GATE,
};
use pfns_kernel::{Int, Term, TermId};
use pfns_prover::logic::below;
use pfns_prover::{Meter, Proof};
use pfns_terms::Builder;
use rustc_hash::FxHashSet;

/// How hard to try to make the engines' circuit smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Minimize {
    /// Keep the circuit as the engines built it
    Off,
    /// For a moment, and longer while that saves gates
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
    pub fn new(proof: &Proof, circuit: &Circuit, size: Size, effort: Minimize) -> Allowance {
        let spent = proof.meter.work;
        let (first, most) = match effort {
            Minimize::Off => (0, 0),
            Minimize::Quick => {
                let bonus = bonus(&proof.terms, circuit, size, spent);
                let earned = MINIMIZE_EARNED_WORK + spent / MINIMIZE_EARNED_SHARE + BONUS_EARNED * bonus;
                (MINIMIZE_FIRST_WORK + spent / MINIMIZE_SHARE + bonus, earned.min(MINIMIZE_MOST_WORK))
            }
            Minimize::Full => (MINIMIZE_FULL_WORK, MINIMIZE_FULL_WORK),
        };
        Allowance { until: spent + first.min(most), ceiling: spent + most }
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

/// More work for a circuit that is too large to take in at a glance, if all its inputs have 64-bit ranges. Samples cover
/// those well, and the ranges make much needless, so there the passes gain most.
fn bonus(terms: &Builder, circuit: &Circuit, size: Size, spent: u64) -> u64 {
    let excess = size.gates.saturating_sub(GLANCE_GATES) as u64;
    if excess == 0 {
        return 0;
    }
    let outputs: FxHashSet<TermId> = circuit.outputs.iter().map(|output| output.0).collect();
    let read = below(terms, circuit.roots().map(|root| root.term().0));
    let mut inputs = read.into_iter().filter(|id| matches!(terms[*id], Term::Variable(_)) && !outputs.contains(id));
    let mut ranges = Ranges::new(terms, &[circuit.context]);
    let is_bounded = inputs.all(|input| {
        let Range { low, high } = ranges.term(terms, input);
        [low, high].iter().all(|end| end.as_ref().and_then(Int::small).is_some())
    });
    if is_bounded { MOST_BONUS.min(BONUS_PER_GATE * excess) + spent / BONUS_SHARE } else { 0 }
}
