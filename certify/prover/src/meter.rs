//! Counted work and the clock. Engines decide by the count, so that every run gives the same bytes.

use crate::agenda::Agenda;
use crate::cores::Cores;
use crate::error::{Error, Result};
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

/// Work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 20_000;

/// Counters that another thread can read while synthesis runs.
#[derive(Debug, Default)]
pub struct Progress {
    cases: AtomicU64,
    conflicts: AtomicU64,
    rounds: AtomicU64,
    agenda: Agenda,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Makes the run end soon, as if its time limit had passed.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// The independent parts that have been taken up.
    pub fn agenda(&self) -> &Agenda {
        &self.agenda
    }

    /// The cases found so far.
    pub fn cases(&self) -> u64 {
        self.cases.load(Ordering::Relaxed)
    }

    /// In a game, the rounds that the initial state has survived so far.
    pub fn rounds(&self) -> u64 {
        self.rounds.load(Ordering::Relaxed)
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

/// What a fork has used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub work: u64,
    /// The terms and steps that it has added, and those of its own forks.
    pub held: usize,
}

/// How a fork takes turns: at the count `until` it reports, and waits to be granted a higher one.
pub(crate) struct Turns {
    pub until: u64,
    pub grants: Receiver<u64>,
    pub reports: Sender<Usage>,
}

/// Counts work, and stops or pauses whoever pays for it.
pub struct Meter {
    /// In units of about one visited clause or tableau entry. A fork counts from 0.
    pub work: u64,
    /// The count at which the current attempt stops.
    pub share: u64,
    /// The parts solved so far.
    pub parts: Vec<PartStats>,
    /// The terms and steps of the proof as of its last step, and when it was forked.
    pub(crate) size: usize,
    inherited: usize,
    /// The terms and steps that running forks have added.
    pub(crate) lent: usize,
    pub(crate) cores: Arc<Cores>,
    turns: Option<Turns>,
    /// Whether this is a fork whose result is no longer wanted.
    dismissed: bool,
    next_look: u64,
    deadline: Option<Instant>,
    progress: Arc<Progress>,
}

impl Meter {
    /// A meter at 0, whose forks use all of the machine's cores.
    pub fn new(timeout: Option<Duration>, progress: Arc<Progress>) -> Meter {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Meter::with_cores(deadline, progress, Arc::new(Cores::new(None)))
    }

    /// Lets at most `jobs` threads run at once. `None` stands for the machine's cores.
    pub fn with_jobs(self, jobs: Option<NonZeroUsize>) -> Meter {
        Meter { cores: Arc::new(Cores::new(jobs)), ..self }
    }

    fn with_cores(deadline: Option<Instant>, progress: Arc<Progress>, cores: Arc<Cores>) -> Meter {
        Meter {
            work: 0,
            share: u64::MAX,
            parts: Vec::new(),
            size: 0,
            inherited: 0,
            lent: 0,
            cores,
            turns: None,
            dismissed: false,
            next_look: 0,
            deadline,
            progress,
        }
    }

    /// The meter of a fork that starts with `size` terms.
    pub(crate) fn fork(&self, size: usize) -> Meter {
        Meter { size, inherited: size, ..Meter::with_cores(self.deadline, self.progress.clone(), self.cores.clone()) }
    }

    /// Pays for `work`. In a fork, this is where a thread waits for its next turn.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work as u64;
        if self.work >= self.next_look {
            self.look()?;
        }
        if self.work > self.share { Err(Error::Spent) } else { Ok(()) }
    }

    #[cold]
    fn look(&mut self) -> Result<()> {
        let usage = self.usage();
        if let Some(turns) = self.turns.as_mut().filter(|turns| usage.work >= turns.until) {
            match self.cores.idle(|| turns.reports.send(usage).ok().and_then(|()| turns.grants.recv().ok())) {
                Some(until) => turns.until = until,
                None => self.dismissed = true,
            }
        }
        if self.dismissed {
            return Err(Error::Spent);
        }
        self.next_look = (self.work + CLOCK_INTERVAL).min(self.turns.as_ref().map_or(u64::MAX, |turns| turns.until));
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late || self.progress.is_cancelled.load(Ordering::Relaxed) { Err(Error::Timeout) } else { Ok(()) }
    }

    /// Whether more work may follow.
    pub(crate) fn has_work_left(&self) -> bool {
        self.work <= self.share && !self.dismissed
    }

    pub(crate) fn usage(&self) -> Usage {
        Usage { work: self.work, held: self.size.saturating_sub(self.inherited) + self.lent }
    }

    pub(crate) fn take_turns(&mut self, turns: Turns) {
        self.turns = Some(turns);
    }

    /// Tells the granter of turns that the job has ended. Gives whether its result is still wanted.
    pub(crate) fn end_turns(&mut self) -> bool {
        self.turns = None;
        !self.dismissed
    }

    /// Where the router notes the parts that it takes up.
    pub fn agenda(&self) -> &Agenda {
        &self.progress.agenda
    }

    pub fn count_case(&self) {
        self.progress.cases.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count_round(&self) {
        self.progress.rounds.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count_conflict(&self) {
        self.progress.conflicts.fetch_add(1, Ordering::Relaxed);
    }

    /// Notes for `--stats` that `engine`, started at `since`, has solved a part.
    pub fn solved(&mut self, engine: &'static str, outputs: usize, cases: usize, since: Instant) {
        self.parts.push(PartStats { engine, outputs, cases, time: since.elapsed() });
    }
}
