//! Threads that each run one job on a fork of a proof, a round at a time.

use crate::error::{Error, Result};
use crate::meter::{Turns, Usage};
use crate::proof::Proof;
use crate::tuning::{FORK_WORK, FORK_WORK_PER_TERM, LONGEST_ROUND, ROUND_FRACTION, SHORTEST_ROUND, STACK_BYTES};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// About what it costs to fork `proof`.
pub(super) fn fork_work(proof: &Proof) -> u64 {
    FORK_WORK + FORK_WORK_PER_TERM * proof.terms.terms().len() as u64
}

/// The length of the next round, for a job that has had `work`.
pub(super) fn round_after(work: u64) -> u64 {
    (work / ROUND_FRACTION).clamp(SHORTEST_ROUND, LONGEST_ROUND)
}

/// A job that has returned, and the fork to which its result refers.
pub(super) struct Ended<R> {
    pub fork: Proof,
    pub result: R,
}

/// A job under way. Once this is dropped, the job fails at its next payment.
pub(super) struct Worker<'scope, R> {
    grants: Sender<u64>,
    reports: Receiver<Usage>,
    thread: Option<ScopedJoinHandle<'scope, Option<Ended<R>>>>,
    /// Whether it is in a round.
    running: bool,
    /// As of the last round.
    pub usage: Usage,
}

impl<'scope, R: Send + 'scope> Worker<'scope, R> {
    /// Forks `proof` for `job`, which waits for its first round.
    pub fn new(
        scope: &'scope Scope<'scope, '_>,
        proof: &Proof,
        job: impl FnOnce(&mut Proof) -> R + Send + 'scope,
    ) -> Result<Self> {
        let ((grants, granted), (report, reports)) = (channel(), channel());
        let mut fork = proof.fork();
        let run = move || {
            fork.meter.take_turns(Turns { until: granted.recv().ok()?, grants: granted, reports: report });
            let result = fork.meter.cores.clone().busy(|| job(&mut fork));
            fork.meter.end_turns().then_some(Ended { fork, result })
        };
        let thread = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        let thread = thread.map_err(|cause| Error::Internal(format!("cannot start a thread: {cause}")))?;
        Ok(Worker { grants, reports, thread: Some(thread), running: false, usage: Usage::default() })
    }

    /// Lets the job go on until it has had `work` in all.
    pub fn grant(&mut self, work: u64) {
        if work > self.usage.work {
            // A job that has panicked is found out by `collect`.
            _ = self.grants.send(work);
            self.running = true;
        }
    }

    /// Waits for the end of the job's round, and charges its work to `total`. Gives the job's result, if it has one.
    pub fn collect(&mut self, total: &mut u64) -> Option<Ended<R>> {
        if !std::mem::take(&mut self.running) {
            return None;
        }
        let (usage, ended) = match self.reports.recv() {
            Ok(usage) => (usage, None),
            Err(_) => {
                let ended = self.thread.take()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                (ended.fork.meter.usage(), Some(ended))
            }
        };
        *total += usage.work - self.usage.work;
        self.usage = usage;
        ended
    }
}

/// Runs `rounds` with a scope for its workers, and waits for them all to stop.
///
/// The caller's core is lent out for that wait, since a worker needs one to stop.
pub(super) fn with_workers<'env, T>(
    proof: &mut Proof,
    rounds: impl for<'scope> FnOnce(&mut Proof, &'scope Scope<'scope, 'env>) -> T,
) -> T {
    let cores = proof.meter.cores.clone();
    let result = cores.idle(|| std::thread::scope(|scope| cores.busy(|| rounds(proof, scope))));
    proof.meter.lent = 0;
    result
}
