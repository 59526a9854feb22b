//! Watches a run from a second thread: shows progress on a terminal, and ends a run that is out of time or memory.

use super::arguments::Common;
use super::explain;
use super::failure::{Failure, GAVE_UP};
use super::memory::Allowance;
use crate::{Difficulty, Error, Method, Options};
use pfns_check::names;
use pfns_check::spec::Spec;
use pfns_kernel::{Kind, Role};
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The time between two looks at the memory, and the looks between two lines of progress.
const TICK: Duration = Duration::from_millis(25);
const TICKS_PER_LINE: u64 = 10;
/// The engines look at the clock themselves. This covers a single long operation on huge numbers.
const GRACE: Duration = Duration::from_millis(500);
/// Ample for wording a failure, which does not recurse.
const STACK_BYTES: usize = 1 << 18;
/// A line that wraps could not be erased.
const COLUMNS: usize = 79;
const NAMES_SHOWN: usize = 3;
const ERASE_LINE: &str = "\r\x1b[K";

/// Runs `job` on `spec`. If that gives up, the failure says what was hard. Nothing is printed or ended once it has returned.
pub fn watched<T>(
    spec: &'static Spec,
    options: &Options,
    common: &Common,
    job: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Failure> {
    let watch = Arc::new(Watch {
        spec,
        options: options.clone(),
        memory: common.memory,
        start: Instant::now(),
        is_terminal: std::io::stderr().is_terminal(),
        state: Mutex::new(State { is_running: true, has_drawn: false }),
    });
    let shared = watch.clone();
    // Without the thread the run merely goes unwatched.
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || shared.follow());
    let result = job();
    if let Ok(mut state) = watch.state.lock() {
        state.stop();
    }
    result.map_err(|error| watch.failure(error))
}

struct Watch {
    spec: &'static Spec,
    options: Options,
    /// The value of `--max-memory`.
    memory: Option<u64>,
    start: Instant,
    is_terminal: bool,
    state: Mutex<State>,
}

struct State {
    is_running: bool,
    has_drawn: bool,
}

impl State {
    fn draw(&mut self, line: &str) {
        let line: String = line.chars().take(COLUMNS).collect();
        self.has_drawn = std::io::stderr().write_all(format!("{ERASE_LINE}{line}").as_bytes()).is_ok();
    }

    fn stop(&mut self) {
        self.is_running = false;
        if self.has_drawn {
            self.draw("");
        }
    }
}

impl Watch {
    /// Returns once the job has, unless it ends the process first.
    fn follow(&self) {
        let mut allowance = None;
        for tick in 1.. {
            std::thread::sleep(TICK);
            let Some(mut state) = self.state.lock().ok().filter(|state| state.is_running) else { return };
            if let Some(failure) = self.overrun(allowance.get_or_insert_with(|| Allowance::new(self.memory))) {
                state.stop();
                std::process::exit(failure.report().into());
            }
            if self.is_terminal && tick % TICKS_PER_LINE == 0 {
                state.draw(&self.progress());
            }
        }
    }

    fn overrun(&self, allowance: &Allowance) -> Option<Failure> {
        if self.options.timeout.is_some_and(|timeout| self.start.elapsed() > timeout.saturating_add(GRACE)) {
            return Some(self.failure(Error::Timeout));
        }
        let error = Error::Limit(format!("the memory limit is reached, at {} MiB", allowance.exceeded()? >> 20));
        let flag = match self.memory {
            Some(_) => "raise --max-memory, or lower --jobs",
            None => "allow the process more memory, or lower --jobs",
        };
        Some(self.explained(error, Some(flag)))
    }

    fn failure(&self, error: Error) -> Failure {
        match error {
            Error::Timeout => self.explained(error, Some("raise --timeout")),
            Error::Limit(_) | Error::Spent => self.explained(error, None),
            Error::NotApplicable(_) if self.options.method != Method::Auto => self.explained(error, None),
            _ => error.into(),
        }
    }

    /// The error, the hard part of the spec, and what might help. `flag` is about the limit that was reached.
    fn explained(&self, error: Error, flag: Option<&str>) -> Failure {
        let method = (self.options.method != Method::Auto)
            .then_some("leave out --method, so that each part gets its best engine");
        let flags: Vec<&str> = method.into_iter().chain(flag).collect();
        let details = match self.spec.kind {
            Kind::Game(_) => explain::unsettled(self.options.progress.rounds(), &flags),
            _ => explain::hard(&Difficulty::new(self.spec, &self.options.progress), &flags),
        };
        Failure { code: GAVE_UP, message: format!("{error}\n{}", details.trim_end()) }
    }

    /// As in `12 s, 340 cases, 5100 conflicts, 2 parts solved; at valve, pump`.
    fn progress(&self) -> String {
        let (progress, seconds) = (&self.options.progress, self.start.elapsed().as_secs());
        let mut line = format!("{seconds} s, {} cases, {} conflicts", progress.cases(), progress.conflicts());
        if progress.rounds() > 0 {
            line += &format!(", round {}", progress.rounds() + 1);
        }
        match progress.agenda().solved() {
            0 => {}
            1 => line += ", 1 part solved",
            solved => line += &format!(", {solved} parts solved"),
        }
        let open = progress.agenda().open().into_iter().filter_map(|id| self.spec.statement.variables.get(id.index()));
        let open: Vec<String> = open.filter(|v| v.role == Role::Output).map(|v| names::show(&v.name).into()).collect();
        if open.is_empty() { line } else { format!("{line}; at {}", explain::listed(&open, NAMES_SHOWN)) }
    }
}
