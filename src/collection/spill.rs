//! Room for the shards of text input: memory at first, then a temporary file.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use crate::shard::{Bytes, Check, Image, Shard, ShardBuilder};
use crate::util::per_thread::lock;
use crate::{Error, Result};

/// Hands out room, to any thread.
pub(super) struct Spill {
    memory_limit: u64,
    used: AtomicU64,
    /// Unlinked from the start, so that it goes with the process. With its length.
    file: Mutex<Option<(Arc<File>, u64)>>,
}

impl Spill {
    pub fn after(memory_limit: u64) -> Self {
        Self { memory_limit, used: AtomicU64::new(0), file: Mutex::new(None) }
    }

    pub fn store(&self, builder: &ShardBuilder) -> Result<TemporaryShard> {
        let image = builder.encode();
        let (checksum, len) = (image.checksum(), image.bytes().len());
        let room = if self.used.fetch_add(len as u64, Ordering::Relaxed) + len as u64 <= self.memory_limit {
            SpillSpace::Memory(Arc::new(image))
        } else {
            let (file, offset) = self.reserve(len as u64).map_err(Error::temporary)?;
            file.write_all_at(image.bytes(), offset).map_err(Error::temporary)?;
            SpillSpace::File { file, offset, len }
        };
        Ok(TemporaryShard { nets: builder.len(), checksum, room })
    }

    fn reserve(&self, len: u64) -> io::Result<(Arc<File>, u64)> {
        let mut slot = lock(&self.file);
        let (file, end) = match &mut *slot {
            Some(open) => open,
            None => slot.insert((Arc::new(tempfile::tempfile()?), 0)),
        };
        *end += len;
        Ok((file.clone(), *end - len))
    }
}

/// A shard that lasts as long as its collection.
pub(super) struct TemporaryShard {
    pub nets: usize,
    pub checksum: u64,
    room: SpillSpace,
}

enum SpillSpace {
    Memory(Arc<Image>),
    File { file: Arc<File>, offset: u64, len: usize },
}

impl TemporaryShard {
    pub fn load(&self) -> Result<Shard> {
        let bytes = match &self.room {
            SpillSpace::Memory(image) => Bytes::Memory(image.clone()),
            SpillSpace::File { file, offset, len } => Bytes::map(file, *offset, *len).map_err(Error::temporary)?,
        };
        Shard::load(bytes, Check::Header).map_err(|fault| fault.at(&std::env::temp_dir()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::Net;

    #[test]
    fn shards_past_the_limit_share_one_file_and_read_back() {
        let spill = Spill::after(1000);
        let nets: Vec<Net> = (0..50).map(|index| format!("a{index}(-p,+q)").parse().unwrap()).collect();
        let shards: Vec<_> = nets.chunks(1).map(|net| spill.store(&ShardBuilder::of(net).unwrap()).unwrap()).collect();
        assert!(matches!(shards[0].room, SpillSpace::Memory(_)));
        assert!(matches!(&shards[49].room, SpillSpace::File { file, .. } if Arc::strong_count(file) > 40));
        assert_eq!(shards.iter().flat_map(|shard| shard.load().unwrap().nets(0..1)).collect::<Vec<_>>(), nets);
    }
}
