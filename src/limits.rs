//! Limits on time and memory, and what the machine can spare.

use std::path::Path;
use std::sync::{OnceLock, Weak};
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::{Error, Limit};

const POLL: Duration = Duration::from_millis(4);

/// When a run is to stop with what it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Time on the clock.
    pub time: Option<Duration>,
    /// Bytes of heap of the whole process. Mapped shards do not count. Measured on Linux only.
    pub memory: Option<u64>,
}

impl Limits {
    /// No time limit, and the memory that the machine, the cgroup and the process limits leave.
    pub fn of_machine() -> Self {
        let available = field("/proc/meminfo", "MemAvailable:").map(|kib| kib << 10);
        // The allocator reserves more than it uses, and these two limits count all of it.
        let process = process_limits().map(|limit| Some(limit / 4 * 3));
        let own = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let limits = [available, cgroup_room(Path::new("/sys/fs/cgroup"), &own)].into_iter().chain(process);
        Self { time: None, memory: limits.flatten().min() }
    }

    /// What [`Self::memory`] is compared with, at this moment.
    pub fn memory_in_use() -> Option<u64> {
        heap()
    }

    /// Sets `reached` once a limit is, or returns once nobody holds it.
    pub(crate) fn watch(self, started: Instant, reached: &Weak<OnceLock<Limit>>) {
        while let Some(reached) = reached.upgrade() {
            let full = self.memory.is_some_and(|memory| would_fill(memory, 0));
            if full || self.time.is_some_and(|time| started.elapsed() >= time) {
                let _ = reached.set(if full { Limit::Memory } else { Limit::Time });
                return;
            }
            drop(reached);
            std::thread::sleep(POLL);
        }
    }
}

/// Whether a run must stop once it has `bytes` more. Threads go on allocating for a moment after they are told to.
pub(crate) fn would_fill(limit: u64, bytes: u64) -> bool {
    heap().unwrap_or(0).saturating_add(bytes) > limit / 5 * 4
}

/// `ulimit -d` and `ulimit -v`, where they are set.
fn process_limits() -> impl Iterator<Item = u64> {
    ["Max data size", "Max address space"].into_iter().filter_map(|name| field("/proc/self/limits", name))
}

/// The system does not say why a thread cannot start. Under a limit on memory, its stack is the likely cause.
pub(crate) fn no_thread(cause: io::Error) -> Error {
    if process_limits().next().is_some() { Error::Limit(Limit::Memory) } else { Error::io("a new thread")(cause) }
}

fn heap() -> Option<u64> {
    field("/proc/self/status", "RssAnon:").map(|kib| kib << 10)
}

/// The number that follows `name` at the start of a line.
fn field(path: impl AsRef<Path>, name: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The least that any of the process's cgroups, of either version, or their ancestors have left.
fn cgroup_room(root: &Path, own: &str) -> Option<u64> {
    let groups = own.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", path] => Some((root.to_owned(), path, "memory.max", "anon ")),
        [_, "memory", path] => Some((root.join("memory"), path, "memory.limit_in_bytes", "total_rss ")),
        _ => None,
    });
    let rooms = groups.flat_map(|(base, path, limit, used)| {
        Path::new(path.trim_start_matches('/')).ancestors().filter_map(move |group| {
            let folder = base.join(group);
            Some(field(folder.join(limit), "")?.saturating_sub(field(folder.join("memory.stat"), used).unwrap_or(0)))
        })
    });
    rooms.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(root: &Path, path: &str, text: &str) {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    }

    #[test]
    fn the_tightest_ancestor_of_a_cgroup_sets_the_room() {
        let root = tempfile::tempdir().unwrap();
        write(root.path(), "jobs/night/memory.max", "max\n");
        write(root.path(), "jobs/memory.max", "1000\n");
        write(root.path(), "jobs/memory.stat", "anon 300\nanon_thp 7\nfile 500\n");
        write(root.path(), "memory/old/memory.limit_in_bytes", "900\n");
        assert_eq!(cgroup_room(root.path(), "0::/jobs/night\n"), Some(700));
        assert_eq!(cgroup_room(root.path(), "5:cpu:/jobs\n4:memory:/old\n"), Some(900));
        assert_eq!(cgroup_room(root.path(), "0::/elsewhere\n"), None);
    }
}
