//! Rival ways to one result. The race has a clock: at time t, a rival has had (t − its delay) · its weight of work.

use super::crew::{Ended, Worker, fork_work, round_after, with_workers};
use crate::error::{Error, Spendable};
use crate::meter::PartStats;
use crate::proof::Proof;
use crate::tuning::ROOM;
use std::thread::Scope;

type Outcome<T, E> = Result<Option<T>, E>;
type Attempt<'a, T, E> = dyn Fn(&mut Proof) -> Outcome<T, E> + Sync + 'a;

/// One entry of [`Proof::race`].
pub struct Rival<'a, T, E> {
    attempt: Box<Attempt<'a, T, E>>,
    weight: u64,
    delay: u64,
    most_work: u64,
    room: Option<usize>,
}

impl<'a, T, E> Rival<'a, T, E> {
    /// A rival of weight 1, without delay or caps. It drops out by giving `None` or [`Error::Spent`].
    ///
    /// `attempt` may be called twice: for a moment on the proof itself, and if that is too short, on a fork.
    pub fn new(attempt: impl Fn(&mut Proof) -> Result<Option<T>, E> + Sync + 'a) -> Self {
        Rival { attempt: Box::new(attempt), weight: 1, delay: 0, most_work: u64::MAX, room: None }
    }

    /// Gives it `weight` times the work of a rival of weight 1.
    pub fn weight(self, weight: u64) -> Self {
        Rival { weight: weight.max(1), ..self }
    }

    /// Starts it once a rival of weight 1 has had `delay` work, or when no other is left.
    pub fn delay(self, delay: u64) -> Self {
        Rival { delay, ..self }
    }

    /// Drops it after this much work.
    pub fn most_work(self, most_work: u64) -> Self {
        Rival { most_work, ..self }
    }

    /// Drops it once it has added this many terms and steps.
    pub fn room(self, room: usize) -> Self {
        Rival { room: Some(room), ..self }
    }
}

/// What the caller of [`Proof::race_for_best`] thinks of a result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rating {
    /// The least wins. Of equals, the first to end does.
    pub size: usize,
    /// The most work that each other rival may still have, times its weight. Delays no longer count.
    pub grace: u64,
}

/// Rates a result, given its proof and the work that its rival took.
type Rate<'a, T> = &'a dyn Fn(&Proof, &T, u64) -> Rating;

impl Proof {
    /// The result of the rival that ends first by counted work, or `None` if all drop out. Any other error ends the race.
    ///
    /// Rivals share the cores, and each resumes where its last turn ended. The work of all is charged to this proof,
    /// which gains the winner's terms and steps. Of equally delayed rivals, list the likeliest first.
    pub fn race<T: Send, E>(&mut self, rivals: Vec<Rival<T, E>>) -> Result<Option<T>, E>
    where
        E: Spendable + From<Error> + Send,
    {
        self.race_for_best(rivals, |_, _, _| Rating::default())
    }

    /// Like [`Proof::race`], but the others may try to beat a result. `rate` gets its proof, it, and the work it took.
    pub fn race_for_best<T: Send, E>(
        &mut self,
        mut rivals: Vec<Rival<T, E>>,
        rate: impl Fn(&Proof, &T, u64) -> Rating,
    ) -> Result<Option<T>, E>
    where
        E: Spendable + From<Error> + Send,
    {
        rivals.sort_by_key(|rival| rival.delay);
        let mut race = Race { rate: &rate, best: None, now: 0, work: 0, end: u64::MAX };
        let left = race.sprint(self, &rivals)?;
        if !left.is_empty() && race.now < race.end {
            with_workers(self, |proof, scope| race.run(proof, scope, left))?;
        }
        Ok(race.best.map(|best| {
            self.meter.parts.extend(best.parts);
            best.fork.into_iter().for_each(|fork| self.adopt(fork));
            best.result
        }))
    }
}

struct Best<T> {
    result: T,
    size: usize,
    /// The statistics of its rival alone.
    parts: Vec<PartStats>,
    /// `None` if the result was found on the proof itself.
    fork: Option<Proof>,
}

struct Race<'a, T> {
    rate: Rate<'a, T>,
    best: Option<Best<T>>,
    now: u64,
    /// The work of all rounds so far.
    work: u64,
    /// When the grace ends.
    end: u64,
}

/// A rival that is still in the race.
struct Runner<'scope, T, E> {
    rival: &'scope Rival<'scope, T, E>,
    /// When it started, and its thread.
    started: Option<(u64, Worker<'scope, Outcome<T, E>>)>,
}

impl<T, E> Runner<'_, T, E> {
    fn held(&self) -> usize {
        self.started.as_ref().map_or(0, |(_, worker)| worker.usage.held)
    }
}

impl<T: Send> Race<'_, T> {
    /// Tries rivals on the proof itself, for no longer than a fork would cost. Gives those that need more.
    fn sprint<'r, E: Spendable>(
        &mut self,
        proof: &mut Proof,
        rivals: &'r [Rival<'r, T, E>],
    ) -> Result<Vec<&'r Rival<'r, T, E>>, E> {
        let mut left: Vec<&Rival<T, E>> = Vec::new();
        for (index, rival) in rivals.iter().enumerate() {
            if self.end == 0 {
                break;
            }
            if self.best.is_none() && left.first().is_some_and(|first| first.delay < rival.delay) {
                left.push(rival);
                continue;
            }
            let allowed = rival.most_work.min(self.end.saturating_mul(rival.weight));
            let is_alone = left.is_empty() && index + 1 == rivals.len() && rival.room.is_none();
            let work = if is_alone { allowed } else { allowed.min(fork_work(proof)) };
            let (before, steps, parts) = (proof.meter.work, proof.steps.len(), proof.meter.parts.len());
            let outcome = proof.within(work, &rival.attempt)?;
            let taken = proof.meter.work - before;
            let parts = proof.meter.parts.split_off(parts.min(proof.meter.parts.len()));
            match outcome {
                Some(Some(result)) => {
                    let Rating { size, grace } = (self.rate)(proof, &result, taken);
                    self.offer(Best { result, size, parts, fork: None }, grace);
                }
                Some(None) => {}
                None => {
                    proof.steps.truncate(steps);
                    left.extend((work < taken && work < allowed).then_some(rival));
                }
            }
        }
        Ok(left)
    }

    fn offer(&mut self, found: Best<T>, grace: u64) {
        self.end = self.end.min(self.now.saturating_add(grace));
        if self.best.as_ref().is_none_or(|best| found.size < best.size) {
            self.best = Some(found);
        }
    }

    /// Runs rounds until the race is decided.
    fn run<'scope, E>(
        &mut self,
        proof: &mut Proof,
        scope: &'scope Scope<'scope, '_>,
        rivals: Vec<&'scope Rival<'scope, T, E>>,
    ) -> Result<(), E>
    where
        E: Spendable + From<Error> + Send,
    {
        let mut runners: Vec<Runner<T, E>> = rivals.into_iter().map(|rival| Runner { rival, started: None }).collect();
        while !runners.is_empty() && self.now < self.end {
            self.start_due(proof, scope, &mut runners)?;
            self.now = self.end_of_round(&runners);
            let (work, ended) = self.round(proof, &mut runners);
            for Ended { mut fork, result } in ended {
                match result {
                    Ok(Some(result)) => {
                        let Rating { size, grace } = (self.rate)(&fork, &result, fork.meter.work);
                        let parts = std::mem::take(&mut fork.meter.parts);
                        self.offer(Best { result, size, parts, fork: Some(fork) }, grace);
                    }
                    Err(error) if !error.is_spent() => return Err(error),
                    Ok(None) | Err(_) => {}
                }
            }
            make_room(&mut runners);
            self.work += work;
            proof.meter.lent = runners.iter().map(Runner::held).sum();
            proof.meter.spend(work as usize)?;
        }
        Ok(())
    }

    /// Starts the rivals whose time has come. If none is running, the clock skips to the next.
    fn start_due<'scope, E: Send>(
        &mut self,
        proof: &Proof,
        scope: &'scope Scope<'scope, '_>,
        runners: &mut [Runner<'scope, T, E>],
    ) -> Result<(), Error> {
        if self.best.is_none() {
            self.now = self.now.max(runners[0].rival.delay);
        }
        for Runner { rival, started } in runners {
            if started.is_none() && (self.best.is_some() || rival.delay <= self.now) {
                let (attempt, most_work) = (&*rival.attempt, rival.most_work);
                let job = move |fork: &mut Proof| {
                    fork.meter.share = most_work;
                    attempt(fork)
                };
                *started = Some((self.now, Worker::new(scope, proof, job)?));
            }
        }
        Ok(())
    }

    fn end_of_round<E>(&self, runners: &[Runner<T, E>]) -> u64 {
        let end = |Runner { rival, started }: &Runner<T, E>| match started {
            Some(_) => self.now.saturating_add(round_after(self.work).div_ceil(rival.weight)),
            None => rival.delay,
        };
        runners.iter().map(end).fold(self.end, u64::min)
    }

    /// Brings all runners up to the clock, and takes out those that end. Gives the work done, and those, earliest first.
    fn round<E: Send>(&self, proof: &Proof, runners: &mut Vec<Runner<T, E>>) -> (u64, Vec<Ended<Outcome<T, E>>>) {
        let (mut work, mut ended) = (0, Vec::new());
        proof.meter.cores.idle(|| {
            for Runner { rival, started } in runners.iter_mut() {
                if let Some((start, worker)) = started {
                    worker.grant((self.now - *start).saturating_mul(rival.weight));
                }
            }
            runners.retain_mut(|Runner { rival, started }| {
                let Some((start, worker)) = started else { return true };
                let Some(end) = worker.collect(&mut work) else { return true };
                ended.push((*start + worker.usage.work / rival.weight, end));
                false
            });
        });
        ended.sort_by_key(|(time, _)| *time);
        (work, ended.into_iter().map(|(_, end)| end).collect())
    }
}

/// Drops the runners that have outgrown their own room, and the largest if they crowd each other.
fn make_room<T, E>(runners: &mut Vec<Runner<T, E>>) {
    runners.retain(|runner| runner.rival.room.is_none_or(|room| runner.held() <= room));
    if runners.len() > 1 && runners.iter().map(Runner::held).sum::<usize>() > ROOM {
        let largest = (0..runners.len()).max_by_key(|&index| runners[index].held());
        largest.into_iter().for_each(|index| drop(runners.remove(index)));
    }
}
