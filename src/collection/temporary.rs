//! The shards that text input is packed into on the way.

use std::sync::Arc;

use crate::shard::{Bytes, Check, Image, Shard, ShardBuilder};
use crate::util::spill::{Extent, Spill};
use crate::{Error, Result};

/// A shard that lasts as long as its collection.
pub(super) struct TemporaryShard {
    pub nets: usize,
    pub checksum: u64,
    room: Room,
}

enum Room {
    Heap(Arc<Image>),
    File(Extent),
}

impl TemporaryShard {
    pub fn new(builder: &ShardBuilder, spill: &Spill) -> Result<Self> {
        let image = builder.encode();
        let checksum = image.checksum();
        let room = match spill.offer(image.bytes())? {
            Some(extent) => Room::File(extent),
            None => Room::Heap(Arc::new(image)),
        };
        Ok(Self { nets: builder.len(), checksum, room })
    }

    pub fn load(&self) -> Result<Shard> {
        let bytes = match &self.room {
            Room::Heap(image) => Bytes::Memory(image.clone()),
            Room::File(Extent { file, bytes }) => {
                Bytes::map(file, bytes.start as u64, bytes.len()).map_err(Error::temporary)?
            }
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
        let store = |net| TemporaryShard::new(&ShardBuilder::of(net).unwrap(), &spill).unwrap();
        let shards: Vec<_> = nets.chunks(1).map(store).collect();
        assert!(matches!(shards[0].room, Room::Heap(_)));
        assert!(matches!(&shards[49].room, Room::File(extent) if Arc::strong_count(&extent.file) > 40));
        assert_eq!(shards.iter().flat_map(|shard| shard.load().unwrap().nets(0..1)).collect::<Vec<_>>(), nets);
    }
}
