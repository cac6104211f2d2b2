//! Limits on time and memory, and what the machine can spare.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::util::per_thread::lock;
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
}

/// How a run stands against its limits.
#[derive(Default)]
pub(crate) struct Watch {
    pub limits: Limits,
    deadline: Mutex<Option<Instant>>,
    reached: OnceLock<Limit>,
    is_stopped_from_outside: AtomicBool,
    is_paused: AtomicBool,
    /// While chunks are being counted: since when, and their nets.
    counting: Mutex<Option<(Instant, u64)>>,
    counted: AtomicU64,
}

struct Pause<'a>(&'a AtomicBool);

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

impl Watch {
    /// Time counts from now.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)).into(),
            ..Self::default()
        }
    }

    /// Notes a limit once it is reached, or returns once nobody holds the watch.
    pub fn follow(watch: &Weak<Self>) {
        while let Some(watch) = watch.upgrade() {
            let full = watch.limits.memory.is_some_and(|memory| would_fill(memory, 0));
            if full || watch.time_left() == Some(Duration::ZERO) {
                let _ = watch.reached.set(if full { Limit::Memory } else { Limit::Time });
                return;
            }
            drop(watch);
            std::thread::sleep(POLL);
        }
    }

    #[inline]
    pub fn reached(&self) -> Option<Limit> {
        self.reached.get().copied()
    }

    pub fn stop_from_outside(&self, limit: Limit) {
        let _ = self.reached.set(limit);
        self.is_stopped_from_outside.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped_from_outside(&self) -> bool {
        self.is_stopped_from_outside.load(Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        lock(&self.deadline).map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn pause(&self, extension: Duration) -> impl Drop {
        lock(&self.deadline).iter_mut().for_each(|deadline| *deadline += extension);
        self.is_paused.store(true, Relaxed);
        Pause(&self.is_paused)
    }

    #[inline]
    pub fn wait_while_paused(&self) {
        while self.is_paused.load(Relaxed) && self.reached().is_none() {
            std::thread::sleep(POLL);
        }
    }

    pub fn begin_counting(&self, nets: Option<u64>) {
        *lock(&self.counting) = nets.map(|nets| (Instant::now(), nets));
        self.counted.store(0, Relaxed);
    }

    pub fn advance(&self, nets: u64) {
        self.counted.fetch_add(nets, Relaxed);
    }

    pub fn is_on_course(&self) -> bool {
        let (counted, left) = (self.counted.load(Relaxed) as f64, self.time_left().unwrap_or(Duration::MAX));
        let pace = |(began, nets): (Instant, u64)| began.elapsed().as_secs_f64() * (nets as f64 - counted) / counted;
        lock(&self.counting).map(pace).is_some_and(|needed| needed < left.as_secs_f64())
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
