//! Counted work and the clock. Engines decide by the count, so that every run gives the same bytes.

use crate::error::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 20_000;

/// Counters that another thread can read while synthesis runs.
#[derive(Debug, Default)]
pub struct Progress {
    cases: AtomicU64,
    conflicts: AtomicU64,
}

impl Progress {
    /// The cases found so far.
    pub fn cases(&self) -> u64 {
        self.cases.load(Ordering::Relaxed)
    }

    /// The prover's conflicts so far.
    pub fn conflicts(&self) -> u64 {
        self.conflicts.load(Ordering::Relaxed)
    }
}

/// How one independent part of a spec was solved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartStats {
    /// The engine's name.
    pub engine: &'static str,
    /// The part's outputs.
    pub outputs: usize,
    /// The cases, candidates or networks that the engine kept.
    pub cases: usize,
    /// The time that it took.
    pub time: Duration,
}

pub struct Meter {
    /// In units of about one visited clause or tableau entry.
    pub work: u64,
    /// The count at which the current attempt stops.
    pub share: u64,
    next_look: u64,
    deadline: Option<Instant>,
    progress: Arc<Progress>,
    pub parts: Vec<PartStats>,
}

impl Meter {
    pub fn new(timeout: Option<Duration>, progress: Arc<Progress>) -> Meter {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Meter { work: 0, share: u64::MAX, next_look: 0, deadline, progress, parts: Vec::new() }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work as u64;
        if self.work >= self.next_look {
            self.next_look = self.work + CLOCK_INTERVAL;
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Error::Timeout);
            }
        }
        if self.work > self.share { Err(Error::Spent) } else { Ok(()) }
    }

    pub fn count_case(&self) {
        self.progress.cases.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count_conflict(&self) {
        self.progress.conflicts.fetch_add(1, Ordering::Relaxed);
    }

    /// Notes for `--stats` that `engine`, started at `since`, has solved a part.
    pub fn solved(&mut self, engine: &'static str, outputs: usize, cases: usize, since: Instant) {
        self.parts.push(PartStats { engine, outputs, cases, time: since.elapsed() });
    }
}
