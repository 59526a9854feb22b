//! Keeps the threads of one run to a number of cores.

use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};

/// A counting semaphore. The thread that makes it holds one core.
pub(crate) struct Cores {
    /// The machine is asked only once a second thread needs to know.
    count: OnceLock<NonZeroUsize>,
    taken: Mutex<usize>,
    freed: Condvar,
}

/// Does something to the cores when a scope ends, by a panic too.
struct Afterwards<'a>(&'a Cores, fn(&Cores));

impl Drop for Afterwards<'_> {
    fn drop(&mut self) {
        self.1(self.0);
    }
}

impl Cores {
    /// `None` stands for all of the machine's.
    pub fn new(count: Option<NonZeroUsize>) -> Cores {
        Cores { count: count.map_or_else(OnceLock::new, OnceLock::from), taken: Mutex::new(1), freed: Condvar::new() }
    }

    /// Runs `job` on a core, for a thread that has none.
    pub fn busy<T>(&self, job: impl FnOnce() -> T) -> T {
        self.take();
        let _give = Afterwards(self, Cores::give);
        job()
    }

    /// Lends this thread's core while it is blocked in `wait`.
    pub fn idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.give();
        let _take = Afterwards(self, Cores::take);
        wait()
    }

    /// How many threads may run at once.
    pub fn count(&self) -> usize {
        self.count.get_or_init(|| std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)).get()
    }

    fn take(&self) {
        let taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(taken, |taken| *taken == self.count()).unwrap_or_else(PoisonError::into_inner) += 1;
    }

    fn give(&self) {
        *self.taken.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
        self.freed.notify_one();
    }
}
