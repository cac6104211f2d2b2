//! The memory that the process uses, and what the system leaves it. Only Linux tells.

use std::fs;
use std::path::Path;

/// What keeps a process from taking more memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoryBound {
    /// The memory that the machine has available.
    Machine,
    /// The setting of this name, such as `memory.high`, in the process's cgroup or in one above it.
    Cgroup(&'static str),
    /// `ulimit` with this flag: `-d` or `-v`.
    Ulimit(&'static str),
}

/// How much heap one bound leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryRoom {
    /// Its size.
    pub bytes: u64,
    /// What sets it.
    pub bound: MemoryBound,
}

impl MemoryRoom {
    /// The room that the tightest bound leaves at this moment.
    pub fn least() -> Option<Self> {
        let available = field("/proc/meminfo", "MemAvailable:");
        let machine = available.map(|kib| Self { bytes: kib << 10, bound: MemoryBound::Machine });
        let own = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let cgroup = cgroup_room(Path::new("/sys/fs/cgroup"), &own);
        machine.into_iter().chain(cgroup).chain(process_rooms()).min_by_key(|room| room.bytes)
    }
}

/// Under `ulimit -d` and `ulimit -v`, where they are set.
pub(super) fn process_rooms() -> impl Iterator<Item = MemoryRoom> {
    [("Max data size", "-d"), ("Max address space", "-v")].into_iter().filter_map(|(name, flag)| {
        // The allocator reserves more than it uses, and these two limits count all of it.
        let bytes = field("/proc/self/limits", name)? / 4 * 3;
        Some(MemoryRoom { bytes, bound: MemoryBound::Ulimit(flag) })
    })
}

pub(super) fn heap() -> Option<u64> {
    field("/proc/self/status", "RssAnon:").map(|kib| kib << 10)
}

/// The number that follows `name` at the start of a line.
fn field(path: impl AsRef<Path>, name: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The least that any of the process's cgroups, of either version, or their ancestors have left.
fn cgroup_room(root: &Path, own: &str) -> Option<MemoryRoom> {
    let mut rooms = Vec::new();
    for line in own.lines() {
        let (base, path, settings, used) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            // Past `memory.high` the kernel kills nothing, but throttles the process until it hardly moves.
            [_, "", path] => (root.to_owned(), path, &["memory.max", "memory.high"][..], "anon "),
            [_, "memory", path] => (root.join("memory"), path, &["memory.limit_in_bytes"][..], "total_rss "),
            _ => continue,
        };
        for group in Path::new(path.trim_start_matches('/')).ancestors() {
            let folder = base.join(group);
            rooms.extend(settings.iter().filter_map(|&setting| {
                let limit = field(folder.join(setting), "")?;
                let bytes = limit.saturating_sub(field(folder.join("memory.stat"), used).unwrap_or(0));
                Some(MemoryRoom { bytes, bound: MemoryBound::Cgroup(setting) })
            }));
        }
    }
    rooms.into_iter().min_by_key(|room| room.bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(root: &Path, path: &str, text: &str) {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    }

    fn room(bytes: u64, setting: &'static str) -> Option<MemoryRoom> {
        Some(MemoryRoom { bytes, bound: MemoryBound::Cgroup(setting) })
    }

    #[test]
    fn the_tightest_ancestor_of_a_cgroup_sets_the_room() {
        let root = tempfile::tempdir().unwrap();
        write(root.path(), "jobs/night/memory.max", "max\n");
        write(root.path(), "jobs/memory.max", "1000\n");
        write(root.path(), "jobs/memory.stat", "anon 300\nanon_thp 7\nfile 500\n");
        write(root.path(), "memory/old/memory.limit_in_bytes", "900\n");
        assert_eq!(cgroup_room(root.path(), "0::/jobs/night\n"), room(700, "memory.max"));
        assert_eq!(cgroup_room(root.path(), "5:cpu:/jobs\n4:memory:/old\n"), room(900, "memory.limit_in_bytes"));
        assert_eq!(cgroup_room(root.path(), "0::/elsewhere\n"), None);
    }

    #[test]
    fn the_room_ends_where_the_kernel_begins_to_throttle() {
        let root = tempfile::tempdir().unwrap();
        write(root.path(), "job/memory.max", "1000\n");
        write(root.path(), "job/memory.stat", "anon 100\n");
        write(root.path(), "job/memory.high", "max\n");
        assert_eq!(cgroup_room(root.path(), "0::/job\n"), room(900, "memory.max"));
        write(root.path(), "job/memory.high", "600\n");
        assert_eq!(cgroup_room(root.path(), "0::/job\n"), room(500, "memory.high"));
    }
}
