//! Independent jobs. Batches of them run on forks, which join the proof in their order.
//!
//! The work is charged as if the batches ran one after another. Further cores merely run later batches ahead of time.

use super::crew::{Ended, Worker, fork_work, round_after, with_workers};
use crate::error::{Error, Spendable};
use crate::meter::Usage;
use crate::proof::Proof;
use crate::relocate::{Positions, Relocate};
use crate::tuning::{FORKS_PER_BATCH, MOST_AHEAD};
use pfns_kernel::{ClauseId, TermId};
use std::collections::VecDeque;
use std::thread::Scope;

type Outcome<T, E> = Result<Option<Vec<T>>, E>;

impl Proof {
    /// The result of `job` for each item, in order, on several cores where that pays. `None` if a job gives `None`.
    ///
    /// A job must not use what another makes. It may be called twice for an item, as a [`crate::Rival`] may.
    pub fn each<I: Sync, T: Relocate + Send, E>(
        &mut self,
        items: &[I],
        job: impl Fn(&mut Proof, &I) -> Result<Option<T>, E> + Sync,
    ) -> Outcome<T, E>
    where
        E: Spendable + From<Error> + Send,
    {
        let (start, patience) = (self.meter.work, FORKS_PER_BATCH * fork_work(self));
        let mut results = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let steps = self.steps.len();
            let outcome = match index + 1 == items.len() {
                true => Some(job(self, item)?),
                false if self.meter.work - start > patience => break,
                false => self.within(patience, |proof| job(proof, item))?,
            };
            match outcome {
                Some(Some(result)) => results.push(result),
                Some(None) => return Ok(None),
                None => {
                    self.steps.truncate(steps);
                    break;
                }
            }
        }
        // The items so far have taken about the work that a batch should.
        let (rest, batch) = (&items[results.len()..], results.len().max(1));
        let in_turn = &|proof: &mut Proof, batch: &[I]| batch.iter().map(|item| job(proof, item)).collect();
        let more: Outcome<T, E> = if rest.len() < 2 * batch {
            in_turn(self, rest)
        } else {
            let jobs = rest.chunks(batch).map(|batch| move |fork: &mut Proof| in_turn(fork, batch));
            with_workers(self, |proof, scope| run_all(proof, scope, jobs))
        };
        Ok(more?.map(|more| results.into_iter().chain(more).collect()))
    }

    /// Appends what a fork has added to its first `shared_terms`, and moves its `results` along.
    fn join<T: Relocate>(&mut self, mut fork: Proof, shared_terms: usize, results: &mut [T]) {
        let shift = (self.earlier_steps + self.steps.len() - fork.earlier_steps) as u32;
        let mut moves = Moves { shared_terms, terms: Vec::new(), shared_steps: fork.earlier_steps, shift };
        for mut term in fork.terms.into_terms().into_iter().skip(shared_terms) {
            term.relocate(&mut moves);
            moves.terms.push(self.terms.raw(term));
        }
        fork.steps.relocate(&mut moves);
        results.relocate(&mut moves);
        self.steps.append(&mut fork.steps);
        self.meter.parts.append(&mut fork.meter.parts);
    }
}

/// A batch that has started and has not joined the proof.
struct Batch<'scope, R> {
    worker: Worker<'scope, R>,
    /// What each of its rounds added to its work, and what it then held, until that is charged.
    unpaid: Vec<Usage>,
    ended: Option<Ended<R>>,
}

/// Runs each job on a fork, and joins them in order until one has no result.
fn run_all<'scope, T: Relocate + Send + 'scope, E: From<Error> + Send + 'scope>(
    proof: &mut Proof,
    scope: &'scope Scope<'scope, '_>,
    mut jobs: impl Iterator<Item = impl FnOnce(&mut Proof) -> Outcome<T, E> + Send + 'scope>,
) -> Outcome<T, E> {
    let (origin, cores) = (proof.fork(), proof.meter.cores.count().min(MOST_AHEAD));
    let (mut batches, mut results) = (VecDeque::<Batch<_>>::new(), Vec::new());
    loop {
        let running = batches.iter().filter(|batch| batch.ended.is_none()).count();
        for job in jobs.by_ref().take((cores - running).min(MOST_AHEAD - batches.len())) {
            batches.push_back(Batch { worker: Worker::new(scope, &origin, job)?, unpaid: Vec::new(), ended: None });
        }
        if batches.is_empty() {
            return Ok(Some(results));
        }
        proof.meter.cores.idle(|| round(batches.make_contiguous(), fork_work(&origin)));
        while let Some(first) = batches.front_mut() {
            for Usage { work, held } in first.unpaid.drain(..) {
                proof.meter.lent = held;
                proof.meter.spend(work as usize)?;
            }
            let Some(Ended { fork, result }) = first.ended.take() else { break };
            let Some(mut more) = result? else { return Ok(None) };
            proof.join(fork, origin.terms.terms().len(), &mut more);
            results.append(&mut more);
            batches.pop_front();
        }
    }
}

/// Gives each running batch a round of at least `work`. Its length depends on that batch alone.
fn round<'scope, R: Send + 'scope>(batches: &mut [Batch<'scope, R>], work: u64) {
    for Batch { worker, .. } in batches.iter_mut().filter(|batch| batch.ended.is_none()) {
        worker.grant(worker.usage.work + round_after(worker.usage.work).max(work));
    }
    for batch in batches.iter_mut().filter(|batch| batch.ended.is_none()) {
        let mut work = 0;
        batch.ended = batch.worker.collect(&mut work);
        batch.unpaid.push(Usage { work, ..batch.worker.usage });
    }
}

/// Where a fork's own terms and steps go. Those that it shares with the proof stay.
struct Moves {
    shared_terms: usize,
    terms: Vec<TermId>,
    shared_steps: usize,
    shift: u32,
}

impl Positions for Moves {
    fn term(&mut self, id: TermId) -> TermId {
        id.index().checked_sub(self.shared_terms).map_or(id, |own| self.terms[own])
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        if (id.0 as usize) < self.shared_steps { id } else { ClauseId(id.0 + self.shift) }
    }
}
