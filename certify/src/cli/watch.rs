//! Watches a run from a second thread: shows progress on a terminal, and ends a run that overstays its time limit.

use super::failure::Failure;
use pfns_certify::{Error, Options};
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(250);
/// The engines look at the clock themselves. This covers a single long operation on huge numbers.
const GRACE: Duration = Duration::from_millis(500);
const ERASE_LINE: &str = "\r\x1b[K";

/// Runs `job`. Nothing is printed or ended once it has returned.
pub fn watched<T>(options: &Options, job: impl FnOnce() -> T) -> T {
    let terminal = std::io::stderr().is_terminal();
    if !terminal && options.timeout.is_none() {
        return job();
    }
    let running = Arc::new(Mutex::new(true));
    let (flag, progress, timeout, start) = (running.clone(), options.progress.clone(), options.timeout, Instant::now());
    let draw = move |text: &str| _ = terminal && write!(std::io::stderr(), "{ERASE_LINE}{text}").is_ok();
    // Without the thread the run merely goes unwatched.
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
        loop {
            std::thread::sleep(TICK);
            let Some(_running) = flag.lock().ok().filter(|running| **running) else { return };
            if timeout.is_some_and(|timeout| start.elapsed() > timeout.saturating_add(GRACE)) {
                draw("");
                std::process::exit(Failure::from(Error::Timeout).report().into());
            }
            draw(&format!(
                "{} s, {} cases, {} conflicts",
                start.elapsed().as_secs(),
                progress.cases(),
                progress.conflicts()
            ));
        }
    });
    let result = job();
    if let Ok(mut running) = running.lock() {
        *running = false;
    }
    draw("");
    result
}
