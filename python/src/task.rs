//! Runs work without the interpreter's lock, within a time limit, and open to Ctrl-C.
//!
//! Python handles a signal only on its main thread, and gives its other threads small stacks on some systems. So the
//! work goes to a thread of ours while the caller waits. That thread is kept, since starting one costs as much as a
//! small spec does. Even waking it twice costs as much as reading one, so such work is first tried in place.

use crate::error::{Class, Result};
use pfns_certify::{Error, Options, Progress};
use pfns_check::limits::{Limit, Limits};
use pyo3::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// That of a command's main thread.
const STACK_BYTES: usize = 8 << 20;
/// The time between two looks at signals and at the clock.
const TICK: Duration = Duration::from_millis(20);
/// The engines look at the clock themselves. This covers the kernel, and one long operation on huge numbers.
const GRACE: Duration = Duration::from_millis(100);
/// The most bytes and work of a job that is tried on the caller's thread: a few milliseconds.
const BRIEF_BYTES: usize = 1 << 16;
const BRIEF_WORK: u64 = 2_000_000;
const LIMITS: [Limit; 11] = {
    use Limit::*;
    [SpecBytes, CertificateBytes, DecodedBytes, Nesting, Digits, Elements, Terms, Steps, Work, Tokens, Unroll]
};

thread_local!(static IDLE: Cell<Option<Worker>> = const { Cell::new(None) });

/// A thread that runs jobs until this is dropped.
struct Worker {
    jobs: Sender<Box<dyn FnOnce() + Send>>,
    /// A forked process inherits this value, but not the thread.
    process: u32,
}

impl Worker {
    fn hire() -> Result<Worker> {
        match IDLE.take() {
            Some(worker) if worker.process == std::process::id() => return Ok(worker),
            // Its channel may have been locked at the fork.
            inherited => std::mem::forget(inherited),
        }
        let (jobs, queue) = channel::<Box<dyn FnOnce() + Send>>();
        let thread = std::thread::Builder::new().name("pfns".into()).stack_size(STACK_BYTES);
        let started = thread.spawn(move || queue.into_iter().for_each(|job| job()));
        started.map_err(|cause| Class::GaveUp.of(format!("cannot start a thread: {cause}")))?;
        Ok(Worker { jobs, process: std::process::id() })
    }
}

/// The limits and the deadline of one call from Python.
#[pyclass(frozen, module = "pfns._native")]
pub struct Task {
    pub limits: Limits,
    deadline: Option<Instant>,
    progress: Arc<Progress>,
}

#[pymethods]
impl Task {
    #[new]
    fn new(timeout: Option<f64>, limits: BTreeMap<String, u64>) -> Result<Task> {
        if timeout.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0) {
            return Err(Class::ValueError.of("timeout must be a positive number of seconds"));
        }
        let deadline =
            timeout.and_then(|seconds| Instant::now().checked_add(Duration::try_from_secs_f64(seconds).ok()?));
        let limits = limits
            .iter()
            .try_fold(Limits::default(), |all, (name, most)| limit(name).map(|one| all.with(one, *most)))?;
        Ok(Task { limits, deadline, progress: Arc::default() })
    }

    fn certificate_bytes(&self) -> u64 {
        self.limits.certificate_bytes
    }
}

/// The limit whose flag is `--max-` and then `name`.
fn limit(name: &str) -> Result<Limit> {
    let name_of = |limit: Limit| limit.flag().trim_start_matches("--max-").replace('-', "_");
    let unknown = || format!("{name:?} is no limit; the limits are: {}", LIMITS.map(name_of).join(", "));
    LIMITS.into_iter().find(|&limit| name_of(limit) == name).ok_or_else(|| Class::ValueError.of(unknown()))
}

impl Task {
    /// Options for the time that is left.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        (options.limits, options.progress) = (self.limits, self.progress.clone());
        options
    }

    /// Tries a job on an input of so many `bytes` on this thread, under a low limit on work. `None` if it fails at all.
    ///
    /// The job must not recurse, and a lower limit must not change a result that it does give.
    pub fn briefly<T: Send>(
        &self,
        py: Python,
        bytes: usize,
        job: impl FnOnce(&Limits) -> Result<T> + Send,
    ) -> Option<T> {
        let limits = self.limits.with(Limit::Work, self.limits.work.min(BRIEF_WORK));
        (bytes <= BRIEF_BYTES).then(|| py.detach(|| caught(|| job(&limits)).ok())).flatten()
    }

    /// Waits for `job`. After a signal or the deadline, the job is cancelled and left to end alone.
    pub fn run<T: Send + 'static>(&self, py: Python, job: impl FnOnce() -> Result<T> + Send + 'static) -> PyResult<T> {
        let (worker, (reply, replies)) = (Worker::hire()?, channel());
        let result = py.detach(move || {
            // If the thread is gone, so is `reply`, which the loop notices.
            _ = worker.jobs.send(Box::new(move || _ = reply.send(caught(job))));
            loop {
                match replies.recv_timeout(TICK) {
                    Ok(result) => {
                        IDLE.set(Some(worker));
                        break result.map_err(PyErr::from);
                    }
                    Err(RecvTimeoutError::Timeout) => self.may_go_on()?,
                    Err(RecvTimeoutError::Disconnected) => Err(Class::InternalError.of("a thread has ended"))?,
                }
            }
        });
        result.inspect_err(|_| self.progress.cancel())
    }

    fn may_go_on(&self) -> PyResult<()> {
        // An interpreter that is shutting down has no signals to handle.
        Python::try_attach(|py| py.check_signals()).transpose()?;
        match self.deadline.is_some_and(|deadline| deadline.elapsed() > GRACE) {
            true => Err(Class::Timeout.of(Error::Timeout).into()),
            false => Ok(()),
        }
    }
}

/// Makes a panic an error.
fn caught<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(cause.unwrap_or("a panic").into()).into())
    })
}
