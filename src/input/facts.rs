//! What is known of a file without opening it, and whether that can vouch for its content.

use std::fs::Metadata;
use std::num::NonZeroU64;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use xxhash_rust::xxh3::xxh3_64;

/// File times come from a clock that moves in ticks of up to 10 ms, so two changes may get the same time.
const FINE_TICK: Duration = Duration::from_millis(50);
/// Where times have no fraction, a tick may be as long as FAT's.
const COARSE_TICK: Duration = Duration::from_millis(2050);

/// Equal for all paths to one file. Its default stands for standard input.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct FileIdentity {
    device: u64,
    pub inode: u64,
}

impl FileIdentity {
    pub fn of(metadata: &Metadata) -> Self {
        Self { device: metadata.dev(), inode: metadata.ino() }
    }
}

/// A moment before any file was looked at, as the time since 1970.
#[derive(Clone, Copy)]
pub(super) struct Settled(Duration);

impl Settled {
    pub fn now() -> Self {
        Self(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
    }

    /// Whether any later change to a file would give it another time of change than this one.
    fn covers(self, seconds: i64, nanoseconds: i64) -> bool {
        let tick = if nanoseconds == 0 { COARSE_TICK } else { FINE_TICK };
        Duration::new(seconds.max(0) as u64, nanoseconds as u32) + tick < self.0
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct FileFacts {
    pub identity: FileIdentity,
    pub size: u64,
    /// See [`Sighting::status`].
    pub status: Option<NonZeroU64>,
}

impl FileFacts {
    pub fn of(metadata: &Metadata, settled: Settled) -> Self {
        // No program can set the time of change, so it also shows an edit that keeps size and modification time.
        let times = [metadata.mtime(), metadata.mtime_nsec(), metadata.ctime(), metadata.ctime_nsec()];
        let fields = [times.map(i64::cast_unsigned), [metadata.len(), metadata.ino(), 0, 0]];
        let can_vouch = metadata.is_file() && settled.covers(metadata.ctime(), metadata.ctime_nsec());
        let status = NonZeroU64::new(xxh3_64(bytemuck::bytes_of(&fields))).filter(|_| can_vouch);
        Self { identity: FileIdentity::of(metadata), size: metadata.len(), status }
    }
}

/// A file that the inputs lead to, before it is opened.
pub(crate) struct Sighting<'a> {
    pub path: &'a Path,
    /// Whether it is an input itself.
    pub is_given: bool,
    /// A hash of its size, times and inode. A pipe has none, and nor has a file that changed too recently for its
    /// next change to show in them.
    pub status: Option<NonZeroU64>,
}

/// A leading `./` does not make another name.
pub(crate) fn plain_name(mut name: &[u8]) -> &[u8] {
    while let Some(rest) = name.strip_prefix(b"./") {
        name = &rest[rest.iter().take_while(|&&byte| byte == b'/').count()..];
    }
    name
}

/// Stands for the path of a file, a link or an archive's member in the index of a reservoir.
pub(crate) fn path_key(path: &str) -> u64 {
    xxh3_64(plain_name(path.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_within_a_tick_of_the_walk_or_after_it_is_not_settled() {
        let settled = Settled(Duration::new(100, 500_000_000));
        let changes = [(100, 400_000_000), (100, 490_000_000), (101, 1), (99, 0), (98, 0), (-5, 7)];
        let covered = changes.map(|(seconds, nanoseconds)| settled.covers(seconds, nanoseconds));
        assert_eq!(covered, [true, false, false, false, true, true]);
    }
}
