//! Whether the process is about to run out of memory, from what Linux tells of it. Elsewhere it never seems to be.
//!
//! A failed allocation and the kernel's killer both end a process without a word about the spec. So a run gives up
//! somewhat earlier.

use std::fs::read_to_string;
use std::path::Path;

/// The eighths of the system's memory that may be resident.
const RESIDENT_EIGHTHS: u64 = 7;
/// An array that grows takes its new address space in one step, so this fraction of the data must still fit.
const HEADROOM_FRACTION: u64 = 3;
/// Each thread reserves address space that it may never use. A run with less than this fraction of it resident goes on.
const IDLE_FRACTION: u64 = 8;

/// The most bytes that a run may use.
pub struct Allowance {
    /// Of address space, which `ulimit -v` bounds.
    mapped: Option<u64>,
    /// Of resident memory, which the flag, a control group and the machine bound.
    resident: Option<u64>,
}

impl Allowance {
    /// What the system allows now, and `flag` at most.
    pub fn new(flag: Option<u64>) -> Allowance {
        let mapped = number(&read_to_string("/proc/self/limits").unwrap_or_default(), "Max address space");
        let machine = kibibytes(&read_to_string("/proc/meminfo").unwrap_or_default(), "MemTotal:");
        let system = machine.into_iter().chain(control_group()).map(|bytes| bytes / 8 * RESIDENT_EIGHTHS);
        Allowance { mapped, resident: system.chain(flag).min() }
    }

    /// The bytes that the process uses, if they are too many.
    pub fn exceeded(&self) -> Option<u64> {
        self.exceeded_by(&read_to_string("/proc/self/status").ok()?)
    }

    fn exceeded_by(&self, status: &str) -> Option<u64> {
        let resident = kibibytes(status, "VmRSS:")?;
        if self.resident.is_some_and(|most| resident > most) {
            return Some(resident);
        }
        let (most, mapped, data) = (self.mapped?, kibibytes(status, "VmSize:")?, kibibytes(status, "VmData:")?);
        (mapped + data / HEADROOM_FRACTION > most && resident > most / IDLE_FRACTION).then_some(mapped)
    }
}

/// The least limit of the process's control group and of those above it.
fn control_group() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let limit =
        |group: &Path| number(&read_to_string(Path::new("/sys/fs/cgroup").join(group).join("memory.max")).ok()?, "");
    own.ancestors().filter_map(limit).min()
}

/// The number after `key`, on the first line that starts with that. `None` for `unlimited` and `max`.
fn number(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn kibibytes(text: &str, key: &str) -> Option<u64> {
    number(text, key)?.checked_mul(1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn address_space_runs_out_only_for_a_run_that_uses_it() {
        let allowance = Allowance { mapped: Some(2000 << 10), resident: None };
        let table = [(1400, 1300, 1200, None), (1700, 1000, 900, Some(1700 << 10)), (1990, 300, 40, None)];
        for (mapped, data, resident, expected) in table {
            let status = format!("VmSize:\t {mapped} kB\nVmRSS:\t {resident} kB\nVmData:\t {data} kB\n");
            assert_eq!(allowance.exceeded_by(&status), expected, "{status}");
        }
    }
}
