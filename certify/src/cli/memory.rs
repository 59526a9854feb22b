//! Whether the process is about to run out of memory, from what Linux tells of it. Elsewhere it never seems to be.
//!
//! A failed allocation and the kernel's killer both end a process without a word about the spec. So a run gives up
//! somewhat earlier.

use std::fs::read_to_string;
use std::path::Path;

/// The eighths of a system's limit that a run may use. An array that grows takes its new address space in one step,
/// and its resident memory little by little.
const ADDRESS_EIGHTHS: u64 = 6;
const RESIDENT_EIGHTHS: u64 = 7;

/// The most bytes that a run may use.
pub struct Allowance {
    /// Of writable address space, which `ulimit -v` and `ulimit -d` bound.
    mapped: Option<u64>,
    /// Of resident memory, which the flag, a control group and the machine bound.
    resident: Option<u64>,
}

impl Allowance {
    /// What the system allows now, and `flag` at most.
    pub fn new(flag: Option<u64>) -> Allowance {
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        let mapped = ["Max address space", "Max data size"].into_iter().filter_map(|key| number(&limits, key)).min();
        let machine = kibibytes(&read_to_string("/proc/meminfo").unwrap_or_default(), "MemTotal:");
        let system = machine.into_iter().chain(control_group()).map(|bytes| bytes / 8 * RESIDENT_EIGHTHS);
        Allowance { mapped: mapped.map(|bytes| bytes / 8 * ADDRESS_EIGHTHS), resident: system.chain(flag).min() }
    }

    /// The bytes that the process uses, if they are too many.
    pub fn exceeded(&self) -> Option<u64> {
        let status = read_to_string("/proc/self/status").ok()?;
        let over =
            |key, allowed: Option<u64>| kibibytes(&status, key).filter(|&used| allowed.is_some_and(|most| used > most));
        over("VmRSS:", self.resident).or_else(|| over("VmData:", self.mapped))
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
