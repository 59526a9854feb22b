//! The independent parts of a spec that a run has taken up. Only messages read this, so it may depend on the clock.

use pfns_kernel::TermId;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A part counts as hard if the slowest took at most this many times as long.
const HARD_RATIO: u32 = 4;

/// The parts so far, each under its first output.
#[derive(Debug, Default)]
pub struct Agenda(Mutex<Parts>);

type Parts = BTreeMap<Option<TermId>, Part>;

#[derive(Debug)]
struct Part {
    outputs: Vec<TermId>,
    started: Instant,
    /// Set once it is solved.
    took: Option<Duration>,
}

/// Stands for a part that has been taken up.
pub struct Ticket(Option<TermId>);

impl Agenda {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that work starts on the part with these outputs, or starts again.
    pub fn begin(&self, outputs: &[TermId]) -> Ticket {
        let first = outputs.first().copied();
        self.parts().insert(first, Part { outputs: outputs.to_vec(), started: Instant::now(), took: None });
        Ticket(first)
    }

    /// Notes that a part is solved. One that fails stays open.
    pub fn finish(&self, Ticket(first): Ticket) {
        self.parts().entry(first).and_modify(|part| part.took = Some(part.started.elapsed()));
    }

    /// How many parts are solved.
    pub fn solved(&self) -> usize {
        self.parts().values().filter(|part| part.took.is_some()).count()
    }

    /// The outputs of the parts that are not solved yet, in order.
    pub fn open(&self) -> Vec<TermId> {
        outputs(self.parts().values().filter(|part| part.took.is_none()))
    }

    /// The outputs of the parts that have taken longest, solved or not, in order.
    pub fn slowest(&self) -> Vec<TermId> {
        let (parts, now) = (self.parts(), Instant::now());
        let time = |part: &Part| part.took.unwrap_or(now - part.started);
        let longest = parts.values().map(time).max().unwrap_or_default();
        outputs(parts.values().filter(|part| time(part) >= longest / HARD_RATIO))
    }
}

fn outputs<'a>(parts: impl Iterator<Item = &'a Part>) -> Vec<TermId> {
    let mut outputs: Vec<TermId> = parts.flat_map(|part| part.outputs.iter().copied()).collect();
    outputs.sort_unstable();
    outputs.dedup();
    outputs
}
